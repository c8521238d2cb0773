"""Runs a few programs as one: they start together, and none outlives the others or its parent."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 8
_PR_SET_PDEATHSIG = 1


class ProgramEndedError(Exception):
    def __init__(self, *, name: str, status: int) -> None:
        how = f"was ended by signal {-status}" if status < 0 else f"ended with status {status}"
        super().__init__(f"The {name} {how}")


class Supervisor:
    """A context manager that starts and watches programs. Leaving it, for whatever reason, stops them all."""

    def __init__(self, *, folder: Path, environment: Mapping[str, str], log: Path) -> None:
        self._folder = folder
        self._environment = environment
        self._log = log
        self._programs: dict[str, subprocess.Popen[bytes]] = {}
        self._asked_to_stop = False

    def __enter__(self) -> Self:
        self._log.write_bytes(b"")
        self._former_handlers = {number: signal.signal(number, self._ask_to_stop) for number in STOP_SIGNALS}
        return self

    def __exit__(self, *_exception: object) -> None:
        self._stop_all()
        for number, handler in self._former_handlers.items():
            signal.signal(number, handler)

    def start(self, name: str, command: Sequence[str], *, pass_fds: Sequence[int] = ()) -> None:
        with self._log.open("ab") as log:
            self._programs[name] = subprocess.Popen(  # noqa: S603 (no shell, and the caller's own command)
                command,
                cwd=self._folder,
                env=self._environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                pass_fds=pass_fds,
                # In a group of its own it misses the terminal's Ctrl+C, and can be killed with its children.
                start_new_session=True,
                preexec_fn=end_with_parent,
            )

    def watch(self, *, until: Callable[[], bool] = lambda: False) -> bool:
        """Wait until the condition holds (True) or a signal asks to stop (False)."""
        while not self._asked_to_stop:
            for name, program in self._programs.items():
                if (status := program.poll()) is not None:
                    raise ProgramEndedError(name=name, status=status)
            if until():
                return True
            time.sleep(_POLL_SECONDS)
        return False

    def _ask_to_stop(self, *_signal: Any) -> None:
        self._asked_to_stop = True

    def _stop_all(self) -> None:
        for program in self._programs.values():
            program.terminate()
        deadline = time.monotonic() + _GRACE_SECONDS
        for program in self._programs.values():
            with suppress(subprocess.TimeoutExpired):
                program.wait(timeout=max(0, deadline - time.monotonic()))
            # Even a program that has ended may have left children behind.
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(program.pid, signal.SIGKILL)
            program.wait()


def end_with_parent() -> None:
    """Have this process terminated when its parent ends.

    That covers a parent that is killed outright and so cannot stop anything. Only Linux offers it.
    """
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
