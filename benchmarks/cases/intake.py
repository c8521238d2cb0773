"""Signed SOAP uploads, until stored and answered."""

import time
from collections.abc import Iterator

from django.db import connection

from benchmarks import market, soap
from benchmarks.figures import Figure, Sample, growth, rate
from benchmarks.lab import EMPTY, Lab
from benchmarks.measuring import apart, expect, peak_bytes
from gateway.models import Receipt
from portal.demo import parties

_WARMING_POINTS = 2 * soap.CONNECTIONS
_SITES = {"portal.wsgi": Receipt._meta.db_table, "benchmarks.baselines.bare_view": "bare_upload"}


def run(lab: Lab) -> Iterator[Figure]:
    times = []
    for points, runs in lab.sizes(500):
        size = 2 * points
        rounds = [_round(lab, points) for _ in range(runs)]
        ours = rate(f"{size:,} requests: portal", [each[0] for each in rounds], size)
        bare = rate(f"{size:,} requests: bare view", [each[1] for each in rounds], size)
        yield from (
            ours,
            bare,
            Figure("Rate against the bare view", ours.value / bare.value, "×", at_least=0.6),
        )
        times.append(size / ours.value)
    if lab.with_tenfold:
        yield growth(*times)


def _round(lab: Lab, points: int) -> list[Sample]:
    """Both get the very same requests."""
    lab.restore(EMPTY)
    with connection.cursor() as cursor:
        cursor.execute("CREATE TABLE bare_upload (id bigserial PRIMARY KEY, content bytea)")
    envelopes = apart(lambda: soap.Caller(parties.PDS).uploads(market.points(_WARMING_POINTS + points)))
    samples = []
    for application, table in _SITES.items():
        with lab.web(application) as (server, port):
            soap.upload_all(port, envelopes[: 2 * _WARMING_POINTS])
            started_at = time.perf_counter()
            soap.upload_all(port, envelopes[2 * _WARMING_POINTS :])
            samples.append(Sample(time.perf_counter() - started_at, peak_bytes(server.pid)))
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT count(*) FROM {table}")
            expect(f"Rows in {table}", cursor.fetchone(), (len(envelopes),))
    return samples
