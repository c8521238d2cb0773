"""Writes messages as XML files, on several cores if they are many."""

import errno
import multiprocessing
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing.process import BaseProcess
from pathlib import Path

import tsvd
from portal.supervisor import end_with_parent

# Fewer messages than this are not worth another process.
_MESSAGES_A_PROCESS = 1_000
_MOST_PROCESSES = 4

_Files = Sequence[tuple[str, tsvd.Message]]


def write_all(messages: Sequence[tsvd.Message], folder: Path) -> list[str]:
    """Write a file for each message, and return the paths.

    It replaces no file and, if the disk fills or the user interrupts, leaves none behind.
    """
    folder.mkdir(parents=True, exist_ok=True)
    names = [message.file_name for message in messages]
    if taken := set(names).intersection(each.name for each in folder.iterdir()):
        raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(folder / min(taken)))
    # A Path for each file would add a twentieth to the time.
    prefix = str(folder / "-")[:-1]
    paths = [prefix + name for name in names]
    try:
        _write_in_shares(list(zip(paths, messages, strict=True)))
    except BaseException:
        for path in paths:
            with suppress(OSError):
                Path(path).unlink()
        raise
    return paths


def _write_in_shares(files: _Files) -> None:
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else 1
    count = max(1, min(cores, _MOST_PROCESSES, len(files) // _MESSAGES_A_PROCESS))
    own, *others = (files[len(files) * n // count : len(files) * (n + 1) // count] for n in range(count))
    helpers: list[BaseProcess] = []
    try:
        for share in others:
            helper = multiprocessing.get_context("fork").Process(target=_help, args=[share])
            helper.start()
            helpers.append(helper)
        _write(own)
        for process, share in zip(helpers, others, strict=True):
            process.join()
            if process.exitcode:
                _write(share)  # Repeats the error in this process, which can report it.
    finally:
        for process in helpers:
            process.kill()
            process.join()


def _help(files: _Files) -> None:
    end_with_parent()
    try:
        _write(files)
    except (Exception, KeyboardInterrupt):
        sys.exit(1)


def _write(files: _Files) -> None:
    for path, message in files:
        try:
            xml = tsvd.write(message)
        except tsvd.InvalidInputError as error:
            raise tsvd.InvalidInputError(*(each.in_file(path) for each in error.findings)) from error
        with open(path, "wb") as stream:  # noqa: PTH123
            stream.write(xml)
