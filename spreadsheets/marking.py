"""Makes the marked workbook: a copy of an uploaded file with its bad cells coloured and explained."""

import io
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from spreadsheets.cells import EPOCH_1904, ErrorValue, Formatted, Merged, Month, Uncalculated
from spreadsheets.files.formatting import GENERAL, DropDown, Formatting, read_formatting
from spreadsheets.files.opening import open_sheets
from spreadsheets.files.output import Book
from spreadsheets.files.package import DECIMAL_MARK_PROPERTY
from spreadsheets.files.sheet import FINDINGS_SHEET, LISTS_SHEET, Sheet
from spreadsheets.origins import ORIGIN_PROPERTY, origin_of
from spreadsheets.reader.causes import CUT_SHORT, SHIFTED_ROW
from tsvd import Finding, InvalidInputError, Text, has_errors

__all__ = ["marked"]

_ERROR_LOOK = {"bg_color": "#FFC7CE", "font_color": "#9C0006"}
_WARNING_LOOK = {"bg_color": "#FFEB9C", "font_color": "#7F6000"}
_CSV_SHEET = "Údaje"
_COLUMN_WIDTH, _WIDENED_COLUMNS = 19, 40
_LONGEST_NOTE, _LONGEST_PROMPT = 2_000, 255
# Stands in for a cell that cannot be copied, so that it stays an error until it is corrected.
_UNKNOWN = "#N/A"
# A workbook's rows have no length, so such a row goes into one cell and stays an error until it is retyped.
_OUT_OF_SHAPE = (SHIFTED_ROW.name, CUT_SHORT.name)

_LIST_HEADERS = (
    Text(en="Where", sk="Miesto"),
    Text(en="Severity", sk="Závažnosť"),
    Text(en="What to change", sk="Čo treba zmeniť"),
)
_ERROR, _WARNING = Text(en="error", sk="chyba"), Text(en="warning", sk="upozornenie")

# By row and then column, both from 1. Column 0 stands for the whole row.
_Marks = Mapping[int, Mapping[int, Sequence[Finding]]]


def marked(name: str, data: bytes, findings: Iterable[Finding], *, language: str | None) -> bytes:
    """Returns a copy with the same values, number formats and drop-downs, and a last sheet of findings.

    Formulas become their results. Findings of other files are ignored.
    A file that cannot be read gives the list alone.
    """
    own = [finding for finding in findings if finding.place.file in (name, "")]
    try:
        sheets = [sheet for sheet in open_sheets(name, data) if sheet.name != FINDINGS_SHEET]
    except InvalidInputError:
        sheets = []
    formatting = read_formatting(data) if sheets else {}
    stream = io.BytesIO()
    with Book(stream, date_1904=any(sheet.epoch == EPOCH_1904 for sheet in sheets)) as book:
        book.workbook.set_custom_property(ORIGIN_PROPERTY, origin_of(name, data), "text")
        if sheets and sheets[0].decimal_mark:
            book.workbook.set_custom_property(DECIMAL_MARK_PROPERTY, sheets[0].decimal_mark)
        for sheet in sheets:
            _copy(book, sheet, _marks(own, sheet), formatting.get(sheet.name), language)
        _list(book, own, language)
    return stream.getvalue()


def _marks(findings: Iterable[Finding], sheet: Sheet) -> _Marks:
    marks: defaultdict[int, defaultdict[int, list[Finding]]] = defaultdict(lambda: defaultdict(list))
    for finding in findings:
        if finding.place.sheet == sheet.name and finding.place.row:
            marks[finding.place.row][finding.place.column or 0].append(finding)
    return marks


