"""Assignments, from XLSX to committed."""

from collections.abc import Callable, Iterator
from datetime import timedelta
from functools import partial
from itertools import cycle
from pathlib import Path

from django.utils import timezone

from benchmarks import market, uploads, workbooks
from benchmarks.baselines import assignments as baseline
from benchmarks.figures import Figure, Sample, growth, memory, timing
from benchmarks.lab import EMPTY, Lab
from benchmarks.measuring import apart, expect, measured
from consumers.models import Assignment
from portal.demo import parties

_POINTS_A_CONSUMER = 4


def run(lab: Lab) -> Iterator[Figure]:
    times = []
    for size, runs in lab.sizes(100_000):
        lab.restore(EMPTY)
        paths = apart(partial(_prepare, lab.folder, size))
        lab.save("registry")
        clerk = parties.actor("dod")
        ways = {
            "portal": partial(uploads.commit, "assignments", paths, username="dod"),
            "import-export": partial(baseline.with_import_export, paths, clerk),
            "calamine + COPY": partial(baseline.with_calamine_and_copy, paths, clerk),
        }
        rounds = [[_sample(lab, work, stored=size) for work in ways.values()] for _ in range(runs)]
        ours, stock, bare = (
            timing(f"{size:,} rows: {name}", samples)
            for name, samples in zip(ways, zip(*rounds, strict=True), strict=True)
        )
        check = partial(uploads.preview, "assignments", paths, username="dod")
        preview = timing(f"{size:,} rows: the page's preview", [_sample(lab, check, stored=0)])
        yield from (ours, stock, bare, preview, memory(ours, preview))
        yield Figure("Faster than import-export", stock.value / ours.value, "×", at_least=5)
        yield Figure("The same, with the preview added", stock.value / (ours.value + preview.value), "×")
        yield Figure("Time against calamine + COPY", ours.value / bare.value, "×")
        times.append(ours.value)
    if lab.with_tenfold:
        yield growth(*times)


def _prepare(folder: Path, size: int) -> list[Path]:
    points = list(market.points(size, suppliers=[parties.SUPPLIER_A]))
    market.add_points(points)
    consumers = market.add_consumers(size // _POINTS_A_CONSUMER + 1)
    day = timezone.localdate() + timedelta(days=10)
    rows = zip((each.eic for each in points), cycle(baseline.CATEGORIES), cycle(consumers), cycle([day]))
    return workbooks.write(folder, "assignments", baseline.HEADERS, rows)


def _sample(lab: Lab, work: Callable[[], None], *, stored: int) -> Sample:
    lab.restore("registry")
    sample = measured(work)
    expect("Assignments stored", Assignment.unscoped.exclude(consumer=None).count(), stored)
    return sample
