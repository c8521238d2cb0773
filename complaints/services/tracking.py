"""Acts on complaints' deadlines: reminds, escalates, and closes those to which nobody objects."""

from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.db.models import CharField, Exists, OuterRef, QuerySet, Value
from django.db.models.functions import Concat
from django.utils import timezone

from complaints import deadlines, workflow
from complaints.models import Complaint, Event, Party, State
from complaints.models.complaints import DECIDED, UNDECIDED
from complaints.services import arrivals, thread, transitions


def track(*, now: datetime) -> None:
    """Record the reminders and escalations that are due, and close uncontested complaints.

    Any number of runs, side by side too, do each thing once. A reminder that is too late is left out.
    """
    today = timezone.localdate(now)
    undecided = Complaint.unscoped.filter(state__in=UNDECIDED)
    near = undecided.filter(due_date__range=(today, deadlines.reminder_horizon(today)))
    _announce(near, Event.Type.REMINDER, now=now)
    _announce(undecided.filter(due_date__lt=today), Event.Type.ESCALATION, now=now)
    owed = Complaint.unscoped.filter(state=State.UPHELD, has_remedy=False)
    waited = owed.filter(resolved_at__date__lt=today - deadlines.TIME_TO_PUT_RIGHT)
    _settle(waited, now=now)
    _announce(waited, Event.Type.STILL_OWED, now=now)
    for pk in list(_uncontested(today).values_list("pk", flat=True)):
        with transaction.atomic():
            if complaint := _uncontested(today).select_for_update().filter(pk=pk).first():
                transitions.apply(complaint, workflow.TRANSITIONS[Event.Type.CLOSED], now=now)


def _settle(owed: QuerySet[Complaint], *, now: datetime) -> None:
    """Mark as put right the upheld complaints that need nothing more.

    This is a last check before an escalation: the registry may have changed, which no message announces.
    """
    for pk in _unannounced(owed, Event.Type.STILL_OWED):
        with transaction.atomic():
            complaint = owed.select_for_update().filter(pk=pk).first()
            if complaint and arrivals.is_put_right(complaint):
                transitions.apply(complaint, workflow.TRANSITIONS[Event.Type.PUT_RIGHT], now=now)


def _keyed(complaints: QuerySet[Complaint], event_type: Event.Type) -> QuerySet[Any]:
    key = Concat(Value(f"{event_type}:"), "round", Value(":"), "handler", output_field=CharField())
    return complaints.annotate(event_key=key)


def _unannounced(complaints: QuerySet[Complaint], event_type: Event.Type) -> list[int]:
    done = Event.unscoped.filter(complaint=OuterRef("pk"), key=OuterRef("event_key"))
    return list(_keyed(complaints, event_type).exclude(Exists(done)).values_list("pk", flat=True))


def _announce(complaints: QuerySet[Complaint], event_type: Event.Type, *, now: datetime) -> None:
    """Record the event in each complaint, once for each round and handler.

    So a handler that inherits a deadline is told of it too.
    """
    for pk in _unannounced(complaints, event_type):
        with transaction.atomic():
            complaint = _keyed(complaints, event_type).select_for_update().filter(pk=pk).first()
            if complaint and not thread.has_happened(complaint, complaint.event_key):
                day = complaint.due_date if complaint.state in UNDECIDED else None
                thread.record(complaint, event_type, now=now, day=day, key=complaint.event_key)


def _uncontested(today: date) -> QuerySet[Complaint]:
    quiet = Complaint.unscoped.filter(changed_at__date__lt=today - deadlines.TIME_TO_OBJECT)
    return quiet.filter(state__in=DECIDED, turn=Party.COMPLAINANT)
