"""`isfu demo`, run as its users run it."""

import json
import os
import re
import signal
import socket
import stat
import subprocess
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from billing import months
from tests.billing.clerk import EARLIER
from tests.live import throwaway_demo, wait_for
from tests.requirements import require_program


@pytest.fixture(scope="module")
def prepared_demo(tmp_path_factory):
    with throwaway_demo(tmp_path_factory.mktemp("demo")) as demo:
        demo.preparation = demo.run("demo", "--no-serve")
        assert demo.preparation.returncode == 0, demo.preparation.stderr
        yield demo


@pytest.fixture
def demo(prepared_demo):
    yield prepared_demo
    if prepared_demo.process:
        prepared_demo.stop()


def health_of(demo):
    client = HTTPConnection(urlsplit(demo.url).netloc, timeout=60)
    client.request("GET", "/health/")
    report = json.load(client.getresponse())
    client.close()
    return report


def running_processes():
    """Each live process's id, with its parent's id and its command line."""
    command = [require_program("ps"), "-A", "-ww", "-o", "pid=,ppid=,stat=,args="]
    rows = (line.split(None, 3) for line in subprocess.check_output(command, text=True).splitlines())
    return {int(pid): (int(parent), line) for pid, parent, state, line in rows if not state.startswith("Z")}


def children_of(*parents):
    return {pid: line for pid, (parent, line) in running_processes().items() if parent in parents}


def family_of(demo):
    programs = children_of(demo.process.pid)
    assert len(programs) == 3
    return programs.keys() | children_of(*programs).keys()


def in_django(demo, code):
    result = demo.run("shell", "--verbosity", "0", "-c", code)
    assert result.returncode == 0, result.stderr
    return result.stdout.strip()


def test_the_demo_is_healthy_once_it_prints_its_address_and_logins(live_demo):
    assert health_of(live_demo)["status"] == "ok"
    for username in ("okte", "pds", "dod"):
        assert re.search(rf"^  {username} ", live_demo.output, re.MULTILINE)


def test_the_scheduler_keeps_the_heartbeat_going(live_demo):
    first = health_of(live_demo)["worker_seen_at"]

    wait_for(lambda: health_of(live_demo)["worker_seen_at"] != first, "the next heartbeat")

    assert health_of(live_demo)["worker_seen_at"] > first


def test_the_demo_keeps_its_secrets_private(live_demo):
    modes = {
        name: stat.S_IMODE((live_demo.data_dir / name).stat().st_mode)
        for name in (".", "secret_key", "demo_password")
    }

    assert modes == {".": 0o700, "secret_key": 0o600, "demo_password": 0o600}


def test_the_demo_starts_with_its_planted_faults_found_and_has_no_others(prepared_demo):
    code = """
from django.utils import timezone
from participants.models import Participant
from verification import checking
from verification.models import InvoiceFinding

def show():
    found = InvoiceFinding.unscoped.order_by("point_eic")
    print([(f"{each.month:%y%m}", each.message.access_ref[7:], each.kind) for each in found])

show()
for supplier in Participant.objects.filter(is_supplier=True):
    checking.catch_up(supplier, now=timezone.now())
show()
"""
    month = f"{months.before(EARLIER).start_date:%y%m}"
    planted = [
        (month, "0181", "price"),
        (month, "0183", "billed-not-measured"),
        (month, "0185B", "billed-twice"),
        (month, "0187", "broken-chain"),
        (month, "0189", "vat-rate"),
    ]
    assert in_django(prepared_demo, code).splitlines() == [str(planted)] * 2


def test_a_second_demo_on_the_same_data_is_refused(live_demo):
    result = live_demo.run("demo", "--port", "0")

    assert result.returncode == 1
    assert "Another demo is already running" in result.stderr


def test_a_busy_port_is_reported_before_any_database_is_made(installation):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        result = installation.run("demo", "--port", str(port))

    assert result.returncode == 1
    assert f"Port {port} is already in use" in result.stderr
    assert not (installation.data_dir / "isfu.sqlite3").exists()


@pytest.mark.parametrize("stop_signal", [signal.SIGINT, signal.SIGTERM], ids=["Ctrl+C", "SIGTERM"])
def test_a_signal_stops_everything_and_leaves_nothing_behind(demo, stop_signal):
    demo.start()
    family = family_of(demo)

    assert demo.stop(stop_signal) == 0
    assert not family & running_processes().keys()
    assert "Traceback" not in demo.output + demo.log
    assert list(demo.work_dir.iterdir()) == []


def test_a_worker_that_dies_stops_the_rest_and_is_named(demo):
    demo.start()
    family = family_of(demo)
    [worker] = [pid for pid, line in children_of(demo.process.pid).items() if " worker " in line]

    os.kill(worker, signal.SIGKILL)

    wait_for(lambda: demo.process.poll() is not None, "the demo to stop")
    assert demo.process.returncode == 1
    assert "The worker was ended by signal 9, so the demo has stopped." in demo.output
    assert not family & running_processes().keys()


def test_a_second_start_keeps_the_data_the_key_and_the_password(demo):
    users = "from django.contrib.auth import get_user_model; users = get_user_model().objects; "
    snapshot = users + "print(list(users.order_by('pk').values_list('username', 'email', 'password')))"
    in_django(demo, users + "users.filter(username='pds').update(email='kept@example.org')")
    before = in_django(demo, snapshot)
    key = (demo.data_dir / "secret_key").read_text()

    demo.start()

    assert "kept@example.org" in before
    assert in_django(demo, snapshot) == before
    assert (demo.data_dir / "secret_key").read_text() == key
    assert f"Password: {demo.password}\n" in demo.preparation.stdout


def test_a_password_from_the_environment_holds_while_it_is_set_and_is_not_printed(demo):
    def logs_in(password):
        check = f"get_user_model().objects.get(username='dod').check_password({password!r})"
        return in_django(demo, f"from django.contrib.auth import get_user_model; print({check})") == "True"

    chosen = demo.run("demo", "--no-serve", ISFU_DEMO_PASSWORD="chosen-by-the-operator")
    assert "chosen-by-the-operator" not in chosen.stdout + chosen.stderr
    assert logs_in("chosen-by-the-operator")

    generated = demo.run("demo", "--no-serve")
    assert logs_in(re.search("Password: (.+)", generated.stdout)[1])
