"""XLSX: the values come from calamine, put right by a survey of each sheet."""

import io
import zipfile
from collections.abc import Iterator
from functools import partial
from itertools import chain, repeat
from typing import Any

from lxml import etree
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from spreadsheets.cells import Merged
from spreadsheets.files.package import ZIP_FAULTS, Package, TooIntricateError
from spreadsheets.files.sheet import (
    MAX_CELLS,
    MAX_ROWS,
    MAX_UNPACKED_BYTES,
    MEGABYTE,
    TOO_LARGE,
    TOO_MANY_CELLS,
    Sheet,
)
from spreadsheets.files.survey import Survey, glance, survey
from tsvd import Cause, InvalidInputError, Place

DAMAGED = Cause(
    "workbook-damaged",
    "003",
    en="The workbook is damaged or was not saved to its end. Open it in Excel and save it again.",
    sk="Zošit je poškodený alebo sa neuložil celý. Otvorte ho v Exceli a znova ho uložte.",
)
TOO_INTRICATE = Cause(
    "workbook-too-intricate",
    "118",
    en="The workbook has millions of styles, texts, merges or other parts. Paste its values into a new one.",
    sk="Zošit obsahuje milióny štýlov, textov, zlúčení alebo iných častí. Prilepte jeho hodnoty do nového.",
)


def read_xlsx(name: str, data: bytes) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _read_sheets(name, data, Package(archive))
    except InvalidInputError:
        raise
    except TooIntricateError:
        raise InvalidInputError(TOO_INTRICATE.error(Place(file=name))) from None
    except (*ZIP_FAULTS, LookupError, etree.LxmlError, CalamineError) as error:
        raise InvalidInputError(DAMAGED.error(Place(file=name))) from error


def _read_sheets(name: str, data: bytes, package: Package) -> list[Sheet]:
    too_large = InvalidInputError(TOO_LARGE.error(Place(file=name), limit=MAX_UNPACKED_BYTES // MEGABYTE))
    if package.unpacked_size > MAX_UNPACKED_BYTES:
        raise too_large
    package.check_size()
    sheets = []
    cells_left, text_left = MAX_CELLS, MAX_UNPACKED_BYTES
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        visible = {sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible}
        for title, path in package.sheet_paths.items():
            found = _surveyed(package, path, cells_left=cells_left, text_left=text_left)
            if found.height > MAX_ROWS or found.height * found.width > cells_left:
                is_too_wide = found.height <= MAX_ROWS and found.width > MAX_CELLS // MAX_ROWS
                row, column = found.last_column_cell if is_too_wide else found.last_row_cell
                place = Place(file=name, sheet=title, row=row, column=column)
                raise InvalidInputError(TOO_MANY_CELLS.error(place))
            # calamine copies a shared string into every cell that uses it.
            if found.text_size > text_left:
                raise too_large
            values = book.get_sheet_by_name(title)
            height, width = _extent(values, found)
            cells_left -= height * width
            text_left -= found.text_size
            sheets.append(
                Sheet(
                    name=title,
                    height=height,
                    rows=partial(_rows, values, found),
                    decimal_mark=package.decimal_mark,
                    epoch=package.epoch,
                    is_hidden=title not in visible,
                    hidden_rows=found.hidden_rows,
                )
            )
    return sheets


def _surveyed(package: Package, path: str, *, cells_left: int, text_left: int) -> Survey:
    xml = package.part(path)
    rough = glance(xml, package, most_cells=cells_left)
    if rough and rough.text_size <= text_left // 2:
        return rough
    return survey(xml, package)


def _extent(values: CalamineSheet, found: Survey) -> tuple[int, int]:
    last_row, last_column = values.end or (-1, -1)
    return (
        max(last_row + 1, max(found.overrides, default=0)),
        max(last_column + 1, max(map(max, found.overrides.values()), default=0)),
    )


def _rows(values: CalamineSheet, found: Survey) -> Iterator[list[object]]:
    height, width = _extent(values, found)
    # calamine starts at the first row, but at the first column that holds anything.
    margin: list[object] = [""] * (values.start[1] if values.start else 0)
    blanks = [""] * width
    stored = chain(values.iter_rows() if values.start else (), repeat([]))
    merged: dict[int, tuple[int, Merged]] = {}
    for number, row in zip(range(1, height + 1), stored, strict=False):
        cells: list[Any] = row if len(row) == width else [*margin, *row, *blanks][:width]
        if number in found.overrides:
            for column, value in found.overrides[number].items():
                cells[column - 1] = value
        if merged:
            merged = {column: merge for column, merge in merged.items() if merge[0] >= number}
            for column, (_last_row, value) in merged.items():
                cells[column - 1] = value
        for column, last_row in found.merges.get(number, ()):
            if column <= width:
                merged[column] = last_row, Merged(cells[column - 1])
        for left, right in found.merges_across.get(number, ()):
            # Titles and labels are merged across all the time, but a number leaves open whose it is.
            if left < width and isinstance(cells[left - 1], float | int):
                cells[left:right] = [Merged(cells[left - 1], is_across=True)] * (min(right, width) - left)
        yield cells
