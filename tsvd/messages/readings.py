"""MSCONS messages that carry meter readings."""

from dataclasses import dataclass, field
from decimal import Decimal

from tsvd.arithmetic import exact
from tsvd.messages.base import Message
from tsvd.periods import Period


@dataclass(frozen=True, slots=True, kw_only=True)
class Reading:
    """The reading of one register of one meter.

    After a change of meter its period is shorter than the message's. A consumption that no meter shows, such
    as a transformer's losses, has no states and may have no meter.
    """

    meter: str | None
    register: str
    unit: str
    period: Period
    opening: Decimal | None
    closing: Decimal | None
    multiplier: Decimal = Decimal(1)
    consumption: Decimal
    # The message states no unit, and ``unit`` is the one that the register's code implies.
    is_unit_implied: bool = field(default=False, compare=False)

    @property
    def follows_from_states(self) -> bool:
        """Whether the consumption is exactly what the states and the multiplier give."""
        if self.opening is None or self.closing is None:
            return False
        of_states = consumption_of(opening=self.opening, closing=self.closing, multiplier=self.multiplier)
        return self.consumption == of_states


@dataclass(frozen=True, slots=True, kw_only=True)
class Readings(Message):
    readings: tuple[Reading, ...]


def consumption_of(*, opening: Decimal, closing: Decimal, multiplier: Decimal) -> Decimal:
    with exact():
        return (closing - opening) * multiplier
