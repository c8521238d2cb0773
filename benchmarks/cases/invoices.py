"""Ten-line invoices, from XLSX to the supplier's mailbox."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from django.utils import timezone

import tsvd
from benchmarks import market, traffic, uploads
from benchmarks.baselines import invoices as baseline
from benchmarks.figures import Figure, Sample, growth, memory, timing
from benchmarks.lab import EMPTY, Lab
from benchmarks.measuring import apart, expect, measured
from messages_app.models import Body, Handover
from messages_app.services import delivery
from portal.demo import parties


def run(lab: Lab) -> Iterator[Figure]:
    times = []
    for size, runs in lab.sizes(10_000):
        lab.restore(EMPTY)
        paths = apart(partial(_prepare, lab.folder, size))
        lab.save("registry")
        ways = (partial(_send, paths), partial(baseline.with_calamine_lxml_and_copy, paths, parties.PDS))
        rounds = [[_sample(lab, work, size) for work in ways] for _ in range(runs)]
        ours = timing(f"{size:,} invoices: portal", [each[0] for each in rounds])
        bare = timing(f"{size:,} invoices: calamine + lxml + COPY", [each[1] for each in rounds])
        lab.restore("registry")
        check = partial(uploads.preview, "messages", paths, username="pds")
        preview = timing(f"{size:,} invoices: the page's preview", [measured(check)])
        yield from (ours, bare, preview, memory(ours, preview))
        yield Figure("Time against the baseline", ours.value / bare.value, "×", at_most=3)
        yield Figure("The same, with the preview added", (ours.value + preview.value) / bare.value, "×")
        times.append(ours.value)
    if lab.with_tenfold:
        yield growth(*times)


def _prepare(folder: Path, size: int) -> list[Path]:
    market.add_points(points := list(market.points(size)))
    return traffic.invoice_workbooks(folder, points)


def _send(paths: Sequence[Path]) -> None:
    uploads.commit("messages", paths, username="pds")
    delivery.deliver_all(clock=timezone.now)


def _sample(lab: Lab, work: Callable[[], None], size: int) -> Sample:
    lab.restore("registry")
    sample = measured(work)
    expect("Messages in the mailboxes", Handover.unscoped.count(), size)
    [point] = market.points(1)
    first, meant = tsvd.read(Body.unscoped.get(message__point_eic=point.eic).xml), traffic.invoice_of(point)
    expect("The first invoice's lines", getattr(first, "lines", None), meant.lines)
    expect("Its totals", getattr(first, "totals", None), meant.totals)
    return sample
