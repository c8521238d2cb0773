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

DATE_FORMATS = tuple(_SHAPES)


@lru_cache(maxsize=4096)
def read_date(text: str, date_format: str) -> date:
    """A ``date`` for format 102, otherwise a ``datetime`` on the market's clock."""
    clock = _clock_time(text) if _SHAPES[date_format].fullmatch(text) else None
    if clock is None:
        example = _EXAMPLES[date_format]
        raise BadValueError(causes.INVALID_DATE.error(value=text, format=date_format, example=example))
    if not FIRST_YEAR <= clock.year <= LAST_YEAR:
        raise BadValueError(causes.YEAR_OUT_OF_RANGE.error(value=text, first=FIRST_YEAR, last=LAST_YEAR))
    if date_format == "102":
        return clock.date()
    if zone := text[12:]:
        hours = _HOURS_FROM_UTC[zone] if zone.isalpha() else int(zone)
        return clock.replace(tzinfo=timezone(timedelta(hours=hours))).astimezone(MARKET_ZONE)
    if clock.astimezone(UTC).astimezone(MARKET_ZONE).time() != clock.time():
        raise BadValueError(causes.SKIPPED_TIME.error(value=text))
    return clock


def spell_day(day: date) -> str:
    return f"{day.year:04}{day.month:02}{day.day:02}"


def spell_time(moment: datetime) -> str:
    """Format 203: the market's clock, to the minute."""
    if moment.utcoffset() is None:
        raise ValueError(f"A message's time needs a time zone: {moment}")
    # A year out of range is refused as text later; converting it could overflow first.
    local = moment.astimezone(MARKET_ZONE) if FIRST_YEAR <= moment.year <= LAST_YEAR else moment
    return f"{spell_day(local)}{local.hour:02}{local.minute:02}"


def _clock_time(text: str) -> datetime | None:
    year, month, day = int(text[:4]), int(text[4:6]), int(text[6:8])
    try:
        return datetime(year, month, day, int(text[8:10] or 0), int(text[10:12] or 0), tzinfo=MARKET_ZONE)
    except ValueError:
        return None
