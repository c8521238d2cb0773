import os
import secrets
import shutil
import signal
import sys
import tempfile
import time
from argparse import ArgumentParser, Namespace
from pathlib import Path

import django

from drill.programs import DrillError
from drill.report import report
from drill.stack import Stack

# Every round needs a few messages for each channel and supplier.
_FEWEST_MESSAGES_A_CYCLE = 120


def _arguments() -> Namespace:
    parser = ArgumentParser(prog="make drill ARGS=", description="See docs/recovery.md.")
    parser.add_argument("--messages", type=int, default=5_000, help="Default: %(default)s.")
    parser.add_argument("--cycles", type=int, default=3, help="How often each fault strikes. Default: 3.")
    parser.add_argument(
        "--seed", type=int, default=secrets.randbelow(10**6), help="Orders and times the faults."
    )
    parser.add_argument(
        "--patience", type=float, default=180, help="Seconds to recover. Default: %(default)s."
    )
    parser.add_argument("--embedded", action="store_true", help="SQLite and the filesystem broker.")
    parser.add_argument("--without-sweep", action="store_true", help="No scheduler, so the drill must fail.")
    arguments = parser.parse_args()
    if arguments.cycles < 1 or arguments.messages < _FEWEST_MESSAGES_A_CYCLE * arguments.cycles:
        parser.error(f"give at least one cycle, and {_FEWEST_MESSAGES_A_CYCLE} messages for each")
    return arguments


def _drill(stack: Stack, arguments: Namespace) -> bool:
    for service in stack.services:
        service.start()
    os.environ.clear()
    os.environ.update(stack.environment)
    django.setup()
    # These need the settings, which name the stack's own database and broker only from here on.
    from drill.market import WAYS
    from drill.run import Drill

    drill = Drill(
        stack, messages=arguments.messages, seed=arguments.seed, patience_seconds=arguments.patience
    )
    try:
        drill.run(cycles=arguments.cycles, with_sweep=not arguments.without_sweep)
    except DrillError:
        report(drill.evidence, WAYS)
        raise
    return report(drill.evidence, WAYS)


def main() -> int:
    arguments, started_at = _arguments(), time.monotonic()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    folder, stack, has_passed = Path(tempfile.mkdtemp(prefix="isfu-drill-")), None, False
    print(f"{arguments.messages:,} messages, seed {arguments.seed}, in {folder}", flush=True)
    try:
        stack = Stack(folder, is_embedded=arguments.embedded)
        has_passed = _drill(stack, arguments)
    except (DrillError, KeyboardInterrupt) as error:
        print(f"\n{str(error) or 'Interrupted.'}")
    finally:
        if stack:
            stack.stop()
    if has_passed:
        shutil.rmtree(folder)
    verdict = "Passed" if has_passed else f"FAILED, with the logs and data kept in {folder},"
    print(f"\n{verdict} after {time.monotonic() - started_at:.0f} s.")
    return 0 if has_passed else 1


sys.exit(main())