def _copy(
    book: Book, sheet: Sheet, marks: _Marks, formatting: Formatting | None, language: str | None
) -> None:
    """Copy a sheet into the workbook, and mark the cells that have findings.

    Without ``formatting``, as for a CSV file, texts get text cells, which keep leading zeros.
    """
    copy = book.add_sheet(sheet.name or _CSV_SHEET)
    copy.set_column(0, _WIDENED_COLUMNS, _COLUMN_WIDTH)
    if sheet.name == LISTS_SHEET and sheet.is_hidden and copy.index:
        copy.hide()
    if formatting:
        for column, code in formatting.column_formats.items():
            copy.set_column(column - 1, column - 1, _COLUMN_WIDTH, book.style(code))
        for drop_down in formatting.drop_downs:
            _add_drop_down(copy, drop_down)
    for number, cells in enumerate(sheet.rows(), start=1):
        in_row = marks.get(number, {})
        if any(each.is_error and each.cause in _OUT_OF_SHAPE for each in in_row.get(0, ())):
            cells[:] = [sheet.delimiter.join(map(str, cells))]
        # A short CSV row lacks the very cell that may have to be filled in.
        cells += [""] * (max(in_row, default=0) - len(cells))
        for column, cell in enumerate(cells, start=1):
            found = in_row.get(column) or in_row.get(0)
            look = _look(found) if found else {}
            value = _copied(cell, is_bad=look is _ERROR_LOOK)
            code = formatting.format_at(number, column) if formatting else "@"
            if value == "" and look:
                copy.write_blank(number - 1, column - 1, None, book.style(code, **look))
            else:
                book.write(copy, number - 1, column - 1, _in_format(value, code), **look)
        _add_notes(copy, number, in_row, language)


def _in_format(value: object, code: str) -> object:
    """Return the value with its cell's original number format.

    A text among numbers or dates keeps their format, so that it is one of them once it is retyped.
    """
    if isinstance(value, str):
        would_lose_zeros = value.startswith("0") and value.isdecimal()
        return Formatted(value, value, code) if value and not would_lose_zeros else value
    return Formatted(value, "", code) if isinstance(value, float) and code != GENERAL else value


def _add_drop_down(copy: Any, drop_down: DropDown) -> None:
    is_list = drop_down.choices.startswith('"')
    rule = {
        "validate": "list",
        "source": drop_down.choices.strip('"').split(",") if is_list else f"={drop_down.choices}",
        "multi_range": drop_down.cells,
        "error_type": drop_down.error_style,
        "error_message": drop_down.error_message[:_LONGEST_PROMPT],
    }
    # "multi_range" takes the place of the cell that is named here.
    copy.data_validation(0, 0, 0, 0, rule)


def _copied(cell: object, *, is_bad: bool) -> object:
    if isinstance(cell, Merged) and cell.is_across and not is_bad:
        return ""
    if isinstance(cell, Merged):
        return _UNKNOWN if is_bad and str(cell) else _copied(cell.value, is_bad=False)
    if isinstance(cell, Month):
        return str(cell) if is_bad else cell.first_date
    if isinstance(cell, Uncalculated):
        return _UNKNOWN
    return cell.code if isinstance(cell, ErrorValue) else cell


def _look(findings: Iterable[Finding]) -> Mapping[str, str]:
    return _ERROR_LOOK if has_errors(findings) else _WARNING_LOOK


def _add_notes(copy: Any, row: int, marks: Mapping[int, Sequence[Finding]], language: str | None) -> None:
    notes: defaultdict[int, list[str]] = defaultdict(list)
    for column, findings in marks.items():
        notes[column or 1] += [finding.text.in_language(language) for finding in findings]
    for column, texts in notes.items():
        note = "\n".join(texts)[:_LONGEST_NOTE]
        copy.write_comment(row - 1, column - 1, note, {"width": 340, "height": 50 + len(note) // 2})


def _list(book: Book, findings: Sequence[Finding], language: str | None) -> None:
    sheet = book.add_sheet(FINDINGS_SHEET)
    sheet.freeze_panes(1, 0)
    for index, (header, width) in enumerate(zip(_LIST_HEADERS, (42, 13, 120), strict=True)):
        sheet.set_column(index, index, width)
        book.write(sheet, 0, index, header.in_language(language), bold=True)
    for number, finding in enumerate(findings, start=1):
        severity = _ERROR if finding.is_error else _WARNING
        book.write(sheet, number, 0, str(finding.place))
        book.write(sheet, number, 1, severity.in_language(language), **_look([finding]))
        book.write(sheet, number, 2, finding.text.in_language(language), text_wrap=True)
