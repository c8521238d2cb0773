"""A month's billing run, beside the upload of the same invoices as a workbook."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import partial
from pathlib import Path

from django.db.models import Sum
from django.utils import timezone

import tsvd
from benchmarks import market, tariff, traffic, uploads
from benchmarks.figures import Figure, Sample, growth, memory, processor_time, timing
from benchmarks.lab import EMPTY, Lab
from benchmarks.measuring import apart, expect, measured
from billing.runs.services import create_run
from core import bulk
from core.batches import batched
from messages_app import charges
from messages_app.models import Channel, Handover, Message
from messages_app.services import delivery, intake
from messages_app.submissions import Submission
from portal.demo import parties
from portal.demo.points import DemoPoint
from spreadsheets import runner
from spreadsheets.models import Job
from tariffs.models import MeterRegister

_READINGS_AT_ONCE = 1_000


def run(lab: Lab) -> Iterator[Figure]:
    times = []
    for size, runs in lab.sizes(10_000):
        lab.restore(EMPTY)
        paths, total = apart(partial(_prepare, lab.folder, size))
        lab.save("read")
        ways = (_bill, partial(_upload, paths))
        rounds = [[_sample(lab, work, size, total) for work in ways] for _ in range(runs)]
        billings, uploadings = zip(*rounds, strict=True)
        ours = timing(f"{size:,} OOM: the run", billings)
        uploaded = timing(f"{size:,} OOM: the same invoices as a workbook", uploadings)
        yield from (ours, uploaded, memory(ours))
        yield processor_time("The run's processor time, without PostgreSQL's", billings)
        yield processor_time("The workbook's", uploadings)
        yield Figure("Time against the workbook", ours.value / uploaded.value, "×", at_most=1.5)
        times.append(ours.value)
    if lab.with_tenfold:
        yield growth(*times)


def _prepare(folder: Path, size: int) -> tuple[list[Path], Decimal]:
    """Gives the workbooks and their amount. Both ways start with the readings sent and delivered."""
    market.add_points(points := list(market.points(size)))
    tariff.add_terms(points)
    _add_meters(points)
    actor = parties.actor("pds")
    for batch in batched(map(traffic.readings_of, points), _READINGS_AT_ONCE):
        submissions = [Submission(message=each, channel=Channel.WORKBOOK) for each in batch]
        intake.accept(submissions, actor=actor, now=timezone.now())
    delivery.deliver_all(clock=timezone.now)
    total = sum((traffic.invoice_of(point).totals.net for point in points), Decimal(0))
    return traffic.invoice_workbooks(folder, points), total


def _add_meters(points: Sequence[DemoPoint]) -> None:
    rows = (
        (point.serial, each.meter, each.register, each.unit, each.period.start_date, each.opening)
        for point in points
        for each in traffic.readings_of(point).readings
    )
    bulk.insert(MeterRegister, ("point_id", "meter", "register", "unit", "start_date", "opening"), rows)


def _bill() -> None:
    """As ``isfu bill`` does."""
    actor = parties.actor("pds")
    runner.run_to_end(job := create_run(actor, traffic.MONTH, now=timezone.now()), actor=actor)
    uploads.expect_clean(job, Job.State.DONE)
    delivery.deliver_all(clock=timezone.now)


def _upload(paths: Sequence[Path]) -> None:
    uploads.commit("messages", paths, username="pds")
    delivery.deliver_all(clock=timezone.now)


def _sample(lab: Lab, work: Callable[[], None], size: int, total: Decimal) -> Sample:
    lab.restore("read")
    sample = measured(work)
    expect("Messages in the mailboxes", Handover.unscoped.count(), 2 * size)
    invoices = Message.unscoped.filter(transaction=tsvd.Code.INVOICE)
    expect("The invoices' amount", invoices.aggregate(total=Sum("net_amount"))["total"], total)
    [point] = market.points(1)
    first = invoices.get(point_eic=point.eic).body.read()
    lines = charges.priced_lines(first) if isinstance(first, tsvd.Invoice) else []
    expect("The first invoice's lines", tuple(lines), traffic.invoice_of(point).lines)
    return sample
