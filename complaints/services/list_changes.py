"""Applies a decision on a request to its code list. The caller holds the complaint's lock."""

from datetime import date, datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from code_lists import versions
from code_lists.changes import CodeChange
from code_lists.models import CodeList
from complaints.models import Complaint, Event
from complaints.services import thread
from complaints.workflow import RefusalError
from pages import formats


def in_list_from(complaint: Complaint) -> date | None:
    """Return the day from which the request has changed the list, unless that was taken back."""
    steps = complaint.events.filter(type__in=(Event.Type.LIST_CHANGED, Event.Type.LIST_UNDONE))
    return steps.order_by("pk").values_list("day", flat=True).last()


def make(complaint: Complaint, *, day: date, now: datetime, **details: Any) -> None:
    """Makes the change from ``day``, or moves it there if it has been made."""
    earliest = min(complaint.start_date, timezone.localdate(complaint.filed_at))
    if day < earliest:
        text = _("The list cannot change from before %(day)s, which is further back than was asked.")
        raise RefusalError(text % {"day": formats.day(earliest)})
    code_list, change = _locked_subject(complaint)
    former_day, found = in_list_from(complaint), versions.read(code_list, change)
    before = _before(complaint, change, found, day=former_day) if former_day else found
    try:
        if former_day:
            change.move(code_list, former_day=former_day, day=day)
        else:
            change.apply(code_list, day=day)
    except ValidationError as error:
        raise RefusalError(error.messages[0]) from error
    complaint.stored_versions = {"before": before, "after": versions.read(code_list, change)}
    thread.record(complaint, Event.Type.LIST_CHANGED, now=now, text=str(change), day=day, **details)


def take_back(complaint: Complaint, *, now: datetime, **details: Any) -> None:
    """Restores the code as it was before the request, unless somebody has edited it since."""
    if not (day := in_list_from(complaint)):
        return
    code_list, change = _locked_subject(complaint)
    before = _before(complaint, change, versions.read(code_list, change), day=day)
    if before is not None:
        versions.restore(code_list, change, before)
        complaint.stored_versions = None
        thread.record(complaint, Event.Type.LIST_UNDONE, now=now, text=str(change), **details)


def _locked_subject(complaint: Complaint) -> tuple[CodeList, CodeChange]:
    code_list = CodeList.objects.select_for_update().get(pk=complaint.code_list_id or 0)
    return code_list, CodeChange(**complaint.stored_change or {})


def _before(
    complaint: Complaint, change: CodeChange, found: versions.Versions, *, day: date
) -> versions.Versions | None:
    """Return the code's versions from before the change, or None if it has been edited since."""
    if stored := complaint.stored_versions:
        return stored["before"] if stored["after"] == found else None
    return versions.without_change(found, change, day=day)
