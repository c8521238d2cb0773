"""Writes tables as XLSX or CSV in constant memory. Text stays text: it never becomes a formula."""

import codecs
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, count, islice
from types import MappingProxyType
from typing import IO, Protocol

from core.batches import batched
from spreadsheets.files.lines import as_text, csv_lines
from spreadsheets.files.output import Book

__all__ = ["FORMATS", "FileFormat", "add_table", "write_csv", "write_xlsx"]

_ROWS_PER_SHEET = 1_048_575
_ROWS_TO_MEASURE = 200
_WIDEST_COLUMN = 50
_ROWS_AT_ONCE = 1_000


def write_xlsx(
    stream: IO[bytes], *, title: str, headers: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """Write a table as XLSX."""
    with Book(stream) as book:
        add_table(book, title=title, headers=headers, rows=rows)


def add_table(book: Book, *, title: str, headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Add a table as a sheet. Rows that do not fit on it go on to the next, under the same headers."""
    remaining = iter(rows)
    for number in count(1):
        first_rows = list(islice(remaining, min(_ROWS_TO_MEASURE, _ROWS_PER_SHEET)))
        if number > 1 and not first_rows:
            break
        sheet = book.add_sheet(title)
        sheet.freeze_panes(1, 0)
        for column, header in enumerate(headers):
            cells = [header, *(row[column] for row in first_rows if column < len(row))]
            width = max(len(as_text(cell)) for cell in cells) + 4
            sheet.set_column(column, column, min(width, _WIDEST_COLUMN))
            book.write(sheet, 0, column, header, bold=True)
        index = 0
        later_rows = islice(remaining, _ROWS_PER_SHEET - len(first_rows))
        for index, row in enumerate(chain(first_rows, later_rows), start=1):
            for column, cell in enumerate(row):
                book.write(sheet, index, column, cell)
        sheet.autofilter(0, 0, index, len(headers) - 1)


def write_csv(stream: IO[bytes], *, headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a table as CSV that Slovak Excel opens by a double click.

    That is UTF-8 with a BOM, semicolons and decimal commas.
    """
    stream.write(codecs.BOM_UTF8)
    for batch in batched(chain([headers], rows), _ROWS_AT_ONCE):
        stream.write(csv_lines(batch).encode(errors="replace"))


def _write_untitled_csv(
    stream: IO[bytes], *, title: str, headers: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    write_csv(stream, headers=headers, rows=rows)


class _Write(Protocol):
    def __call__(
        self, stream: IO[bytes], *, title: str, headers: Sequence[str], rows: Iterable[Sequence[object]]
    ) -> None: ...


@dataclass(frozen=True, slots=True)
class FileFormat:
    """A file format for tables, with its writer. ``suffix`` includes the point, as ``Path.suffix`` does."""

    suffix: str
    content_type: str
    write: _Write


FORMATS: Mapping[str, FileFormat] = MappingProxyType(
    {
        "xlsx": FileFormat(
            ".xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", write_xlsx
        ),
        "csv": FileFormat(".csv", "text/csv; charset=utf-8", _write_untitled_csv),
    }
)
