"""A one-second cache of the database look-ups that authenticate a SOAP caller.

A month's billing is hundreds of requests a second from one account, and looking it up takes longer than
checking its signature. So a block, a revocation or a change of role reaches SOAP calls within a second.
"""

import time
from collections.abc import Callable, Hashable
from functools import lru_cache
from threading import Lock
from typing import Any, TypeVar, cast

from django.db import transaction

SECONDS = 1.0

_ASKING = Lock()
_Answer = TypeVar("_Answer")


def remembered(key: Hashable, look_up: Callable[[], _Answer]) -> _Answer:
    """Return the result of ``look_up``, cached under ``key`` for up to a second.

    Threads share the result, so nobody may change it.
    """
    if not SECONDS:
        return look_up()
    answers = _answers_of(time.monotonic() // SECONDS)
    if key not in answers:
        # Otherwise every thread would ask when a second begins.
        with _ASKING:
            if key not in answers:
                answers[key] = look_up()
    return cast(_Answer, answers[key])


def trust_connection() -> None:
    """Check the database connection once a second, where Django would check it before each request."""
    database = transaction.get_connection()
    remembered(("connection", id(database)), database.close_if_health_check_failed)
    database.health_check_done = True


@lru_cache(maxsize=1)
def _answers_of(_interval: float) -> dict[Hashable, Any]:
    return {}
