"""Works off a queue in order: one worker at a time, and ever longer pauses after a failure."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any
from uuid import uuid4

from celery import signature
from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet

from messages_app.models import Lane
from messages_app.services.pacing import paced
from messages_app.transports import RetryLaterError, SendingError
from spreadsheets.leases import LEASE, send_on_commit
from tsvd import Cause

logger = logging.getLogger(__name__)

Clock = Callable[[], datetime]

FIRST_PAUSE, LONGEST_PAUSE = timedelta(seconds=settings.ISFU_SWEEP_SECONDS), timedelta(minutes=30)
# A long queue then gives its worker up, so that the others get theirs.
_TURN = timedelta(seconds=5)
_HEALTHY: dict[str, Any] = {"failures": 0, "next_attempt_at": None, "stored_reason": None}

INTERNAL = Cause(
    "internal-error",
    "999",
    en="The portal met an error of its own. OKTE finds the details in its log.",
    sk="V portáli nastala vnútorná chyba. Podrobnosti nájde OKTE vo svojom protokole.",
)


@dataclass(frozen=True)
class Queue:
    """The queue of one Celery task for one partner. ``key`` is the task's only argument."""

    task: str
    key: str = ""
    # Whether a step is one call to a partner.
    makes_calls: bool = False

    @property
    def _lease(self) -> timedelta:
        """It must outlast a step. It is also how long the queue stands still after its worker dies."""
        return timedelta(seconds=4 * settings.ISFU_CALL_SECONDS) if self.makes_calls else LEASE

    @property
    def name(self) -> str:
        return f"{self.task.rpartition('.')[2]}:{self.key}"

    @property
    def _lane(self) -> QuerySet[Lane]:
        return Lane.unscoped.filter(name=self.name)

    def trouble(self) -> Lane | None:
        return self._lane.filter(failures__gt=0).first()

    def wake(self, *, now: datetime) -> None:
        """Failing partners have a Celery queue of their own, where they cannot hold up the others."""
        lane = self.trouble()
        if lane is None:
            send_on_commit(self.task, self.key, expires=60)
        elif lane.next_attempt_at is None or lane.next_attempt_at <= now:
            send_on_commit(self.task, self.key, expires=60, queue="retries")

    def wake_soon(self) -> None:
        """For work that comes item by item. Waking for each would leave the worker no time for a batch."""

        def send() -> None:
            signature(self.task, args=[self.key]).apply_async(expires=60)

        transaction.on_commit(lambda: paced(self.name, send))

    def forget_failures(self) -> None:
        """For a step that got somewhere before it failed, so that the pauses begin anew."""
        self._lane.update(failures=0)

    def retry_now(self, *, now: datetime) -> None:
        self._lane.update(**_HEALTHY)
        self.wake(now=now)

    def work(self, step: Callable[[], bool], *, clock: Clock) -> bool:
        """``step`` deals with the head of the queue, and gives False if it leaves nothing behind.

        True if this worker had the queue and came to its end.
        """
        started_at, token = clock(), uuid4()
        Lane.unscoped.get_or_create(name=self.name)
        self._lane.filter(
            Q(lease_token=None) | Q(lease_ends_at__lt=started_at),
            Q(next_attempt_at=None) | Q(next_attempt_at__lte=started_at),
        ).update(lease_token=token, lease_ends_at=started_at + self._lease)
        held = self._lane.filter(lease_token=token)
        has_more = went_well = held.exists()
        try:
            while has_more and clock() - started_at < _TURN:
                with named_errors():
                    has_more = step()
                has_more &= bool(held.update(lease_ends_at=clock() + self._lease, **_HEALTHY))
        except SendingError as error:
            failures = (held.values_list("failures", flat=True).first() or 0) + 1
            pause = min(FIRST_PAUSE * 2 ** min(failures - 1, 20), LONGEST_PAUSE)
            held.update(failures=failures, next_attempt_at=clock() + pause, stored_reason=error.stored)
            has_more = went_well = False
        held.update(lease_token=None)
        if has_more:
            self.wake(now=clock())
        return went_well and not has_more


@contextmanager
def named_errors() -> Iterator[None]:
    """An error that nobody foresaw is logged, and tried again like a partner's."""
    try:
        yield
    except SendingError:
        raise
    except Exception as error:
        logger.exception("A queue met an unforeseen error")
        raise RetryLaterError(INTERNAL) from error
