"""Turns the portal's figures into named Prometheus metrics."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric

from gateway import keys
from portal.health import last_heartbeat, seconds_since
from portal.metrics import jobs, queues, receipts


@dataclass(frozen=True)
class Collector:
    now: datetime

    def collect(self) -> Iterator[Metric]:
        yield from self._queues()
        yield from self._receipts()
        yield from self._jobs()
        yield GaugeMetricFamily(
            "isfu_heartbeat_age_seconds",
            "Time since a worker last ran the scheduler's heartbeat.",
            seconds_since(last_heartbeat(), now=self.now),
        )
        _state, expires_at = keys.state_of_hub(now=self.now)
        yield GaugeMetricFamily(
            "isfu_hub_certificate_expiry_timestamp_seconds",
            "When the hub's own certificate expires, or 0 if it has no usable key.",
            expires_at.timestamp() if expires_at else 0,
        )

    def _age(self, moment: datetime) -> float:
        return max(0.0, (self.now - moment).total_seconds())

    def _queues(self) -> Iterator[Metric]:
        depth = GaugeMetricFamily("isfu_queue_depth", "Items that wait.", labels=["queue"])
        age = GaugeMetricFamily(
            "isfu_queue_oldest_seconds", "How long the oldest has waited.", labels=["queue"]
        )
        for name, backlog in queues.backlogs().items():
            depth.add_metric([name], backlog.depth)
            if backlog.oldest_at:
                age.add_metric([name], self._age(backlog.oldest_at))
        failing = GaugeMetricFamily(
            "isfu_failing_queues", "Queues that rest after a failure.", labels=["kind"]
        )
        for kind, count in queues.failing().items():
            failing.add_metric([kind], count)
        yield from (depth, age, failing)

    def _receipts(self) -> Iterator[Metric]:
        total = CounterMetricFamily(
            "isfu_receipts", "Messages that came by SOAP or mail, by result.", labels=["channel", "outcome"]
        )
        for labels, count in receipts.totals().items():
            total.add_metric(labels, count)
        yield total

    def _jobs(self) -> Iterator[Metric]:
        times = HistogramMetricFamily(
            "isfu_job_duration_seconds", "A worker's time on an upload or an export.", labels=["kind", "step"]
        )
        total = CounterMetricFamily(
            "isfu_job_runs", "Runs of uploads and exports, by result.", labels=["kind", "step", "outcome"]
        )
        bounds = [*(str(float(bound)) for bound in jobs.BOUNDS), "+Inf"]
        for runs in jobs.runs():
            times.add_metric(
                [runs.kind, runs.step], list(zip(bounds, runs.within, strict=True)), runs.seconds
            )
            for outcome, count in runs.outcomes.items():
                total.add_metric([runs.kind, runs.step, outcome], count)
        yield from (times, total)
