"""Cuts a period into spans, in each of which one set of terms and one version of a tariff hold."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeVar

from tariffs.pricing import reasons
from tariffs.pricing.explanation import MonthCounted
from tariffs.pricing.inputs import DayCount, PointTerms, PriceList, Version
from tsvd import Finding, Period

_DAY_OF_YEAR = Fraction(12, 365)
_Dated = TypeVar("_Dated", PointTerms, Version)


@dataclass(frozen=True, slots=True)
class Span:
    period: Period
    terms: PointTerms
    version: Version


class Months(NamedTuple):
    total: Fraction
    counted: tuple[MonthCounted, ...]


def cut(
    period: Period, terms: Sequence[PointTerms], price_list: PriceList
) -> tuple[list[Span], list[Finding]]:
    """Return the period's spans, and a reason for each run of days that lacks terms or prices."""
    spans, faults = [], []
    for days, in_force in _in_force(period, _changes(terms)):
        if in_force is None:
            faults.append(reasons.NO_TERMS.error(days=days))
            continue
        for part, version in _in_force(days, price_list.get(in_force.tariff, ())):
            if version and version.items:
                spans.append(Span(part, in_force, version))
            else:
                faults.append(reasons.NO_PRICE.error(tariff=in_force.tariff, days=part))
    return spans, faults


@lru_cache(maxsize=1024)
def months_of(span: Period, invoice: Period, day_count: DayCount) -> Months:
    """Count a span's months exactly."""
    total, counted = Fraction(0), []
    for month in span.months():
        days = (min(span.end_date, month.end_date) - max(span.start_date, month.start_date)).days
        if day_count == DayCount.OF_YEAR and month.shared_with(invoice) != month:
            total += days * _DAY_OF_YEAR
            counted.append(MonthCounted(days=days))
        else:
            total += Fraction(days, month.days)
            counted.append(MonthCounted(days=days, length=month.days))
    return Months(total, tuple(counted))


def _changes(terms: Sequence[PointTerms]) -> list[PointTerms]:
    """Leave out the terms that only repeat those before them."""
    changes = list(terms[:1])
    for each in terms[1:]:
        if replace(each, start_date=changes[-1].start_date) != changes[-1]:
            changes.append(each)
    return changes


def _in_force(period: Period, history: Sequence[_Dated]) -> Iterator[tuple[Period, _Dated | None]]:
    """Yield each run of the period's days with the entry that holds then, or None before the first."""
    day = period.start_date
    current = None
    for entry in history:
        if entry.start_date >= period.end_date:
            break
        if entry.start_date > day:
            yield Period(day, entry.start_date), current
            day = entry.start_date
        current = entry
    yield Period(day, period.end_date), current
