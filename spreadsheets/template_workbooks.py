"""Makes templates: a layout as a workbook to fill in."""

import io
from collections.abc import Iterable, Mapping, Sequence
from typing import IO, Any

from xlsxwriter.utility import xl_range_abs

from spreadsheets.columns import Column, Layout
from spreadsheets.files.output import Book
from spreadsheets.files.sheet import HELP_SHEET, LISTS_SHEET, MAX_ROWS
from tsvd import Text

__all__ = ["template", "write_template"]

_REQUIRED_LOOK = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F4E79"}
_OPTIONAL_LOOK = {"bg_color": "#DDEBF7"}
_NARROWEST_COLUMN, _NARROWEST_NUMBER = 20, 12

_ADVICE = Text(
    en="Fill in the first sheet and keep its headers. "
    "Columns marked * are required; the others may stay empty.",
    sk="Vyplňte prvý hárok a ponechajte jeho hlavičku. "
    "Stĺpce označené * sú povinné, ostatné môžu zostať prázdne.",
)
_HELP_HEADERS = (
    Text(en="Column", sk="Stĺpec"),
    Text(en="Required", sk="Povinný"),
    Text(en="Meaning", sk="Význam"),
    Text(en="Allowed values", sk="Povolené hodnoty"),
)
_YES, _NO = Text(en="yes", sk="áno"), Text(en="no", sk="nie")
_PICK_FROM_LIST = Text(en="This value is not in the list.", sk="Táto hodnota nie je v zozname.")


def template(
    layout: Layout, *, language: str | None, rows: Iterable[Mapping[str, object] | Sequence[object]] = ()
) -> bytes:
    """Return the layout's template: an XLSX file with Slovak headers and help in ``language``.

    ``rows`` fill it in beforehand, each by column name or in the order of the columns.
    """
    stream = io.BytesIO()
    write_template(stream, layout, language=language, rows=rows)
    return stream.getvalue()


def write_template(
    stream: IO[bytes],
    layout: Layout,
    *,
    language: str | None,
    rows: Iterable[Mapping[str, object] | Sequence[object]],
) -> None:
    """Write what ``template`` returns, in constant memory."""
    with Book(stream) as book:
        sheet = book.add_sheet(layout.title.sk)
        sheet.freeze_panes(1, 0)
        for index, column in enumerate(layout.columns):
            _write_header(book, sheet, index, column, language)
        for number, row in enumerate(rows, start=1):
            cells = [row.get(column.name) for column in layout.columns] if isinstance(row, Mapping) else row
            for index, cell in enumerate(cells):
                book.write(sheet, number, index, cell)
        _write_help(book, layout, language)
        _add_drop_downs(book, sheet, layout, language)


def _write_header(book: Book, sheet: Any, index: int, column: Column, language: str | None) -> None:
    narrowest = _NARROWEST_NUMBER if column.drop_down or column.number_format != "@" else _NARROWEST_COLUMN
    width = max(len(column.header) + 4, narrowest, *map(len, column.drop_down))
    sheet.set_column(index, index, width, book.style(column.number_format))
    if column.required:
        book.write(sheet, 0, index, f"{column.header} *", **_REQUIRED_LOOK)
    else:
        book.write(sheet, 0, index, column.header, **_OPTIONAL_LOOK)
    # Excel allows a prompt 32 characters of title and 255 of text.
    title, message = column.label.in_language(language)[:32], column.help.in_language(language)[:255]
    sheet.data_validation(
        0, index, 0, index, {"validate": "any", "input_title": title, "input_message": message}
    )


def _write_help(book: Book, layout: Layout, language: str | None) -> None:
    """Add the help sheet, with one row for each column, so that the reader finds no headers in it."""
    sheet = book.add_sheet(HELP_SHEET)
    for index, width in enumerate((24, 10, 70, 50)):
        sheet.set_column(index, index, width)
    book.write(sheet, 0, 0, layout.title.in_language(language), bold=True, font_size=14)
    book.write(sheet, 1, 0, _ADVICE.in_language(language))
    for index, header in enumerate(_HELP_HEADERS):
        book.write(sheet, 3, index, header.in_language(language), **_REQUIRED_LOOK)
    for number, column in enumerate(layout.columns, start=4):
        book.write(sheet, number, 0, column.header, bold=column.required, valign="top")
        texts = (_YES if column.required else _NO, column.help, column.expected)
        for index, text in enumerate(texts, start=1):
            book.write(sheet, number, index, text.in_language(language), text_wrap=True, valign="top")


def _add_drop_downs(book: Book, sheet: Any, layout: Layout, language: str | None) -> None:
    """Add the columns' drop-downs.

    The choices stand on a hidden sheet: a list within the rule could hold only 255 characters.
    """
    lists = book.add_sheet(LISTS_SHEET)
    lists.hide()
    first = 0
    for index, column in enumerate(layout.columns):
        if not column.drop_down:
            continue
        for number, choice in enumerate(column.drop_down, start=first):
            book.write(lists, number, 0, choice)
        last = first + len(column.drop_down) - 1
        rule = {
            "validate": "list",
            "source": f"='{LISTS_SHEET}'!{xl_range_abs(first, 0, last, 0)}",
            # Only a warning, because the reader knows more spellings than the list shows.
            "error_type": "warning",
            "error_message": _PICK_FROM_LIST.in_language(language),
        }
        sheet.data_validation(1, index, MAX_ROWS, index, rule)
        first = last + 1
