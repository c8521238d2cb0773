"""Reads a table with a row for each quarter-hour and a column for each OOM."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime, time

from billing.quarter_hours.options import Times
from billing.quarter_hours.tables import causes, clocks, row_times
from billing.quarter_hours.tables.curves import Curve, Shape, Table
from billing.quarter_hours.tables.grid import Grid, names_a_total
from billing.quarter_hours.tables.labels import EIC, labels_in, naming_columns
from billing.quarter_hours.tables.row_times import TimedRow
from billing.quarter_hours.tables.time_columns import TimeColumns
from spreadsheets.cells import shown
from spreadsheets.reader.causes import SHIFTED_ROW, TOTALS_ROW
from tsvd import Finding, InvalidInputError
from tsvd.periods import ONE_DAY

_MOST_HEADER_ROWS = 3
_OF_A_VALUE = re.compile(r"[0-9#=]")


def read(grid: Grid, found: TimeColumns, chosen: str) -> Table:
    findings: list[Finding] = []
    headers = _header_rows(grid, found)
    curves = _curves(grid, found, headers, findings)
    rows, unplaced = _timed_rows(grid, found, list(curves), findings)
    row_times.move_closing_midnights(rows)
    is_plain = found.is_numbered or clocks.is_range(grid.cell(found.first_row, found.last))
    times = Times.STARTS if is_plain else Times(chosen or row_times.guess(rows))
    starts = row_times.starts_by_row(
        rows,
        times,
        findings,
        is_filler=lambda row: all(grid.is_filler(row, column) for column in curves),
        finds_gaps=not unplaced,
    )
    by_day: defaultdict[date | None, list[int]] = defaultdict(list, {None: unplaced})
    for start_at, row in starts:
        by_day[clocks.on_the_clock(start_at).date()].append(row)
    for column, curve in curves.items():
        for day, indexes in by_day.items():
            grid.read_day(curve, day, ((row, column) for row in indexes))
    return Table(
        place=grid.origin, shape=Shape.BY_POINT, times=times, curves=[*curves.values()], findings=findings
    )


def _header_rows(grid: Grid, found: TimeColumns) -> list[int]:
    """Return the rows above the values that head their columns, the upper first."""
    rows: list[int] = []
    for row in reversed(range(found.first_row)):
        is_filled = any(map(shown, grid.rows[row][found.last + 1 :]))
        if len(rows) == _MOST_HEADER_ROWS or (rows and not is_filled):
            break
        if is_filled:
            rows.insert(0, row)
    return rows


def _curves(
    grid: Grid, found: TimeColumns, headers: Sequence[int], findings: list[Finding]
) -> dict[int, Curve]:
    """Return an empty curve for each column of values, by its index."""
    columns, naming = _values_and_names(grid, found, headers)
    shared = [
        text
        for column in naming
        for text in labels_in(grid, column, header_row=headers[-1], first_row=found.first_row)
    ]
    titles = grid.titles(above=headers[0] if headers else found.first_row)
    curves = {}
    for column in columns:
        labels = tuple(filter(None, (grid.text(row, column) for row in headers)))
        place = grid.place(headers[-1] if headers else found.first_row, column, " ".join(labels))
        if labels and _is_only_a_total(labels[0]):
            findings.append(causes.TOTALS_COLUMN.warning(place, value=labels[0]))
        elif _holds_remarks(grid, found, column):
            findings.append(causes.TEXT_COLUMN.warning(place, value=" ".join(labels)))
        elif labels or not all(grid.is_blank(row, column) for row in range(found.first_row, len(grid.rows))):
            curves[column] = Curve(place=place, labels=(*labels, *shared), titles=titles, is_one_of_many=True)
    if len(curves) == 1:
        next(iter(curves.values())).is_one_of_many = False
    return curves


def _values_and_names(grid: Grid, found: TimeColumns, headers: Sequence[int]) -> tuple[list[int], list[int]]:
    """Return the columns that may hold values, and those that name their OOM, register or unit."""
    start = found.last + 1
    # A second column of times has the ends of the quarter-hours.
    while _is_time(grid.cell(found.first_row, start), grid):
        start += 1
    if not headers:
        return list(range(start, grid.width)), []
    width = max(len(grid.rows[row]) for row in headers) if grid.sheet.delimiter else grid.width
    left, right = range(found.first), range(start, width)
    # Before the times stand running numbers and the like, so only an EIC marks values there.
    values = [column for column in left if EIC.search(grid.text(headers[-1], column))]
    wordy = [column for column in right if _holds_remarks(grid, found, column)]
    naming = naming_columns(grid, headers[-1], [*(each for each in left if each not in values), *wordy])
    return [*values, *(column for column in right if column not in naming)], naming


def _holds_remarks(grid: Grid, found: TimeColumns, column: int) -> bool:
    """Return whether the column has words and not one number or failed formula."""
    rows = (row for row in range(found.first_row, len(grid.rows)) if not grid.is_blank(row, column))
    are_words = (not _OF_A_VALUE.search(grid.text(row, column)) for row in rows)
    return next(are_words, False) and all(are_words)


def _is_only_a_total(label: str) -> bool:
    """Return whether the header says no more than “total”, since an OOM's name may begin like one."""
    words = [word for word in re.findall(r"\w+", label) if word.lower() not in ("kw", "kwh", "mw", "mwh")]
    return len(words) == 1 and names_a_total(words[0])


