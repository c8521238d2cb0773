"""The files in deploy/ and their page agree with the code and with each other."""

import re
import runpy
import secrets
import shlex
import subprocess
from pathlib import Path

import pytest
from celery.bin.celery import celery
from django.conf import settings
from gunicorn.config import Config

from portal import celery_app
from tests.gateway.test_nginx import start_nginx

PROJECT = Path(__file__).resolve().parents[2]
DEPLOY = PROJECT / "deploy"
PAGE = (PROJECT / "docs/deployment.md").read_text()
EXAMPLE = (DEPLOY / "isfu.env.example").read_text()
COMMANDS = {
    unit.stem: shlex.split(re.search("^ExecStart=(.+)", unit.read_text().replace("\\\n", ""), re.M)[1])
    for unit in (DEPLOY / "systemd").glob("*.service")
}


@pytest.fixture
def workers():
    """Each worker's options, as Celery's own parser reads them."""
    command = celery.commands["worker"]
    found = {}
    for unit, words in COMMANDS.items():
        if "worker" in words:
            parser = command.make_parser(command.context_class(command))
            found[unit], unknown, _order = parser.parse_args(words[words.index("worker") + 1 :])
            assert unknown == []
    return found


def test_every_queue_is_taken_by_one_unit_and_slow_work_shares_none(workers):
    queues = [options["queues"].split(",") for options in workers.values()]

    assert sorted(name for names in queues for name in names) == sorted(settings.CELERY_TASK_QUEUES)
    assert all([slow] in queues for slow in ("jobs", "partners", "retries"))


def test_imports_cannot_keep_every_delivering_process_waiting(workers):
    assert int(workers["isfu-deliveries"]["concurrency"]) > int(workers["isfu-jobs"]["concurrency"])


def test_every_scheduled_task_exists_and_pruning_keeps_off_the_deliveries_worker():
    celery_app.loader.import_default_modules()

    assert set(settings.CELERY_BEAT_SCHEDULE) <= set(celery_app.tasks)
    assert celery_app.amqp.router.route({}, "portal.tasks.prune")["queue"].name == "jobs"


def test_the_page_enables_every_unit_and_gives_its_processes(workers):
    enabled = re.search(r"enable --now isfu.target isfu-\{(.+)\}", PAGE)[1].split(",")
    web = runpy.run_path(DEPLOY / "gunicorn.conf.py")

    assert {f"isfu-{name}" for name in enabled} == set(COMMANDS)
    assert f"| `isfu-web` | {web['workers']}, of {web['threads']} threads |" in PAGE
    for unit, options in workers.items():
        assert re.search(rf"\| `{unit}` \| {options['concurrency']}\b", PAGE)


def test_gunicorn_knows_every_option_and_listens_where_the_others_look():
    options = runpy.run_path(DEPLOY / "gunicorn.conf.py")
    given = {name for name, value in options.items() if isinstance(value, str | int) and name[0] != "_"}

    assert given <= set(Config().settings)
    for name in ("nginx.conf", "prometheus/prometheus.yml"):
        assert options["bind"] in (DEPLOY / name).read_text()


def test_every_variable_of_the_example_is_read_and_documented():
    source = "".join((PROJECT / name).read_text() for name in ("portal/settings.py", "portal/logs/setup.py"))
    documented = (PROJECT / "docs/configuration.md").read_text()
    names = re.findall(r"^#?([A-Z_]+)=", EXAMPLE, re.M)

    assert len(names) > 10
    assert [name for name in names if f'("{name}"' not in source or f"`{name}`" not in documented] == []


def test_the_example_with_every_line_on_passes_the_deployment_checks(installation):
    lines = re.findall(r"^#?([A-Z_]+)='?(.*?)'?$", EXAMPLE, re.M)
    variables = {name: value or secrets.token_hex(32) for name, value in lines if name != "ISFU_DATA_DIR"}

    result = installation.run("check", "--deploy", "--fail-level", "WARNING", **variables)

    assert result.returncode == 0, result.stderr


def test_the_pages_commands_and_the_scripts_are_valid_shell_and_name_files_that_exist():
    scripts = [(DEPLOY / name).read_text() for name in ("install", "isfu", "isfu.env.example")]
    text = "\n".join([*re.findall(r"```sh\n(.*?)```", PAGE, re.S), *scripts])

    subprocess.run(["bash", "-n"], input=text, text=True, check=True)
    names = re.findall(r"(?:\$DEPLOY|\bdeploy)/([\w./-]+)", PAGE + text + str(COMMANDS))
    assert [name for name in names if not (DEPLOY / name).exists()] == []


def test_nginx_keeps_the_metrics_from_the_public_even_with_the_token(live_server, settings, tmp_path):
    settings.ISFU_METRICS_TOKEN, token = "the-token", {"Authorization": "Bearer the-token"}
    front, nginx = start_nginx(tmp_path, f"127.0.0.1:{live_server.thread.port}")
    with nginx, front.session() as session:
        assert session.get(f"{live_server.url}/metrics/", headers=token).status_code == 200
        assert session.get(f"{front.url}/metrics/", headers=token).status_code == 404
