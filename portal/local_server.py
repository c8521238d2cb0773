"""Runs the whole portal on one machine's loopback: the web server, a worker and the scheduler."""

import os
import socket
import sys
import time
from collections.abc import Callable
from datetime import datetime
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from urllib.parse import quote

from django.conf import settings
from django.db import connection
from django.utils import timezone

from portal.health import last_heartbeat
from portal.supervisor import Supervisor

HOST = "127.0.0.1"

_START_SECONDS = 120
_GUNICORN = "-m gunicorn portal.wsgi --workers 2 --threads 4 --graceful-timeout 3 --no-control-socket"
_WORKER = "-m celery --app portal --quiet worker --concurrency 4 --without-gossip --without-mingle"
_SCHEDULER = "-m celery --app portal --quiet beat"


def serve(listener: socket.socket, *, log: Path, on_ready: Callable[[], None]) -> None:
    """Serve until a signal asks to stop. Raises `ProgramEndedError`, or `TimeoutError` if it never starts."""
    started_at = timezone.now()
    deadline = time.monotonic() + _START_SECONDS

    def is_ready() -> bool:
        if time.monotonic() > deadline:
            raise TimeoutError(f"The portal did not answer within {_START_SECONDS} seconds")
        return _worker_has_run(since=started_at) and _is_healthy(port=listener.getsockname()[1])

    with Supervisor(folder=settings.ISFU_DATA_DIR, environment=_environment(), log=log) as supervisor:
        supervisor.start(
            "web server",
            [sys.executable, *_GUNICORN.split(), "--bind", f"fd://{listener.fileno()}"],
            pass_fds=[listener.fileno()],
        )
        supervisor.start("worker", [sys.executable, *_WORKER.split()])
        supervisor.start("scheduler", [sys.executable, *_SCHEDULER.split()])
        if supervisor.watch(until=is_ready):
            connection.close()
            on_ready()
            supervisor.watch()


def _environment() -> dict[str, str]:
    environment = os.environ | {
        "ISFU_HTTPS": "false",
        "ISFU_ALLOWED_HOSTS": f"{HOST},localhost",
        "ISFU_PROXY_COUNT": "0",
        "ISFU_KEY_FILES": ",".join(str(path.resolve()) for path in settings.ISFU_KEY_FILES),
        # The programs run in the data folder, so relative paths must be resolved for them.
        "ISFU_DATA_DIR": str(settings.ISFU_DATA_DIR),
    }
    if settings.ISFU_SCHEMA_DIR:
        environment["ISFU_SCHEMA_DIR"] = str(settings.ISFU_SCHEMA_DIR.resolve())
    if connection.vendor == "sqlite" and environment.get("DATABASE_URL"):
        database = Path(connection.settings_dict["NAME"]).resolve()
        environment["DATABASE_URL"] = f"sqlite:///{quote(str(database))}"
    return environment


def _worker_has_run(*, since: datetime) -> bool:
    """Return whether a worker has recorded a heartbeat since ``since``.

    The health check alone would accept one left by the previous start.
    """
    seen_at = last_heartbeat()
    return seen_at is not None and seen_at >= since


def _is_healthy(*, port: int) -> bool:
    client = HTTPConnection(HOST, port, timeout=2)
    try:
        client.request("GET", "/health/")
        return client.getresponse().status == HTTPStatus.OK
    except (OSError, HTTPException):
        return False
    finally:
        client.close()
