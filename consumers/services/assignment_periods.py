"""Works out how long assignments last: until the point's next one, and while their supplier supplies it."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import zip_longest
from typing import NamedTuple

from django.db import transaction

from consumers.models import Assignment, FormerAssignment, MeteringPoint, Supply
from core.batches import BATCH_SIZE, batched
from core.bulk import among


class Term(NamedTuple):
    """The fields of a ``Supply`` that decide how long an assignment lasts."""

    supplier_id: int
    start_date: date
    end_date: date | None


def terms_of(point_ids: Collection[int]) -> defaultdict[int, list[Term]]:
    """Return each point's supplies as terms in date order, at a fraction of the cost of ``supplies_of``."""
    terms = defaultdict(list)
    rows = Supply.unscoped.filter(point__in=among(point_ids)).order_by("start_date")
    for point_id, supplier_id, start_date, end_date in rows.values_list("point_id", *Term._fields):
        terms[point_id].append(Term(supplier_id, start_date, end_date))
    return terms


def supplies_of(point_ids: Collection[int]) -> defaultdict[int, list[Supply]]:
    """Return the supplies of one batch of points, by point and in date order."""
    supplies = defaultdict(list)
    for supply in Supply.unscoped.filter(point__in=among(point_ids)).order_by("start_date"):
        supplies[supply.point_id].append(supply)
    return supplies


def assignments_of(point_ids: Collection[int]) -> defaultdict[int, list[Assignment]]:
    """Return the assignments of one batch of points, by point and in date order."""
    assignments = defaultdict(list)
    stored = Assignment.unscoped.filter(point__in=among(point_ids)).select_related("consumer")
    for assignment in stored.order_by("start_date"):
        assignments[assignment.point_id].append(assignment)
    return assignments


def is_supplied(supplies: Iterable[Supply | Term], *, supplier_id: int, day: date) -> bool:
    return _supplied_until(supplies, supplier_id, day) != day


def end_of(
    supplies: Sequence[Supply | Term], *, supplier_id: int, day: date, next_day: date | None
) -> date | None:
    """Return the end of an assignment from ``day``, if the point's next one starts on ``next_day``."""
    end = min(_supplied_until(supplies, supplier_id, day), next_day or date.max)
    return None if end == date.max else end


def _supplied_until(supplies: Iterable[Supply | Term], supplier_id: int, day: date) -> date:
    """Return the first day from ``day`` on that the supplier does not supply."""
    for each in supplies:
        if each.supplier_id == supplier_id and each.start_date <= day < (end := each.end_date or date.max):
            day = end
    return day


@dataclass
class Refit:
    """The stored assignments that must be withdrawn or resized to agree with the supplies."""

    withdrawn: list[Assignment] = field(default_factory=list)
    resized: list[Assignment] = field(default_factory=list)

    @classmethod
    def of_point(cls, assignments: Sequence[Assignment], supplies: Sequence[Supply]) -> "Refit":
        refit, kept = cls(), list[Assignment]()
        for each in assignments:
            stands = is_supplied(supplies, supplier_id=each.supplier_id, day=each.start_date)
            (kept if stands else refit.withdrawn).append(each)
        for each, following in zip_longest(kept, kept[1:]):
            next_day = following.start_date if following else None
            end_date = end_of(supplies, supplier_id=each.supplier_id, day=each.start_date, next_day=next_day)
            if end_date != each.end_date:
                each.end_date = end_date
                refit.resized.append(each)
        return refit

    def extend(self, other: "Refit") -> None:
        self.withdrawn += other.withdrawn
        self.resized += other.resized

    def write(self, *, now: datetime) -> None:
        """Save the changes. Withdrawn assignments go first, since the others may grow into their days."""
        reason = FormerAssignment.Reason.SUPPLY_CHANGED
        for batch in batched(self.withdrawn):
            FormerAssignment.unscoped.bulk_create(
                FormerAssignment.of(each, reason, now=now) for each in batch
            )
            Assignment.unscoped.filter(pk__in=[each.pk for each in batch]).delete()
        Assignment.unscoped.bulk_create(
            self.resized,
            update_conflicts=True,
            unique_fields=["id"],
            update_fields=["end_date"],
            batch_size=BATCH_SIZE,
        )


@transaction.atomic
def refit_points(point_ids: Collection[int], *, now: datetime) -> Refit:
    """Withdraw or resize the points' assignments to agree with their supplies.

    Call it after changing the supplies or removing an assignment.
    """
    refit = Refit()
    for batch in batched(sorted(point_ids)):
        locked = MeteringPoint.unscoped.filter(pk__in=batch).order_by("eic").select_for_update()
        ids = list(locked.values_list("pk", flat=True))
        supplies = supplies_of(ids)
        for point_id, assignments in assignments_of(ids).items():
            refit.extend(Refit.of_point(assignments, supplies[point_id]))
    refit.write(now=now)
    return refit
