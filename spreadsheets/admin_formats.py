"""File formats for django-import-export, on top of the portal's own decoding and writer."""

import io
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import IO, Any, ClassVar

import tablib
from import_export.formats.base_formats import Format

from spreadsheets import writer
from spreadsheets.cells import Merged, Month, shown
from spreadsheets.columns import midnights
from spreadsheets.columns.base import MERGED, check_is_value
from spreadsheets.columns.texts import NULL_WORD, NULL_WORDS
from spreadsheets.files.opening import open_sheets
from spreadsheets.files.sheet import OWN_SHEETS, Sheet
from spreadsheets.reader.causes import SHIFTED_ROW
from tsvd import Cause, InvalidInputError, Place

__all__ = ["FORMATS", "write_rows"]

OTHER_HEADERS = Cause(
    "table-other-headers",
    "003",
    en="The sheet has other headers than the first. Give it the same ones, or remove it.",
    sk="Hárok má inú hlavičku ako prvý. Dajte mu rovnakú alebo ho odstráňte.",
)


class _SpreadsheetFormat(Format):
    """The base of the admin's XLSX and CSV formats. Either imports both, told apart by their content."""

    key: ClassVar[str]

    def __init__(self, encoding: str | None = None) -> None:
        """Ignore the encoding that the admin passes: the file's own is detected."""

    def get_title(self) -> str:
        return self.key

    def get_extension(self) -> str:
        return self.key

    def get_content_type(self) -> str:
        return writer.FORMATS[self.key].content_type

    def can_import(self) -> bool:
        return True

    def can_export(self) -> bool:
        return True

    def create_dataset(self, in_stream: bytes) -> Any:
        """Read the first table, and those on later sheets that go on under the same headers."""
        dataset = tablib.Dataset()
        for sheet in open_sheets("", in_stream):
            rows = _filled_rows(sheet)
            if not rows or sheet.name in OWN_SHEETS:
                continue
            headers = [shown(cell) for cell in rows[0]]
            dataset.headers = dataset.headers or headers
            if headers != dataset.headers:
                raise InvalidInputError(OTHER_HEADERS.error(Place(sheet=sheet.name)))
            dataset.extend(rows[1:])
        return dataset

    def export_data(self, dataset: Any, **options: Any) -> bytes:
        stream = io.BytesIO()
        write_rows(stream, suffix=self.key, headers=dataset.headers, rows=dataset)
        return stream.getvalue()


class XLSX(_SpreadsheetFormat):
    key = "xlsx"


class CSV(_SpreadsheetFormat):
    key = "csv"


def write_rows(
    stream: IO[bytes], *, suffix: str, headers: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """Write a table of the admin, with yes and no as the 1 and 0 that its import reads."""
    plain = ([int(cell) if isinstance(cell, bool) else cell for cell in row] for row in rows)
    writer.FORMATS[suffix].write(stream, title="Export", headers=headers, rows=plain)


def _filled_rows(sheet: Sheet) -> list[list[object]]:
    """Return the rows that hold anything, each as wide as the first."""
    rows: list[list[object]] = []
    for number, cells in enumerate(sheet.rows(), start=1):
        if not any(map(shown, cells)):
            continue
        width = len(rows[0] if rows else cells)
        if any(cells[width:]):
            raise InvalidInputError(SHIFTED_ROW.error(Place(row=number), delimiter=sheet.delimiter))
        cells += [""] * (width - len(cells))
        rows.append([_plain(cells[index], sheet.name, number, index + 1) for index in range(width)])
    return rows


def _plain(cell: object, sheet: str, row: int, column: int) -> object:
    """Return a cell as text or a date, which is what the widgets of django-import-export take."""
    place = Place(sheet=sheet, row=row, column=column)
    if isinstance(cell, Merged) and cell.is_across:
        raise InvalidInputError(MERGED.error(place, value=cell))
    value = cell.value if isinstance(cell, Merged) else cell
    if isinstance(value, Month):
        return value.first_date
    text = shown(value)
    check_is_value(value, text, place)
    if text in NULL_WORDS:
        raise InvalidInputError(NULL_WORD.error(place, value=text))
    # Nothing here tells a first day from a last, and the admin's preview has no room for a warning.
    if isinstance(value, datetime) and midnights.is_in_doubt(value, ends_period=True):
        raise InvalidInputError(
            midnights.SHORT_OF_MIDNIGHT.error(place, value=midnights.with_its_time(value))
        )
    return value if isinstance(value, str | date) else text


FORMATS = [XLSX, CSV]
