"""Times work in a process of its own, so that its peak memory is its own too."""

import multiprocessing
import os
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, TypeVar

from django.conf import settings
from django.db import connections

from benchmarks.figures import Sample
from core.garbage_collection import collecting_seldom
from drill.programs import Program
from portal.supervisor import end_with_parent

_Result = TypeVar("_Result")


class BenchError(Exception):
    """A figure would be worthless, because the work was not done as it should be."""


def expect(what: str, found: object, expected: object) -> None:
    if found != expected:
        raise BenchError(f"{what}: {found}, where {expected} was expected.")


def apart(work: Callable[[], _Result]) -> _Result:
    """Does it in a forked process. For preparations too, which would otherwise swell every later fork."""
    connections.close_all()
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_answer, args=(work, sender), daemon=True)
    process.start()
    sender.close()
    try:
        result: _Result = receiver.recv()
    except EOFError:
        raise BenchError("A process failed; see measured.log.") from None
    process.join()
    return result


def measured(work: Callable[[], object]) -> Sample:
    def timed() -> Sample:
        started_at, used = time.perf_counter(), time.process_time()
        with collecting_seldom():  # The portal's jobs do, so the baselines get it too.
            work()
        return Sample(time.perf_counter() - started_at, peak_bytes(os.getpid()), time.process_time() - used)

    return apart(timed)


def wait_until(is_done: Callable[[], object], *programs: Program) -> None:
    """The benchmark's own time limit ends a wait that never would."""
    while not is_done():
        for program in programs:
            program.check_alive()
        time.sleep(0.05)


def peak_bytes(pid: int) -> int:
    """The highest resident size that the process or any living descendant has had."""
    texts = "".join(_of_family(pid, "status"))
    return 1024 * max(map(int, re.findall(r"VmHWM:\s*(\d+)", texts)), default=0)


def processor_seconds(pid: int) -> float:
    """What the process and its descendants have used so far."""
    ticks = (int(each) for text in _of_family(pid, "stat") for each in text.rpartition(")")[2].split()[11:15])
    return sum(ticks) / os.sysconf("SC_CLK_TCK")


def _of_family(pid: int, file: str) -> Iterator[str]:
    with suppress(OSError):
        yield Path(f"/proc/{pid}/{file}").read_text()
        for children in Path(f"/proc/{pid}/task").glob("*/children"):
            for child in children.read_text().split():
                yield from _of_family(int(child), file)


def _answer(work: Callable[[], Any], pipe: Connection) -> None:
    end_with_parent()
    with (settings.ISFU_DATA_DIR.parent / "measured.log").open("ab") as log:
        os.dup2(log.fileno(), sys.stderr.fileno())
    pipe.send(work())
    connections.close_all()
