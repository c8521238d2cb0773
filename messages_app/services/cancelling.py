"""Cancels sent messages, all of a selection or none."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime

from django.db import transaction

import tsvd
from messages_app.cases import amendments
from messages_app.cases.history import History
from messages_app.models import Channel, Message
from messages_app.services import intake
from messages_app.submissions import Outcome, Submission
from messages_app.workbooks import INVOICES
from participants.actors import Actor
from spreadsheets.columns.layouts import REQUIRED

NUMBER_USED = tsvd.Cause(
    "cancellation-number-used",
    "100",
    en="The same cancellation has been sent under this number before. Give this one another number.",
    sk="Rovnaké storno už bolo pod týmto číslom odoslané. Dajte tomuto stornu iné číslo.",
)


@dataclass(frozen=True)
class CancellationStep:
    target: Message
    history: History
    number: str
    errors: list[tsvd.Finding] = field(default_factory=list)

    @property
    def kind(self) -> tsvd.Transaction:
        return tsvd.TRANSACTIONS[amendments.cancelling_code(self.target)]

    @property
    def quarter_hours(self) -> list[Message]:
        return self.history.quarter_hours_of(self.target)


@dataclass(frozen=True)
class CancellationPlan:
    steps: list[CancellationStep]
    # Those of the selection that are void already, or whose type has no cancellation.
    skipped: list[Message]
    is_sent: bool = False


def plan(messages: Iterable[Message], *, actor: Actor) -> CancellationPlan:
    """Return the cancellations that these messages, the actor's own, would take. Writes nothing."""
    steps: dict[int, CancellationStep] = {}
    skipped = []
    for message in messages:
        history = History(actor, message.point_eic)
        chain = history.chain_of(message)
        targets = chain.to_cancel(message) if chain else []
        if not targets:
            skipped.append(message)
        for target in (each for each in targets if each.pk not in steps):
            taken = [step.number for step in steps.values() if step.target.point_eic == target.point_eic]
            number = amendments.suggested_number(
                target, history, mark=amendments.CANCELLATION_MARK, taken=taken
            )
            steps[target.pk] = CancellationStep(target, history, number)
    return CancellationPlan(list(steps.values()), skipped)


@transaction.atomic
def cancel(
    messages: Iterable[Message], *, numbers: Mapping[int, str], actor: Actor, now: datetime
) -> CancellationPlan:
    """Send the cancellations of the messages, all or none, and return the plan with its outcome.

    ``numbers`` are the cancellations' document numbers, by the id of what the clerk agreed to cancel. If that
    is no longer the plan, or a step has an error, nothing is sent.
    """
    intake.lock_outbox(actor.participant)
    current = plan(messages, actor=actor)
    if not current.steps or {step.target.pk for step in current.steps} != numbers.keys():
        return current
    steps = [_numbered(step, numbers[step.target.pk]) for step in current.steps]
    if not any(step.errors for step in steps):
        for step, verdict in zip(
            steps, intake.accept(list(map(_submission, steps)), actor=actor, now=now), strict=True
        ):
            step.errors.extend(finding for finding in verdict.findings if finding.is_error)
            if verdict.outcome is Outcome.ALREADY_SENT:
                step.errors.append(NUMBER_USED.error())
    is_sent = not any(step.errors for step in steps)
    transaction.set_rollback(not is_sent)
    return CancellationPlan(steps, current.skipped, is_sent)


def _numbered(step: CancellationStep, typed: str) -> CancellationStep:
    column = INVOICES.column("document")
    try:
        number = column.parse(typed, tsvd.Place())
    except tsvd.InvalidInputError as error:
        return replace(step, number=typed, errors=list(error.findings))
    return replace(step, number=number or "", errors=[] if number else [REQUIRED.error(label=column.label)])


def _submission(step: CancellationStep) -> Submission:
    message = amendments.cancellation_of(step.target, step.history, number=step.number)
    return Submission(message=message, channel=Channel.FORM, original_id=step.target.document_number)
