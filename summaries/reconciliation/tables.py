"""Finds the table in an operator's spreadsheet, and settles what its columns mean."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from spreadsheets.cells import shown
from spreadsheets.files.opening import open_sheets
from spreadsheets.files.sheet import OWN_SHEETS, Sheet
from spreadsheets.free_tables import (
    MOST_ROWS_ABOVE,
    SAMPLED_ROWS,
    FreeTable,
    letter,
    padded,
    printable,
    top_rows,
)
from spreadsheets.importers import Upload
from summaries.reconciliation import causes, columns
from summaries.reconciliation.columns import CountKnown, Meaning
from tsvd import Finding, InvalidInputError, Place

_SHOWN_ROWS, _MOST_COLUMNS = 3, 100
_LONGEST_SHOWN = 60


class OperatorTable(FreeTable):
    @property
    def lists_documents(self) -> bool:
        """Whether its headers name both a document number and an amount."""
        said = set(map(columns.meaning_of, self.headers))
        return Meaning.NUMBER in said and bool(columns.amount_among(said))


@dataclass(frozen=True)
class Mapped:
    """A file's tables, the one to read, and the meaning of each of its columns."""

    tables: Sequence[OperatorTable]
    chosen: OperatorTable
    meanings: Sequence[str]

    @property
    def to_read(self) -> list[OperatorTable]:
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
                    "samples": [printable(row[index], _LONGEST_SHOWN) for row in table.sample[:_SHOWN_ROWS]],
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
            each.lists_documents or len(each.sample) / SAMPLED_ROWS / 2,
        ),
    )
    meanings = options.get("columns") or columns.guess(chosen.headers, chosen.sample, count_known)
    return Mapped(tables, chosen, meanings)


def _find_table(file: str, sheet: Sheet) -> OperatorTable | None:
    wide = {number: cells for number, cells in top_rows(sheet).items() if len(_texts(cells)) > 1}
    if not wide:
        return None
    header_row = _header_row(dict(islice(wide.items(), MOST_ROWS_ABOVE)))
    header_cells = wide.get(header_row, [])
    below = [cells for number, cells in wide.items() if number > header_row and cells != header_cells]
    width = min(len(header_cells or below[0]), _MOST_COLUMNS)
    return OperatorTable(
        sheet=sheet,
        origin=Place(file=file, sheet=sheet.name),
        header_row=header_row,
        header_cells=[header_cells or [""] * len(below[0])],
        headers=tuple(printable(cell, _LONGEST_SHOWN) for cell in padded(header_cells, width)),
        sample=[padded(cells, width) for cells in below[:SAMPLED_ROWS]],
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


def _texts(cells: Sequence[object]) -> list[str]:
    return [text for cell in cells[:_MOST_COLUMNS] if (text := shown(cell))]
