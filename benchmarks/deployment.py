"""Starts the whole portal with the commands of the units in ``deploy/systemd/``."""

import re
import shlex
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from benchmarks.lab import ROOT, Lab
from benchmarks.measuring import wait_until
from drill.programs import Program
from portal.health import last_heartbeat

_CELERY_COMMAND = re.compile(r"^ExecStart=\S*/celery (.*)$", re.MULTILINE)


@dataclass(frozen=True)
class Portal:
    port: int
    programs: list[Program]


@contextmanager
def deployed(lab: Lab) -> Iterator[Portal]:
    with ExitStack() as stack:
        web, port = stack.enter_context(lab.web())
        programs = [web]
        for unit in sorted(ROOT.glob("deploy/systemd/*.service")):
            for command in _CELERY_COMMAND.findall(
                unit.read_text().replace("\\\n", " ").replace("%H", "bench")
            ):
                programs.append(stack.enter_context(lab.running(unit.stem, "celery", *shlex.split(command))))
        wait_until(last_heartbeat, *programs)
        yield Portal(port, programs)
