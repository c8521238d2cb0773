"""``isfu convert`` of the invoices' workbook, start-up included."""

import shutil
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from benchmarks import market, traffic
from benchmarks.figures import Figure, Sample, growth, timing
from benchmarks.lab import Lab
from benchmarks.measuring import apart, expect, peak_bytes
from portal.demo import parties


def run(lab: Lab) -> Iterator[Figure]:
    times = []
    for size, runs in lab.sizes(10_000):
        paths = apart(partial(traffic.invoice_workbooks, lab.folder, market.points(size)))
        rounds = [(_convert(lab, paths, size), _read(paths)) for _ in range(runs)]
        ours = timing(f"{size:,} invoices: isfu convert", [each[0] for each in rounds])
        reading = timing(f"{size:,} invoices: openpyxl merely reading", [each[1] for each in rounds])
        yield from (
            ours,
            reading,
            Figure("Faster than openpyxl", reading.value / ours.value, "×", at_least=1),
        )
        times.append(ours.value)
    if lab.with_tenfold:
        yield growth(*times)


def _convert(lab: Lab, paths: Sequence[Path], size: int) -> Sample:
    out, isfu = lab.folder / "converted", Path(sys.executable).with_name("isfu")
    sample = _each([isfu, "convert", "--sender", parties.PDS, "--out", out], paths)
    expect("Files written", sum(1 for _ in out.iterdir()), size)
    shutil.rmtree(out)
    return sample


def _read(paths: Sequence[Path]) -> Sample:
    return _each([sys.executable, "-m", "benchmarks.baselines.reading"], paths)


def _each(command: Sequence[str | Path], paths: Sequence[Path]) -> Sample:
    started_at, peak = time.perf_counter(), 0
    for path in paths:
        with subprocess.Popen([*command, path], stdout=subprocess.DEVNULL) as process:
            while process.poll() is None:
                time.sleep(0.02)
                peak = max(peak, peak_bytes(process.pid))
        expect("The exit status", process.returncode, 0)
    return Sample(time.perf_counter() - started_at, peak)
