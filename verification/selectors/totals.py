"""Counts findings and adds up their euros."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypeVar

from django.db.models import Count, Q

from core import sums
from participants.actors import Actor
from tsvd import Period
from verification.models import Check
from verification.selectors.findings import Findings, open_findings, partner_field, state_of
from verification.states import State

_Key = TypeVar("_Key")

_AGGREGATES = {
    "count": Count("pk"),
    **sums.in_parts("amount", where=Q(amount__gt=0), name="over"),
    **sums.in_parts("amount", where=Q(amount__lt=0), name="under"),
}


@dataclass(frozen=True)
class Total:
    """Some findings and their euros without VAT. The two sums are never netted, and neither is negative."""

    count: int = 0
    overbilled: Decimal = Decimal("0.00")
    underbilled: Decimal = Decimal("0.00")

    def __add__(self, other: "Total") -> "Total":
        return Total(
            self.count + other.count, self.overbilled + other.overbilled, self.underbilled + other.underbilled
        )


@dataclass(frozen=True)
class Group:
    """The findings of one state, partner and kind."""

    state: State
    partner_id: int
    kind: Check
    total: Total


def total_of(findings: Findings) -> Total:
    return _total(findings.aggregate(**_AGGREGATES))


def total_of_amounts(amounts: Iterable[Decimal]) -> Total:
    """Return what ``total_of`` would, for findings that have been fetched."""
    zero = Total().overbilled
    return sum((Total(1, max(zero, each), max(zero, -each)) for each in amounts), Total())


def groups_of(findings: Findings, *, actor: Actor) -> list[Group]:
    partner = partner_field(actor)
    rows = findings.order_by().values(partner, "kind", state=state_of(actor)).annotate(**_AGGREGATES)
    return [Group(State(row["state"]), row[partner], Check(row["kind"]), _total(row)) for row in rows]


def added_by(key: Callable[[Group], _Key], groups: Iterable[Group]) -> dict[_Key, Total]:
    """Return the total for each value of the key, with the most euros at stake first."""
    totals: dict[_Key, Total] = defaultdict(Total)
    for group in groups:
        totals[key(group)] += group.total
    return dict(sorted(totals.items(), key=lambda each: -each[1].overbilled - each[1].underbilled))


def open_by_month(actor: Actor) -> dict[Period, Total]:
    """Return the months that have open findings, the latest first."""
    rows = open_findings(actor).values("month").annotate(**_AGGREGATES).order_by("-month")
    return {Period.month_of(row["month"]): _total(row) for row in rows}


def _total(row: Mapping[str, Any]) -> Total:
    return Total(row["count"], sums.total(row, "over", places=2), abs(sums.total(row, "under", places=2)))
