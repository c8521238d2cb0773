"""Decides who is told of an event, and writes their notices.

A notice is written in the event's own transaction, so it exists exactly once.
"""

from collections.abc import Iterable
from datetime import datetime

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db.models import Q, QuerySet

from complaints.models import Complaint, Event, Notice, Party, Seat
from complaints.services import mailing
from participants.actors import Actor
from participants.models import Membership, User
from participants.roles import GRANTS, Right

_DECISIONS = (Event.Type.UPHELD, Event.Type.REJECTED)
_ESCALATIONS = (Event.Type.ESCALATION, Event.Type.STILL_OWED)


def people_at(seat: Seat, right: Right = Right.WORK_ON_COMPLAINTS) -> QuerySet[User]:
    """Return the users who can act for this party today and have ``right``."""
    has_role = Q(pk=None)
    for role, grant in GRANTS.items():
        if right in grant.rights and grant.needs and (grant.side or "") == seat.side:
            has_role |= Q(role=role, **{f"participant__{grant.needs.value}": True})
    memberships = Membership.objects.filter(has_role, participant__is_active=True)
    if seat.participant_id:
        memberships = memberships.filter(participant=seat.participant_id)
    people = User.objects.filter(pk__in=memberships.values("user"), is_active=True, service_account=None)
    return people.order_by("username")


def give(event: Event, *, now: datetime) -> None:
    rows: list[Notice] = []
    for seat in _seats_to_tell(event):
        people = [user for user in _people_to_tell(event, seat) if user != event.user or seat != event.seat]
        rows += (Notice(event=event, seat=seat, user=user, address=user.email) for user in people)
        address = _reply_email(event.complaint)
        is_new = address and address.lower() not in {user.email.lower() for user in people}
        if seat.party == Party.COMPLAINANT and event.type in _DECISIONS and is_new:
            rows.append(Notice(event=event, seat=seat, address=address))
    _store(rows, now=now)


def give_of_filing(filings: Iterable[tuple[Event, Seat]], *, now: datetime) -> None:
    """Tell the handlers of new complaints. Each filing comes with its handler's seat, as yet unassigned."""
    people: dict[int | None, list[User]] = {}
    rows: list[Notice] = []
    for event, seat in filings:
        if seat.participant_id not in people:
            people[seat.participant_id] = list(people_at(seat))
        rows += (
            Notice(event=event, seat=seat, user=user, address=user.email)
            for user in people[seat.participant_id]
        )
    _store(rows, now=now)


def _store(rows: list[Notice], *, now: datetime) -> None:
    for row in rows:
        row.mail = Notice.Mail.WAITING if row.address and settings.ISFU_SMTP_URL else Notice.Mail.NONE
    Notice.unscoped.bulk_create(rows)
    if any(row.mail for row in rows):
        mailing.QUEUE.wake(now=now)


def mark_read(*, actor: Actor, complaint: Complaint | None = None, now: datetime) -> None:
    unread = Notice.visible_to(actor).filter(read_at=None)
    (unread.filter(event__complaint=complaint) if complaint else unread).update(read_at=now)


def _seats_to_tell(event: Event) -> QuerySet[Seat]:
    complaint = event.complaint
    if event.is_internal:
        return complaint.seats.filter(party=event.seat.party if event.seat else "")
    if event.type == Event.Type.REMINDER:
        return complaint.seats.filter(party__in=[complaint.handler, complaint.turn])
    if event.type in (*_ESCALATIONS, Event.Type.MENDED):
        seats = complaint.seats.all()
    else:
        seats = complaint.seats.filter(party__in=[Party.COMPLAINANT, complaint.handler])
    return seats.exclude(pk=event.seat_id or 0)


def _people_to_tell(event: Event, seat: Seat) -> set[User]:
    """Return the users to tell: the assignee or, if there is none who can still act, all the party's."""
    everyone = set(people_at(seat))
    assignee = {user for user in everyone if user.pk == seat.assignee_id}
    if event.is_internal:
        return assignee
    if event.type in _ESCALATIONS and seat.party == event.complaint.handler:
        return (assignee or everyone) | (set(people_at(seat, Right.MANAGE_COLLEAGUES)) or everyone)
    return assignee or everyone


def _reply_email(complaint: Complaint) -> str:
    """Return the reply address if it is an e-mail address, or "" if it is a postal one."""
    try:
        validate_email(complaint.reply_address)
    except ValidationError:
        return ""
    return complaint.reply_address
