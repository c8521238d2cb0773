"""How long the drill waits for the portal to get over a fault."""

import time
from collections.abc import Iterator
from threading import Event

from drill.programs import DrillError

_POLL_SECONDS = 0.2


class Patience:
    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self.is_over = Event()

    def tries(self, what: str) -> Iterator[int]:
        """Counts from 0, with a pause between tries. Raises ``DrillError`` when the time is up."""
        deadline, number = time.monotonic() + self.seconds, 0
        while time.monotonic() < deadline:
            yield number
            number += 1
            if self.is_over.wait(_POLL_SECONDS):
                break
        raise DrillError(f"Gave up waiting for {what}.")
