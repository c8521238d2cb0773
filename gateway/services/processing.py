"""Passes each sender's receipts to the intake in their order, and gives every one a final state."""

import logging
from collections.abc import Sequence
from datetime import datetime
from functools import partial
from itertools import groupby, takewhile

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Length

import tsvd
from core import bulk
from core.leases import MOST_ATTEMPTS
from core.logs import log_on_commit
from core.queues import Clock
from gateway import packaging
from gateway.mail import opening
from gateway.models import Receipt
from gateway.services import aperaks, receiving
from messages_app.models import Channel
from messages_app.services import intake
from messages_app.submissions import Submission
from messages_app.transports import RetryLaterError
from participants.actors import Actor
from participants.models import Participant
from participants.roles import Role
from tsvd.references import reference_number

logger = logging.getLogger(__name__)

_MOST_RECEIPTS = 200
# A batch is in memory at once, both packed and as XML. Its first receipt goes whatever its size.
_MOST_BYTES = 1024 * 1024
_MOST_UNPACKED_BYTES = 20 * 1024 * 1024
_MOST_FINDINGS = 200
_RESULT = ("state", "processed_at", "stored_findings", "message_id", "aperak", "answer")

FAILED = tsvd.Cause(
    "processing-failed",
    "999",
    en="The portal could not process the message. It was not passed on; contact OKTE.",
    sk="Portál správu nedokázal spracovať. Nebola odoslaná ďalej; obráťte sa na OKTE.",
)


def waiting() -> QuerySet[Receipt]:
    return Receipt.unscoped.filter(state=Receipt.State.WAITING).order_by("pk")


def process(sender_eic: str, *, clock: Clock) -> None:
    sender = Participant.objects.get(eic=sender_eic) if sender_eic else None
    queue = receiving.queue_of(sender)
    is_through = queue.work(partial(_process_next, sender, clock), clock=clock)
    # A task for what came meanwhile may have found the queue taken.
    if is_through and waiting().filter(participant=sender).exists():
        queue.wake_soon()


def wake_all(*, now: datetime) -> None:
    senders = set(waiting().order_by().values_list("participant", flat=True).distinct())
    for sender in [*Participant.objects.filter(pk__in=senders), *([None] if None in senders else [])]:
        receiving.queue_of(sender).wake(now=now)


def _process_next(sender: Participant | None, clock: Clock) -> bool:
    """Process the sender's next batch of receipts, and return whether more may be waiting.

    An attempt is counted before it is made, so that a receipt which kills its worker is found out too.
    """
    head = list(
        waiting().filter(participant=sender).values_list("pk", "attempts", Length("payload"))[:_MOST_RECEIPTS]
    )
    if not head:
        return False
    ids = _next_batch(head)
    batch = waiting().filter(pk__in=bulk.among(ids))
    if head[0][1] >= MOST_ATTEMPTS:
        _give_up(batch, now=clock())
        return True
    batch.update(attempts=F("attempts") + 1)
    try:
        done = _process(batch, now=clock())
    except (OperationalError, InterfaceError, RetryLaterError):
        # The hub's own trouble, which is no reason to refuse a message.
        batch.update(attempts=F("attempts") - 1)
        raise
    except Exception:
        logger.exception("Processing failed, from receipt %s on", head[0][0])
        return True
    return done < len(head) or len(head) == _MOST_RECEIPTS


def _next_batch(head: Sequence[tuple[int, int, int]]) -> list[int]:
    """Return the ids of the receipts to process together.

    Those that were in a batch that failed go one by one, so that only the culprit is refused.
    """
    (first, attempts, size), *others = head
    ids = [first]
    for pk, _attempts, more in takewhile(lambda each: not attempts and not each[1], others):
        size += more
        if size > _MOST_BYTES:
            break
        ids.append(pk)
    return ids


