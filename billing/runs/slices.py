"""Plans one slice of OOM from end to end: first its readings, then the invoices that follow from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from types import MappingProxyType

import tsvd
from billing.histories import Histories
from billing.numbering import Numbers
from billing.runs.leaving_out import LeftOut
from billing.runs.planner import plan
from billing.runs.plans import Plan, Reason
from billing.runs.rules import Rules
from billing.states.given import MeterState
from billing.states.readings import readings_from
from messages_app.submissions import Submission


@dataclass(frozen=True, slots=True)
class PlannedSlice:
    # The 810s, 860s and 870s that go before the invoices, numbered and in the order of sending.
    readings: list[Submission]
    plans: list[Plan]
    # What came up while the readings were made.
    findings: list[tsvd.Finding]


def plan_slice(
    histories: Histories,
    month: tsvd.Period,
    rules: Rules,
    numbers: Numbers,
    *,
    now: datetime,
    states: Mapping[str, Sequence[MeterState]] = MappingProxyType({}),
    splits_by_days: bool = False,
    held: Mapping[str, LeftOut] = MappingProxyType({}),
) -> PlannedSlice:
    """Return what a run would send for the slice. Afterwards ``histories`` counts the readings as sent.

    Even with no ``states``, the month's readings are brought in line with today's suppliers and meters. An
    OOM in ``held`` gets no invoice.
    """
    made = readings_from(histories, states, numbers, now=now, month=month, splits_by_days=splits_by_days)
    histories.assume_sent(made.submissions)
    faulty = {
        eic: LeftOut(Reason.FAULTY_READINGS, [each for each in findings if each.is_error])
        for eic, findings in made.held.items()
    }
    # The plans give the reasons of an OOM that is held, so only the errors in a sheet need listing too.
    reasons = {each.text for left_out in faulty.values() for each in left_out.findings}
    findings = [each for each in made.findings if each.is_error or each.text not in reasons]
    return PlannedSlice(made.submissions, plan(histories, month, rules, held={**faulty, **held}), findings)
