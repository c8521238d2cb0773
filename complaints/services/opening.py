"""Stores new complaints with their parties, first events and notices, in a few queries for any number."""

from collections.abc import Sequence
from datetime import datetime

from django.utils import timezone

import tsvd
from complaints import deadlines, workflow
from complaints.models import Attachment, Complaint, Event, Kind, Party, Seat
from complaints.services import notices
from participants.actors import Actor


def open_all(
    complaints: Sequence[Complaint], attachments: Sequence[Attachment], *, actor: Actor, now: datetime
) -> None:
    """Store the actor's complaints, which share the attachments. The caller has locked the complainant."""
    for complaint in complaints:
        complaint.handler = Party.OPERATOR if complaint.kind == Kind.INVOICE else Party.OKTE
        complaint.turn = workflow.whose_turn(complaint)
        complaint.filed_at = complaint.changed_at = now
        complaint.due_date = deadlines.due_date(complaint.kind, opened_on=timezone.localdate(now))
    Complaint.unscoped.bulk_create(complaints)
    own = Seat.unscoped.bulk_create(_complainants_seat(each, actor) for each in complaints)
    handlers = Seat.unscoped.bulk_create(map(_handlers_seat, complaints))
    events = Event.unscoped.bulk_create(
        Event(
            complaint=seat.complaint,
            type=Event.Type.FILED,
            happened_at=now,
            seat=seat,
            user=actor.user,
            day=seat.complaint.due_date,
        )
        for seat in own
    )
    link = Event.attachments.through
    link.objects.bulk_create(link(event=event, attachment=each) for event in events for each in attachments)
    notices.give_of_filing(zip(events, handlers, strict=True), now=now)


def _complainants_seat(complaint: Complaint, actor: Actor) -> Seat:
    place = {"participant": actor.participant, "side": actor.side or ""}
    return Seat(complaint=complaint, party=Party.COMPLAINANT, assignee=actor.user, **place)


def _handlers_seat(complaint: Complaint) -> Seat:
    if complaint.handler == Party.OKTE:
        return Seat(complaint=complaint, party=Party.OKTE)
    return Seat(
        complaint=complaint, party=Party.OPERATOR, participant=complaint.operator, side=tsvd.Side.OPERATOR
    )
