"""Takes a complaint from one state to the next."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from code_lists.changes import Change
from complaints import deadlines, workflow
from complaints.errors import RefusalError
from complaints.models import Complaint, Event, Party, Seat, State
from complaints.models.complaints import DECIDED, UNDECIDED
from complaints.services import arrivals, filing, thread
from pages import formats
from participants.actors import Actor
from spreadsheets.importers import Upload


@transaction.atomic
def make(
    complaint: Complaint,
    name: str,
    *,
    actor: Actor,
    version: int,
    text: str = "",
    uploads: Sequence[Upload] = (),
    from_date: date | None = None,
    key: str = "",
    now: datetime,
) -> None:
    """An approved change of a code list starts on ``from_date``. A repeated ``key`` is a second click."""
    move = workflow.MOVES[name]
    if move.target == State.REOPENED:
        filing.lock_complainant(complaint.complainant)
    if thread.has_happened(thread.lock(complaint), key):
        return
    # What has arrived belongs before this step, even if no worker has got to it yet.
    arrivals.note(thread.lock(complaint, version=version), now=now)
    complaint, seat = thread.lock(complaint), thread.seat_of(complaint, actor)
    if not move.is_open_to(complaint, seat.party):
        raise RefusalError(_("You cannot take this step in the complaint's present state."))
    if move.needs_text and not text:
        raise RefusalError(_("This step needs a text. Write your reason, question or answer."))
    if move.target == State.REOPENED:
        filing.refuse_if_open(complaint)
    if seat.assignee is None:
        seat.assignee = actor.user
        seat.save()
    is_change = move.target == State.UPHELD and complaint.code_list is not None
    complaint.has_remedy |= is_change
    attachments = thread.store(uploads, seat=seat)
    apply(complaint, move, now=now, seat=seat, user=actor.user, text=text, attachments=attachments, key=key)
    if is_change:
        _change_list(complaint, day=from_date or complaint.start_date, seat=seat, actor=actor, now=now)


def apply(complaint: Complaint, move: workflow.Move, *, now: datetime, **details: Any) -> None:
    """The caller holds the lock, and has checked that the move is allowed."""
    complaint.state = move.target
    if move.target in (*DECIDED, State.WITHDRAWN):
        complaint.outcome, complaint.resolved_at = move.target, now
    elif move.target in UNDECIDED:
        complaint.outcome, complaint.resolved_at = "", None
    if move.target == State.REOPENED:
        complaint.has_remedy = False
        complaint.round += 1
        complaint.due_date = deadlines.due_date(complaint.kind, opened_on=timezone.localdate(now))
        details["day"] = complaint.due_date
    complaint.handler = move.hands_to or complaint.handler
    if complaint.handler == Party.OPERATOR:
        filing.seat_operator(complaint)
    thread.record(complaint, move.type, now=now, **details)


def _change_list(complaint: Complaint, *, day: date, seat: Seat, actor: Actor, now: datetime) -> None:
    assert complaint.code_list is not None  # noqa: S101 - the caller has seen it
    change = Change(**complaint.stored_change or {})
    earliest = min(complaint.start_date, timezone.localdate(complaint.filed_at))
    if day < earliest:
        text = _("The list cannot change from before %(day)s, which is further back than was asked.")
        raise RefusalError(text % {"day": formats.day(earliest)})
    made = complaint.events.filter(type=Event.Type.LIST_CHANGED).order_by("pk").last()
    try:
        if made and made.day:
            change.move(complaint.code_list, former_day=made.day, day=day)
        else:
            change.apply(complaint.code_list, day=day)
    except ValidationError as error:
        raise RefusalError(error.messages[0]) from error
    thread.record(
        complaint, Event.Type.LIST_CHANGED, now=now, seat=seat, user=actor.user, text=str(change), day=day
    )
