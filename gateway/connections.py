"""What calls to other servers share: a limit on their total time, and the cause for a failed connection."""

import socket
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from threading import Event, Lock, Thread
from typing import Any

from tsvd import Cause

UNREACHABLE = Cause(
    "partner-unreachable", "999", en="The connection failed: {reason}", sk="Spojenie zlyhalo: {reason}"
)


_WATCH_SECONDS = 0.1


class _Watchdog:
    """Runs each alarm when its time is up, in one background thread.

    The thread lives as long as calls follow each other. Starting one would take a quarter of a call's time.
    """

    def __init__(self) -> None:
        self._lock = Lock()
        self._due_at: dict[Callable[[], None], float] = {}
        self._thread: Thread | None = None

    def add(self, alarm: Callable[[], None], seconds: float) -> None:
        with self._lock:
            self._due_at[alarm] = time.monotonic() + seconds
            if self._thread is None or not self._thread.is_alive():
                self._thread = Thread(target=self._watch, daemon=True)
                self._thread.start()

    def remove(self, alarm: Callable[[], None]) -> None:
        """Cancel the alarm. Once this returns, it is not running and never will."""
        with self._lock:
            self._due_at.pop(alarm, None)

    def _watch(self) -> None:
        while True:
            time.sleep(_WATCH_SECONDS)
            with self._lock:
                if not self._due_at:
                    self._thread = None
                    return
                for alarm in [alarm for alarm, due_at in self._due_at.items() if due_at <= time.monotonic()]:
                    del self._due_at[alarm]
                    alarm()


_WATCHDOG = _Watchdog()


@contextmanager
def cut_off(connection: Any, seconds: float) -> Iterator[None]:
    """Shut the socket down and raise ``TimeoutError`` if the block takes longer than ``seconds``.

    A socket's own timeout starts anew with each byte, so a very slow server could hold it for ever.
    """
    is_late = Event()
    # A copy outlives the original's being wrapped in TLS.
    with socket.fromfd(connection.fileno(), connection.family, connection.type) as copy:

        def cut() -> None:
            is_late.set()
            with suppress(OSError):
                copy.shutdown(socket.SHUT_RDWR)

        _WATCHDOG.add(cut, seconds)
        try:
            yield
        finally:
            _WATCHDOG.remove(cut)
            if is_late.is_set():
                raise TimeoutError("timed out")
