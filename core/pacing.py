"""Throttles repeated calls for the same thing to one a second."""

import logging
import time
from collections.abc import Callable, Hashable
from threading import Lock, Timer

logger = logging.getLogger(__name__)

SECONDS = 1.0

_lock = Lock()
_due_at: dict[Hashable, float] = {}


def paced(key: Hashable, action: Callable[[], object]) -> None:
    """Run ``action`` at most once a second for each ``key``.

    It runs at once after a quiet second, and otherwise when the second is over, unless the process ends
    first.
    """
    with _lock:
        now, last = time.monotonic(), _due_at.get(key, float("-inf"))
        if now < last:
            return
        due_at = _due_at[key] = max(now, last + SECONDS)
    if due_at == now:
        _attempt(action)
    else:
        timer = Timer(due_at - now, _attempt, [action])
        timer.daemon = True
        timer.start()


def _attempt(action: Callable[[], object]) -> None:
    try:
        action()
    except Exception:
        logger.exception("A task could not be sent, and is left to the sweep")
