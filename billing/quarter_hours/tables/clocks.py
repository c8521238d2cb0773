"""Reads the dates and times of day that label a wide table's rows and columns."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple

from messages_app.workbooks import INTERVALS, READINGS
from spreadsheets.cells import Formatted, Notation, shown
from spreadsheets.columns import DateColumn, TimeColumn
from spreadsheets.columns.dates import FIRST_YEAR
from tsvd import MARKET_ZONE, InvalidInputError, Period, Place, quarter_hours
from tsvd.findings import NOWHERE
from tsvd.periods import ONE_DAY

USUAL_COUNT = 96
# The quarter-hours that the clocks skip or repeat, counted from 0 at midnight.
CHANGING_HOUR = range(8, 12)

# Programs mark the repeated autumn hour with a letter, a star or its zone.
_MARK = r" ?(?:[ab]|[*']+|\(\w+\))"
_CLOCK = re.compile(
    rf"(?P<hour>\d\d?)[ab]?:(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d))?(?:{_MARK}| ?(?P<zone>CES?T|SEL?Č))?",
    re.IGNORECASE,
)
_END_OF_RANGE = re.compile(r"(?<=\d:\d\d)(:00)? ?[-\N{EN DASH}] ?\d\d?:\d\d(:00)?")
_MARK_AFTER_TIME = re.compile(rf"(?<=\d:\d\d){_MARK}$", re.IGNORECASE)
_LIKE_A_DATE = re.compile(r"^\d\d? ?([./-]) ?\d\d? ?\1 ?\d\d(\d\d)?(?!\d)")
_DAY = READINGS.column("first_date")
_START = INTERVALS.column("start")


@dataclass(frozen=True, kw_only=True)
class _WallClockColumn(TimeColumn):
    """Takes the times that the clocks skip too, since a table may list them with no values."""

    def convert(self, value: object, place: Place, notation: Notation) -> datetime:
        if isinstance(value, str):
            value = _MARK_AFTER_TIME.sub("", _END_OF_RANGE.sub("", value))
        moment = self._moment(value, place, notation)
        DateColumn.convert(self, moment.date(), place, notation)
        moment = (moment + timedelta(milliseconds=500)).replace(microsecond=0)
        return moment.astimezone(UTC) if moment.tzinfo else moment


MOMENT = _WallClockColumn(name=_START.name, header=_START.header, label=_START.label, help=_START.help)


class Clock(NamedTuple):
    """A time of day. Of a range such as ``00:00-00:15``, it is the start."""

    since_midnight: timedelta
    zone: str = ""


def clock_of(cell: object) -> Clock | None:
    """Return the time of day in a cell, or None if it holds anything else. A plain number is no time."""
    if isinstance(cell, Formatted):
        cell = cell.text
    # A spreadsheet keeps 24:00 as midnight of one of its first days.
    if isinstance(cell, datetime) and cell.year < FIRST_YEAR:
        cell = cell.time()
    if isinstance(cell, time):
        cell = datetime.combine(date.min, cell) - datetime.min  # noqa: DTZ901
    if isinstance(cell, timedelta):
        return Clock(timedelta(seconds=round(cell.total_seconds())))
    if isinstance(cell, str) and (parts := _CLOCK.fullmatch(_END_OF_RANGE.sub("", shown(cell)))):
        hours, minutes, seconds = (int(parts[name] or 0) for name in ("hour", "minute", "second"))
        return Clock(timedelta(hours=hours, minutes=minutes, seconds=seconds), parts["zone"] or "")
    return None


def is_range(cell: object) -> bool:
    return isinstance(cell, str) and bool(_END_OF_RANGE.search(shown(cell)))


def day_of(cell: object, place: Place, notation: Notation) -> date | None:
    """Return the date in a cell, or None if it is empty. Raises ``InvalidInputError`` for anything else."""
    day: date | None = _DAY.parse(cell, place, notation=notation)
    return day


def moment_or_day(cell: object, notation: Notation) -> datetime | None:
    """Return what the cell holds as a moment, if it is a date with or without a time."""
    with suppress(InvalidInputError):
        moment: datetime | None = MOMENT.parse(cell, NOWHERE, notation=notation)
        return moment
    with suppress(InvalidInputError):
        day = day_of(cell, NOWHERE, notation)
        return datetime.combine(day, time.min) if day else None
    return None


def rough_moment(cell: object, notation: Notation) -> datetime | None:
    """Return the cell's moment, with a stand-in for a date that is refused, such as ``2/1/26``.

    It serves only to find a table, whose dates then get their errors at their cells.
    """
    if moment := moment_or_day(cell, notation):
        return moment
    text, is_dated = _LIKE_A_DATE.subn(f"1.1.{FIRST_YEAR}", shown(cell))
    return moment_or_day(text, notation) if is_dated else None


def on_the_clock(moment: datetime) -> datetime:
    """Return the moment as Slovak clocks show it, with no zone."""
    return moment.astimezone(MARKET_ZONE).replace(tzinfo=None) if moment.tzinfo else moment


def starts_of(day: date) -> list[datetime]:
    """Return the starts of the day's 92, 96 or 100 quarter-hours, in UTC."""
    return quarter_hours(Period(day, day + ONE_DAY))