def _is_time(cell: object, grid: Grid) -> bool:
    has_a_time = isinstance(cell, date) or (isinstance(cell, str) and ":" in cell)
    return bool(clocks.clock_of(cell) or (has_a_time and clocks.moment_or_day(cell, grid.notation)))


def _timed_rows(
    grid: Grid, found: TimeColumns, columns: Sequence[int], findings: list[Finding]
) -> tuple[list[TimedRow], list[int]]:
    """Return the rows with their times, and the indexes of those whose time has an error."""
    timed, unplaced, day = [], [], None
    header_width = max(map(len, grid.rows[: found.first_row]), default=0)
    for row in range(found.first_row, len(grid.rows)):
        labels = [grid.text(row, column) for column in range(found.last + 1)]
        if not any(labels[found.first :]) and all(grid.is_blank(row, column) for column in columns):
            continue
        if total := next(filter(names_a_total, labels), None):
            findings.append(TOTALS_ROW.warning(grid.place(row), value=total))
            continue
        if header_width > found.last + 1 and grid.is_shifted(row, header_width):
            findings.append(SHIFTED_ROW.error(grid.place(row), delimiter=grid.sheet.delimiter))
        try:
            if found.has_clock:
                # Some tables write the date only in its first row.
                day = (
                    clocks.day_of(grid.cell(row, found.first), grid.place(row, found.first), grid.notation)
                    or day
                )
            moment = _moment(grid, found, row, day)
        except InvalidInputError as error:
            if not (found.is_numbered and all(grid.is_filler(row, column) for column in columns)):
                findings += error.findings
                unplaced.append(row)
        else:
            timed.append(TimedRow(row, moment, grid.place(row, found.last)))
    return timed, unplaced


def _moment(grid: Grid, found: TimeColumns, row: int, day: date | None) -> datetime:
    cell, place = grid.cell(row, found.last), grid.place(row, found.last)
    if not shown(cell):
        raise InvalidInputError(causes.NO_TIME.error(place))
    if day is None:
        # A spreadsheet leaves out the time at midnight.
        moment: datetime = clocks.moment_or_day(cell, grid.notation) or clocks.MOMENT.parse(
            cell, place, notation=grid.notation
        )
        return moment
    if found.is_numbered:
        number, starts = grid.number(row, found.last), clocks.starts_of(day)
        if number in range(1, len(starts) + 1):
            return starts[int(number or 0) - 1]
    elif (clock := clocks.clock_of(cell)) and clock.since_midnight <= ONE_DAY:
        moment = datetime.combine(day, time.min) + clock.since_midnight
        if clock.zone:
            moment = clocks.MOMENT.parse(f"{moment:%Y-%m-%d %H:%M:%S} {clock.zone}", place)
        return moment
    raise InvalidInputError(causes.NOT_A_CLOCK.error(place, value=shown(cell)))
