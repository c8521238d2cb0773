import os
import shutil
import signal
import sys
import tempfile
import time
from argparse import ArgumentParser, Namespace
from importlib import import_module
from pathlib import Path

import django

from benchmarks.lab import EMPTY, Lab
from benchmarks.measuring import BenchError, apart
from drill.programs import DrillError

CASES = (
    "assignments",
    "invoices",
    "billing_run",
    "invoice_check",
    "convert",
    "intake",
    "processing",
    "pages",
    "findings_page",
    "category_check",
    "largest",
    "large_import",
    "month",
)


def _arguments() -> Namespace:
    parser = ArgumentParser(prog="make bench ARGS=", description="See docs/performance.md.")
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"Default: all of {', '.join(CASES)}.")
    parser.add_argument("--scale", type=float, default=1, help="Multiplies every size. Default: 1.")
    parser.add_argument("--runs", type=int, default=3, help="At the usual size. Default: %(default)s.")
    parser.add_argument("--usual-only", action="store_true", help="Leave the tenfold size out.")
    parser.add_argument("--minutes", type=int, default=180, help="Then it gives up. Default: %(default)s.")
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - set(CASES):
        parser.error(f"no such case: {', '.join(sorted(unknown))}")
    if min(arguments.scale, arguments.runs, arguments.minutes) <= 0:
        parser.error("--scale, --runs and --minutes must be above 0")
    return arguments


def _measure(lab: Lab, cases: list[str]) -> int:
    """Gives the number of targets missed."""
    lab.start()
    os.environ.clear()
    os.environ.update(lab.environment)
    django.setup()
    # The market and the cases need the settings, which name the lab's database only from here on.
    apart(import_module("benchmarks.market").create)
    lab.save(EMPTY)
    missed = 0
    for name in cases:
        case = import_module(f"benchmarks.cases.{name}")
        print(f"\n{name}: {(case.__doc__ or '').splitlines()[0]}", flush=True)
        lab.restore(EMPTY)
        for figure in case.run(lab):
            print(figure, flush=True)
            missed += figure.is_missed
    return missed


def _give_up(*_signal: object) -> None:
    raise BenchError("The time is up. Name fewer cases, or give more --minutes.")


def main() -> int:
    arguments, started_at = _arguments(), time.monotonic()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    signal.signal(signal.SIGALRM, _give_up)
    signal.alarm(60 * arguments.minutes)
    folder, lab = Path(tempfile.mkdtemp(prefix="isfu-bench-")), None
    print(f"{os.cpu_count()} cores, scale {arguments.scale:g}, in {folder}", flush=True)
    try:
        lab = Lab(folder, scale=arguments.scale, runs=arguments.runs, with_tenfold=not arguments.usual_only)
        missed = _measure(lab, arguments.cases or list(CASES))
    except (BenchError, DrillError, KeyboardInterrupt) as error:
        print(f"\n{str(error) or 'Interrupted.'}\nThe logs are kept in {folder}.")
        return 1
    finally:
        if lab:
            lab.stop()
        shutil.rmtree(folder / "postgresql", ignore_errors=True)
    shutil.rmtree(folder)
    print(f"\nTargets missed: {missed}. It took {time.monotonic() - started_at:.0f} s.")
    return 0


sys.exit(main())
