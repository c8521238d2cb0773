"""Runs a real process that can be killed and started again."""

import os
import pwd
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from portal.supervisor import end_with_parent

HOST = "127.0.0.1"

_START_SECONDS = 120


class DrillError(Exception):
    """The drill cannot go on."""


def free_port() -> int:
    with socket.create_server((HOST, 0)) as listener:
        port: int = listener.getsockname()[1]
    return port


def listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


def as_user(user: pwd.struct_passwd | None) -> dict[str, Any]:
    """Options for ``subprocess``."""
    return {"user": user.pw_uid, "group": user.pw_gid, "extra_groups": []} if user else {}


@dataclass(kw_only=True)
class Program:
    """Start it from the main thread: it ends with the thread that started it."""

    name: str
    command: Sequence[str | Path]
    folder: Path
    environment: Mapping[str, str] | None = None
    user: pwd.struct_passwd | None = None
    is_ready: Callable[[], bool] = field(default=lambda: True)
    _process: subprocess.Popen[bytes] | None = None

    @property
    def log(self) -> Path:
        return self.folder / f"{self.name}.log"

    @property
    def pid(self) -> int:
        if self._process is None:
            raise DrillError(f"{self.name} is not running.")
        return self._process.pid

    def start(self) -> None:
        with self.log.open("ab") as log:
            self._process = subprocess.Popen(
                self.command,
                cwd=self.folder,
                env=self.environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                preexec_fn=end_with_parent,
                **as_user(self.user),
            )
        deadline = time.monotonic() + _START_SECONDS
        while not self.is_ready():
            self.check_alive()
            if time.monotonic() > deadline:
                raise DrillError(f"{self.name} did not start; see {self.log}")
            time.sleep(0.1)

    def check_alive(self) -> None:
        if self._process and self._process.poll() is not None:
            raise DrillError(f"{self.name} ended by itself; see {self.log}")

    def kill(self, how: signal.Signals = signal.SIGKILL) -> None:
        """With its children."""
        if self._process:
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, how)
            self._process.wait()
            self._process = None
