"""Writes a complaint's thread. Whoever writes to a complaint locks its row first."""

import hashlib
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Sum
from django.utils.translation import gettext as _

from complaints import workflow
from complaints.attachments import MEGABYTE, ROOM_PER_PARTY
from complaints.models import Attachment, Complaint, Event, Seat
from complaints.services import notices
from complaints.workflow import RefusalError
from participants.actors import Actor
from participants.models import User
from spreadsheets.importers import Upload


def lock(complaint: Complaint, *, version: int | None = None) -> Complaint:
    """Lock the complaint and return it as it is now.

    With ``version``, raises ``RefusalError`` if it has changed since the user saw it.
    """
    current = Complaint.unscoped.select_for_update().get(pk=complaint.pk)
    if version not in (None, current.version):
        raise RefusalError(
            _("The complaint has changed since you opened it, so nothing was done. Read it and try again.")
        )
    return current


def seat_of(complaint: Complaint, actor: Actor) -> Seat:
    return Seat.visible_to(actor).select_related("participant", "assignee").get(complaint=complaint)


def has_happened(complaint: Complaint, key: str) -> bool:
    return bool(key) and complaint.events.filter(key=key).exists()


def record(
    complaint: Complaint,
    event_type: str,
    *,
    now: datetime,
    attachments: Iterable[Attachment] = (),
    **details: Any,
) -> Event:
    """Add an event to the thread, give notice of it, and save the locked ``complaint``.

    An internal event leaves the complaint unchanged, so other parties see no trace of it.
    """
    event = Event.unscoped.create(complaint=complaint, type=event_type, happened_at=now, **details)
    event.attachments.add(*attachments)
    if not event.is_internal:
        complaint.version += 1
        complaint.changed_at, complaint.turn = now, workflow.whose_turn(complaint)
        complaint.save()
    notices.give(event, now=now)
    return event


def store(uploads: Sequence[Upload], *, seat: Seat | None = None) -> list[Attachment]:
    used = seat and Event.unscoped.filter(seat=seat).aggregate(size=Sum("attachments__size"))["size"]
    if uploads and (used or 0) + sum(len(each.data) for each in uploads) > ROOM_PER_PARTY:
        text = _("Your attachments to this complaint would exceed %(size)s MB in all.")
        raise RefusalError(text % {"size": ROOM_PER_PARTY // MEGABYTE})
    return [
        Attachment.unscoped.create(
            name=name, content=data, size=len(data), sha256=hashlib.sha256(data).hexdigest()
        )
        for name, data in uploads
    ]


@transaction.atomic
def comment(
    complaint: Complaint,
    *,
    actor: Actor,
    text: str,
    uploads: Sequence[Upload] = (),
    is_internal: bool = False,
    key: str = "",
    now: datetime,
) -> None:
    """Add a comment or an internal note to the thread.

    Comments only add, so they need no version. A repeated ``key`` is a second click.
    """
    complaint, seat = lock(complaint), seat_of(complaint, actor)
    if not (text or uploads):
        raise RefusalError(_("Write something or attach a file."))
    if not has_happened(complaint, key):
        record(
            complaint,
            Event.Type.NOTE if is_internal else Event.Type.COMMENT,
            now=now,
            attachments=store(uploads, seat=seat),
            seat=seat,
            user=actor.user,
            text=text,
            is_internal=is_internal,
            key=key,
        )


@transaction.atomic
def comment_on_each(
    texts: Iterable[tuple[Complaint, str]], *, actor: Actor, uploads: Sequence[Upload], now: datetime
) -> None:
    """Add to each complaint its comment. The comments share the files."""
    attachments = store(uploads)
    for complaint, text in sorted(texts, key=lambda each: each[0].pk):
        said = {"seat": seat_of(complaint, actor), "user": actor.user, "text": text}
        record(lock(complaint), Event.Type.COMMENT, now=now, attachments=attachments, **said)


@transaction.atomic
def assign(
    complaint: Complaint, *, actor: Actor, assignee: User | None, instead_of: int | None, now: datetime
) -> None:
    """Set the assignee of the actor's party.

    ``instead_of`` is the id of the assignee whom the user saw. Each party has an assignee of its own.
    """
    complaint = lock(complaint)
    seat = seat_of(complaint, actor)
    if seat.assignee == assignee:
        return
    if seat.assignee_id != instead_of:
        raise RefusalError(_("A colleague has changed the assignee meanwhile, so nothing was done."))
    if assignee and assignee not in notices.people_at(seat):
        raise RefusalError(_("This user does not work on your complaints."))
    seat.assignee = assignee
    seat.save()
    text = str(assignee or "–")
    record(complaint, Event.Type.ASSIGNED, now=now, seat=seat, user=actor.user, text=text, is_internal=True)
