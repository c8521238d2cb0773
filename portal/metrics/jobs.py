"""Times a worker's runs of uploads and exports.

A job's own timestamps will not do, since they include the wait for the clerk.
"""

import time
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, product
from typing import Any

from django.conf import settings

from portal.metrics import tallies
from spreadsheets.models import Export, Job

# Stored counts go by position, so other bounds need another name for the tally.
BOUNDS = (0.5, 2, 10, 30, 60, 120, 300, 900)
_TALLY = "jobs"
_MODELS: dict[str, type[Job] | type[Export]] = {
    "spreadsheets.tasks.run_job": Job,
    "spreadsheets.tasks.run_export": Export,
}
_STEPS: dict[str, str] = {Job.State.CHECKING: "check", Job.State.APPLYING: "write"}
_EXPORT = "export"
_OUTCOMES: dict[str, str] = {Job.State.FAILED: "failed", Job.State.REFUSED: "refused"}
_OK = "ok"


@dataclass(frozen=True)
class _Start:
    state: str
    at: float


@dataclass(frozen=True, kw_only=True)
class Runs:
    kind: str
    step: str
    # How many took at most each of ``BOUNDS``, and then how many there were.
    within: list[int]
    seconds: float
    outcomes: dict[str, int]


_started: dict[str, _Start] = {}


def note_start(*, task: Any, task_id: str, args: Sequence[int], **_signal: Any) -> None:
    """Start timing a task that runs an upload or an export.

    A task may come twice. The copy finds its job finished or held by another worker, and is not timed.
    """
    if model := _MODELS.get(task.name):
        free = model.unscoped.filter(pk=args[0], state__in=model.WORKING, lease_token=None)
        if state := free.values_list("state", flat=True).first():
            _started[task_id] = _Start(state, time.monotonic())


def note_end(*, task: Any, task_id: str, args: Sequence[int], **_signal: Any) -> None:
    if start := _started.pop(task_id, None):
        ended = _MODELS[task.name].unscoped.filter(pk=args[0]).exclude(state=start.state)
        for kind, state in ended.values_list("kind", "state"):
            step, outcome = _STEPS.get(start.state, _EXPORT), _OUTCOMES.get(state, _OK)
            record(kind=kind, step=step, outcome=outcome, seconds=time.monotonic() - start.at)


def record(*, kind: str, step: str, outcome: str, seconds: float) -> None:
    with tallies.changing(_TALLY) as tally:
        totals = tally.setdefault(f"{kind} {step}", _nothing())
        totals["counts"][bisect_left(BOUNDS, seconds)] += 1
        totals["seconds"] += seconds
        totals["outcomes"][outcome] += 1


def runs() -> Iterator[Runs]:
    """Yield the totals of every kind and step, even before its first run."""
    tally = tallies.read(_TALLY)
    for kind, step in (
        *product(settings.ISFU_IMPORTERS, _STEPS.values()),
        *product(settings.ISFU_EXPORTERS, [_EXPORT]),
    ):
        totals = tally.get(f"{kind} {step}") or _nothing()
        within = list(accumulate(totals["counts"]))
        yield Runs(
            kind=kind, step=step, within=within, seconds=totals["seconds"], outcomes=totals["outcomes"]
        )


def _nothing() -> dict[str, Any]:
    outcomes = dict.fromkeys([_OK, *_OUTCOMES.values()], 0)
    return {"counts": [0] * (len(BOUNDS) + 1), "seconds": 0.0, "outcomes": outcomes}
