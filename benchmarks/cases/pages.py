"""Lists, searches, details and home pages with 1,000,000 messages and OOM, beside those with 10,000."""

import gc
import time
from collections.abc import Iterator
from functools import cache, partial
from typing import NamedTuple

import lxml.html
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from benchmarks import country
from benchmarks.figures import Figure, p95, timing
from benchmarks.lab import EMPTY, Lab
from benchmarks.measuring import apart, expect, measured, peak_bytes
from benchmarks.visits import Visit, visits
from participants.models import User
from portal.demo import parties
from reports import gap_counts

_SMALL, _LARGE = 10_000, 1_000_000
# With fewer, a small supplier would have nothing to list.
_FEWEST = 1_000
_MOST_RATIO = 2
# A page is opened this often for each run, but a slow one only until the seconds are up.
_REQUESTS, _SECONDS = 5, 0.5
_ROWS = "//table[contains(@class, 'list') or @id='result_list']/tbody/tr[not(td[@class='empty'])]"


class _Timing(NamedTuple):
    seconds: list[float]
    queries: int


def run(lab: Lab) -> Iterator[Figure]:
    sizes = [max(_FEWEST, lab.scaled(size)) for size in (_SMALL, _LARGE)]
    results = []
    for size in sizes:
        lab.restore(EMPTY)
        apart(partial(country.add_registry, size))
        apart(partial(country.add_traffic, size))
        yield timing(f"A worker counts the gaps for the home pages, {size:,}", [measured(_count_gaps)])
        results.append(apart(partial(_browse, lab.runs)))
    (small, small_peak), (large, large_peak) = results
    for name, few in small.items():
        many = large[name]
        before, after = p95(few.seconds), p95(many.seconds)
        remark = f"{before * 1000:.0f} → {after * 1000:.0f} ms, {few.queries} → {many.queries} q"
        yield Figure(f"{name}: {remark}", after / before, "×", at_most=_MOST_RATIO)
    overall = [_p95_of_all(timings) for timings in (small, large)]
    for size, seconds, peak in zip(sizes, overall, (small_peak, large_peak), strict=True):
        yield Figure(f"p95 of all {len(small)} pages with {size:,}", seconds * 1000, "ms", peak_bytes=peak)
    yield Figure("Ratio", overall[1] / overall[0], "×", at_most=_MOST_RATIO)
    differing = sum(small[name].queries != large[name].queries for name in small)
    yield Figure("Pages whose number of queries (q) differs", differing, at_most=0)


def _p95_of_all(timings: dict[str, _Timing]) -> float:
    """Each page counts alike, although a slow one was opened less often."""
    return p95([p95(each.seconds) for each in timings.values()])


def _count_gaps() -> None:
    for username in ("pds", "dod", "dod-b", country.SMALL_SUPPLIERS_CLERK, "okte"):
        gap_counts.remember(parties.actor(username), now=timezone.now())


def _browse(runs: int) -> tuple[dict[str, _Timing], int]:
    timings = {f"{visit.username}, {visit.title}": _timed(visit, runs) for visit in visits()}
    return timings, peak_bytes("self")


@cache
def _client(username: str) -> Client:
    client = Client(headers={"host": "localhost"})
    client.force_login(User.objects.get(username=username))
    return client


def _timed(visit: Visit, runs: int) -> _Timing:
    """Through all the middleware, but with no web server, whose share would only flatter the ratio."""
    client = _client(visit.username)
    response = client.get(visit.url)
    expect(f"The status of {visit.url}", response.status_code, 200)
    if visit.finds is not None:
        rows = lxml.html.fromstring(response.content).xpath(_ROWS)
        expect(f"Rows at {visit.url} for {visit.username}", bool(rows), visit.finds)
    with CaptureQueriesContext(connection) as queries:
        client.get(visit.url)
    count = len(queries)
    # A full collection takes longer than a page, and would strike pages at random.
    gc.collect()
    gc.freeze()
    seconds: list[float] = []
    while len(seconds) < _REQUESTS * runs and sum(seconds) < _SECONDS * runs:
        started_at = time.perf_counter()
        client.get(visit.url)
        seconds.append(time.perf_counter() - started_at)
    return _Timing(seconds, count)
