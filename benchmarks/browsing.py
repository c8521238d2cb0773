"""Opens the same pages with 10,000 messages and OOM and with 1,000,000, and compares their times."""

import gc
import os
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

import lxml.html
from django.db import connections
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from benchmarks import country
from benchmarks.figures import MEGABYTE, Figure, p95, timing
from benchmarks.lab import EMPTY, Lab
from benchmarks.measuring import apart, expect, measured, peak_bytes
from benchmarks.visits import Visit
from participants.models import User
from portal.demo import parties
from reports import gap_counts

_SMALL, _LARGE = 10_000, 1_000_000
# With fewer, some searches would have nothing to find.
_FEWEST = 1_000
_SMALL_DATABASE = "small_country"
_MOST_RATIO = 2
# A page is opened this often for each run, but a slow one only until the seconds are up.
_REQUESTS, _SECONDS = 5, 3
_ROWS = "//table[contains(@class, 'list') or @id='result_list']/tbody/tr[not(td[@class='empty'])]"

_Visits = Callable[[], list[Visit]]


@dataclass
class _Timing:
    queries: int
    rows: int
    seconds: list[float] = field(default_factory=list)


class _Site:
    """The portal on one database, through all its middleware. A web server would only flatter the ratio."""

    def __init__(self, visits: _Visits, database: str | None = None) -> None:
        self._connection = connections["default"].copy()
        if database:
            self._connection.settings_dict["NAME"] = database
        self._clients: dict[str, Client] = {}
        connections["default"] = self._connection
        self.visits = visits()

    def first_look(self, visit: Visit) -> _Timing:
        connections["default"] = self._connection
        if visit.username not in self._clients:
            self._clients[visit.username] = Client(headers={"host": "localhost"})
            self._clients[visit.username].force_login(User.objects.get(username=visit.username))
        response = self._clients[visit.username].get(visit.url)
        expect(f"The status of {visit.url}", response.status_code, 200)
        page = lxml.html.fromstring(response.content + b"<p>")
        rows = len(page.find_class("invoice-finding") or page.xpath(_ROWS))
        if visit.finds is not None:
            expect(f"Rows at {visit.url} for {visit.username}", bool(rows), visit.finds)
        with CaptureQueriesContext(self._connection) as queries:
            self.seconds_for(visit)
        return _Timing(len(queries), rows)

    def seconds_for(self, visit: Visit) -> float:
        connections["default"] = self._connection
        started_at = time.perf_counter()
        self._clients[visit.username].get(visit.url)
        return time.perf_counter() - started_at


def compare_sizes(lab: Lab, visits: _Visits) -> Iterator[Figure]:
    sizes = [max(_FEWEST, lab.scaled(size)) for size in (_SMALL, _LARGE)]
    yield _load(sizes[0])
    lab.save(_SMALL_DATABASE)
    lab.restore(EMPTY)
    yield _load(sizes[1])
    # A run in miniature only shows that the case works.
    pages, peak = apart(partial(_browse, visits, min(_REQUESTS * lab.runs, lab.scaled(1_000))))
    for name, (small, large) in pages.items():
        yield _compared(name, small, large)
    # Each page counts alike, although a slow one was opened less often.
    overall = [p95([p95(pair[index].seconds) for pair in pages.values()]) for index in (0, 1)]
    for size, seconds in zip(sizes, overall, strict=True):
        yield Figure(f"p95 of the {len(pages)} pages' p95 with {size:,}", seconds * 1000, "ms")
    yield Figure("Ratio", overall[1] / overall[0], "×", at_most=_MOST_RATIO)
    differing = sum(small.queries != large.queries for small, large in pages.values())
    yield Figure("Pages whose number of queries (q) differs", differing, at_most=0)
    yield Figure("Peak memory of the process that served both sizes", peak / MEGABYTE, "MB")


def _load(size: int) -> Figure:
    apart(partial(country.add_registry, size))
    apart(partial(country.add_traffic, size))
    return timing(f"A worker counts the gaps for the home pages, {size:,}", [measured(_count_gaps)])


def _count_gaps() -> None:
    for username in ("pds", "dod", "dod-b", country.SMALL_SUPPLIERS_CLERK, "okte"):
        gap_counts.remember(parties.actor(username), now=timezone.now())


def _browse(visits: _Visits, requests: int) -> tuple[dict[str, tuple[_Timing, _Timing]], int]:
    """The sizes take turns request by request, so that a busy moment of the machine slows both."""
    large_site, small_site = _Site(visits), _Site(visits, _SMALL_DATABASE)
    pages = {}
    for few, many in zip(small_site.visits, large_site.visits, strict=True):
        small, large = small_site.first_look(few), large_site.first_look(many)
        # A full collection takes longer than a page, and would strike pages at random.
        gc.collect()
        gc.freeze()
        while len(large.seconds) < requests and sum(large.seconds) < _SECONDS:
            small.seconds.append(small_site.seconds_for(few))
            large.seconds.append(large_site.seconds_for(many))
        pages[f"{few.username}, {few.title}"] = small, large
    return pages, peak_bytes(os.getpid())


def _compared(name: str, small: _Timing, large: _Timing) -> Figure:
    """A search may find more in more data, and showing rows takes time too."""
    before, after = p95(small.seconds), p95(large.seconds)
    remarks = [f"{before * 1000:.0f}→{after * 1000:.0f} ms", f"{small.queries}→{large.queries} q"]
    remarks += [f"{small.rows}→{large.rows} rows"] if small.rows != large.rows else []
    return Figure(f"{name}: {', '.join(remarks)}", after / before, "×", at_most=_MOST_RATIO)
