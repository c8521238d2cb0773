"""Processes a queue in order: one worker at a time, with ever longer pauses after a failure."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Generic, TypeVar

from celery import signature
from django.conf import settings
from django.db import transaction
from django.db.models import Model, Q, QuerySet

from core import leases
from core.clocks import horizon
from core.dispatch import send_on_commit
from core.pacing import paced

Clock = Callable[[], datetime]

FIRST_PAUSE, LONGEST_PAUSE = timedelta(seconds=settings.ISFU_SWEEP_SECONDS), timedelta(minutes=30)
# After this time a long queue frees its worker, so that the other queues get a turn.
_TURN = timedelta(seconds=5)
_HEALTHY: dict[str, Any] = {"failures": 0, "next_attempt_at": None, "stored_reason": None}

_State = TypeVar("_State", bound=Model)


class StepError(Exception):
    """A step failed, so its queue pauses."""

    @property
    def stored(self) -> dict[str, str]:
        """The reason by language, as it is kept with the queue."""
        return {language: str(self) for language, _name in settings.LANGUAGES}


@dataclass(frozen=True)
class OrderedQueue(ABC, Generic[_State]):
    """The queue of one Celery task for one partner. ``key`` is the task's only argument."""

    task: str
    key: str = ""
    # Whether a step is one call to a partner.
    makes_calls: bool = False

    @abstractmethod
    def states(self) -> QuerySet[_State]:
        """Return the table with a row for each queue: its ``name``, its lease and its failures."""

    @property
    def name(self) -> str:
        return f"{self.task.rpartition('.')[2]}:{self.key}"

    @property
    def _state(self) -> QuerySet[_State]:
        return self.states().filter(name=self.name)

    @property
    def _lease(self) -> timedelta:
        """The lease, which must outlast a step. The queue stands still as long after its worker dies."""
        return timedelta(seconds=4 * settings.ISFU_CALL_SECONDS) if self.makes_calls else leases.LEASE

    def trouble(self) -> _State | None:
        """Return the queue's state if its last step failed."""
        return self._state.filter(failures__gt=0).first()

    def wake(self, *, now: datetime) -> None:
        """Send the task. A failing partner's goes to a Celery queue where it cannot hold up the others."""
        state: Any = self.trouble()
        if state is None:
            send_on_commit(self.task, self.key, expires=60)
        elif not _is_paused(state, now):
            send_on_commit(self.task, self.key, expires=60, queue="retries")

    def wake_soon(self) -> None:
        """Send the task at most once a second, so that items that come one by one make a batch."""

        def send() -> None:
            signature(self.task, args=[self.key]).apply_async(expires=60)

        transaction.on_commit(lambda: paced(self.name, send))

    def forget_failures(self) -> None:
        """Reset the back-off, after a step that made progress before it failed."""
        self._state.update(failures=0)

    def retry_now(self, *, now: datetime) -> None:
        self._state.update(**_HEALTHY)
        self.wake(now=now)

    def work(self, step: Callable[[], bool], *, clock: Clock) -> bool:
        """Run ``step`` for one turn. Return True if this worker had the queue and came to its end.

        ``step`` deals with the head of the queue, and returns False if it leaves nothing behind.
        """
        started_at = clock()
        state: Any = self.states().get_or_create(name=self.name)[0]
        has_rested = Q(next_attempt_at=None) | Q(next_attempt_at__lte=started_at)
        if not _is_paused(state, started_at):
            # Its end may lie ahead, if the clock was set back.
            has_rested |= Q(next_attempt_at=state.next_attempt_at)
        held = leases.acquire(self._state, has_rested, now=started_at, duration=self._lease)
        has_more = went_well = held.exists()
        try:
            while has_more and clock() - started_at < _TURN:
                has_more = step()
                has_more &= leases.renew(held, now=clock(), duration=self._lease, **_HEALTHY)
        except StepError as error:
            failures = (held.values_list("failures", flat=True).first() or 0) + 1
            pause = _pause_after(failures)
            held.update(failures=failures, next_attempt_at=clock() + pause, stored_reason=error.stored)
            has_more = went_well = False
        leases.release(held)
        if has_more:
            self.wake(now=clock())
        return went_well and not has_more


def _pause_after(failures: int) -> timedelta:
    return min(FIRST_PAUSE * (1 << min(max(failures - 1, 0), 20)), LONGEST_PAUSE)


def _is_paused(state: Any, now: datetime) -> bool:
    """Return whether a queue's pause is running. One that a clock set back has made longer is over."""
    ends_at: datetime | None = state.next_attempt_at
    return ends_at is not None and now < ends_at <= horizon(now, _pause_after(state.failures))
