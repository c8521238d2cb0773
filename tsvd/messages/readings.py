"""MSCONS messages that carry meter readings."""

from dataclasses import dataclass
from decimal import Decimal

from tsvd.arithmetic import exact
from tsvd.messages.base import Message
from tsvd.periods import Period


@dataclass(frozen=True, slots=True, kw_only=True)
class Reading:
    """One register of one meter. After a change of meter its period is shorter than the message's."""

    meter: str
    register: str
    unit: str
    period: Period
    opening: Decimal
    closing: Decimal
    multiplier: Decimal = Decimal(1)
    consumption: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class Readings(Message):
    readings: tuple[Reading, ...]


def consumption_of(*, opening: Decimal, closing: Decimal, multiplier: Decimal) -> Decimal:
    with exact():
        return (closing - opening) * multiplier
