"""The log's lines, from the formatters and from real gunicorn and Celery processes."""

import json
import logging
import socket
import subprocess
import sys
import tomllib
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
import requests

from messages_app.models import Channel
from portal.logs.formatters import JsonFormatter, PlainFormatter
from portal.logs.scrubbing import secrets_in
from portal.logs.setup import OWN_PACKAGES
from tests.live import PATIENCE_SECONDS, wait_for
from tests.servers import free_port, running

PROJECT = Path(__file__).resolve().parents[2]
JSON = {"ISFU_LOG_FORMAT": "json", "ISFU_LOG_LEVEL": "INFO", "ISFU_SECRET_KEY": "the-secret-key"}
BOTH = pytest.mark.parametrize("formatter", [JsonFormatter, PlainFormatter])
TWO_LINES = """
import django, logging, portal
django.setup()
logging.getLogger("gateway.services").info("ours, with the-secret-key")
logging.getLogger("library").info("theirs")
"""
TASKS = """
import logging
from celery import shared_task

@shared_task
def fail():
    logging.getLogger("gateway.probe").info("Message accepted", extra={"document_number": "A.1"})
    raise ValueError("Jana " + "Kováčová")
"""


def record(message, *arguments, error=None, **extra):
    exc_info = error and (type(error), error, error.__traceback__)
    made = logging.getLogger("gateway.x").makeRecord(
        "gateway.x", logging.INFO, "", 0, message, arguments, exc_info, extra=extra
    )
    made.created, made.process = 1_770_106_500.25, 7
    return made


def as_json(*arguments, **options):
    return json.loads(JsonFormatter().format(record(*arguments, **options)))


def raised(error, cause=None):
    try:
        raise error from cause
    except Exception as caught:
        return caught


def test_a_line_has_the_fixed_keys_and_the_extra_fields():
    extra = {"channel": Channel.SOAP, "sum": Decimal("1.50"), "day": date(2026, 1, 31), "codes": ("1", 2)}

    assert as_json("Message %s", "accepted", level="forged", job=None, share=float("nan"), **extra) == {
        "time": "2026-02-03T08:15:00.250+00:00",
        "level": "INFO",
        "logger": "gateway.x",
        "pid": 7,
        "message": "Message accepted",
        "channel": "soap",
        "sum": "1.50",
        "day": "2026-01-31",
        "codes": ["1", 2],
        "job": None,
        "share": "nan",
    }


def test_a_plain_line_ends_with_the_extra_fields():
    line = PlainFormatter().format(record("Správa prijatá", document_number="A.1", channel=Channel.SOAP, n=2))

    assert line.endswith(" INFO gateway.x Správa prijatá document_number='A.1' channel='soap' n=2")


@BOTH
def test_control_characters_are_written_as_text(formatter):
    text = "a\nb\r\x1b[2J\0\x7f\x85\u2028\u202e\ud800"

    assert formatter().format(record("%s", text, title=text)).isprintable()
    assert as_json(text)["message"] == text


@BOTH
@pytest.mark.parametrize(
    "text",
    [
        "No way to imaps://hub%40example.org:hunter2@mail.example.org/INBOX",
        "No way to redis://:p@ss/hunter2@127.0.0.1:6379/0",
        "host=db password=hunter2",
        "{'sealed_password': 'two hunter2'}",
        "https://example.org/list?access_token=hunter2",
        "Authorization: Digest hunter2",
        "sent Bearer aaaa.hunter2",
        "Cookie: sessionid=hunter2",
        "-----BEGIN RSA PRIVATE KEY-----\nhunter2\n-----END RSA PRIVATE KEY-----",
        '<s:Envelope xmlns:s="x">\n<s:Body>hunter2</s:Body></s:Envelope>',
        "<?xml version='1.0'?><INVOIC>hunter2",
        "word " * 396 + "smtp://me:hunter2-and-more@host",
    ],
    ids=lambda text: text[:30],
)
def test_what_looks_like_a_secret_is_hidden_wherever_it_stands(formatter, text):
    made = record("%s", text, reason=text, reasons=[text], error=raised(ConnectionError(text)))

    assert "hunter2" not in formatter().format(made)


