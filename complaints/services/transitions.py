"""Takes a complaint from one state to the next."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from complaints import deadlines, workflow
from complaints.models import Complaint, Event, Party, State
from complaints.models.complaints import DECIDED, UNDECIDED
from complaints.services import arrivals, filing, list_changes, thread
from complaints.workflow import RefusalError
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
    """Check that the actor may make the transition ``name``, and make it.

    An approved change of a code list starts on ``from_date``. A repeated ``key`` is a second click.
    """
    move = workflow.TRANSITIONS[name]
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
    is_request = complaint.code_list is not None
    if move.type == Event.Type.UPHELD:
        complaint.has_remedy = complaint.has_remedy or is_request or arrivals.is_put_right(complaint)
    attachments = thread.store(uploads, seat=seat)
    apply(complaint, move, now=now, seat=seat, user=actor.user, text=text, attachments=attachments, key=key)
    if is_request and move.type == Event.Type.UPHELD:
        list_changes.make(
            complaint, day=from_date or complaint.start_date, now=now, seat=seat, user=actor.user
        )
    elif is_request and move.type == Event.Type.REJECTED:
        list_changes.take_back(complaint, now=now, seat=seat, user=actor.user)


def apply(complaint: Complaint, move: workflow.Transition, *, now: datetime, **details: Any) -> None:
    """Apply the transition and record it. The caller holds the lock, and has checked that it is allowed."""
    complaint.state = move.target
    if move.type == Event.Type.PUT_RIGHT:
        complaint.has_remedy = True
    elif move.target in (*DECIDED, State.WITHDRAWN):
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
