"""Deadlines, reminders and escalations under a frozen clock. The days were read off a calendar."""

from datetime import date, datetime, time, timedelta
from functools import partial

import pytest

from complaints.models import Event
from complaints.services import tracking
from complaints.tasks import track_complaints
from participants.models import Membership, User
from portal.demo.parties import actor
from tests.complaints import desk
from tests.complaints.desk import fresh, move, thread, told
from tests.market import at_once, send
from tests.messages_app.cycle import bill
from tsvd import MARKET_ZONE


def at(day, hour=0, minute=0):
    return datetime.combine(date.fromisoformat(str(day)), time(hour, minute), MARKET_ZONE)


def live_through(clock, first_day, days):
    """Runs the tracker just after each midnight and just before the next."""
    for offset in range(days):
        for moment in ((0, 1), (23, 59)):
            clock.move_to(at(date.fromisoformat(first_day) + timedelta(offset), *moment).timestamp())
            track_complaints()


def days_of(event_type):
    events = Event.unscoped.filter(type=event_type).order_by("pk")
    return [str(event.happened_at.astimezone(MARKET_ZONE).date()) for event in events]


@pytest.mark.parametrize(
    ("kind", "filed", "reminded", "due", "escalated"),
    [
        # Easter: Friday 3 and Monday 6 April.
        ("invoice", "2026-03-08", "2026-03-31", "2026-04-07", "2026-04-08"),
        ("missing", "2026-03-25", "2026-04-07", "2026-04-10", "2026-04-11"),
        # Friday 1 May is a day of rest. Friday 8 May is a working day in 2026.
        ("invoice", "2026-04-11", "2026-05-06", "2026-05-11", "2026-05-12"),
        ("missing", "2026-04-23", "2026-05-05", "2026-05-08", "2026-05-09"),
        # Christmas, New Year and Epiphany. Thirty days are thirty, even if the last is a day of rest.
        ("invoice", "2026-11-26", "2026-12-21", "2026-12-26", "2026-12-27"),
        ("incorrect", "2026-12-18", "2026-12-31", "2027-01-07", "2027-01-08"),
        ("code_list", "2026-11-28", "2026-12-21", "2026-12-28", "2026-12-29"),
    ],
)
def test_one_reminder_three_working_days_ahead_and_one_escalation_the_day_after(
    clock, market, kind, filed, reminded, due, escalated
):
    # Half past midnight is still the day before in UTC.
    complaint = desk.FILE[kind](now=at(filed, 0, 30))
    live_through(clock, filed, 36)
    assert (days_of("reminder"), str(complaint.due_date), days_of("escalation")) == (
        [reminded],
        due,
        [escalated],
    )


def test_the_reminder_goes_to_the_assignee_and_the_escalation_to_the_administrators_and_the_complainant(
    clock, market
):
    move(desk.disputed(), "pds:take_up")
    live_through(clock, "2026-03-01", 8)
    assert (told("filed"), told("reminder")) == (["pds", "pds-admin"], ["pds"])
    assert told("escalation") == ["dod", "pds", "pds-admin"]


@pytest.mark.parametrize(
    "leave",
    [
        lambda: User.objects.filter(username="pds").update(is_active=False),
        lambda: Membership.objects.filter(user__username="pds").delete(),
    ],
)
def test_an_assignee_who_has_left_is_passed_over_for_their_colleagues(market, leave):
    move(desk.disputed(), "pds:take_up")
    leave()
    tracking.track(now=at("2026-03-03"))
    assert told("reminder") == ["pds-admin"]


def test_the_deadline_runs_while_the_complainant_is_asked_and_both_are_reminded(market):
    move(desk.disputed(), "pds:ask")
    tracking.track(now=at("2026-03-03"))
    assert told("reminder") == ["dod", "pds"]


def test_okte_hears_when_the_operator_lets_a_passed_case_run_over(market):
    move(desk.missing(), "okte:pass")
    tracking.track(now=at("2026-02-18"))
    assert (told("reminder"), told("escalation")) == ([], ["dod", "okte", "pds", "pds-admin"])


@pytest.mark.parametrize("step", ["pds:uphold", "pds:reject", "dod:withdraw"])
def test_a_settled_complaint_is_not_chased(clock, market, step):
    move(desk.disputed(), step)
    live_through(clock, "2026-03-01", 8)
    assert days_of("reminder") == days_of("escalation") == []


def test_a_reopened_complaint_has_a_new_deadline_with_its_own_reminder(clock, market):
    complaint = desk.disputed()
    live_through(clock, "2026-03-01", 8)
    assert move(complaint, "pds:reject", "dod:reopen", now=at("2026-03-10")).due_date == date(2026, 4, 9)
    live_through(clock, "2026-04-01", 10)
    assert days_of("reminder") == ["2026-03-02", "2026-04-02"]
    assert days_of("escalation") == ["2026-03-06", "2026-04-10"]


def test_a_decision_that_nobody_contests_closes_after_thirty_days(clock, market):
    complaint = move(desk.disputed(), "pds:reject")
    live_through(clock, "2026-03-04", 5)
    assert (days_of("close"), fresh(complaint).outcome) == (["2026-03-06"], "rejected")


def test_an_upheld_complaint_is_not_closed_while_its_correction_is_owed(clock, market):
    complaint = move(desk.disputed(), "pds:uphold")
    live_through(clock, "2026-06-01", 1)
    assert (fresh(complaint).state, fresh(complaint).turn) == ("upheld", "operator")
    send(bill("915", "O1", -10, "F2026-0001"), by=actor("pds"))
    live_through(clock, "2026-06-02", 35)
    assert days_of("close") == ["2026-07-03"]


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("day", "event"), [("2026-03-03", "reminder"), ("2026-03-06", "escalation")])
def test_workers_side_by_side_do_it_once(market, day, event):
    complaint = desk.disputed()
    at_once(*[partial(tracking.track, now=at(day))] * 4)
    assert thread(complaint) == ["filed", event]
    assert len(told(event)) == len(set(told(event))) > 0


def test_a_remedy_that_is_still_owed_after_ten_days_is_escalated_once(clock, market):
    move(desk.disputed(), "pds:uphold", now=at("2026-03-02", 12))
    live_through(clock, "2026-03-11", 5)
    assert (days_of("still_owed"), told("still_owed")) == (["2026-03-13"], ["dod", "pds", "pds-admin"])
