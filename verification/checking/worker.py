"""Works off what is owed for one supplier, a step at a time.

A step reads and judges outside any transaction, and writes in a short one. It writes only if nobody else has
since it began, so a command can catch up beside a worker without waiting for the worker's lease.
"""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import F

from core.bulk import among
from core.garbage_collection import collecting_seldom
from core.queues import Clock
from messages_app.services.lanes import Queue
from participants.models import Participant
from verification.checking import counting, due, storing
from verification.checking.slices import judge_slice
from verification.models import Cursor, DuePoint

POINTS_PER_STEP = 500


def queue_of(supplier_eic: str) -> Queue:
    return Queue("verification.tasks.check_invoices", supplier_eic)


def on_delivery(*, recipient: Participant, **_signal: Any) -> None:
    """Send the task. It does no more, so that the check cannot hold up a delivery."""
    if recipient.is_supplier:
        queue_of(recipient.eic).wake_soon()


def take_turn(supplier_eic: str, *, clock: Clock) -> None:
    """Work for one turn, unless another worker has the supplier."""
    if supplier := Participant.objects.filter(eic=supplier_eic).first():
        queue_of(supplier_eic).work(lambda: step(supplier, now=clock()), clock=clock)


def sweep(*, now: datetime) -> None:
    """Send the task for each supplier with work to do, also that which a dead worker dropped."""
    while due.add_changed():
        pass
    for eic in due.suppliers_owed().values_list("eic", flat=True):
        queue_of(eic).wake(now=now)


def catch_up(supplier: Participant, *, now: datetime) -> None:
    """Do in this process whatever checking is owed for the supplier."""
    while due.add_changed():
        pass
    while step(supplier, now=now):
        pass


def step(supplier: Participant, *, now: datetime) -> bool:
    """Do the next piece of work. Return False if there was none."""
    # What is due is listed first, so that an OOM's readings and invoice are judged together and read once.
    if due.add_delivered(supplier) or due.add_requested(supplier):
        return True
    count = _judge_due_points(supplier, now=now)
    has_counted = count < POINTS_PER_STEP and _recount(supplier)
    return bool(count) or has_counted


def _judge_due_points(supplier: Participant, *, now: datetime) -> int:
    cursor = due.cursor_of(supplier)
    # These are read before the data, so that a later change keeps its own row.
    waiting = DuePoint.unscoped.filter(supplier=supplier).order_by("point_eic")
    rows = list(waiting.values_list("pk", "operator", "since", "point_eic")[:POINTS_PER_STEP])
    if rows:
        with collecting_seldom():
            results = judge_slice(
                supplier, due.earliest(((operator, eic), since) for _, operator, since, eic in rows)
            )

        def write() -> None:
            storing.store(supplier, results, eics=[eic for *_, eic in rows], now=now)
            DuePoint.unscoped.filter(pk__in=among([pk for pk, *_ in rows])).delete()

        _write_unless_overtaken(cursor, write)
    return len(rows)


def _recount(supplier: Participant) -> bool:
    cursor = due.cursor_of(supplier)
    if result := counting.recount(supplier):
        _write_unless_overtaken(cursor, partial(counting.store, result))
    return result is not None


@transaction.atomic
def _write_unless_overtaken(cursor: Cursor, write: Callable[[], None]) -> None:
    if Cursor.unscoped.filter(pk=cursor.pk, revision=cursor.revision).update(revision=F("revision") + 1):
        write()
