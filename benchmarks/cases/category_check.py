"""The category check of the whole registry to CSV, beside COPY TO of the same query."""

import hashlib
from collections.abc import Iterator
from datetime import date
from functools import partial
from pathlib import Path

from django.utils import timezone

from benchmarks import country
from benchmarks.baselines import category_copy
from benchmarks.figures import Figure, growth, timing
from benchmarks.lab import EMPTY, Lab
from benchmarks.measuring import apart, expect, measured
from portal.demo import parties
from spreadsheets.exports import services as exports
from spreadsheets.models import Export

_MOST_RATIO = 3
# Of the peak at ten times the size to the usual one.
_FLAT = 1.2


def run(lab: Lab) -> Iterator[Figure]:
    day, path, figures = timezone.localdate(), lab.folder / "category-check.csv", []
    for size, runs in lab.sizes(100_000):
        lab.restore(EMPTY)
        apart(partial(country.add_registry, size))
        copies, jobs = [], []
        for _ in range(runs):
            copies.append(measured(partial(category_copy.write, path, day=day)))
            jobs.append(measured(partial(_work, apart(partial(_order, day)))))
        expect("The export's state, rows and digest", apart(_exported), ("done", size, _digest_of(path)))
        baseline, portal = timing(f"COPY TO, {size:,} OOM", copies), timing(f"Export, {size:,} OOM", jobs)
        yield from (baseline, portal)
        yield Figure("Times the baseline's time", portal.value / baseline.value, "×", at_most=_MOST_RATIO)
        figures.append(portal)
    path.unlink()
    if lab.with_tenfold:
        usual, tenfold = figures
        yield growth(usual.value, tenfold.value)
        memory = (tenfold.peak_bytes or 0) / (usual.peak_bytes or 1)
        yield Figure("Memory at ten times the size", memory, "×", at_most=_FLAT)


def _order(day: date) -> int:
    return exports.start(
        actor=parties.actor("okte"),
        kind="category-check",
        parameters={"day": day.isoformat()},
        description="",
        suffix="csv",
        now=timezone.now(),
    ).pk


def _work(export_id: int) -> None:
    """The worker's whole task, until the file is stored for download."""
    exports.run(export_id, now=timezone.now())


def _exported() -> tuple[str, int, str]:
    """The digest is of the rows as COPY writes them: with no header, and with bare line feeds."""
    export, digest = Export.unscoped.latest("pk"), hashlib.sha256()
    for index, part in enumerate(export.parts.order_by("pk").iterator(chunk_size=1)):
        content = bytes(part.content).replace(b"\r", b"")
        digest.update(content if index else content.partition(b"\n")[2])
    return export.state, export.row_count, digest.hexdigest()


def _digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
