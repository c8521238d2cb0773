"""Queries on the terms of one OOM."""

from dataclasses import dataclass
from datetime import date
from itertools import zip_longest

from django.db.models import Min

from consumers.models import MeteringPoint, Supply
from participants.actors import Actor
from tariffs.models import Terms
from tsvd import Period
from tsvd.periods import ONE_DAY


@dataclass(frozen=True)
class DatedTerms:
    """Terms with their last day, which the latest ones lack."""

    terms: Terms
    last_date: date | None

    def covers(self, day: date) -> bool:
        return self.terms.start_date <= day <= (self.last_date or date.max)


def terms_history(actor: Actor, point: MeteringPoint) -> list[DatedTerms]:
    """Return the OOM's terms, the latest first."""
    rows = list(Terms.visible_to(actor).filter(point=point).order_by("start_date"))
    dated = (
        DatedTerms(each, later.start_date - ONE_DAY if later else None)
        for each, later in zip_longest(rows, rows[1:])
    )
    return list(dated)[::-1]


def first_day_if_new(actor: Actor, point: MeteringPoint, *, today: date) -> date | None:
    """Return the OOM's first day of supply, unless that was before last month.

    A new OOM's terms and meter begin on that day. An old one's begin whenever its billing here does.
    """
    supplies = Supply.visible_to(actor).filter(point=point)
    first_day: date | None = supplies.aggregate(first=Min("start_date"))["first"]
    last_month = Period.month_of(today.replace(day=1) - ONE_DAY)
    return first_day if first_day and first_day >= last_month.start_date else None
