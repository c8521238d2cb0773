"""Reads XLSX files: the values come from calamine, corrected by a prescan of each sheet."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import chain, repeat
from typing import Any

from lxml import etree
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook

from spreadsheets.cells import Merged
from spreadsheets.files.package import ZIP_FAULTS, Package, TooIntricateError
from spreadsheets.files.prescan import Survey, glance, survey
from spreadsheets.files.repacking import has_extreme_times, repacked
from spreadsheets.files.sheet import (
    MAX_CELLS,
    MAX_ROWS,
    MAX_UNPACKED_BYTES,
    MEGABYTE,
    TOO_LARGE,
    TOO_MANY_CELLS,
    Sheet,
)
from tsvd import Cause, InvalidInputError, Place

_DAMAGE = (*ZIP_FAULTS, LookupError, OverflowError, etree.LxmlError, CalamineError)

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


class _NeedsRepackingError(Exception):
    """calamine would fail on the workbook as it is."""


def read_xlsx(name: str, data: bytes) -> list[Sheet]:
    with _as_findings(name), zipfile.ZipFile(io.BytesIO(data)) as archive:
        package = Package(archive)
        if package.unpacked_size > MAX_UNPACKED_BYTES:
            raise _too_large(name)
        package.check_size()
        if package.has_usual_paths:
            with suppress(CalamineError, _NeedsRepackingError):
                return _read_sheets(name, data, package, is_repacked=False)
        return _read_sheets(name, repacked(package), package, is_repacked=True)


@contextmanager
def _as_findings(name: str) -> Iterator[None]:
    """Turns whatever a bad workbook makes the libraries raise into an ``InvalidInputError``."""
    try:
        yield
    except InvalidInputError:
        raise
    except TooIntricateError:
        raise InvalidInputError(TOO_INTRICATE.error(Place(file=name))) from None
    except BaseException as error:
        # A panic in Rust is no ``Exception``, and its class cannot be imported.
        if isinstance(error, _DAMAGE) or type(error).__name__ == "PanicException":
            raise InvalidInputError(DAMAGED.error(Place(file=name))) from error
        raise


def _too_large(name: str) -> InvalidInputError:
    return InvalidInputError(TOO_LARGE.error(Place(file=name), limit=MAX_UNPACKED_BYTES // MEGABYTE))


def _read_sheets(name: str, data: bytes, package: Package, *, is_repacked: bool) -> list[Sheet]:
    sheets = []
    cells_left, text_left = MAX_CELLS, MAX_UNPACKED_BYTES
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        for title, path in package.sheet_paths.items():
            xml = package.part(path)
            if not is_repacked and has_extreme_times(xml, package):
                raise _NeedsRepackingError
            found = _surveyed(xml, package, cells_left=cells_left, text_left=text_left)
            # Not kept while calamine holds the sheet too.
            del xml
            if found.height > MAX_ROWS or found.height * found.width > cells_left:
                is_too_wide = found.height <= MAX_ROWS and found.width > MAX_CELLS // MAX_ROWS
                row, column = found.last_column_cell if is_too_wide else found.last_row_cell
                place = Place(file=name, sheet=title, row=row, column=column)
                raise InvalidInputError(TOO_MANY_CELLS.error(place))
            # calamine copies a shared string into every cell that uses it.
            if found.text_size > text_left:
                raise _too_large(name)
            values = book.get_sheet_by_name(title)
            height, width = _extent(values, found)
            cells_left -= height * width
            text_left -= found.text_size
            sheets.append(
                Sheet(
                    name=title,
                    height=height,
                    rows=partial(_checked_rows, name, values, found),
                    decimal_mark=package.decimal_mark,
                    epoch=package.epoch,
                    is_hidden=title in package.hidden_sheets,
                    hidden_rows=found.hidden_rows,
                )
            )
    return sheets


def _surveyed(xml: bytes, package: Package, *, cells_left: int, text_left: int) -> Survey:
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


def _checked_rows(name: str, values: CalamineSheet, found: Survey) -> Iterator[list[object]]:
    """Yield the sheet's rows, and turn a failure into an ``InvalidInputError``.

    calamine converts a cell only when its row is asked for, and so can still fail.
    """
    with _as_findings(name):
        yield from _rows(values, found)


def _rows(values: CalamineSheet, found: Survey) -> Iterator[list[object]]:
    height, width = _extent(values, found)
    # calamine starts at the first row, but at the first column that holds anything.
    margin: list[object] = [""] * (values.start[1] if values.start else 0)
    blanks = [""] * width
    stored = chain(values.iter_rows() if values.start else (), repeat([]))
    merged: dict[int, tuple[int, Merged]] = {}
    for number, row in zip(range(1, height + 1), stored, strict=False):
        cells: list[Any] = row if len(row) == width else [*margin, *row, *blanks][:width]
        if number in found.overrides or number in found.formatted_texts:
            _put_right(cells, number, found)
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


def _put_right(cells: list[object], number: int, found: Survey) -> None:
    for column, value in found.overrides.get(number, {}).items():
        cells[column - 1] = value
    for column, of_text in found.formatted_texts.get(number, ()):
        if column <= len(cells) and isinstance(text := cells[column - 1], str) and text:
            cells[column - 1] = of_text(text)
