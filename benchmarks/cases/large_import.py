"""Logins, and another operator's messages, while a worker imports 10,000 invoices."""

import time
from collections.abc import Iterator, Sequence
from functools import partial
from statistics import median

from django.utils import timezone

from benchmarks import market, partners, soap, traffic
from benchmarks.deployment import deployed
from benchmarks.figures import Figure
from benchmarks.lab import Lab
from benchmarks.measuring import apart, expect
from portal.demo import parties
from portal.demo.points import DemoPoint
from spreadsheets import services
from spreadsheets.importers import Upload
from spreadsheets.models import Job

_PROBES = 5
# Within a second of the last upload, the worker would be woken only when that second is over.
_PAUSE = 1


def run(lab: Lab) -> Iterator[Figure]:
    size = lab.scaled(10_000)
    points = list(
        market.points(2 * size + 1_000, operators=(parties.PDS, parties.MDS), suppliers=market.SUPPLIERS[:1])
    )
    # The other operator's messages go to a supplier that gets nothing else.
    others = [DemoPoint(each.serial, each.eic, each.operator, parties.SUPPLIER_B) for each in points[1::2]]
    market.add_points([*points[::2], *others])
    [path] = apart(partial(traffic.invoice_workbooks, lab.folder, points[: 2 * size : 2]))
    actor, unused = parties.actor("pds"), iter(others)
    with deployed(lab) as portal:
        probe = partial(_probe, portal.port, unused)
        probe()
        idle, busy = [probe() for _ in range(_PROBES)], []
        uploads = [Upload(path.name, path.read_bytes())]
        job = services.start_import(actor=actor, kind="messages", uploads=uploads, now=timezone.now())
        while job.is_working:
            services.dispatch(job.pk)
            busy.append(probe())
            job.refresh_from_db()
            services.confirm(job, actor=actor, digest=job.digest, skip_invalid=False, now=timezone.now())
            job.refresh_from_db()
    expect("The job's state", job.state, Job.State.DONE)
    yield from _figures("with nothing else", idle)
    yield from _figures("during the import", busy)


def _probe(port: int, points: Iterator[DemoPoint]) -> tuple[float, float]:
    """The seconds of a login, and of a reading and an invoice from their upload to their pull."""
    login = partners.Clerk(port, "dod").log_in()
    envelopes = soap.Caller(parties.MDS).uploads([next(points)])
    started_at = time.perf_counter()
    soap.upload_all(port, envelopes, caller=parties.MDS)
    partners.pull(port, parties.SUPPLIER_B, len(envelopes), pause=0.1)
    seconds = time.perf_counter() - started_at
    time.sleep(_PAUSE)
    return login, seconds


def _figures(when: str, probes: Sequence[tuple[float, float]]) -> Iterator[Figure]:
    for name, times in zip(("A login", "From upload to pull"), zip(*probes, strict=True), strict=True):
        yield Figure(f"{name} {when}: median", median(times), "s")
        yield Figure(f"{name} {when}: longest", max(times), "s")
