"""Records in a complaint's thread the messages that answer it, whichever channel they come by."""

import logging
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet

from complaints.models import Complaint, Event, Kind, Party
from complaints.models.complaints import ENDED
from complaints.selectors import answering_messages
from complaints.selectors.message_trace import MessageSearch
from complaints.services import thread
from core.dispatch import send_on_commit
from messages_app.models import Attempt, Delivery, Message
from participants.models import Participant

logger = logging.getLogger(__name__)


def _watching() -> QuerySet[Complaint]:
    return Complaint.unscoped.exclude(state__in=ENDED).exclude(kind=Kind.CODE_LIST)


def on_delivery(*, recipient: Participant, **signal: Any) -> None:
    """Send the task that notes a recipient's arrivals.

    It does no more, so that no complaint can hold up a delivery.
    """
    if _watching().filter(complainant=recipient).exists():
        send_on_commit("complaints.tasks.note_arrivals", recipient.eic, expires=60)


def note_all(*, now: datetime, supplier_eic: str | None = None) -> None:
    """Note the arrivals of each open complaint whose point has had a new message or handover."""
    theirs = {
        "point_eic": OuterRef("point_eic"),
        "recipient_eic": OuterRef("complainant__eic"),
        "sender": OuterRef("operator"),
    }
    messages = Message.unscoped.filter(
        **theirs, delivery__state__in=Delivery.IN_INBOX, pk__gt=OuterRef("known_message_id")
    )
    attempts = Attempt.unscoped.filter(
        **{f"message__{name}": value for name, value in theirs.items()},
        outcome=Attempt.Outcome.HANDED_OVER,
        pk__gt=OuterRef("known_attempt_id"),
    )
    stirred = _watching().filter(Q(Exists(messages)) | (Q(Exists(attempts)) & ~Q(kind=Kind.INVOICE)))
    for complaint in stirred.filter(complainant__eic=supplier_eic) if supplier_eic else stirred:
        try:
            note(complaint, now=now)
        except Exception:
            logger.exception("The arrivals for complaint %s were not noted", complaint)


@transaction.atomic
def note(complaint: Complaint, *, now: datetime) -> None:
    """Record in the thread the new messages and handovers that answer the complaint.

    One sender's messages are stored and delivered in the order of their ids, so none is passed over.
    """
    complaint = thread.lock(complaint)
    if complaint.kind == Kind.CODE_LIST:
        return
    rows = list(answering_messages.received(complaint))
    attempts = list(
        Attempt.unscoped.filter(
            message__in=rows, outcome=Attempt.Outcome.HANDED_OVER, pk__gt=complaint.known_attempt_id
        ).order_by("pk")
    )
    relevant = (
        _about_the_gap(complaint)
        if complaint.message is None
        else answering_messages.Answers(complaint, rows).ids
    )
    for row in rows:
        if row.pk in relevant and row.pk > complaint.known_message_id:
            _record(complaint, Event.Type.ARRIVED, row, key=f"arrived:{row.pk}", now=now)
    watched = {Kind.MISSING.value: relevant, Kind.INCORRECT.value: {complaint.message_id}}
    for attempt in attempts:
        if attempt.message_id in watched.get(complaint.kind, ()):
            _record(complaint, Event.Type.HANDED_OVER, attempt.message, key=f"passed:{attempt.pk}", now=now)
    complaint.known_message_id = max([complaint.known_message_id, *(row.pk for row in rows)])
    complaint.known_attempt_id = max([complaint.known_attempt_id, *(each.pk for each in attempts)])
    complaint.save()


def is_put_right(complaint: Complaint) -> bool:
    """Return whether what the complainant already has settles the complaint, with no further message."""
    if complaint.kind == Kind.MISSING:
        search = MessageSearch.of(complaint)
        return search.is_covered() and not (complaint.handler == Party.OKTE and search.is_held_up())
    changed = answering_messages.changed_amount(complaint)
    return changed is not None and changed == complaint.claimed_amount and not _is_still_as_billed(complaint)


def _record(complaint: Complaint, event_type: str, message: Message, *, key: str, now: datetime) -> None:
    if thread.has_happened(complaint, key):
        return
    if not _is_declared_put_right(complaint):
        complaint.has_remedy = _has_remedy_after(complaint, event_type)
    thread.record(complaint, event_type, now=now, message=message, key=key)


def _has_remedy_after(complaint: Complaint, event_type: str) -> bool:
    if complaint.kind == Kind.MISSING:
        return MessageSearch.of(complaint).is_covered()
    if complaint.kind == Kind.INVOICE:
        return not _is_still_as_billed(complaint)
    is_new = event_type == Event.Type.ARRIVED or complaint.events.filter(type=Event.Type.RESENT).exists()
    return complaint.has_remedy or is_new


def _is_declared_put_right(complaint: Complaint) -> bool:
    """Return whether the handler has declared the complaint put right. That holds until it is reopened."""
    said = complaint.events.filter(type__in=(Event.Type.PUT_RIGHT, Event.Type.REOPENED), seat__isnull=False)
    return said.order_by("pk").values_list("type", flat=True).last() == Event.Type.PUT_RIGHT


def _is_still_as_billed(complaint: Complaint) -> bool:
    rows = list(answering_messages.received(complaint))
    return answering_messages.Answers(complaint, rows).leave_lines_as_billed()


def _about_the_gap(complaint: Complaint) -> set[int | None]:
    return set(MessageSearch.of(complaint).delivered().values_list("pk", flat=True))
