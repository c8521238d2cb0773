"""Baseline: stock Celery, with a task that does nothing."""

import os
import time
from typing import Any

from celery import Celery
from redis import Redis

app = Celery("trivial", broker=os.environ["CELERY_BROKER_URL"], fixups=[], set_as_current=False)
app.conf.task_ignore_result = True
_marks = Redis.from_url(os.environ["CELERY_BROKER_URL"])


@app.task(name="trivial", shared=False)
def trivial(message_id: int) -> None:
    pass


@app.task(name="mark", shared=False)
def mark(name: str) -> None:
    _marks.set(name, time.monotonic())


def time_of(name: str) -> float | None:
    """When the worker reached the mark."""
    stored: Any = _marks.get(name)
    return stored and float(stored)
