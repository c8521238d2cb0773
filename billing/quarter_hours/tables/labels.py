"""Finds the columns that say whose a table's values are, and in which register and unit."""

import re
from collections.abc import Iterable

from billing.quarter_hours.tables.grid import Grid, names_a_total
from spreadsheets.cells import folded

EIC = re.compile(r"(?<![\w-])\d\dZ[0-9A-Z-]{13}(?![\w-])", re.IGNORECASE)
# Words in the headers of such columns.
_POINT_WORDS = ("eic", "oom", "nazov", "miesto", "elektromer", "meter")
_NAMING_WORDS = (*_POINT_WORDS, "regist", "obis", "jednotk", "unit")
# Enough to show that a column names several OOM.
_MOST_TEXTS = 5


def naming_columns(grid: Grid, header_row: int, among: Iterable[int]) -> list[int]:
    names = {column: folded(grid.cell(header_row, column)) for column in among}
    return [column for column, name in names.items() if any(word in name for word in _NAMING_WORDS)]


def names_points(header: object) -> bool:
    return any(word in folded(header) for word in _POINT_WORDS)


def labels_in(grid: Grid, column: int, *, header_row: int, first_row: int) -> list[str]:
    """Return what a naming column says of all the table's values.

    Several OOM are all returned, so that they are refused. A register that changes from row to row, as
    ``VT`` and ``NT`` do, says nothing of the whole.
    """
    different = dict.fromkeys(grid.text(row, column) for row in range(first_row, len(grid.rows)))
    texts = [text for text in different if text and not names_a_total(text)]
    return texts[:_MOST_TEXTS] if len(texts) == 1 or names_points(grid.cell(header_row, column)) else []
