"""Finds the times that run down the left side of a table with a row for each quarter-hour."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from billing.quarter_hours.tables import clocks
from billing.quarter_hours.tables.grid import Grid
from spreadsheets.cells import folded, shown

# How far from the sheet's corner the table may begin.
_FIRST_ROWS, _FIRST_COLUMNS = 50, 4
_ROWS_TO_TELL = 4
_NEAR = timedelta(hours=2)
_NUMBERED = re.compile(r"(cislo|poradie)?(period|stvrthodin|interval|quarter)")


@dataclass(frozen=True)
class TimeColumns:
    """Where the times are: a moment in ``first``, or a date there and a time or its number beside it."""

    first_row: int
    first: int
    has_clock: bool
    is_numbered: bool = False

    @property
    def last(self) -> int:
        return self.first + self.has_clock


def find_times(grid: Grid) -> TimeColumns | None:
    """Return where the first rows of successive times are, or None if the sheet has none."""
    filled = [row for row, cells in enumerate(grid.rows[:_FIRST_ROWS]) if any(map(shown, cells))]
    for position, row in enumerate(filled[:-1]):
        below = filled[position + 1 : position + _ROWS_TO_TELL]
        for column in range(_FIRST_COLUMNS):
            moment = clocks.rough_moment(grid.cell(row, column), grid.notation)
            if moment is None:
                continue
            if _moves_on(grid, moment, below, column):
                return TimeColumns(row, column, has_clock=False)
            if all(clocks.clock_of(grid.cell(each, column + 1)) for each in (row, below[0])):
                return TimeColumns(row, column, has_clock=True)
            if (
                row
                and _NUMBERED.match(folded(grid.cell(row - 1, column + 1)))
                and grid.number(row, column + 1)
            ):
                return TimeColumns(row, column, has_clock=True, is_numbered=True)
    return None


def _moves_on(grid: Grid, moment: datetime, rows: Sequence[int], column: int) -> bool:
    """Return whether the next of these rows has a time, and one of them a time near ``moment``."""
    others = [clocks.rough_moment(grid.cell(row, column), grid.notation) for row in rows]
    steps = [abs(clocks.on_the_clock(each) - clocks.on_the_clock(moment)) for each in others if each]
    return others[0] is not None and any(timedelta() < step <= _NEAR for step in steps)
