"""Notes on a complaint, by itself, the messages that answer it. The channel makes no difference."""

import logging
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet

import tsvd
from complaints.lines import DisputedLine
from complaints.models import Complaint, Event, Kind
from complaints.models.complaints import ENDED
from complaints.services import thread
from complaints.services.whereabouts import Search
from messages_app.cases import links
from messages_app.cases.documents import Document
from messages_app.cases.history import Chain, Entry
from messages_app.models import Attempt, Delivery, Message
from participants.models import Participant
from spreadsheets.leases import send_on_commit

logger = logging.getLogger(__name__)


def _watching() -> QuerySet[Complaint]:
    return Complaint.unscoped.exclude(state__in=ENDED).exclude(kind=Kind.CODE_LIST)


def on_delivery(*, recipient: Participant, **signal: Any) -> None:
    """Only sends a task, so that no complaint can hold up a delivery."""
    if _watching().filter(complainant=recipient).exists():
        send_on_commit("complaints.tasks.note_arrivals", recipient.eic, expires=60)


def note_all(*, now: datetime, supplier_eic: str | None = None) -> None:
    """Looks only at complaints whose point has had a message or a handover since the last look."""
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
    """One sender's messages are stored and delivered in the order of their ids, so none is passed over."""
    complaint = thread.lock(complaint)
    if complaint.kind == Kind.CODE_LIST:
        return
    rows = list(_received(complaint))
    attempts = list(
        Attempt.unscoped.filter(
            message__in=rows, outcome=Attempt.Outcome.HANDED_OVER, pk__gt=complaint.known_attempt_id
        ).order_by("pk")
    )
    relevant = _about_the_gap(complaint) if complaint.message is None else _answers(complaint.message, rows)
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


def _record(complaint: Complaint, event_type: str, message: Message, *, key: str, now: datetime) -> None:
    if thread.has_happened(complaint, key):
        return
    if complaint.kind == Kind.MISSING:
        complaint.has_remedy = Search.of(complaint).is_covered()
    elif complaint.kind == Kind.INVOICE:
        complaint.has_remedy = not _is_still_as_billed(complaint)
    elif event_type == Event.Type.ARRIVED or complaint.events.filter(type=Event.Type.RESENT).exists():
        complaint.has_remedy = True
    thread.record(complaint, event_type, now=now, message=message, key=key)


def _is_still_as_billed(complaint: Complaint) -> bool:
    """True if the corrections so far have left every disputed line alone."""
    rows = list(_received(complaint))
    entries = list(map(Entry, rows, _resolved(rows)))
    root = next(each.document.root for each in entries if each.row.pk == complaint.message_id)
    chain = Chain([each for each in entries if each.document.root is root])
    if not (complaint.stored_lines and chain.can_be_corrected and isinstance(chain.values, tsvd.Invoice)):
        return False
    return all(DisputedLine.from_json(each).billed in chain.values.lines for each in complaint.stored_lines)


def _received(complaint: Complaint) -> QuerySet[Message]:
    return Message.unscoped.filter(
        sender=complaint.operator,
        point_eic=complaint.point_eic,
        recipient_eic=complaint.complainant.eic,
        delivery__state__in=Delivery.IN_INBOX,
    ).order_by("pk")


def _resolved(rows: list[Message]) -> list[Document]:
    documents = [Document.of_row(row) for row in rows]
    links.resolve(documents)
    return documents


def _about_the_gap(complaint: Complaint) -> set[int | None]:
    return set(Search.of(complaint).delivered().values_list("pk", flat=True))


def _answers(subject: Message, rows: list[Message]) -> set[int | None]:
    """The ids of the subject's corrections and cancellations and, once it is void, of what replaces it."""
    documents = _resolved(rows)
    root = next(each for each in documents if each.pk == subject.pk).root

    def replaces(other: Document) -> bool:
        is_alike = other.transaction == root.transaction and other.period.overlaps(root.period)
        return is_alike and other.is_in_force and not root.is_in_force

    return {each.pk for each in documents if each is not root and (each.root is root or replaces(each))}
