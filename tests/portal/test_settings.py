"""The defaults and the command line, each seen from a new process with an empty environment."""

import secrets
import socket
import tomllib
from pathlib import Path

import pytest
from kombu import Connection

from portal import celery_app
from tests.requirements import require_program
from tests.servers import free_port, running

PROJECT = Path(__file__).resolve().parents[2]
PUBLISH = """
import django, portal
django.setup()
from portal.tasks import heartbeat
heartbeat.delay()
"""


@pytest.fixture
def closed_port():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield reserved.getsockname()[1]


def test_the_defaults_pass_djangos_deployment_checks(installation):
    result = installation.run(
        "check", "--deploy", "--fail-level", "WARNING", ISFU_SECRET_KEY=secrets.token_urlsafe(50)
    )

    assert result.returncode == 0, result.stderr


def test_there_is_no_default_secret_key(installation):
    result = installation.run("runserver", "--noreload")

    assert result.returncode == 2
    assert result.stderr.startswith("There is no secret key yet.")


def test_the_version_is_the_projects(installation):
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]

    assert installation.run("--version").stdout == f"{project['version']}\n"


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["dmeo"], "Unknown command: 'dmeo'"),
        (["demo", "--colour"], "unrecognized arguments: --colour"),
        (["demo", "--port", "70000"], "'70000' is not a port"),
        (["createsuperuser"], "There is no database at"),
    ],
)
def test_a_wrong_call_is_explained_with_status_2_and_creates_nothing(installation, arguments, complaint):
    result = installation.run(*arguments)

    assert result.returncode == 2
    assert complaint in result.stderr
    assert not installation.data_dir.exists()


def test_a_database_that_is_behind_asks_for_migrate_and_then_serves(installation):
    assert installation.run("migrate", "portal").returncode == 0
    assert installation.run("clearsessions").stderr == "The database is not up to date. Run `isfu migrate`.\n"

    assert installation.run("migrate").returncode == 0
    assert installation.run("clearsessions").returncode == 0


def test_migrating_creates_the_cache_table(installation):
    installation.run("migrate", "portal")
    code = "from django.core.cache import cache; cache.set('key', 'kept'); print(cache.get('key'))"

    assert installation.run("shell", "--no-imports", "-c", code).stdout == "kept\n"


@pytest.mark.parametrize(
    ("variable", "url", "complaint"),
    [
        ("DATABASE_URL", "postgres://127.0.0.1:{}/isfu", "The database does not answer"),
        ("CELERY_BROKER_URL", "redis://127.0.0.1:{}/0", "The broker does not answer"),
    ],
)
def test_the_demo_names_a_service_that_is_down(installation, closed_port, variable, url, complaint):
    result = installation.run("demo", "--port", "0", **{variable: url.format(closed_port)})

    assert result.returncode == 2
    assert complaint in result.stderr
    assert "Traceback" not in result.stderr


def test_a_python_file_in_the_current_folder_does_not_replace_a_library(installation):
    (installation.work_dir / "environ.py").write_text("raise SystemExit('the stray file ran')")

    assert installation.run("help").returncode == 0


def test_the_broker_folder_appears_with_the_first_task_and_holds_only_that(installation):
    installation.run("help")
    assert not installation.data_dir.exists()

    result = installation.run_python(PUBLISH)

    assert result.returncode == 0, result.stderr
    assert [path.suffixes for path in (installation.data_dir / "broker").iterdir()] == [[".default", ".msg"]]
    assert list(installation.work_dir.iterdir()) == []


def test_publishing_to_a_redis_that_refuses_connections_gives_up(installation, closed_port):
    result = installation.run_python(PUBLISH, CELERY_BROKER_URL=f"redis://127.0.0.1:{closed_port}/0")

    assert result.stderr.splitlines()[-1].startswith("kombu.exceptions.OperationalError")


def test_publishing_to_a_redis_that_never_answers_gives_up(installation):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"redis://127.0.0.1:{silent.getsockname()[1]}/0"
        result = installation.run_python(PUBLISH, CELERY_BROKER_URL=url)

    assert result.stderr.splitlines()[-1].startswith("kombu.exceptions.OperationalError")


@pytest.mark.parametrize(
    ("task", "queue"),
    [
        ("portal.tasks.heartbeat", "default"),
        ("messages_app.tasks.sweep_deliveries", "deliveries"),
        ("spreadsheets.tasks.sweep_jobs", "jobs"),
    ],
)
def test_each_periodic_task_exists_and_is_scheduled_on_its_queue(task, queue):
    celery_app.autodiscover_tasks([task.partition(".")[0]], force=True)

    assert task in celery_app.tasks
    assert task in {entry["task"] for entry in celery_app.conf.beat_schedule.values()}
    assert celery_app.amqp.router.route({}, task)["queue"].name == queue


@pytest.mark.slow
def test_a_worker_keeps_its_place_for_the_next_task_when_redis_dies_before_the_acknowledgement(tmp_path):
    port = free_port()
    command = [require_program("redis-server"), "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    options = celery_app.conf.broker_transport_options
    with Connection(f"redis://127.0.0.1:{port}", transport_options=options) as broker:
        with running(command, port=port, log=tmp_path / "log", cwd=tmp_path):
            queue = broker.SimpleQueue("tasks")
            queue.consumer.qos(prefetch_count=1)
            queue.put("a task")
            task = queue.get_nowait()
        assert not queue.channel.qos.can_consume()
        task.ack()
        assert queue.channel.qos.can_consume()
