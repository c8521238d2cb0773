"""The suppliers' check of a month's invoices, beside ``tsvd.read`` of their XML."""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

from django.utils import timezone

import tsvd
from benchmarks import market, partner_xml, tariff, traffic
from benchmarks.figures import Figure, Sample, growth, processor_time, timing
from benchmarks.lab import EMPTY, Lab
from benchmarks.measuring import apart, expect, measured, peak_bytes, processor_seconds
from core.batches import batched
from core.garbage_collection import collecting_seldom
from messages_app.models import Body, Channel
from messages_app.services import delivery, intake
from messages_app.submissions import Submission
from participants.models import Participant
from portal.demo import parties
from portal.demo.points import DemoPoint
from verification import checking
from verification.models import Check, InvoiceFinding

# The month that is checked. The one before it is in the portal, and has been checked.
_MONTH = tsvd.Period.month_of(traffic.MONTH.end_date)
_POINTS_AT_ONCE = 500
_MOST_RATIO = 2
_MOST_MEMORY_GROWTH = 1.25


def run(lab: Lab) -> Iterator[Figure]:
    results: list[Figure] = []
    for size, runs in lab.sizes(10_000):
        lab.restore(EMPTY)
        apart(partial(_prepare, size))
        lab.save("delivered")
        rounds = [(_sample(lab, size), apart(partial(_read, size))) for _ in range(runs)]
        checks, reads = zip(*rounds, strict=True)
        ours = timing(f"{size:,} invoices: the check", checks)
        read = timing(f"{size:,} invoices: tsvd.read", reads)
        yield from (ours, read)
        yield processor_time("The check's processor time, with PostgreSQL's", checks)
        yield processor_time("That of tsvd.read", reads)
        yield Figure("Time against tsvd.read", ours.value / read.value, "×", at_most=_MOST_RATIO)
        results.append(ours)
    if lab.with_tenfold:
        usual, tenfold = results
        yield growth(usual.value, tenfold.value)
        more = (tenfold.peak_bytes or 0) / (usual.peak_bytes or 1)
        yield Figure("Memory at ten times the size", more, "×", at_most=_MOST_MEMORY_GROWTH)


def _has_terms(point: DemoPoint) -> bool:
    """Half of each supplier's OOM have."""
    return point.serial % 4 in (1, 2)


def _is_overpriced(point: DemoPoint) -> bool:
    """Two OOM in a hundred are: one that the tariff gives away, and one that only its peers do."""
    return point.serial % 100 in (1, 0)


def _prepare(size: int) -> None:
    market.add_points(points := list(market.points(size)))
    tariff.add_terms([point for point in points if _has_terms(point)])
    _deliver(points, traffic.readings_of, traffic.invoice_of)
    _check()
    expect("Findings in the month before", InvoiceFinding.unscoped.count(), 0)
    _deliver(points, _readings_of, _invoice_of)


def _deliver(points: Sequence[DemoPoint], *makers: Callable[[DemoPoint], tsvd.Message]) -> None:
    actor = parties.actor("pds")
    with collecting_seldom():
        for batch in batched(points, _POINTS_AT_ONCE):
            messages = (make(point) for point in batch for make in makers)
            intake.accept(list(map(_as_sent_by_soap, messages)), actor=actor, now=timezone.now())
    delivery.deliver_all(clock=timezone.now)


def _as_sent_by_soap(message: tsvd.Message) -> Submission:
    return Submission(message=message, xml=partner_xml.write(message), channel=Channel.SOAP)


def _head_after(earlier: tsvd.Message) -> dict[str, Any]:
    return {"reference": f"{earlier.reference}-2", "access_ref": f"{earlier.access_ref}-2", "period": _MONTH}


def _readings_of(point: DemoPoint) -> tsvd.Readings:
    earlier = traffic.readings_of(point)
    readings = tuple(
        replace(each, period=_MONTH, opening=each.closing, closing=(each.closing or 0) + each.consumption)
        for each in earlier.readings
    )
    return replace(earlier, readings=readings, **_head_after(earlier))


def _invoice_of(point: DemoPoint) -> tsvd.Invoice:
    earlier = traffic.invoice_of(point)
    first, *others = (replace(line, period=_MONTH) for line in earlier.lines)
    if _is_overpriced(point) and first.quantity and first.price:
        price = 10 * first.price
        first = replace(first, price=price, amount=tsvd.line_amount(first.quantity, price))
    lines = (first, *others)
    return replace(earlier, lines=lines, totals=tsvd.totals_of(lines), **_head_after(earlier))


def _check() -> None:
    for supplier in Participant.objects.filter(eic__in=market.SUPPLIERS):
        checking.catch_up(supplier, now=timezone.now())


def _sample(lab: Lab, size: int) -> Sample:
    lab.restore("delivered")
    database, _broker = lab.services
    before = processor_seconds(database.pid)
    sample = measured(_check)
    in_database = processor_seconds(database.pid) - before
    found = set(InvoiceFinding.unscoped.filter(settled_at=None).values_list("point_eic", "kind", "amount"))
    planted = {(each.eic, Check.PRICE, _excess(each)) for each in market.points(size) if _is_overpriced(each)}
    expect("Findings that were missed or not planted", sorted(found ^ planted)[:5], [])
    return sample._replace(processor_seconds=sample.processor_seconds + in_database)


def _excess(point: DemoPoint) -> Decimal:
    return _invoice_of(point).totals.net - traffic.invoice_of(point).totals.net


def _read(size: int) -> Sample:
    """Times the reading alone: neither fetching the XML nor unpacking it counts."""
    bodies = Body.unscoped.filter(
        message__transaction=tsvd.Code.INVOICE, message__start_date=_MONTH.start_date
    )
    seconds, used, count = 0.0, 0.0, 0
    with collecting_seldom():
        for body in bodies.iterator():
            xml, used_before, started_at = body.xml, time.process_time(), time.perf_counter()
            tsvd.read(xml)
            seconds += time.perf_counter() - started_at
            used += time.process_time() - used_before
            count += 1
    expect("Invoices read", count, size)
    return Sample(seconds, peak_bytes(os.getpid()), used)
