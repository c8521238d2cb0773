"""Runs the benchmark's own PostgreSQL and Redis on loopback, and the portal's programs on them."""

import os
import secrets
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path

import psycopg
import redis
from django.db import connections

from drill.programs import HOST, Program, free_port, listens
from drill.stack import Broker, Database

ROOT = Path(__file__).resolve().parent.parent
EMPTY = "empty"


class Lab:
    """``scale`` shrinks every size. The usual size is measured ``runs`` times, and the tenfold one once."""

    def __init__(self, folder: Path, *, scale: float, runs: int, with_tenfold: bool) -> None:
        self.folder, self.scale, self.runs, self.with_tenfold = folder, scale, runs, with_tenfold
        self.data_dir = folder / "data"
        self.data_dir.mkdir(mode=0o700)
        self._database, self._broker = Database(folder), Broker(folder)
        self.services = [self._database.server, self._broker.server]
        self.environment = {
            **{name: text for name, text in os.environ.items() if not name.startswith(("ISFU_", "CELERY_"))},
            # An installed portal has its modules compiled, as the libraries have.
            "PYTHONDONTWRITEBYTECODE": "",
            "DJANGO_SETTINGS_MODULE": "portal.settings",
            "PYTHONPATH": os.pathsep.join((str(ROOT), str(ROOT / "docs" / "examples"))),
            "DATABASE_URL": self._database.url.removesuffix("postgres") + "bench",
            "CELERY_BROKER_URL": self._broker.url,
            "ISFU_DATA_DIR": str(self.data_dir),
            "ISFU_SECRET_KEY": secrets.token_urlsafe(50),
            "ISFU_HTTPS": "false",
            "ISFU_PROXY_SECRET": secrets.token_hex(32),
            "ISFU_LOG_FORMAT": "json",
            "ISFU_LOG_LEVEL": "INFO",
        }

    def start(self) -> None:
        with (self.folder / "postgresql" / "cluster" / "postgresql.conf").open("a") as settings:
            settings.write((ROOT / "deploy" / "postgresql.conf").read_text())
        self._database.server.start()
        self._broker.server.start()
        self._administer("CREATE DATABASE bench")

    def stop(self) -> None:
        self._database.crash()
        self._broker.server.kill()

    def scaled(self, size: int) -> int:
        return max(2, round(size * self.scale))

    def scaled_down(self, limit: int) -> int:
        return min(self.scaled(limit), limit)

    def sizes(self, usual: int) -> list[tuple[int, int]]:
        """Each size with its number of runs."""
        return [(self.scaled(usual), self.runs), (10 * self.scaled(usual), 1)][: 1 + self.with_tenfold]

    def save(self, name: str) -> None:
        """Keeps the database as it is now, with fresh statistics, for ``restore``."""
        with connections["default"].cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")
        self._copy("bench", name)

    def restore(self, name: str) -> None:
        """``EMPTY`` has the participants, their users and keys, and nothing else. The broker is emptied."""
        self._copy(name, "bench")
        with redis.Redis.from_url(self._broker.url) as server:
            server.flushall()

    def _copy(self, source: str, target: str) -> None:
        connections.close_all()
        self._administer(
            f"DROP DATABASE IF EXISTS {target} WITH (FORCE)",
            f"CREATE DATABASE {target} TEMPLATE {source} STRATEGY FILE_COPY",
        )

    def _administer(self, *statements: str) -> None:
        with psycopg.connect(self._database.url, autocommit=True) as connection:
            for statement in statements:
                connection.execute(statement)

    @contextmanager
    def running(self, name: str, module: str, *arguments: str, port: int = 0) -> Iterator[Program]:
        command = [sys.executable, "-m", *module.split(), *arguments]
        environment = self.environment | {"ISFU_CLIENT_CERTIFICATES": "true"}
        program = Program(name=name, command=command, folder=self.folder, environment=environment)
        if port:
            program.is_ready = partial(listens, port)
        try:
            program.start()
            yield program
        finally:
            program.kill()

    def worker(self, application: str, *options: str) -> AbstractContextManager[Program]:
        command = f"celery --app {application} worker --without-gossip --without-mingle"
        return self.running("worker", command, *options)

    @contextmanager
    def web(self, application: str = "portal.wsgi") -> Iterator[tuple[Program, int]]:
        """gunicorn as it is deployed, with its port."""
        port = free_port()
        options = ("--config", str(ROOT / "deploy" / "gunicorn.conf.py"), "--bind", f"{HOST}:{port}")
        with self.running("web", "gunicorn", application, *options, port=port) as program:
            yield program, port
