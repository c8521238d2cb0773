"""What a case reports, and how it is printed."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median, quantiles
from typing import NamedTuple

MEGABYTE = 1024 * 1024
MOST_GROWTH = 12


class Sample(NamedTuple):
    seconds: float
    # Of the largest process that did the work.
    peak_bytes: int
    # Of that process alone, without the database. Other work on the machine changes it little.
    processor_seconds: float = 0


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str = ""
    peak_bytes: int | None = None
    at_least: float | None = None
    at_most: float | None = None

    @property
    def is_missed(self) -> bool:
        too_low = self.at_least is not None and self.value < self.at_least
        return too_low or (self.at_most is not None and self.value > self.at_most)

    def __str__(self) -> str:
        value = f"{self.value:,.{2 if self.value < 10 else 1 if self.value < 100 else 0}f}"
        remarks = [f"peak {self.peak_bytes / MEGABYTE:,.0f} MB"] if self.peak_bytes else []
        for words, limit in (("at least", self.at_least), ("at most", self.at_most)):
            if limit is not None:
                remarks.append(f"{words} {limit:g}: {'MISSED' if self.is_missed else 'met'}")
        return f"  {self.name:<64}{value:>10} {self.unit:<6}{', '.join(remarks)}".rstrip()


def timing(name: str, samples: Sequence[Sample]) -> Figure:
    """The median time and the highest peak."""
    seconds, peaks, _processor = zip(*samples, strict=True)
    return Figure(name, median(seconds), "s", peak_bytes=max(peaks))


def processor_time(name: str, samples: Sequence[Sample]) -> Figure:
    return Figure(name, median(each.processor_seconds for each in samples), "s")


def rate(name: str, samples: Sequence[Sample], count: int) -> Figure:
    figure = timing(name, samples)
    return Figure(name, count / figure.value, "/s", peak_bytes=figure.peak_bytes)


def growth(usual_seconds: float, tenfold_seconds: float) -> Figure:
    return Figure("Time at ten times the size", tenfold_seconds / usual_seconds, "×", at_most=MOST_GROWTH)


def memory(*figures: Figure) -> Figure:
    """For the portal's own work on an upload."""
    peak = max(figure.peak_bytes or 0 for figure in figures)
    return Figure("The worker's memory", peak / MEGABYTE, "MB", at_most=1024)


def p95(values: Sequence[float]) -> float:
    return quantiles(values, n=20, method="inclusive")[-1] if len(values) > 1 else values[0]
