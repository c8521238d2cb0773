"""One operator's readings and invoices, from SOAP intake to the suppliers' pull, while a clerk works."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle, islice
from statistics import median

from django.db import connection

from benchmarks import market, partners, soap
from benchmarks.deployment import Portal, deployed
from benchmarks.figures import Figure, p95
from benchmarks.lab import Lab
from benchmarks.measuring import apart, expect, peak_bytes, processor_seconds, wait_until
from gateway.models import Receipt
from messages_app.models import Attempt, Batch, Body, Delivery, Message
from participants.models import AuditEntry
from portal.demo import parties
from portal.demo.points import DemoPoint

_AIM = 170
_CLERKS_PAUSE = 0.5
_TABLES = {
    "the XML": (Body,),
    "its index": (Message, Delivery, Attempt, Batch, AuditEntry),
    "receipt": (Receipt,),
}


def run(lab: Lab) -> Iterator[Figure]:
    points = list(market.points(lab.scaled(10_000)))
    market.add_points(points)
    lab.save("registry")
    size = 2 * len(points)
    envelopes = apart(lambda: soap.Caller(parties.PDS).uploads(points))
    with partners.status_endpoint(parties.PDS), deployed(lab) as portal:
        (clerk := partners.Clerk(portal.port, "pds")).log_in()
        pages = cycle(
            (
                "/",
                "/messages/sent/",
                f"/messages/sent/?point={points[0].eic}",
                "/points/",
                f"/points/{points[0].eic}/",
            )
        )
        before = _processor_times(lab, portal)
        started_at, busy = time.perf_counter(), []
        with ThreadPoolExecutor(1) as pool:
            flow = pool.submit(_flow, portal, points, envelopes)
            while not flow.done():
                busy.append(clerk.open(next(pages)))
                time.sleep(_CLERKS_PAUSE)
        pulled = flow.result() - started_at
        wait_until(lambda: not Receipt.unscoped.filter(answer="waiting").exists(), *portal.programs)
        answered = time.perf_counter() - started_at
        after = _processor_times(lab, portal)
        idle = [clerk.open(path) for path in islice(pages, len(busy))]
        peak = max(peak_bytes(each.pid) for each in portal.programs)
    expect("Accepted and answered", Receipt.unscoped.filter(state="accepted", answer="sent").count(), size)
    yield Figure(f"{size:,} messages: until the last is pulled", size / pulled, "/s", peak, at_least=_AIM)
    yield Figure(f"{size:,} messages: until the last APERAK is taken", size / answered, "/s")
    for name, times in (("under that load", busy), ("afterwards", idle)):
        yield Figure(f"Pages {name}: median", 1_000 * median(times), "ms")
        yield Figure(f"Pages {name}: p95", 1_000 * p95(times), "ms")
    for name, seconds in after.items():
        yield Figure(f"Processor time for a message: {name}", 1_000 * (seconds - before[name]) / size, "ms")
    yield from _storage(size)


def _processor_times(lab: Lab, portal: Portal) -> dict[str, float]:
    times = {each.name: processor_seconds(each.pid) for each in (*portal.programs, *lab.services)}
    return times | {"the partners and the clerk": time.process_time()}


def _flow(portal: Portal, points: Sequence[DemoPoint], envelopes: Sequence[bytes]) -> float:
    """Gives the time when the last message was pulled."""
    shares = Counter(point.supplier for point in points)
    with ThreadPoolExecutor(len(shares)) as pool:
        pulls = [pool.submit(partners.pull, portal.port, eic, 2 * count) for eic, count in shares.items()]
        soap.upload_all(portal.port, envelopes)
        expect("Messages pulled", sum(len(each.result()) for each in pulls), len(envelopes))
    return time.perf_counter()


def _storage(size: int) -> Iterator[Figure]:
    """With indexes. The space of the rows' earlier versions is left out, since later rows will take it."""
    total = 0
    with connection.cursor() as cursor:
        for name, models in _TABLES.items():
            tables = [model._meta.db_table for model in models]
            cursor.execute(f"VACUUM FULL {', '.join(tables)}")
            cursor.execute(
                "SELECT sum(pg_total_relation_size(name))::bigint FROM unnest(%s::text[]) name", [tables]
            )
            [used] = cursor.fetchone()
            total += used
            yield Figure(f"Stored for a message: {name}", used / size, "B")
    yield Figure("Stored for a message", total / size, "B")
