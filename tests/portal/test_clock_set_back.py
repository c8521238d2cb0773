"""Background work goes on when the clock is set back an hour."""

from datetime import timedelta
from unittest.mock import Mock

import pytest
import time_machine
from celery import beat
from django.conf import settings
from django.utils.module_loading import import_string

from complaints.models import Redo
from complaints.services import regeneration
from core import leases, queues
from messages_app.models import Lane, Way
from messages_app.services import handovers, mailbox
from portal.celery import app
from portal.demo.parties import actor
from portal.health import record_heartbeat
from portal.metrics.collector import Collector
from reports import gap_counts
from spreadsheets import services
from spreadsheets.models import Job
from tests.complaints import desk
from tests.market import NOW, send
from tests.messages_app.cycle import bill
from tsvd import InvalidInputError

SECOND, HOUR = timedelta(seconds=1), timedelta(hours=1)
BEFORE = NOW + HOUR


class Queue(queues.OrderedQueue):
    def states(self):
        return Lane.unscoped.all()


QUEUE = Queue("messages_app.tasks.hand_over", "partner")


def test_the_scheduler_keeps_its_intervals(monkeypatch):
    sent = []
    scheduler_class = import_string(settings.CELERY_BEAT_SCHEDULER.replace(":", "."))
    monkeypatch.setattr(scheduler_class, "producer", None)
    monkeypatch.setattr(scheduler_class, "apply_entry", lambda _self, entry, **_: sent.append(entry.task))

    with time_machine.travel(BEFORE, tick=False) as clock:
        scheduler = beat.Service(app, scheduler_cls=settings.CELERY_BEAT_SCHEDULER).get_scheduler()

        def run_for(seconds):
            sent.clear()
            while (seconds := seconds - (pause := max(scheduler.tick(), 0.001))) > 0:
                clock.shift(pause)
            return sent.count("portal.tasks.heartbeat"), sent.count("portal.tasks.prune")

        assert run_for(50 * 60 + 5) == (200, 0)
        clock.shift(-HOUR)
        assert run_for(65) == (4, 0)
        assert run_for(10 * 60)[1] == 1


@pytest.mark.parametrize(("ahead", "status"), [(5 * SECOND, 200), (HOUR, 503)])
def test_a_heartbeat_from_the_future_proves_nothing(db, client, ahead, status):
    record_heartbeat(now=NOW + ahead)

    with time_machine.travel(NOW, tick=False):
        assert client.get("/health/").status_code == status
    [age] = (each for each in Collector(now=NOW).collect() if each.name == "isfu_heartbeat_age_seconds")
    assert age.samples[0].value == (0 if status == 200 else float("inf"))


def test_a_paused_queue_tries_again(db, monkeypatch):
    monkeypatch.setattr(queues, "send_on_commit", sent := Mock())
    QUEUE.work(Mock(side_effect=queues.StepError("down")), clock=lambda: BEFORE)
    QUEUE.wake(now=BEFORE)
    assert sent.call_count == 0

    QUEUE.wake(now=NOW)

    assert sent.call_count == 1
    assert QUEUE.work(lambda: False, clock=lambda: NOW)


def test_a_queue_stays_with_its_worker_for_one_lease_and_no_longer(db):
    leases.acquire(Lane.unscoped.filter(pk=Lane.unscoped.create(name=QUEUE.name).pk), now=BEFORE)

    assert not QUEUE.work(lambda: False, clock=lambda: NOW)
    assert not QUEUE.work(lambda: False, clock=lambda: NOW + leases.LEASE)
    assert QUEUE.work(lambda: False, clock=lambda: NOW + leases.LEASE + SECOND)


@pytest.mark.parametrize(("is_taken", "wait"), [(False, leases.QUEUE_PATIENCE), (True, leases.LEASE)])
def test_a_dropped_job_is_sent_again_after_the_usual_wait(market, is_taken, wait):
    job = services.start_import(actor=actor("pds"), kind="messages", uploads=[], name="a", now=BEFORE)
    if is_taken:
        leases.take(Job.unscoped.filter(pk=job.pk), now=BEFORE)
    sent = []

    for now in (NOW, NOW + wait):
        leases.send_again(Job.unscoped.all(), now=now, dispatch=sent.append)
    assert sent == []
    leases.send_again(Job.unscoped.all(), now=NOW + wait + SECOND, dispatch=sent.append)
    assert sent == [job.pk]


def test_a_dropped_regeneration_is_sent_again_after_one_lease(market, monkeypatch):
    Redo.unscoped.create(complaint=desk.code_change())
    leases.acquire(Redo.unscoped.all(), now=BEFORE)
    monkeypatch.setattr(regeneration, "send_on_commit", sent := Mock())

    regeneration.wake_all(now=NOW)
    assert sent.call_count == 0
    regeneration.wake_all(now=NOW + leases.LEASE + SECOND)
    assert sent.call_count == 1


def test_an_unacknowledged_batch_returns_to_the_mailbox_after_the_usual_wait(market):
    supplier = actor("dod")
    handovers.switch(supplier.participant, Way.PULL, with_backlog=False, now=NOW)
    [message] = send(bill("910", "F", 100))

    def pull(request_id, now):
        return mailbox.pull(
            actor=supplier, request_id=request_id, count=1, awaits_acknowledgement=True, now=now
        )

    assert pull("1", BEFORE) == [message]
    assert pull("2", NOW) == []
    assert pull("3", NOW + mailbox.TIME_TO_ACKNOWLEDGE) == [message]
    with pytest.raises(InvalidInputError, match="not acknowledged in time"):
        pull("1", NOW + mailbox.TIME_TO_ACKNOWLEDGE)


def test_a_count_from_the_future_is_made_again(market, monkeypatch):
    monkeypatch.setattr(gap_counts, "_MOST_SUPPLIES_COUNTED_AT_ONCE", 1)
    monkeypatch.setattr(gap_counts, "last_months_gaps", Mock(side_effect=[(7, None), (3, None)]))

    for now in (BEFORE, NOW):
        gap_counts.remember(actor("pds"), now=now)

    assert gap_counts.last_months(actor("pds"), now=NOW)[0] == 3
