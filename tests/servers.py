"""Real servers on loopback, started for a test and ended with it."""

import socket
import subprocess
from contextlib import contextmanager

import pytest

from tests.live import PATIENCE_SECONDS, wait_for


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def running(command, *, port, log, **options):
    def is_up():
        if process.poll() is not None:
            pytest.fail(f"{command[0]} did not start:\n{log.read_text()}", pytrace=False)
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with log.open("a") as output:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, **options)
    try:
        wait_for(is_up, command[0])
        yield process
    finally:
        process.terminate()
        process.wait(PATIENCE_SECONDS)
