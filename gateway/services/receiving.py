"""Stores what a system has sent, so that it is safe before anything is done with it."""

import hashlib
import json
from collections.abc import Mapping
from datetime import datetime

from core import bulk
from gateway import authentication
from gateway.mail import mime
from gateway.models import Receipt
from messages_app.models import Channel
from messages_app.services.lanes import Queue
from participants.actors import Actor
from participants.models import Participant, ServiceAccount
from participants.roles import Right
from tsvd import Finding


def queue_of(participant: Participant | None) -> Queue:
    """Return the sender's queue of receipts.

    Each sender has its own, so that a large one does not hold up a small one.
    """
    return Queue("gateway.tasks.process_receipts", participant.eic if participant else "")


def store_request(
    content: bytes,
    *,
    file_name: str,
    metadata: Mapping[str, str],
    message_id: str,
    actor: Actor,
    now: datetime,
) -> None:
    """Store a SOAP upload as a receipt. One that is repeated because its reply was lost is stored once."""
    head = json.dumps([actor.user.pk, message_id, file_name, metadata]).encode()
    _store(
        Receipt(
            channel=Channel.SOAP,
            received_at=now,
            checksum=hashlib.sha256(head + content).hexdigest(),
            participant=actor.participant,
            user=actor.user,
            role=actor.role,
            payload=content,
            metadata=metadata,
            title=file_name,
            origin=message_id,
        )
    )


def store_mail(raw: bytes, *, now: datetime, refusal: Finding | None = None) -> None:
    """Store a mail as a receipt of the account that has the sender's address.

    Its signature is checked later.
    """
    sender, subject = mime.sender_and_subject(raw)
    receipt = Receipt(
        channel=Channel.MAIL,
        received_at=now,
        checksum=hashlib.sha256(raw).hexdigest(),
        payload=raw,
        title=subject,
        origin=sender,
    )
    if account := ServiceAccount.objects.exclude(mail_address="").filter(mail_address=sender.lower()).first():
        actor = authentication.actor_for(account.user, Right.SEND_BILLING_DATA)
        employers = Participant.objects.filter(memberships__user=account.user)
        receipt.user, receipt.role = account.user, actor.role if actor else ""
        receipt.participant = actor.participant if actor else employers.first()
    if refusal:
        receipt.state, receipt.processed_at = Receipt.State.REFUSED, now
        receipt.stored_findings = [refusal.to_json()]
    _store(receipt)


def _store(receipt: Receipt) -> None:
    bulk.insert_unless_known(receipt)
    queue_of(receipt.participant).wake_soon()
