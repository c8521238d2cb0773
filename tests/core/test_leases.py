from datetime import timedelta

import pytest

from complaints.models import Redo
from complaints.services import regeneration
from core import leases
from messages_app.models import Lane
from tests.complaints import desk
from tests.market import NOW

LATER = NOW + leases.LEASE + timedelta(seconds=1)


@pytest.fixture
def row(db):
    return Lane.unscoped.filter(pk=Lane.unscoped.create(name="a").pk)


def test_a_held_row_is_not_given_to_a_second_worker_until_it_is_released(row):
    first = leases.acquire(row, now=NOW)
    assert not leases.acquire(row, now=NOW + leases.LEASE).exists()
    assert leases.release(first, failures=1)
    assert leases.acquire(row, now=NOW).get().failures == 1


def test_a_renewed_lease_outlasts_its_first_end(row):
    assert leases.renew(leases.acquire(row, now=NOW), now=NOW + leases.LEASE)
    assert not leases.acquire(row, now=LATER).exists()


def test_a_worker_that_lost_its_lease_can_neither_write_nor_release(row):
    first, second = leases.acquire(row, now=NOW), leases.acquire(row, now=LATER)
    assert not leases.renew(first, now=LATER, failures=1)
    assert not leases.release(first, failures=1)
    assert second.get().failures == 0


def test_a_regeneration_that_was_taken_over_keeps_the_later_workers_result(market, monkeypatch):
    pk = Redo.unscoped.create(complaint=desk.code_change()).pk

    def stall_until_another_worker_is_done(reason):
        monkeypatch.undo()
        regeneration.transform(pk, now=LATER)
        return {"en": "stale", "sk": "stale"}

    monkeypatch.setattr(regeneration, "asdict", stall_until_another_worker_is_done)
    regeneration.transform(pk, now=NOW)
    redo = Redo.unscoped.get()
    assert (redo.finished_at, redo.attempts, redo.reason) == (LATER, 2, regeneration.NO_MESSAGE)
