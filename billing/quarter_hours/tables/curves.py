"""What is read from a wide table, before anyone knows which OOM it is about."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum

from billing.quarter_hours.options import Times
from tsvd import Finding, Place


@dataclass(kw_only=True)
class Curve:
    """The quarter-hours of one OOM in one table. ``days`` has only the days that were read whole."""

    place: Place
    # The texts that head these values, and those that stand above the whole table.
    labels: tuple[str, ...]
    titles: tuple[str, ...]
    # Whether its labels must name the OOM, because the table has the values of several.
    is_one_of_many: bool
    days: dict[date, list[Decimal]] = field(default_factory=dict)
    # By day, since a day on which the OOM has no supplier needs no values.
    findings: dict[date | None, list[Finding]] = field(default_factory=dict)

    def note(self, day: date | None, *findings: Finding) -> None:
        self.findings.setdefault(day, []).extend(findings)


class Shape(StrEnum):
    BY_POINT = "by_point"
    BY_DAY = "by_day"


@dataclass(kw_only=True)
class Table:
    """One sheet's curves. An error among its own ``findings`` holds all of them back."""

    place: Place
    shape: Shape
    times: Times
    curves: list[Curve]
    findings: list[Finding]
