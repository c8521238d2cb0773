"""A point's supplier, balance group and consumer over time, as far as the actor may see them."""

from dataclasses import dataclass
from datetime import date
from itertools import zip_longest

from consumers import selectors
from consumers.models import Assignment, MeteringPoint, Supply
from participants.actors import Actor
from tsvd.periods import ONE_DAY


@dataclass(frozen=True)
class Stretch:
    """A period in which a point's supply and assignment stay the same."""

    start_date: date
    last_date: date | None
    supply: Supply
    assignment: Assignment | None

    def covers(self, day: date) -> bool:
        return self.start_date <= day <= (self.last_date or date.max)


def timeline(actor: Actor, point: MeteringPoint) -> list[Stretch]:
    """Return the point's periods of unchanged supply and assignment, the latest first."""
    supplies = (
        Supply.visible_to(actor).filter(point=point).select_related("supplier", "balance_group__responsible")
    )
    assignments = selectors.assignments(actor).filter(point=point).select_related("consumer", "announced_by")
    periods: list[Supply | Assignment] = [*supplies, *assignments]
    days = sorted({day for each in periods for day in (each.start_date, each.end_date) if day})
    stretches = []
    for day, next_day in zip_longest(days, days[1:]):
        supply = next((each for each in supplies if each.covers(day)), None)
        assignment = next((each for each in assignments if each.covers(day)), None)
        if supply:
            stretches.append(Stretch(day, next_day - ONE_DAY if next_day else None, supply, assignment))
    return stretches[::-1]
