"""Plans a month's run for one slice of OOM. It writes nothing."""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import tsvd
from billing.histories import Histories, PointHistory, SupplierDays
from billing.runs import causes, comparing, due_invoices, selectors
from billing.runs.billed import billed_among
from billing.runs.due_invoices import DueInvoice
from billing.runs.leaving_out import LeftOut, why_left_out
from billing.runs.matching import Group, Match, groups_of
from billing.runs.plans import Action, Plan, Reason
from billing.runs.rules import Rules
from messages_app.cases.documents import Document
from tariffs.pricing import Priced, reasons

_Contents = Mapping[Document, tsvd.Message]


def plan(
    histories: Histories, month: tsvd.Period, rules: Rules, *, held: Mapping[str, LeftOut] | None = None
) -> list[Plan]:
    """Return the month's plans, at least one for each OOM, in the order of EICs and periods.

    Invoices whose days overlap change together, so a plan may lie in a neighbouring month. The OOM in
    ``held`` are left out for the reason given there.
    """
    own, unmetered = selectors.own_messages(rules.actor, histories), selectors.unmetered_invoices(histories)
    points = [
        _Point(each, histories.documents(each.point.eic), month, rules, unmetered) for each in histories
    ]
    for point in points:
        point.find_what_is_left_out(own, (held or {}).get(point.history.point.eic))
    contents = histories.contents(each for point in points for each in point.sources())
    for point in points:
        point.price(contents)
    contents = histories.contents(each for point in points for each in point.invoices_to_compare())
    return [each for point in points for each in point.plans(contents)]


@dataclass(slots=True)
class _Case:
    """A group, and what the steps of planning have found out about it."""

    group: Group
    matches: list[Match]
    left_out: LeftOut | None = None


class _Point:
    """Plans one OOM in steps, between which the slice reads the messages that all its OOM need."""

    def __init__(
        self,
        history: PointHistory,
        documents: Sequence[Document],
        month: tsvd.Period,
        rules: Rules,
        unmetered: Container[Document],
    ) -> None:
        self.history, self._documents, self._month, self._rules = history, documents, month, rules
        billed = billed_among(documents)
        self._due_invoices = due_invoices.invoices_due(history, documents, billed, month, unmetered=unmetered)
        self._cases = [
            _Case(group, group.matches()) for group in groups_of(month, self._due_invoices, billed)
        ]
        self._held: LeftOut | None = None
        self._sources: dict[DueInvoice, list[Document]] = {}
        self._priced: dict[DueInvoice, Priced] = {}
        self._untouched: set[DueInvoice] = set()

    def find_what_is_left_out(self, own: Container[int | None], held: LeftOut | None) -> None:
        self._held = held
        for case in self._cases:
            found = why_left_out(case.group, self.history, self._documents, own=own)
            is_explained_better = held and (found is None or found.reason is Reason.OTHER_SUPPLIER)
            case.left_out = held if is_explained_better else found

    def sources(self) -> Iterator[Document]:
        for case in self._open_cases():
            for due in case.group.due_invoices:
                self._sources[due] = self._rules.sources(self.history, self._documents, due)
                yield from self._sources[due]

    def price(self, contents: _Contents) -> None:
        for case in self._open_cases():
            faults: list[tsvd.Finding] = []
            for due in case.group.due_invoices:
                priced = self._rules.price(self.history, due, self._sources[due], contents)
                if isinstance(priced, Priced):
                    self._priced[due] = priced
                else:
                    faults += priced.reasons
            if faults:
                case.left_out = LeftOut(_why_unpriced(case.group, faults), faults)

    def invoices_to_compare(self) -> Iterator[Document]:
        sender = self._rules.actor.participant.eic
        for match in (each for case in self._open_cases() for each in case.matches):
            due, kept = match.due, match.kept
            if due and kept and comparing.is_untouched(kept, self._priced[due].lines, sender=sender):
                self._untouched.add(due)
            else:
                yield from (each for billed in match.billed for each in billed.documents)

    def plans(self, contents: _Contents) -> list[Plan]:
        plans = [each for case in self._cases for each in self._plans_of(case, contents)]
        plans += self._unread(plans)
        return sorted(plans, key=lambda each: (each.period, each.supplier)) or [self._nothing_due()]

    def _open_cases(self) -> list[_Case]:
        return [case for case in self._cases if case.left_out is None]

    def _plans_of(self, case: _Case, contents: _Contents) -> list[Plan]:
        if case.left_out is None:
            plans = [self._compared(match, contents) for match in case.matches]
            if any(each.sends for each in plans):
                return plans
        else:
            plans = [self._left_out(match, case.left_out) for match in case.matches]
        return [each for each in plans if each.period.ends_in(self._month)] or plans

    def _compared(self, match: Match, contents: _Contents) -> Plan:
        if match.due is None:
            planned = self._plan(match, Action.CANCEL)
        else:
            priced = self._priced[match.due]
            if match.due in self._untouched:
                action = Action.NOTHING
            elif match.kept:
                action = comparing.action_for(match.kept, priced.lines, contents)
            else:
                action = Action.REISSUE if match.billed else Action.INVOICE
            planned = self._plan(match, action, priced=priced)
        if not planned.is_stale:
            return planned
        lines = (line for each in match.billed for line in comparing.lines_in_force(each, contents))
        return replace(planned, billed_lines=tuple(lines))

    def _unread(self, plans: Sequence[Plan]) -> Iterator[Plan]:
        if self.history.point.is_unmetered:
            return
        read = [each.period for each in self._due_invoices]
        planned = [SupplierDays(each.supplier, each.period) for each in plans]
        for supplier, period in due_invoices.unread(self.history, self._month, read=read, planned=planned):
            left_out = self._held or LeftOut(Reason.NO_READING, [causes.NO_READING.warning(days=period)])
            yield self._left_out(Match(supplier, period), left_out)

    def _nothing_due(self) -> Plan:
        suppliers = [each.supplier for each in self.history.supplies if each.period.overlaps(self._month)]
        if suppliers:
            left_out = LeftOut(Reason.NOT_DUE, [causes.NOT_DUE.warning()])
        else:
            left_out = LeftOut(Reason.NO_SUPPLIER, [causes.NO_SUPPLIER.warning()])
        return self._left_out(Match(suppliers[-1] if suppliers else "", self._month), left_out)

    def _left_out(self, match: Match, left_out: LeftOut) -> Plan:
        planned = self._plan(match, Action.LEAVE_OUT)
        reason, findings = left_out
        return replace(planned, reason=reason, detail=causes.joined(findings), cause=findings[0].cause)

    def _plan(self, match: Match, action: Action, *, priced: Priced | None = None) -> Plan:
        return Plan(
            point=self.history.point,
            supplier=match.supplier,
            period=match.period,
            action=action,
            readings=match.due.readings if match.due else None,
            billed=tuple(match.billed),
            priced=priced,
        )


def _why_unpriced(group: Group, faults: Sequence[tsvd.Finding]) -> Reason:
    if group.billed:
        return Reason.CANNOT_REPRICE
    lacks_terms = any(each.cause == reasons.NO_TERMS.name for each in faults)
    return Reason.NO_TERMS if lacks_terms else Reason.CANNOT_PRICE
