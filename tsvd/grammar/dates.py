"""The date formats of a ``DTM`` segment: 102 a day, 203 a local time, 303 a time with its zone."""

import re
from datetime import UTC, date, datetime, timedelta, timezone
from functools import lru_cache

from tsvd import causes
from tsvd.grammar.fields import BadValueError
from tsvd.periods import MARKET_ZONE

FIRST_YEAR, LAST_YEAR = 1900, 2999

_SHAPES = {
    "102": re.compile(r"[0-9]{8}"),
    "203": re.compile(r"[0-9]{12}"),
    "303": re.compile(r"[0-9]{12}(CET|CEST|UTC|[+-](0[0-9]|1[0-4]))"),
}
_EXAMPLES = {"102": "20260131", "203": "202601310915", "303": "202601310915CET"}
_HOURS_FROM_UTC = {"UTC": 0, "CET": 1, "CEST": 2}
_MARKET_ZONES: dict[timedelta | None, str] = {timedelta(hours=1): "CET", timedelta(hours=2): "CEST"}
_NO_CHANGE = timedelta(0)

DATE_FORMATS = tuple(_SHAPES)


@lru_cache(maxsize=4096)
def read_date(text: str, date_format: str) -> date:
    """Parse a ``DTM`` value: a ``date`` for format 102, otherwise a ``datetime`` on the market's clock."""
    clock = _read_clock(text, date_format)
    if date_format == "102":
        return clock.date()
    if zone := text[12:]:
        return _in_zone(clock, zone)
    if is_skipped(clock):
        raise BadValueError(causes.SKIPPED_TIME.error(value=text))
    return clock


@lru_cache(maxsize=4096)
def read_bound(text: str, date_format: str) -> date:
    """Parse the start or end of a metered value.

    A time that the clocks skipped is kept for the layout to judge: 02:00 may end the last interval before it.
    """
    clock, zone = _read_clock(text, date_format), text[12:]
    if date_format == "102":
        return clock.date()
    if not zone or (zone in _MARKET_ZONES.values() and clock.utcoffset() == _offset_of(zone)):
        return clock
    if zone in _MARKET_ZONES.values() and is_skipped(clock):
        return clock.replace(fold=1)
    moment = _in_zone(clock, zone)
    # Summer time in winter would move the value by an hour. It may still end the last interval of summer.
    if zone == "CEST" and _in_zone(clock - timedelta(minutes=1), zone).utcoffset() != _offset_of(zone):
        raise BadValueError(causes.NO_SUMMER_TIME.error(value=text))
    return moment


def is_skipped(moment: datetime) -> bool:
    """Return whether the time lies in the hour that the clocks jump over in spring."""
    return _clock_change(moment) > _NO_CHANGE


def is_repeated(moment: datetime) -> bool:
    """Return whether the time lies in the hour that the clocks go through twice in autumn."""
    return _clock_change(moment) < _NO_CHANGE


def _clock_change(moment: datetime) -> timedelta:
    other = moment.replace(fold=1 - moment.fold)
    change = (other.utcoffset() or _NO_CHANGE) - (moment.utcoffset() or _NO_CHANGE)
    return -change if moment.fold else change


def _offset_of(zone: str) -> timedelta:
    return timedelta(hours=_HOURS_FROM_UTC[zone] if zone.isalpha() else int(zone))


def _in_zone(clock: datetime, zone: str) -> datetime:
    return clock.replace(tzinfo=timezone(_offset_of(zone))).astimezone(MARKET_ZONE)


def _read_clock(text: str, date_format: str) -> datetime:
    clock = _clock_time(text) if _SHAPES[date_format].fullmatch(text) else None
    if clock is None:
        example = _EXAMPLES[date_format]
        raise BadValueError(causes.INVALID_DATE.error(value=text, format=date_format, example=example))
    if not FIRST_YEAR <= clock.year <= LAST_YEAR:
        raise BadValueError(causes.YEAR_OUT_OF_RANGE.error(value=text, first=FIRST_YEAR, last=LAST_YEAR))
    return clock


def spell_day(day: date) -> str:
    return f"{day.year:04}{day.month:02}{day.day:02}"


def spell_time(moment: datetime) -> str:
    """Write a time in format 203: the market's clock, to the minute."""
    if moment.utcoffset() is None:
        raise ValueError(f"A message's time needs a time zone: {moment}")
    # A year out of range is refused as text later; converting it could overflow first.
    local = moment.astimezone(MARKET_ZONE) if FIRST_YEAR <= moment.year <= LAST_YEAR else moment
    return f"{spell_day(local)}{local.hour:02}{local.minute:02}"


def spell_zoned_time(moment: datetime) -> str:
    """Write a time in format 303: the market's clock with the name of its zone."""
    local = moment.astimezone(MARKET_ZONE)
    zone = _MARKET_ZONES.get(local.utcoffset(), "UTC")
    return f"{local.year:04}{local.month:02}{local.day:02}{local.hour:02}{local.minute:02}{zone}"


def spell_quarter_hours(first: datetime, count: int) -> list[str]:
    """Write ``count`` times, 15 minutes apart, in format 303. ``first`` must be on a quarter-hour."""
    skipped = first.minute // 15
    hour = first.astimezone(UTC).replace(minute=0)
    hours = (spell_zoned_time(hour + timedelta(hours=index)) for index in range((skipped + count + 3) // 4))
    times = [text[:10] + minutes + text[12:] for text in hours for minutes in ("00", "15", "30", "45")]
    return times[skipped : skipped + count]


def _clock_time(text: str) -> datetime | None:
    year, month, day = int(text[:4]), int(text[4:6]), int(text[6:8])
    try:
        return datetime(year, month, day, int(text[8:10] or 0), int(text[10:12] or 0), tzinfo=MARKET_ZONE)
    except ValueError:
        return None
