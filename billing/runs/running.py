"""Takes all of an operator's OOM through a run, slice by slice, as a preview or for real."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils import timezone

import tsvd
from billing.histories import Histories
from billing.models import RunMessage
from billing.numbering import Numbers
from billing.previews import Preview
from billing.runs import causes, selectors
from billing.runs.composing import Composed, Composer
from billing.runs.leaving_out import LeftOut
from billing.runs.other_months import OtherMonths
from billing.runs.plans import Plan, Reason
from billing.runs.rules import Rules
from billing.runs.slices import plan_slice
from billing.states.causes import as_warning
from billing.states.resolving import Resolved
from core import bulk
from messages_app.services import intake
from messages_app.submissions import Outcome, Submission, Verdict
from participants.actors import Actor
from spreadsheets.findings import FindingList
from spreadsheets.importers import Progress, Review, no_progress
from spreadsheets.models import Job


@dataclass(frozen=True, kw_only=True)
class Order:
    """What the clerk has asked for."""

    month: tsvd.Period
    now: datetime
    states: Resolved = field(default_factory=Resolved)
    splits_by_days: bool = False
    # Those of reading her sheet.
    findings: Sequence[tsvd.Finding] = ()


@dataclass(slots=True)
class _Slice:
    eics: set[str]
    held: dict[str, LeftOut]


class Run:
    """One pass over the operator's OOM. With a ``job`` it sends, and must be within a transaction."""

    def __init__(self, order: Order, *, actor: Actor, job: Job | None = None) -> None:
        self._order, self._actor, self._job = order, actor, job
        # The lock comes before any reading, so that a second run sees all that the first one sent.
        self._numbers = Numbers.locked(actor) if job else Numbers(actor)
        self._rules = Rules.of(actor)
        self._other_months = OtherMonths(order.month, self._rules, now=order.now)
        self._preview = Preview(actor, order.month, now=order.now)
        self._findings = FindingList([*order.findings, *order.states.findings])
        self._digest, self._count = hashlib.sha256(), 0

    def review(self, summary: dict[str, Any], *, progress: Progress = no_progress) -> Review:
        """Go through all the OOM, and return what was or would be sent. ``summary`` is added to."""
        slices = selectors.slices_of(self._actor)
        for done, eics in enumerate(slices):
            progress(done / len(slices))
            faulty = LeftOut(Reason.FAULTY_READINGS, [causes.FAULTY_ROW.warning()])
            part = _Slice(set(eics), dict.fromkeys(self._order.states.refused.intersection(eics), faulty))
            while not self._take(part):
                pass
        if self._job:
            self._numbers.save()
        if self._count and self._order.month.start_date > timezone.localdate(self._order.now):
            self._findings.extend([causes.MONTH_NOT_BEGUN.warning(days=self._order.month)])
        summary = summary | {"preview": self._preview.summary()}
        return self._findings.review(changes=self._count, digest=self._digest.hexdigest(), summary=summary)

    def _take(self, part: _Slice) -> bool:
        """Take the slice whole. If the intake refuses a message, undo it all, narrow it and return False.

        So an OOM's cancellations and new invoices go all or none, and the numbers have no gap.
        """
        order, position, histories = self._order, self._numbers.position(), Histories(self._actor, part.eics)
        planned = plan_slice(
            histories,
            order.month,
            self._rules,
            self._numbers,
            now=order.now,
            states=order.states.by_point,
            splits_by_days=order.splits_by_days,
            held=part.held,
        )
        other_months = self._other_months.stale_plans(histories, planned)
        composed = list(Composer(histories, self._numbers, now=order.now).compose(planned.plans))
        verdicts = self._submit([*planned.readings, *(each.submission for each in composed)])
        readings, invoices = verdicts[: len(planned.readings)], verdicts[len(planned.readings) :]
        if _refused(verdicts):
            self._numbers.rewind(position)
            self._narrow(part, readings=_refused(readings), invoices=_refused(invoices))
            return False
        self._findings.extend(planned.findings)
        self._count_in(verdicts)
        if self._job:
            _store(composed, invoices)
        sent: defaultdict[Plan, list[Verdict]] = defaultdict(list)
        for each, verdict in zip(composed, invoices, strict=True):
            sent[each.plan].append(verdict)
        self._preview.add(histories, planned.plans, dict(sent), readings=readings, other_months=other_months)
        return True

    def _narrow(self, part: _Slice, *, readings: Sequence[Verdict], invoices: Sequence[Verdict]) -> None:
        """Drop the OOM whose readings were refused, and hold back the invoices of those whose invoice was."""
        part.eics -= {each.message.point for each in readings}
        for remark in _remarks(readings):
            # Without a row there is nothing that the clerk could mend in her sheet, so the rest may go.
            self._findings.extend([remark if remark.place.row else as_warning(remark)])
        for each in invoices:
            part.held[each.message.point] = LeftOut(Reason.REFUSED, each.findings)

    def _submit(self, submissions: Sequence[Submission]) -> list[Verdict]:
        if not submissions:
            return []
        if self._job is None:
            return intake.review(submissions, actor=self._actor)
        with transaction.atomic():
            verdicts = intake.accept(submissions, actor=self._actor, now=self._order.now, job=self._job)
            transaction.set_rollback(bool(_refused(verdicts)))
        return verdicts

    def _count_in(self, verdicts: Sequence[Verdict]) -> None:
        self._count += len(verdicts)
        for verdict in verdicts:
            self._digest.update((verdict.document.fingerprint + verdict.remarks_digest).encode())
        self._findings.extend(_remarks(verdicts))


def _refused(verdicts: Sequence[Verdict]) -> list[Verdict]:
    # None can be a repeat, since each has a number that no message had.
    return [each for each in verdicts if each.outcome is Outcome.REFUSED]


def _remarks(verdicts: Sequence[Verdict]) -> Iterator[tsvd.Finding]:
    """Yield the intake's remarks. One that has no row of the sheet goes by its OOM and document."""
    for verdict in verdicts:
        for remark in verdict.remarks:
            place = tsvd.Place(header=f"{verdict.message.point}, {verdict.document}")
            yield remark if remark.place.row else replace(remark, place=place)


def _store(composed: Sequence[Composed], verdicts: Sequence[Verdict]) -> None:
    rows = [(verdict.stored_pk, each.explanation) for each, verdict in zip(composed, verdicts, strict=True)]
    bulk.insert(RunMessage, ("message_id", "explanation"), rows)
