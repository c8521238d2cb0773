"""When a complaint falls due, and when the portal acts by itself."""

from datetime import date, timedelta

from complaints.models import Kind
from participants.working_days import add_working_days

_TO_DECIDE = timedelta(days=30)
# A message that is missing or wrong holds up the supplier's own billing.
_WORKING_DAYS_FOR_A_MESSAGE = 10
_WORKING_DAYS_OF_NOTICE = 3
TIME_TO_PUT_RIGHT = timedelta(days=10)
TIME_TO_OBJECT = timedelta(days=30)


def due_date(kind: str, *, opened_on: date) -> date:
    """Return the last day on which a decision is in time."""
    if kind in (Kind.MISSING, Kind.INCORRECT):
        return add_working_days(opened_on, _WORKING_DAYS_FOR_A_MESSAGE)
    return opened_on + _TO_DECIDE


def reminder_horizon(today: date) -> date:
    """Return the latest due date that gets a reminder today: three working days ahead."""
    return add_working_days(today, _WORKING_DAYS_OF_NOTICE)