@BOTH
def test_the_installations_own_secrets_are_hidden_without_any_sign(formatter):
    environment = {
        "ISFU_PROXY_SECRET": "first-hunter2",
        "ISFU_FORMER_SECRET_KEYS": "second-hunter2,third-hunter2",
        "DATABASE_URL": "postgres://isfu:fourth%2Fhunter2@db/isfu",
    }
    made = record("first-hunter2 third-hunter2 fourth/hunter2 isfu", password="hunter2", body=b"hunter2")

    line = formatter(secrets_in(environment)).format(made)

    assert "hunter2" not in line
    assert "[hidden] [hidden] [hidden] isfu" in line


def test_an_address_keeps_all_but_its_password():
    assert as_json("No way to smtp://me:pw@host:587/")["message"] == "No way to smtp://me:[hidden]@host:587/"


def test_an_exception_gives_its_kinds_and_places_and_only_the_systems_texts():
    error = raised(KeyError("Jana"), ConnectionRefusedError(111, "Connection refused"))

    line = as_json("Failed: %s", error, error=error)

    assert line["message"] == "Failed: KeyError"
    assert [each["error"] for each in line["exception"]] == [
        "KeyError",
        "ConnectionRefusedError: [Errno 111] Connection refused",
    ]
    assert line["exception"][0]["stack"] == [f"{__name__}:{raised.__code__.co_firstlineno + 2} raised"]


def test_a_call_with_wrong_arguments_still_gives_a_line():
    assert as_json("%d of %d", "hunter2")["message"] == "%d of %d"


def test_the_level_applies_to_every_package_of_the_wheel():
    build = tomllib.loads((PROJECT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]

    assert set(OWN_PACKAGES) == set(build["targets"]["wheel"]["packages"])


def test_the_level_is_warning_unless_set_and_leaves_libraries_alone(installation):
    assert installation.run_python(TWO_LINES).stderr == ""
    assert json.loads(installation.run_python(TWO_LINES, **JSON).stderr)["message"] == "ours, with [hidden]"


@pytest.mark.parametrize("variable", ["ISFU_LOG_FORMAT", "ISFU_LOG_LEVEL"])
def test_an_unknown_choice_is_named(installation, variable):
    result = installation.run("check", **{variable: "loud"})

    assert result.returncode != 0
    assert f"{variable} must be one of" in result.stderr


def test_gunicorn_writes_only_json_with_the_shipped_configuration(installation, tmp_path):
    port, log = free_port(), tmp_path / "log"
    command = [sys.executable, "-m", "gunicorn", "-c", PROJECT / "deploy/gunicorn.conf.py", "--workers", "1"]
    with socket.socket() as closed, requests.Session() as session:
        closed.bind(("127.0.0.1", 0))
        database = {"DATABASE_URL": f"postgres://isfu:hunter2@127.0.0.1:{closed.getsockname()[1]}/isfu"}
        options = {"env": installation.environment | JSON | database, "cwd": installation.work_dir}
        session.trust_env = False
        with running([*command, "--bind", f"127.0.0.1:{port}"], port=port, log=log, **options):
            assert session.get(f"http://127.0.0.1:{port}/health/?q=hunter2").status_code == 503
            session.close()

    lines = [json.loads(line) for line in log.read_text().splitlines()]
    assert {"gunicorn.error", "portal.health", "django.request"} <= {line["logger"] for line in lines}
    assert "hunter2" not in log.read_text()


@pytest.mark.parametrize("option", [[], ["--logfile", "../log"]], ids=["stderr", "logfile"])
def test_a_celery_worker_writes_only_json(installation, tmp_path, option):
    log = tmp_path / "log"
    (installation.work_dir / "probe.py").write_text(TASKS)
    installation.run_python("import portal; portal.celery_app.send_task('probe.fail', queue='jobs')")
    command = "-m celery --app portal --quiet worker --include probe --queues jobs --concurrency 1"
    with log.open("a") as output:
        worker = subprocess.Popen(
            [sys.executable, *command.split(), *option],
            cwd=installation.work_dir,
            env=installation.environment | JSON | {"C_FORCE_ROOT": "1", "PYTHONWARNINGS": "ignore"},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL if option else output,
        )
    try:
        wait_for(lambda: "ValueError" in log.read_text() or worker.poll() is not None, "the task")
    finally:
        worker.terminate()
        worker.wait(PATIENCE_SECONDS)

    lines = {line["logger"]: line for line in map(json.loads, log.read_text().splitlines())}
    assert lines["gateway.probe"]["document_number"] == "A.1"
    assert lines["celery.app.trace"]["message"].endswith("raised unexpected: ValueError")
    assert "Jana" not in log.read_text()
