"""Finds the invoices of other months that differ now, without pricing all of an operator's past."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, datetime

import tsvd
from billing.histories import Histories
from billing.numbering import Numbers
from billing.runs import selectors
from billing.runs.plans import Plan
from billing.runs.rules import Rules
from billing.runs.slices import PlannedSlice, plan_slice
from billing.selectors.months import maybe_stale
from messages_app.submissions import Submission

# The first days of the first and the last month.
_Months = tuple[date, date]


class OtherMonths:
    """Plans a billed month of an OOM anew only if the stored states call it stale, or are out of date."""

    def __init__(self, month: tsvd.Period, rules: Rules, *, now: datetime) -> None:
        self._month, self._rules, self._now = month, rules, now
        self._doubtful: defaultdict[str, set[_Months]] = defaultdict(set)
        for eic, first_date, last_date in maybe_stale(rules.actor):
            self._doubtful[eic].add((first_date, last_date))

    def stale_plans(self, histories: Histories, planned: PlannedSlice) -> list[Plan]:
        """Return the slice's stale plans that the run leaves to other months. Ask before it is stored."""
        settled = {each.invoice.pk for plan in planned.plans for each in plan.billed}
        return [
            plan
            for month, eics in sorted(self._to_plan(histories, planned.readings).items())
            for plan in self._plans(month, eics, planned.readings)
            if plan.is_stale and plan.month == month and plan.billed[0].invoice.pk not in settled
        ]

    def _to_plan(self, histories: Histories, readings: Sequence[Submission]) -> dict[tsvd.Period, set[str]]:
        read_since = {}
        for message in sorted(
            (each.message for each in readings), key=lambda each: each.period, reverse=True
        ):
            read_since[message.point] = (message.period.start_date.replace(day=1), date.max)
        own = selectors.own_messages(self._rules.actor, histories)
        eics = defaultdict(set)
        for eic in (history.point.eic for history in histories):
            doubtful = [*self._doubtful.get(eic, ()), *([read_since[eic]] if eic in read_since else [])]
            billed = (each for each in histories.documents(eic) if each.pk in own and each.is_in_force)
            for month in _among(doubtful, (each.period for each in billed)):
                if month != self._month:
                    eics[month].add(eic)
        return eics

    def _plans(self, month: tsvd.Period, eics: Collection[str], readings: Iterable[Submission]) -> list[Plan]:
        actor = self._rules.actor
        histories = Histories(actor, eics)
        histories.assume_sent(each for each in readings if each.message.point in eics)
        return plan_slice(histories, month, self._rules, Numbers(actor), now=self._now).plans


def _among(doubtful: Sequence[_Months], billed: Iterable[tsvd.Period]) -> Iterator[tsvd.Period]:
    """Yield the months in which the billed periods end, as far as they are doubtful."""
    for month in {tsvd.Period.month_of(each.last_date) for each in billed} if doubtful else ():
        if any(first_date <= month.start_date <= last_date for first_date, last_date in doubtful):
            yield month
