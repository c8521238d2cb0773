"""The intake, which checks and stores messages. Every channel ends here; a form is a batch of one."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from operator import attrgetter

from django.conf import settings
from django.db import transaction
from django.utils import timezone

import tsvd
from core import bulk
from core.batches import batched
from core.logs import log_on_commit
from messages_app.cases.documents import COLUMNS
from messages_app.checks import items, negatives, originals, parties, plausibility, repeats, times
from messages_app.checks.ledger import Ledger
from messages_app.models import Body, Delivery, Message, Outbox
from messages_app.services import delivery, stamping
from messages_app.submissions import Outcome, Submission, Verdict
from participants import audit
from participants.actors import Actor
from participants.models import Participant
from spreadsheets.models import Job

logger = logging.getLogger(__name__)

TOO_LARGE = tsvd.Cause(
    "total-too-large",
    "100",
    en="The message's total is too large to be real. Check the quantities, units and prices.",
    sk="Súčet v správe je nereálne vysoký. Skontrolujte množstvá, jednotky a ceny.",
)

_ROWS_PER_INSERT = 1_000
_DOCUMENT_COLUMNS = tuple(name for name in COLUMNS if name != "pk")
_OF_DOCUMENT = attrgetter(*_DOCUMENT_COLUMNS)


def review(submissions: Sequence[Submission], *, actor: Actor) -> list[Verdict]:
    """Return the verdicts that ``accept`` would give right now. Writes nothing."""
    [verdicts] = review_slices([submissions], actor=actor)
    return verdicts


@transaction.atomic
def accept(
    submissions: Sequence[Submission], *, actor: Actor, now: datetime, job: Job | None = None
) -> list[Verdict]:
    """Stores and queues each submission that is valid and new, in the order given."""
    [verdicts] = accept_slices([submissions], actor=actor, now=now, job=job)
    return verdicts


def review_slices(slices: Iterable[Sequence[Submission]], *, actor: Actor) -> Iterator[list[Verdict]]:
    """Review a batch too large for memory, and yield the verdicts slice by slice.

    The checks compare an OOM's messages, so those must share a slice.
    """
    registered = parties.Recipients()
    seen: repeats.Identifiers = {}
    sender, now = actor.participant, timezone.now()
    # Neither locked nor saved: the numbers only order the messages as ``accept_slices`` will.
    outbox = Outbox.unscoped.filter(sender=sender).first() or Outbox(sender=sender)
    for submissions in slices:
        stamped = stamping.stamped(submissions, outbox=outbox, now=now)
        yield _checked(stamped, actor=actor, registered=registered, seen=seen, now=now)[0]


def accept_slices(
    slices: Iterable[Sequence[Submission]], *, actor: Actor, now: datetime, job: Job | None = None
) -> Iterator[list[Verdict]]:
    """Accept a batch too large for memory, and yield the verdicts slice by slice.

    The slices are as for ``review_slices``. The caller must exhaust the iterator within one transaction.
    """
    outbox, registered = lock_outbox(actor.participant), parties.Recipients()
    waiting: set[str] = set()
    seen: repeats.Identifiers = {}
    for submissions in slices:
        stamped = stamping.stamped(submissions, outbox=outbox, now=now)
        outbox.save()
        verdicts, ledger = _checked(stamped, actor=actor, registered=registered, seen=seen, now=now)
        _update_earlier(ledger)
        accepted = _still_acceptable(verdicts)
        for batch in batched(accepted, _ROWS_PER_INSERT):
            recipients = _store(batch, registered, actor=actor, now=now, job=job)
            for recipient in recipients - waiting:
                delivery.dispatch(recipient)
            waiting |= recipients
        log_on_commit(logger, "Message accepted", map(_details, accepted))
        audit.record(audit.Action.SEND, actor, (each.message.document_number for each in accepted))
        yield verdicts


def _checked(
    submissions: Sequence[Submission],
    *,
    actor: Actor,
    registered: parties.Recipients,
    seen: repeats.Identifiers,
    now: datetime,
) -> tuple[list[Verdict], Ledger]:
    verdicts = [
        Verdict(submission=each, side=actor.side, findings=list(each.warnings)) for each in submissions
    ]
    parties.check_sender(verdicts, actor=actor)
    own = _still_acceptable(verdicts)
    for verdict in own:
        _attach_body(verdict)
    parties.check_routing(own, registered)
    repeats.check_identifiers(own, seen, sender=actor.participant)
    valid = _still_acceptable(own)
    ledger = Ledger(actor.participant, (verdict.message.point for verdict in valid))
    repeats.enter_unless_repeated(valid, ledger)
    new = _still_acceptable(valid)
    ledger.settle_energies(verdict.document for verdict in new)
    items.check_items(new, sender=actor.participant.eic)
    originals.check_originals(new, ledger)
    negatives.check_signs(new)
    times.check_times(new, now=now)
    plausibility.advise(new, ledger)
    return verdicts, ledger


def _update_earlier(ledger: Ledger) -> None:
    """Writes what the batch changes in the messages that are stored already."""
    for standing, message_ids in ledger.changed_standings().items():
        for ids in batched(message_ids):
            Message.unscoped.filter(pk__in=ids).update(standing=standing)
    for each in ledger.changed_energies():
        Message.unscoped.filter(pk=each.pk or 0).update(
            energy_kwh=each.energy_kwh, stated_kwh=each.stated_kwh
        )


def lock_outbox(sender: Participant) -> Outbox:
    """Lock the sender's ``Outbox`` until the transaction ends, and return it.

    This serialises its batches, so that two clerks cannot both find the same bill unsent.
    """
    return Outbox.unscoped.select_for_update().get_or_create(sender=sender)[0]


def _still_acceptable(verdicts: Sequence[Verdict]) -> list[Verdict]:
    return [verdict for verdict in verdicts if verdict.outcome is Outcome.ACCEPTED]


def _attach_body(verdict: Verdict) -> None:
    submission = verdict.submission
    xml = submission.xml
    faults: Sequence[tsvd.Finding] = ()
    if xml is None:
        try:
            xml = tsvd.write(submission.message)
        except tsvd.InvalidInputError as error:
            faults = error.findings
        else:
            faults = tsvd.official_schema_findings(xml, schema_dir=settings.ISFU_SCHEMA_DIR)
    # The clerk has never seen the XML that these point into.
    verdict.findings += (replace(fault, place=submission.place("document")) for fault in faults)
    if not Message.can_hold(net_amount=verdict.document.net_amount, energy_kwh=verdict.document.energy_kwh):
        verdict.error(TOO_LARGE, "document")
    if xml is not None:
        verdict.body = xml if isinstance(xml, Body) else Body.holding(xml)


def _store(
    batch: Sequence[Verdict], registered: parties.Recipients, *, actor: Actor, now: datetime, job: Job | None
) -> set[str]:
    """Store the messages with their bodies and deliveries, and return the recipients to deliver to."""
    origin = (actor.participant.pk, str(actor.side), job and job.pk, actor.user.pk, now)
    ids = bulk.insert_numbered(
        Message,
        (
            *_DOCUMENT_COLUMNS,
            "warning_count",
            "channel",
            "sender_id",
            "sender_side",
            "job_id",
            "accepted_by_id",
            "accepted_at",
        ),
        [
            (*_OF_DOCUMENT(each.document), len(each.findings), each.submission.channel, *origin)
            for each in batch
        ],
    )
    bodies, deliveries = [], []
    for verdict, pk in zip(batch, ids, strict=True):
        verdict.stored_pk, body, message = pk, verdict.body, verdict.message
        assert body is not None  # noqa: S101 - a verdict without a body has an error
        warnings = [finding.to_json() for finding in verdict.findings]
        bodies.append((pk, body.compressed_xml, body.size, body.sha256, warnings))
        has_inbox = registered.takes_from(message.recipient, actor.side)
        deliveries.append(
            (pk, message.recipient, Delivery.State.QUEUED if has_inbox else Delivery.State.HELD)
        )
    bulk.insert(Body, ("message_id", "compressed_xml", "size", "sha256", "stored_warnings"), bodies)
    bulk.insert(Delivery, ("message_id", "recipient_eic", "state"), deliveries)
    return {recipient for _pk, recipient, state in deliveries if state == Delivery.State.QUEUED}


def _details(verdict: Verdict) -> dict[str, str]:
    message = verdict.message
    names = ("document_number", "access_ref", "transaction", "sender", "recipient")
    return {name: getattr(message, name) for name in names} | {"channel": verdict.submission.channel}
