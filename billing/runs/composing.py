"""Writes the messages that a slice's plans call for."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

import tsvd
from billing.histories import Histories
from billing.numbering import Numbers
from billing.runs.comparing import CURRENCY, dated
from billing.runs.plans import Action, Plan
from messages_app import charges
from messages_app.cases import amendments
from messages_app.cases.documents import Document
from messages_app.models import Channel
from messages_app.submissions import Submission
from tariffs.pricing import Explanation

_INVOICE = tsvd.TRANSACTIONS[tsvd.Code.INVOICE]


class Composed(NamedTuple):
    plan: Plan
    submission: Submission
    # None for a cancellation.
    explanation: Explanation | None = None


class Composer:
    def __init__(self, histories: Histories, numbers: Numbers, *, now: datetime) -> None:
        self._histories, self._numbers, self._now = histories, numbers, now
        # The intake gives the final time and references. Until then they keep the messages in order.
        self._created_at = now.replace(second=0, microsecond=0)

    def compose(self, plans: Sequence[Plan]) -> Iterator[Composed]:
        """Yield the plans' messages, numbered and in the order of sending.

        An OOM's cancellations come first, so that no day is ever billed twice.
        """
        for _point, of_point in groupby((each for each in plans if each.sends), key=lambda each: each.point):
            own = list(of_point)
            for plan in own:
                if plan.action is not Action.CORRECT:
                    targets = (each for billed in plan.billed for each in reversed(billed.documents))
                    yield from (Composed(plan, self._cancellation(each)) for each in targets)
            for plan in own:
                if plan.priced:
                    write = self._correction if plan.action is Action.CORRECT else self._invoice
                    yield Composed(plan, write(plan, plan.priced.lines), plan.priced.explanation)

    def _cancellation(self, target: Document) -> Submission:
        message = amendments.cancellation_among(
            target,
            self._histories.documents(target.point_eic),
            content=self._histories.contents([target])[target],
            number=self._numbers.for_invoice(target.period.last_date),
        )
        message = replace(
            message, reference=self._histories.next_reference(self._now), created_at=self._created_at
        )
        return Submission(message=message, channel=Channel.RUN, original_id=target.document_number)

    def _correction(self, plan: Plan, lines: tuple[tsvd.InvoiceLine, ...]) -> Submission:
        original = plan.billed[0].invoice
        message = self._message(
            plan,
            _INVOICE.corrected_by or "",
            charges.correcting_lines(plan.billed_lines, dated(lines, plan.period)),
            amendments.references_among(original, self._histories.documents(plan.point.eic)),
        )
        return Submission(message=message, channel=Channel.RUN, original_id=original.document_number)

    def _invoice(self, plan: Plan, lines: tuple[tsvd.InvoiceLine, ...]) -> Submission:
        return Submission(message=self._message(plan, _INVOICE.code, lines), channel=Channel.RUN)

    def _message(
        self,
        plan: Plan,
        code: str,
        lines: tuple[tsvd.InvoiceLine, ...],
        references: tuple[tsvd.Reference, ...] = (),
    ) -> tsvd.Invoice:
        return tsvd.Invoice(
            transaction=code,
            reference=self._histories.next_reference(self._now),
            access_ref=self._numbers.for_invoice(plan.period.last_date),
            created_at=self._created_at,
            sender=self._histories.operator.eic,
            recipient=plan.supplier,
            point=plan.point.eic,
            period=plan.period,
            references=references,
            lines=lines,
            totals=tsvd.totals_of(lines),
            currency=CURRENCY,
        )
