"""The scheduler of the periodic tasks."""

import logging
from datetime import UTC, timedelta
from typing import Any

from celery import beat
from django.utils import timezone

logger = logging.getLogger(__name__)


class Scheduler(beat.Scheduler):
    """Celery's scheduler, which here keeps its intervals when the clock is set back.

    Celery's own would send nothing until the clock reaches the time of each task's last run again.
    """

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._ticked_at = timezone.now()

    def tick(self, *args: Any, **kwargs: Any) -> float:
        now = timezone.now()
        if now < self._ticked_at:
            self._move_back(self._ticked_at - now)
        self._ticked_at = now
        return super().tick(*args, **kwargs)

    def _move_back(self, step: timedelta) -> None:
        logger.warning("The clock was set back", extra={"seconds": round(step.total_seconds())})
        for entry in self.schedule.values():
            if entry.last_run_at:
                entry.last_run_at = entry.last_run_at.astimezone(UTC) - step
        self.populate_heap()
