"""Finds the table in an operator's spreadsheet, and settles what its columns mean."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from spreadsheets.cells import shown
from spreadsheets.files.opening import open_sheets
from spreadsheets.files.sheet import OWN_SHEETS, Sheet
from spreadsheets.importers import Upload
from summaries.reconciliation import causes, columns
from summaries.reconciliation.columns import CountKnown, Meaning
from tsvd import Finding, InvalidInputError, Place

_SAMPLED_ROWS, _SHOWN_ROWS, _MOST_ROWS_ABOVE, _MOST_COLUMNS = 200, 3, 50, 100
_LONGEST_SHOWN = 60


@dataclass(frozen=True, eq=False)
class Table:
    """The rows of a sheet below ``header_row``, which is 0 if there are no headers."""

    sheet: Sheet
    origin: Place
    header_row: int
    header_cells: list[object]
    headers: list[str]
    sample: Sequence[Sequence[object]]

    @property
    def lists_documents(self) -> bool:
        """Whether its headers name both a document number and an amount."""
        said = set(map(columns.meaning_of, self.headers))
        return Meaning.NUMBER in said and bool(columns.amount_among(said))

    def rows(self) -> Iterator[tuple[int, list[object]]]:
        """Yield the rows that are neither empty nor the headers again, with their numbers."""
        for number, cells in _filled_rows(self.sheet):
            if number > self.header_row and cells != self.header_cells:
                yield number, cells


@dataclass(frozen=True)
class Mapped:
    """A file's tables, the one to read, and the meaning of each of its columns."""

    tables: Sequence[Table]
    chosen: Table
    meanings: Sequence[str]

    @property
    def to_read(self) -> list[Table]:
        """The chosen table, and those that go on under the same headers on other visible sheets."""
        headers = any(self.chosen.headers) and self.chosen.headers
        return [
            each
            for each in self.tables
            if each is self.chosen or (each.headers == headers and not each.sheet.is_hidden)
        ]

    @property
    def warnings(self) -> list[Finding]:
        unread = (each for each in self.tables if each not in self.to_read and each.lists_documents)
        return [causes.OTHER_SHEET.warning(each.origin) for each in unread]

    def to_json(self) -> dict[str, Any]:
        """Return what the form shows of the file."""
        table = self.chosen
        return {
            "sheet": table.sheet.name,
            "sheets": [each.sheet.name for each in self.tables],
            "columns": [
                {
                    "letter": letter(index),
                    "header": header,
                    "meaning": self.meanings[index],
                    "samples": [_printable(row[index]) for row in table.sample[:_SHOWN_ROWS]],
                }
                for index, header in enumerate(table.headers)
            ],
        }


def map_tables(upload: Upload, options: Mapping[str, Any], count_known: CountKnown) -> Mapped:
    """Open the file and heed the clerk's ``sheet`` and ``columns``. Raises ``InvalidInputError``."""
    sheets = (sheet for sheet in open_sheets(*upload) if sheet.name not in OWN_SHEETS)
    tables = [table for sheet in sheets if (table := _find_table(upload.name, sheet))]
    if not tables:
        raise InvalidInputError(causes.NO_TABLE.error(Place(file=upload.name)))
    chosen = max(
        tables,
        key=lambda each: (
            each.sheet.name == options.get("sheet"),
            not each.sheet.is_hidden,
            each.lists_documents or len(each.sample) / _SAMPLED_ROWS / 2,
        ),
    )
    meanings = options.get("columns") or columns.guess(chosen.headers, chosen.sample, count_known)
    return Mapped(tables, chosen, meanings)


def letter(index: int) -> str:
    """Return the letters of a column, counted from 0."""
    return Place(row=1, column=index + 1).cell.removesuffix("1")


def _find_table(file: str, sheet: Sheet) -> Table | None:
    top = islice(_filled_rows(sheet), _MOST_ROWS_ABOVE + _SAMPLED_ROWS)
    wide = {number: cells for number, cells in top if len(_texts(cells)) > 1}
    if not wide:
        return None
    header_row = _header_row(dict(islice(wide.items(), _MOST_ROWS_ABOVE)))
    header_cells = wide.get(header_row, [])
    below = [cells for number, cells in wide.items() if number > header_row and cells != header_cells]
    width = min(len(header_cells or below[0]), _MOST_COLUMNS)
    return Table(
        sheet=sheet,
        origin=Place(file=file, sheet=sheet.name),
        header_row=header_row,
        header_cells=header_cells or [""] * len(below[0]),
        headers=[_printable(cell) for cell in _padded(header_cells, width)],
        sample=[_padded(cells, width) for cells in below[:_SAMPLED_ROWS]],
    )


def _header_row(rows: Mapping[int, Sequence[object]]) -> int:
    """Return the row of words with the most familiar headers, or else the one right above the numbers."""
    worded = {
        number: {columns.meaning_of(text) for text in _texts(cells)} - {""}
        for number, cells in rows.items()
        if not any(map(columns.is_numeric, cells[:_MOST_COLUMNS]))
    }
    best = max(worded, key=lambda number: len(worded[number]), default=0)
    if best and len(worded[best]) > 1:
        return best
    first_of_data = min(rows.keys() - worded.keys(), default=min(rows) + 1)
    return max((number for number in worded if number < first_of_data), default=0)


def _filled_rows(sheet: Sheet) -> Iterator[tuple[int, list[object]]]:
    for number, cells in enumerate(islice(sheet.rows(), sheet.height), start=1):
        if any(map(shown, cells)):
            yield number, cells


def _texts(cells: Sequence[object]) -> list[str]:
    return [text for cell in cells[:_MOST_COLUMNS] if (text := shown(cell))]


def _padded(cells: Sequence[object], width: int) -> list[object]:
    return [*cells, *[""] * width][:width]


def _printable(cell: object) -> str:
    return "".join(filter(str.isprintable, shown(cell)[:_LONGEST_SHOWN]))