@transaction.atomic
def _process(batch: QuerySet[Receipt], *, now: datetime) -> int:
    """Process as many of the receipts as fit in memory once unpacked, and return their number."""
    receipts = list(batch.select_for_update().prefetch_related("participant", "user"))
    opened, size = [], 0
    for index, receipt in enumerate(receipts):
        try:
            name, xml = _unpacked(receipt)
            size += len(xml)
            if index and size > _MOST_UNPACKED_BYTES:
                # The rest were not tried, so their attempt does not count.
                batch.filter(pk__gte=receipt.pk).update(attempts=F("attempts") - 1)
                receipts = receipts[:index]
                break
            opened.append((receipt, _submission_of(receipt, name, xml)))
        except tsvd.InvalidInputError as error:
            _conclude(receipt, Receipt.State.REFUSED, error.findings, now=now)
    for actor, run in groupby(opened, lambda pair: _actor_of(pair[0])):
        own, submissions = zip(*run, strict=True)
        for receipt, verdict in zip(own, intake.accept(submissions, actor=actor, now=now), strict=True):
            receipt.message_id = verdict.stored_pk
            _conclude(receipt, Receipt.State(verdict.outcome), verdict.remarks, now=now)
    _save(receipts, now=now)
    return len(receipts)


@transaction.atomic
def _give_up(batch: QuerySet[Receipt], *, now: datetime) -> None:
    receipts = list(batch.select_for_update().defer("payload"))
    for receipt in receipts:
        _conclude(receipt, Receipt.State.REFUSED, [FAILED.error()], now=now)
    _save(receipts, now=now)


def _unpacked(receipt: Receipt) -> tuple[str, bytes]:
    """Return the name of the receipt's file, and the XML in it."""
    channel = Channel(receipt.channel)
    name, data = (
        opening.attachment_of(receipt) if channel == Channel.MAIL else (receipt.title, bytes(receipt.payload))
    )
    return name, packaging.unpack(name, data, channel=channel)


def _submission_of(receipt: Receipt, name: str, xml: bytes) -> Submission:
    return packaging.submission_of(
        xml,
        channel=Channel(receipt.channel),
        file_name=name,
        metadata=receipt.metadata,
        subject=receipt.title,
    )


def _actor_of(receipt: Receipt) -> Actor:
    """Return the actor who sent the receipt, as it was then: an account blocked later has still sent it."""
    assert receipt.user is not None and receipt.participant is not None  # noqa: S101, PT018 - it was opened
    return Actor(user=receipt.user, participant=receipt.participant, role=Role(receipt.role))


def _conclude(receipt: Receipt, state: str, findings: Sequence[tsvd.Finding], *, now: datetime) -> None:
    kept = sorted(findings, key=lambda finding: not finding.is_error)[:_MOST_FINDINGS]
    receipt.state, receipt.processed_at = state, now
    receipt.stored_findings = [finding.to_json() for finding in kept]
    if receipt.channel == Channel.SOAP and receipt.participant:
        aperak = tsvd.acknowledge(
            kept,
            recipient=receipt.participant.eic,
            access_ref=receipt.metadata["ACCESSREF"],
            document_number=receipt.metadata["DOCUMENTNUMBER"],
            reference=reference_number(receipt.pk),
            now=now,
        )
        receipt.aperak, receipt.answer = tsvd.write(aperak), Receipt.Answer.WAITING


def _save(receipts: Sequence[Receipt], *, now: datetime) -> None:
    passed_on = [each for each in receipts if each.message_id and each.channel == Channel.SOAP]
    for receipt in passed_on:
        receipt.payload = b""
    bulk.update(passed_on, (*_RESULT, "payload"))
    bulk.update(list(set(receipts).difference(passed_on)), _RESULT)
    refused = (each for each in receipts if each.state == Receipt.State.REFUSED)
    log_on_commit(logger, "Message refused", map(_details, refused))
    if receipts and (sender := receipts[0].participant):
        aperaks.wake(sender, now=now)


def _details(receipt: Receipt) -> dict[str, object]:
    return {
        "receipt": receipt.pk,
        "document_number": receipt.metadata.get("DOCUMENTNUMBER", ""),
        "sender": receipt.participant.eic if receipt.participant else "",
        "channel": receipt.channel,
        "causes": sorted({finding.cause for finding in receipt.findings if finding.is_error}),
    }
