from datetime import timedelta

import pytest
from django.utils import timezone

from participants.models import Membership
from portal.demo.parties import actor
from reports import gap_counts, tasks
from tests.market import send, text_of
from tests.reports.figures import both, keep_only

LABEL = "OOM with data missing for last month"


@pytest.fixture
def asked(market, django_capture_on_commit_callbacks):
    """`asked()` gives the operator's count and the number of tasks that asking for it sent."""
    keep_only(1, 2, 3)

    def ask():
        with django_capture_on_commit_callbacks() as sent:
            count, _deadline = gap_counts.last_months(actor("pds"), now=timezone.now())
        return count, len(sent)

    return ask


@pytest.fixture
def _large(monkeypatch):
    monkeypatch.setattr(gap_counts, "_MOST_SUPPLIES_COUNTED_AT_ONCE", 2)


def work(clerk=None):
    clerk = clerk or actor("pds")
    tasks.count_gaps(clerk.user.pk, clerk.participant.pk, clerk.role.value)


def test_a_small_count_follows_the_work_at_once(asked):
    assert asked() == (3, 0)
    send(*both(1))
    assert asked() == (2, 0)


@pytest.mark.usefixtures("_large")
def test_a_large_count_is_left_to_a_worker_and_renewed_after_ten_minutes(asked, clock, pds):
    assert (asked(), asked()) == ((None, 1), (None, 0))
    assert f"… {LABEL}" in text_of(pds.get("/"))
    work()
    send(*both(1))
    work()
    assert asked() == (3, 0)
    clock.shift(timedelta(minutes=10))
    assert asked() == (3, 1)
    work()
    assert f"2 {LABEL}" in text_of(pds.get("/"))


@pytest.mark.usefixtures("_large")
def test_a_lost_task_is_sent_again(asked, clock):
    asked()
    clock.shift(timedelta(minutes=3))
    assert asked() == (None, 1)


@pytest.mark.usefixtures("_large")
def test_nothing_is_counted_for_a_user_who_has_lost_the_role(asked):
    clerk = actor("pds")
    Membership.objects.filter(user=clerk.user).delete()
    work(clerk)
    assert gap_counts.last_months(clerk, now=timezone.now())[0] is None
