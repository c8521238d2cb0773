"""Which evaluations are due, and which plants they still lack."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

import tsvd
from renewables.models import Line, Plant, Statement, Stream
from renewables.selectors.registry import Registry
from tsvd.periods import ONE_DAY

_DAYS_BACK, _MONTHS_BACK = 31, 12
_DAILY_BY = time(10, 30)
_LAST_DAYS = {Stream.PURCHASE: 14, Stream.TOP_UP: 15}
_CORRECTIONS_BY = 15
_END_OF_DAY = time(23, 59, 59, 999_999)


@dataclass(frozen=True)
class Duty:
    stream: Stream
    period: tsvd.Period
    due_at: datetime
    plant_count: int
    # Each plant with days that have a contract and no line.
    lacking: list[tuple[Plant, tsvd.Period]]
    is_late: bool

    @property
    def lacking_count(self) -> int:
        return len({plant.pk for plant, _period in self.lacking})


@dataclass(frozen=True)
class Corrections:
    """The next deadline for corrections, and how many have been published for it.

    Nobody knows beforehand whether there will be any, so they are never missing.
    """

    due_at: datetime
    published_count: int


def duties(*, now: datetime) -> list[Duty]:
    """Return the evaluations due for the last 31 days and 12 months, the latest deadline first.

    Months before the first one that was ever loaded are left out.
    """
    today, registry = now.astimezone(tsvd.MARKET_ZONE).date(), Registry()
    months = [_month_before(today)]
    first = Line.unscoped.order_by("start_date").values_list("start_date", flat=True).first()
    since = min(first or today, months[0].start_date).replace(day=1)
    while len(months) < _MONTHS_BACK and months[-1].start_date > since:
        months.append(_month_before(months[-1].start_date))
    days = [day for back in range(1, _DAYS_BACK + 1) if (day := today - timedelta(back)) >= since]
    slots = [(Stream.DAILY, tsvd.Period.inclusive(day, day)) for day in days]
    slots += ((stream, month) for month in months for stream in _LAST_DAYS)
    found = (duty(stream, period, registry=registry, now=now) for stream, period in slots)
    return sorted((each for each in found if each.plant_count), key=lambda each: each.due_at, reverse=True)


def duty(stream: Stream, period: tsvd.Period, *, registry: Registry, now: datetime) -> Duty:
    loaded = defaultdict(list)
    lines = Line.unscoped.filter(
        retired_by=None, stream=stream, start_date__range=(period.start_date, period.last_date)
    )
    for plant_id, *days in lines.order_by("start_date").values_list("plant", "start_date", "end_date"):
        loaded[plant_id].append(tsvd.Period(*days))
    owed = list(registry.owed(stream, period))
    lacking = [(plant, gap) for plant, span in owed for gap in span.without(loaded[plant.pk])]
    if stream == Stream.DAILY:
        due_at = datetime.combine(period.end_date, _DAILY_BY, tsvd.MARKET_ZONE)
    else:
        due_at = _end_of(period.end_date.replace(day=_LAST_DAYS[stream]))
    return Duty(
        stream, period, due_at, len({plant.pk for plant, _ in owed}), lacking, bool(lacking) and now > due_at
    )


def corrections(*, now: datetime) -> Corrections:
    """Return the next deadline for corrections, and how many have been published since the one before."""
    today = now.astimezone(tsvd.MARKET_ZONE).date()
    month = tsvd.Period.month_of(today)
    day = (month.start_date if today.day <= _CORRECTIONS_BY else month.end_date).replace(day=_CORRECTIONS_BY)
    since = _end_of(_month_before(day).start_date.replace(day=_CORRECTIONS_BY))
    codes = tsvd.codes_where(
        lambda kind: kind.content is tsvd.Content.STATEMENT and kind.corrects and not kind.is_summary
    )
    published = Statement.unscoped.filter(transaction__in=codes, evaluation__published_at__gt=since)
    return Corrections(_end_of(day), published.count())


def _month_before(day: date) -> tsvd.Period:
    return tsvd.Period.month_of(day.replace(day=1) - ONE_DAY)


def _end_of(day: date) -> datetime:
    return datetime.combine(day, _END_OF_DAY, tsvd.MARKET_ZONE)
