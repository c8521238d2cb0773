"""Queries on the stored states of an operator's months. ``services.month_states`` keeps them current."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Count, Q, QuerySet, Sum

from billing import months
from billing.models import OutdatedPoint, PointMonth, StateTracker
from billing.runs.billed import NO_MONEY
from billing.runs.plans import Reason
from billing.runs.services import KIND
from billing.selectors.changes import Changes, Outdated
from participants.actors import Actor
from spreadsheets.models import Job
from spreadsheets.selectors import jobs
from tariffs.models import Terms
from tsvd import Period

State = PointMonth.State

_REASONS_TO_HAND_OVER = [reason.value for reason in Reason if reason.can_be_handed_over]
CAN_BE_HANDED_OVER = Q(reason__in=_REASONS_TO_HAND_OVER)
# An invoice of the run's own, which it cannot bring up to date until a clerk mends something.
_IS_BLOCKED = Q(state=State.LEFT_OUT, billed_net__isnull=False) & ~CAN_BE_HANDED_OVER


class StateTotal(NamedTuple):
    """The rows of one state in a month, with their amounts without VAT."""

    row_count: int = 0
    billed_net: Decimal = NO_MONEY
    # What the run would add, and for how many of the rows that is known.
    difference: Decimal = NO_MONEY
    priced_count: int = 0

    @property
    def unpriced_count(self) -> int:
        return self.row_count - self.priced_count


class StaleMonth(NamedTuple):
    """A month whose invoices differ from what the run would make now."""

    month: Period
    stale: StateTotal
    # The invoices that may be wrong too, but are left out.
    blocked_count: int

    @property
    def name(self) -> str:
        return months.name(self.month)


@dataclass(frozen=True)
class MonthTotals:
    month: Period
    by_state: dict[State, StateTotal]

    @property
    def name(self) -> str:
        return months.name(self.month)

    @property
    def read(self) -> StateTotal:
        return self.by_state[State.READ]

    @property
    def stale(self) -> StateTotal:
        return self.by_state[State.TO_CORRECT]

    @property
    def shown(self) -> list[tuple[PointMonth.State, StateTotal]]:
        """The states in the order of the work. Those that are rare show only if they have a row."""
        usual = (State.NO_READING, State.READ, State.BILLED, State.TO_CORRECT, State.LEFT_OUT)
        rare = [State.NOT_DUE] if self.by_state[State.NOT_DUE].row_count else []
        return [(state, self.by_state[state]) for state in (*usual, *rare)]

    @property
    def is_empty(self) -> bool:
        return not any(total.row_count for total in self.by_state.values())

    @property
    def has_unbilled(self) -> bool:
        return bool(self.by_state[State.NO_READING].row_count or self.read.row_count)


def uses_the_run(actor: Actor) -> bool:
    """Return whether the operator has terms, or has had them. Only then are its states stored."""
    return StateTracker.visible_to(actor).exists() or Terms.visible_to(actor).exists()


def states_in(actor: Actor, month: Period) -> QuerySet[PointMonth]:
    return PointMonth.visible_to(actor).filter(month=month.start_date)


def totals_of(actor: Actor, month: Period) -> MonthTotals:
    found = _totals(states_in(actor, month))
    return MonthTotals(month, {state: found[month.start_date, state] for state in State})


def stale_months(actor: Actor) -> list[StaleMonth]:
    """Return the months that have stale or blocked invoices, the oldest first."""
    found = _totals(PointMonth.visible_to(actor).filter(Q(state=State.TO_CORRECT) | _IS_BLOCKED))
    return [
        StaleMonth(Period.month_of(day), found[day, State.TO_CORRECT], found[day, State.LEFT_OUT].row_count)
        for day in sorted({day for day, _state in found})
    ]


def _totals(rows: QuerySet[PointMonth]) -> defaultdict[tuple[date, int], StateTotal]:
    sums = rows.values_list("month", "state").annotate(
        Count("pk"), Sum("billed_net"), Sum("difference"), Count("difference")
    )
    return defaultdict(
        StateTotal,
        {
            (month, state): StateTotal(count, billed or NO_MONEY, difference or NO_MONEY, priced)
            for month, state, count, billed, difference, priced in sums
        },
    )


def maybe_stale(actor: Actor) -> list[Outdated]:
    """Return the OOM and months that had a stale invoice when last looked at, or have changed since."""
    # A refresh moves an OOM from the changes to the noted ones, and on to the stale: read in that order.
    changed = list(Changes(actor).outdated())
    noted = list(map(Outdated._make, OutdatedPoint.visible_to(actor).values_list(*Outdated._fields)))
    stale = PointMonth.visible_to(actor).filter(state=State.TO_CORRECT).values_list("point__eic", "month")
    return [*changed, *noted, *(Outdated(eic, month, month) for eic, month in stale)]


def month_to_work_on(actor: Actor, *, today: date) -> Period:
    """Return last month or, once that is billed, the oldest month with stale invoices."""
    last = months.last_ended(today)
    if totals_of(actor, last).has_unbilled:
        return last
    return next((each.month for each in stale_months(actor) if each.stale.row_count), last)


def runs_of(actor: Actor, month: Period) -> QuerySet[Job]:
    """Return the month's runs that were not discarded, the latest first."""
    return jobs(actor).filter(kind=KIND, options__month=months.key(month)).exclude(state=Job.State.DISCARDED)
