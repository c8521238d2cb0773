"""What the clerk can say about a table of quarter-hours. Whatever she leaves empty is found or guessed."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from enum import StrEnum
from typing import Any, Self

KIND = "quarter-hours"
# By their symbols.
UNITS = {"kW": "KWT", "kWh": "KWH", "MW": "MAW", "MWh": "MWH"}


class Times(StrEnum):
    """What a table's times mark."""

    STARTS = "starts"
    ENDS = "ends"


@dataclass(frozen=True, kw_only=True)
class Options:
    # An EIC, a name or a meter number, for values whose table does not say whose they are.
    point: str = ""
    # One of ``UNITS``.
    unit: str = ""
    register: str = ""
    times: str = ""
    sends_readings: bool = False
    # That of the page into which the table was pasted.
    decimal_mark: str = ""

    @classmethod
    def of(cls, stored: Mapping[str, Any]) -> Self:
        return cls(**{each.name: stored[each.name] for each in fields(cls) if stored.get(each.name)})
