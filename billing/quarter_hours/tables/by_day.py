"""Reads a table with a row for each day and a column for each quarter-hour."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise

from billing.quarter_hours.options import Times
from billing.quarter_hours.tables import causes, clocks
from billing.quarter_hours.tables.curves import Curve, Shape, Table
from billing.quarter_hours.tables.day_columns import DayColumns, Header, columns_under
from billing.quarter_hours.tables.grid import Grid, names_a_total
from billing.quarter_hours.tables.labels import names_points, naming_columns
from spreadsheets.cells import shown
from spreadsheets.reader.causes import SHIFTED_ROW, TOTALS_ROW
from tsvd import Finding, InvalidInputError, Period, Place
from tsvd.periods import ONE_DAY


def date_column(grid: Grid, header: Header) -> int | None:
    """Return the column before the times that has the most dates, or None if none has any."""
    rows = range(header.row + 1, min(len(grid.rows), header.row + 40))

    def dates_in(column: int) -> int:
        return sum(bool(clocks.rough_moment(grid.cell(row, column), grid.notation)) for row in rows)

    naming = _naming_columns(grid, header)
    best = max((each for each in range(header.first) if each not in naming), key=dates_in, default=None)
    return best if best is not None and dates_in(best) else None


def read(grid: Grid, header: Header, dates: int, chosen: str) -> Table:
    times = Times.STARTS if header.is_plain else Times(chosen or header.guess())
    table = Table(place=grid.origin, shape=Shape.BY_DAY, times=times, curves=[], findings=[])
    try:
        columns = columns_under(header, grid, times)
    except InvalidInputError as error:
        table.findings += error.findings
        return table
    titles = (*grid.titles(above=header.row), *(grid.text(header.row, each) for each in range(header.first)))
    groups = _rows_by_labels(grid, header, columns, table.findings)
    naming = _naming_columns(grid, header)
    has_names = any(names_points(grid.cell(header.row, at)) for at in naming)
    for labels, rows in groups.items():
        place = grid.place(rows[0], min(naming, default=dates), " ".join(labels))
        curve = Curve(place=place, labels=labels, titles=titles, is_one_of_many=has_names and len(groups) > 1)
        _read_rows(grid, curve, rows, dates, columns)
        table.curves.append(curve)
    return table


def _naming_columns(grid: Grid, header: Header) -> list[int]:
    return naming_columns(grid, header.row, range(header.first))


def _rows_by_labels(
    grid: Grid, header: Header, columns: DayColumns, findings: list[Finding]
) -> dict[tuple[str, ...], list[int]]:
    naming = _naming_columns(grid, header)
    labels: tuple[str, ...] = ()
    groups: dict[tuple[str, ...], list[int]] = {}
    for row in range(header.row + 1, len(grid.rows)):
        lead = [grid.text(row, column) for column in range(header.first)]
        if not any(lead) and all(grid.is_blank(row, column) for column in columns.in_order):
            continue
        is_dated = any(clocks.moment_or_day(grid.cell(row, at), grid.notation) for at in range(header.first))
        if not is_dated and (total := next(filter(names_a_total, lead), None)):
            findings.append(TOTALS_ROW.warning(grid.place(row), value=total))
            continue
        if grid.is_shifted(row, max(len(grid.rows[header.row]), max(columns.in_order) + 1)):
            findings.append(SHIFTED_ROW.error(grid.place(row), delimiter=grid.sheet.delimiter))
        # Some tables name the OOM only in its first row.
        labels = tuple(filter(None, (lead[column] for column in naming))) or labels
        groups.setdefault(labels, []).append(row)
    return groups


def _read_rows(grid: Grid, curve: Curve, rows: list[int], dates: int, columns: DayColumns) -> None:
    places: dict[date, Place] = {}
    for row in rows:
        place = grid.place(row, dates)
        try:
            day = _new_day(grid.cell(row, dates), place, grid, places)
        except InvalidInputError as error:
            curve.note(None, *error.findings)
            continue
        places[day] = place
        count = len(clocks.starts_of(day))
        if own := columns.of_day(grid, row, count):
            grid.read_day(curve, day, ((row, column) for column in own))
        else:
            filled = sum(not grid.is_blank(row, column) for column in columns.in_order)
            curve.note(day, causes.WRONG_COUNT.error(place, day=shown(day), expected=count, count=filled))
    # A row that could not be placed may be the very one that seems missing.
    if len(places) == len(rows):
        for day, finding in _missing_days(places):
            curve.note(day, finding)


def _new_day(cell: object, place: Place, grid: Grid, seen: dict[date, Place]) -> date:
    day = clocks.day_of(cell, place, grid.notation)
    if day is None:
        raise InvalidInputError(causes.NO_TIME.error(place))
    if day in seen:
        raise InvalidInputError(causes.DAY_REPEATED.error(place, day=shown(day), other=seen[day].cell))
    return day


def _missing_days(places: dict[date, Place]) -> Iterator[tuple[date, Finding]]:
    """Yield the error of each gap under its first and its last day, either of which may have a supplier."""
    for earlier, day in pairwise(sorted(places)):
        if day - earlier > ONE_DAY:
            gap = Period(earlier + ONE_DAY, day)
            fault = causes.DAYS_MISSING.error(places[day], period=gap)
            yield from ((each, fault) for each in {gap.start_date, gap.last_date})
