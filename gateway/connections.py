"""What calls to other servers have in common."""

import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Event, Timer
from typing import Any

from tsvd import Cause

UNREACHABLE = Cause(
    "partner-unreachable", "999", en="The connection failed: {reason}", sk="Spojenie zlyhalo: {reason}"
)


@contextmanager
def cut_off(connection: Any, seconds: float) -> Iterator[None]:
    """A socket's own timeout starts anew with each byte, so a server that drips could hold it for ever."""
    is_late = Event()
    # A copy outlives the original's being wrapped in TLS.
    with socket.fromfd(connection.fileno(), connection.family, connection.type) as copy:

        def cut() -> None:
            is_late.set()
            with suppress(OSError):
                copy.shutdown(socket.SHUT_RDWR)

        timer = Timer(seconds, cut)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()
            if is_late.is_set():
                raise TimeoutError("timed out")
