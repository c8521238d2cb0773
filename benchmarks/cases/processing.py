"""Readings and invoices, from accepted to ready for the supplier."""

import time
from collections.abc import Iterator
from functools import partial

from django.db import transaction
from django.utils import timezone

from benchmarks import market, traffic
from benchmarks.baselines import trivial_tasks
from benchmarks.figures import Figure, Sample, growth, rate
from benchmarks.lab import EMPTY, Lab
from benchmarks.measuring import apart, expect, peak_bytes, wait_until
from gateway.models import Receipt
from gateway.services import processing, receiving
from messages_app.models import Handover, Message
from participants.actors import Actor
from portal.demo import parties
from portal.health import last_heartbeat


def run(lab: Lab) -> Iterator[Figure]:
    times = []
    for points, runs in lab.sizes(1_500):
        size = 2 * points
        lab.restore(EMPTY)
        apart(partial(_receive, points))
        lab.save("received")
        rounds = [(_portal(lab, size, 1), _trivial(lab, size), _portal(lab, size, 2)) for _ in range(runs)]
        one, trivial, two = (
            rate(f"{size:,} messages: {name}", samples, size)
            for name, samples in zip(
                ("portal, one process", "a trivial task each", "portal, two processes"),
                zip(*rounds, strict=True),
                strict=True,
            )
        )
        yield from (one, trivial, two)
        yield Figure("Rate against the trivial tasks", one.value / trivial.value, "×", at_least=2)
        yield Figure("Gain from a second process", two.value / one.value, "×")
        times.append(size / one.value)
    if lab.with_tenfold:
        yield growth(*times)


@transaction.atomic
def _receive(count: int) -> None:
    """From two operators, since each one's messages are processed in their order."""
    points = list(market.points(count, operators=(parties.PDS, parties.MDS)))
    market.add_points(points)
    senders: dict[str, Actor] = {
        eic: parties.actor(market.ACCOUNTS[eic]) for eic in (parties.PDS, parties.MDS)
    }
    for fields, content in traffic.parcels(points):
        name, actor = fields.pop("FILENAME"), senders[fields["SENDER"]]
        receiving.store_request(
            content, file_name=name, metadata=fields, message_id=name, actor=actor, now=timezone.now()
        )


def _portal(lab: Lab, size: int, processes: int) -> Sample:
    lab.restore("received")
    with lab.worker("portal", "--queues", "default,deliveries", "--concurrency", str(processes)) as worker:
        wait_until(last_heartbeat, worker)
        started_at = time.perf_counter()
        processing.wake_all(now=timezone.now())
        wait_until(lambda: not processing.waiting().exists(), worker)
        wait_until(lambda: Handover.unscoped.count() == Message.unscoped.count(), worker)
        sample = Sample(time.perf_counter() - started_at, peak_bytes(worker.pid))
    expect(
        "Accepted with no remark", Receipt.unscoped.filter(state="accepted", stored_findings=[]).count(), size
    )
    expect("Messages in the mailboxes", Handover.unscoped.count(), size)
    return sample


def _trivial(lab: Lab, size: int) -> Sample:
    """The tasks wait in the broker before the clock starts, as the portal's messages do in the database."""
    lab.restore(EMPTY)
    apart(partial(_publish, size))
    with lab.worker(trivial_tasks.__name__, "--concurrency", "1") as worker:
        wait_until(lambda: trivial_tasks.time_of("end"), worker)
        start, end = (trivial_tasks.time_of(name) or 0 for name in ("start", "end"))
        return Sample(end - start, peak_bytes(worker.pid))


def _publish(size: int) -> None:
    trivial_tasks.mark.delay("start")
    for pk in range(size):
        trivial_tasks.trivial.delay(pk)
    trivial_tasks.mark.delay("end")
