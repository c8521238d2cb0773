"""Reads the header of a table with a row for each day, and says which columns hold a day's values."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from billing.quarter_hours.options import Times
from billing.quarter_hours.tables import causes
from billing.quarter_hours.tables.clocks import CHANGING_HOUR, USUAL_COUNT, clock_of, is_range
from billing.quarter_hours.tables.grid import Grid
from spreadsheets.cells import shown
from tsvd import QUARTER_HOUR, InvalidInputError, Place

_HOUR = len(CHANGING_HOUR)
_SHORT_COUNT, _LONG_COUNT = USUAL_COUNT - _HOUR, USUAL_COUNT + _HOUR
_FIRST_ROWS = 50
# A header with a few faulty times is still one, so that its faults can be named.
_LEAST_TIMES = 80


@dataclass(frozen=True)
class Header:
    """A row of the day's times: by column, how many quarter-hours after midnight each is."""

    row: int
    quarters: dict[int, int]
    # Whether it has the numbers of the quarter-hours, or ranges. Both leave no doubt about starts and ends.
    is_plain: bool

    @property
    def first(self) -> int:
        return min(self.quarters)

    def guess(self) -> Times:
        return Times.ENDS if self.quarters[self.first] == 1 else Times.STARTS


@dataclass(frozen=True)
class DayColumns:
    """The columns of the values.

    ``usual`` has the column of each of a usual day's quarter-hours, or None where a header made for the
    short day has none. ``in_order`` has all the columns in the order of time, the long day's included.
    """

    usual: Sequence[int | None]
    in_order: Sequence[int]
    times: Times

    def of_day(self, grid: Grid, row: int, count: int) -> list[int] | None:
        """Return the columns of a day of ``count`` quarter-hours, or None if the row does not fit one."""
        filled = [column for column in self.in_order if not grid.is_blank(row, column)]
        if filled == self.in_order[:count] and len(filled) == count:
            return filled
        fitting = [
            columns
            for columns in self._by_their_times(count)
            if len(columns) == count
            and all(grid.is_filler(row, column) for column in set(self.in_order).difference(columns))
        ]
        return max(fitting, key=lambda columns: len(set(filled).intersection(columns)), default=None)

    def _by_their_times(self, count: int) -> list[list[int]]:
        if count == _LONG_COUNT:
            return [list(self.in_order)]
        skipped = [range(0)] if count == USUAL_COUNT else _skipped_hours(self.times)
        return [
            [column for index, column in enumerate(self.usual) if column is not None and index not in hour]
            for hour in skipped
        ]


def find_header(grid: Grid) -> Header | None:
    for row, cells in enumerate(grid.rows[:_FIRST_ROWS]):
        if len(cells) < _LEAST_TIMES:
            continue
        clocks = {column: clock for column, cell in enumerate(cells) if (clock := clock_of(cell))}
        quarters = {
            column: clock.since_midnight // QUARTER_HOUR
            for column, clock in clocks.items()
            if not clock.since_midnight % QUARTER_HOUR
        }
        if len(quarters) >= _LEAST_TIMES:
            return Header(row, quarters, is_plain=is_range(cells[min(quarters)]))
        if numbers := _numbered(grid, row):
            return Header(row, numbers, is_plain=True)
    return None


def _numbered(grid: Grid, row: int) -> dict[int, int]:
    """Return the quarter-hours of a header that counts them from 1, or nothing if the row is none."""
    texts = [grid.text(row, column).rstrip(".") for column in range(len(grid.rows[row]))]
    for count in (_LONG_COUNT, USUAL_COUNT, _SHORT_COUNT):
        first = texts.index("1") if "1" in texts else 0
        if texts[first : first + count] == [str(number) for number in range(1, count + 1)]:
            # A row of values may count up too, but it has a date before it.
            is_dated = any(char.isdigit() for text in texts[:first] for char in text)
            return {} if is_dated else {first + index: index for index in range(count)}
    return {}


def columns_under(header: Header, grid: Grid, times: Times) -> DayColumns:
    """Return the header's columns. Raises ``InvalidInputError`` at the first time that is out of turn."""
    usual, again, beyond = _sorted_out(header, grid, times)
    last = max(header.quarters)
    if len(usual) == _SHORT_COUNT and header.is_plain:
        usual += [None] * _HOUR
    if len(usual) < USUAL_COUNT:
        raise _out_of_turn(grid.place(header.row, last + 1), "", len(usual), times)
    if again and (len(again) != _HOUR or beyond):
        index, column = min(again.items())
        raise _out_of_turn(grid.place(header.row, column), grid.cell(header.row, column), index + 1, times)
    if not (again or beyond):
        beyond = _unheaded(grid, header.row, after=last)
    cut = max(again, default=0) + 1
    in_order = [*usual[:cut], *again.values(), *usual[cut:], *beyond]
    return DayColumns(usual, [column for column in in_order if column is not None], times)


def _sorted_out(
    header: Header, grid: Grid, times: Times
) -> tuple[list[int | None], dict[int, int], list[int]]:
    """Return the columns of the usual day, of the repeated hour by its quarter-hours, and after midnight."""
    usual: list[int | None] = []
    again: dict[int, int] = {}
    beyond: list[int] = []
    hours = _skipped_hours(times)
    for column in range(header.first, max(header.quarters) + 1):
        index = header.quarters.get(column)
        if index is not None and times is Times.ENDS:
            # The day's last end may be written 0:00.
            index = (index or (USUAL_COUNT if usual else 0)) - 1
        if any((len(usual), index) == (hour.start, hour.stop) for hour in hours):
            usual += [None] * _HOUR
        is_repeated = any(index in hour for hour in hours) and index not in again
        if index == len(usual) and len(usual) < USUAL_COUNT:
            usual.append(column)
        elif index is not None and index < len(usual) and is_repeated:
            again[index] = column
        elif index == len(usual) + len(beyond) and len(beyond) < _HOUR:
            beyond.append(column)
        else:
            raise _out_of_turn(
                grid.place(header.row, column), grid.cell(header.row, column), len(usual), times
            )
    return usual, again, beyond


def _skipped_hours(times: Times) -> list[range]:
    """Return the ways to count the hour that the clocks skip or repeat.

    The quarter-hour before it ends at 2:00 by the old clock and at 3:00 by the new, and tables use either.
    """
    earlier = range(CHANGING_HOUR.start - 1, CHANGING_HOUR.stop - 1)
    return [CHANGING_HOUR, earlier] if times is Times.ENDS else [CHANGING_HOUR]


def _unheaded(grid: Grid, row: int, *, after: int) -> list[int]:
    """Return the four columns into which the long day may run on, if they have no header."""
    columns = list(range(after + 1, after + 1 + _HOUR))
    return [] if any(grid.text(row, column) for column in columns) else columns


def _out_of_turn(place: Place, cell: object, index: int, times: Times) -> InvalidInputError:
    """Return the error of a cell that should have the time of the day's quarter-hour of that index."""
    clock = clock_of(cell)
    value = _written(clock.since_midnight) if clock else shown(cell)
    expected = _written((index + (times is Times.ENDS)) * QUARTER_HOUR)
    return InvalidInputError(causes.TIME_OUT_OF_TURN.error(place, expected=expected, value=value))


def _written(since_midnight: timedelta) -> str:
    hours, minutes = divmod(since_midnight // timedelta(minutes=1), 60)
    return f"{hours:02}:{minutes:02}"
