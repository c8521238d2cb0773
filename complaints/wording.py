"""Short descriptions and badges of a complaint, for lists, exports and its own page."""

from datetime import date

from django.utils.translation import gettext as _

from code_lists.changes import CodeChange
from complaints.deadlines import reminder_horizon
from complaints.models import Complaint, Party, State
from complaints.models.complaints import UNDECIDED
from pages.tables import badge

_TONES = {
    State.NEW: "primary",
    State.REOPENED: "primary",
    State.IN_PROGRESS: "primary",
    State.WAITING: "warning",
    State.UPHELD: "success",
    State.REJECTED: "danger",
}


def subject(complaint: Complaint) -> str:
    if complaint.stored_change:
        return f"{complaint.code_list}: {CodeChange(**complaint.stored_change)}"
    return str(complaint.message or complaint.get_wanted_display())


def name_of(complaint: Complaint, party: str) -> str:
    participant = {
        Party.COMPLAINANT.value: complaint.complainant,
        Party.OPERATOR.value: complaint.operator,
    }.get(party)
    return participant.name if participant else "OKTE" if party else ""


def state_badge(complaint: Complaint) -> str:
    state = State(complaint.state)
    label = (
        f"{state.label}: {complaint.get_outcome_display().lower()}" if state == State.CLOSED else state.label
    )
    return badge(label, _TONES.get(state, "secondary"))


def deadline_badge(complaint: Complaint, *, today: date) -> str:
    """Return a badge with the days left or overdue, or "" once the deadline no longer runs."""
    days = (complaint.due_date - today).days
    if complaint.state not in UNDECIDED:
        return ""
    if days < 0:
        return badge(_("Overdue by %(days)s d") % {"days": -days}, "danger")
    label = _("%(days)s d left") % {"days": days} if days else _("Due today")
    return badge(label, "warning" if complaint.due_date <= reminder_horizon(today) else "secondary")
