"""A pytest plugin that runs the real `isfu demo`, with state of its own, as a separate process."""

import os
import re
import secrets
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest
import redis

from tests.requirements import unavailable

ISFU = Path(sys.executable).with_name("isfu")
PATIENCE_SECONDS = 180


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := condition()):
        if time.monotonic() > deadline:
            pytest.fail(f"gave up waiting for {what}")
        time.sleep(0.1)
    return result


class Installation:
    """The `isfu` command as an operator has it: default settings, and an empty folder to work in."""

    def __init__(self, folder, **variables):
        self.data_dir = folder / "data"
        self.work_dir = folder / "work"
        self.work_dir.mkdir()
        self.environment = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("ISFU_", "DJANGO_", "CELERY_", "DATABASE_URL"))
        } | {"ISFU_DATA_DIR": str(self.data_dir), **variables}

    def run(self, *arguments, **variables):
        """Run `isfu` to its end and return the `CompletedProcess`, with its output as text."""
        return self._run([ISFU, *arguments], variables)

    def run_python(self, code, **variables):
        return self._run([sys.executable, "-c", code], variables)

    def _run(self, command, variables):
        return subprocess.run(
            command,
            cwd=self.work_dir,
            env=self.environment | variables,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=PATIENCE_SECONDS,
        )


class Demo(Installation):
    """Once started, it has a `url` (no closing slash), a `password` and a `process`."""

    process = None

    def start(self, *, port=0, **variables):
        environment = self.environment | variables
        with self._output_file.open("w") as output:
            self.process = subprocess.Popen(
                [ISFU, "demo", "--port", str(port)],
                cwd=self.work_dir,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
            )
        wait_for(lambda: "Ctrl+C" in self.output or self.process.poll() is not None, "the demo to start")
        if self.process.poll() is not None:
            pytest.fail(f"The demo did not start:\n{self.output}", pytrace=False)
        self.url = re.search(r"http://127\.0\.0\.1:\d+", self.output)[0]
        self.password = environment.get("ISFU_DEMO_PASSWORD") or re.search("Password: (.+)", self.output)[1]

    def stop(self, signal_number=signal.SIGTERM):
        """Send the signal and return the exit status."""
        self.process.send_signal(signal_number)
        return self.process.wait(timeout=PATIENCE_SECONDS)

    @property
    def output(self):
        return self._output_file.read_text()

    @property
    def log(self):
        """What the web server, the worker and the scheduler have written."""
        return (self.data_dir / "demo.log").read_text()

    @property
    def _output_file(self):
        return self.data_dir.with_name("output.txt")


@contextmanager
def throwaway_demo(folder):
    """A demo that is not started yet, on the same kind of database and broker as this test run."""
    name = f"isfu_demo_{secrets.token_hex(6)}"
    with ExitStack() as stack:
        variables = {}
        if (url := os.environ.get("DATABASE_URL", "")).startswith("postgres"):
            variables["DATABASE_URL"] = stack.enter_context(_postgres_database(url, name))
        if (url := os.environ.get("CELERY_BROKER_URL", "")).startswith("redis"):
            variables["CELERY_BROKER_URL"] = url
            variables["ISFU_BROKER_PREFIX"] = stack.enter_context(_redis_prefix(url, f"{name}:"))
        demo = Demo(folder, **variables)
        try:
            yield demo
        finally:
            if demo.process:
                demo.stop()


@contextmanager
def _postgres_database(url, name):
    try:
        server = psycopg.connect(url, autocommit=True)
    except psycopg.OperationalError:
        unavailable("the PostgreSQL of DATABASE_URL")
    with server:
        server.execute(f"CREATE DATABASE {name}")
        parts = urlsplit(url)
        try:
            yield f"{parts.scheme}://{parts.netloc}/{name}?{parts.query}"
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def _redis_prefix(url, prefix):
    with redis.Redis.from_url(url) as server:
        try:
            server.ping()
        except redis.ConnectionError:
            unavailable("the Redis of CELERY_BROKER_URL")
        try:
            yield prefix
        finally:
            for key in server.scan_iter(f"{prefix}*"):
                server.delete(key)


@pytest.fixture(scope="session", autouse=True)
def _forget_tasks_published_by_tests():
    """No worker takes them, so they would stay in Redis for ever."""
    if (url := os.environ.get("CELERY_BROKER_URL", "")).startswith("redis"):
        with _redis_prefix(url, os.environ["ISFU_BROKER_PREFIX"]):
            yield
    else:
        yield


@pytest.fixture
def installation(tmp_path):
    """`isfu` on the embedded set-up, with no data folder yet."""
    return Installation(tmp_path)


@pytest.fixture(scope="session")
def live_demo(tmp_path_factory):
    """One running demo for the whole test run. What a test sends stays there for the next."""
    with throwaway_demo(tmp_path_factory.mktemp("live-demo")) as demo:
        demo.start()
        yield demo
