"""Runs the portal's processes and services, on loopback ports and in a folder of their own."""

import os
import pwd
import secrets
import shutil
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import psycopg
import redis

from drill.programs import HOST, DrillError, Program, as_user, free_port, listens

# Production waits minutes for a silent worker or partner. The drill has no time for that.
_SHORT_WAITS = {"ISFU_SWEEP_SECONDS": "2", "ISFU_LEASE_SECONDS": "12", "ISFU_CALL_SECONDS": "3"}
_WEB = "gunicorn portal.wsgi --workers 2 --threads 4 --no-control-socket"
_WORKER = "celery --app portal worker --without-gossip --without-mingle"
_PRODUCTION_WORKERS = {
    "worker": "--queues default,deliveries,jobs --concurrency 2",
    "partner-worker": "--queues partners,retries --concurrency 3",
}
_EMBEDDED_WORKERS = {"worker": "--concurrency 4"}


class Database:
    """A PostgreSQL cluster. It refuses to run as root, so there it runs as ``nobody``."""

    def __init__(self, folder: Path) -> None:
        programs, files = _postgresql_programs(), folder / "postgresql"
        port, password = free_port(), secrets.token_hex(16)
        user = pwd.getpwnam("nobody") if os.geteuid() == 0 else None
        self.url = f"postgres://drill:{password}@{HOST}:{port}/postgres"
        files.mkdir(mode=0o700)
        (files / "password").write_text(password)
        if user:
            folder.chmod(0o711)
            for path in (files, files / "password"):
                os.chown(path, user.pw_uid, user.pw_gid)
        options = ["--username=drill", "--auth=scram-sha-256", "--encoding=UTF8", "--no-locale", "--no-sync"]
        made = subprocess.run(
            [programs / "initdb", *options, "--pwfile=password", "cluster"],
            cwd=files,
            capture_output=True,
            text=True,
            **as_user(user),
        )
        if made.returncode:
            raise DrillError(f"initdb failed: {made.stderr}")
        self.server = Program(
            name="postgresql",
            command=[programs / "postgres", "-D", files / "cluster", "-h", HOST, "-p", str(port), "-k", ""],
            folder=folder,
            user=user,
            is_ready=self._answers,
        )

    def _answers(self) -> bool:
        try:
            psycopg.connect(self.url, connect_timeout=5).close()
        except psycopg.OperationalError:
            return False
        return True

    def crash(self) -> None:
        """An immediate shutdown: no checkpoint, so the next start must recover from the log."""
        self.server.kill(signal.SIGQUIT)


class Broker:
    """A Redis that keeps nothing on disk."""

    def __init__(self, folder: Path) -> None:
        program = shutil.which("redis-server")
        if program is None:
            raise DrillError("The drill needs redis-server on PATH, or --embedded.")
        port = free_port()
        self.url = f"redis://{HOST}:{port}/0"
        self.server = Program(
            name="redis",
            command=[program, "--bind", HOST, "--port", str(port), "--save", "", "--appendonly", "no"],
            folder=folder,
            is_ready=partial(listens, port),
        )


class Stack:
    """Embedded, it has SQLite and the filesystem broker instead of ``database`` and ``broker``."""

    def __init__(self, folder: Path, *, is_embedded: bool) -> None:
        self.folder, self.data_dir, port = folder, folder / "data", free_port()
        self.data_dir.mkdir(mode=0o700)
        self.url = f"http://{HOST}:{port}"
        self.database = None if is_embedded else Database(folder)
        self.broker = None if is_embedded else Broker(folder)
        self.environment = {
            **{
                name: value for name, value in os.environ.items() if not name.startswith(("ISFU_", "CELERY_"))
            },
            **_SHORT_WAITS,
            "DJANGO_SETTINGS_MODULE": "portal.settings",
            "DATABASE_URL": self.database.url if self.database else "",
            "CELERY_BROKER_URL": self.broker.url if self.broker else "",
            "ISFU_DATA_DIR": str(self.data_dir),
            "ISFU_SECRET_KEY": secrets.token_urlsafe(50),
            "ISFU_HTTPS": "false",
            "ISFU_MAIL_ADDRESS": "isfu@okte.example",
        }
        self.web = self._python("web", f"{_WEB} --bind {HOST}:{port}")
        self.web.is_ready = partial(listens, port)
        self.workers = [
            self._python(name, f"{_WORKER} --hostname {name} {options}")
            for name, options in (_EMBEDDED_WORKERS if is_embedded else _PRODUCTION_WORKERS).items()
        ]
        self.scheduler = self._python("scheduler", "celery --app portal beat")
        self.services = [each.server for each in (self.database, self.broker) if each]

    def _python(self, name: str, module: str) -> Program:
        command = [sys.executable, "-m", *module.split()]
        return Program(name=name, command=command, folder=self.folder, environment=self.environment)

    def empty_broker(self) -> None:
        if self.broker:
            with redis.Redis.from_url(self.broker.url) as server:
                server.flushall()
        else:
            for task in self.data_dir.glob("broker/*.msg"):
                task.unlink(missing_ok=True)

    def check_alive(self) -> None:
        for program in (self.web, *self.workers, self.scheduler, *self.services):
            program.check_alive()

    def stop(self) -> None:
        for program in (self.web, *self.workers, self.scheduler):
            program.kill()
        if self.database:
            self.database.crash()
        if self.broker:
            self.broker.server.kill()


def _postgresql_programs() -> Path:
    """Debian keeps the server's programs off PATH."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    if found is None:
        raise DrillError("The drill needs PostgreSQL's initdb on PATH, or --embedded.")
    return Path(found).resolve().parent
