"""What the rules take and give. Nothing here knows the database.

A state holds between two days, so it is filed under its *boundary*: the day after it was read, which is the
``end_date`` of the period that it closes and the ``start_date`` of the one that it opens.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache

from core.search import searchable
from tsvd import Finding, Period, Reading

# A meter's number and the name of one of its registers, each in the form in which they are compared.
Key = tuple[str, str]


@lru_cache(maxsize=1_024)
def key_of(meter: str | None, register: str) -> Key:
    return (meter or "").casefold(), searchable(register)


def has_states(row: Reading) -> bool:
    """Return whether the row was read off a meter, unlike losses or a sum of quarter-hours."""
    return bool(row.meter) and row.opening is not None and row.closing is not None


@dataclass(frozen=True, slots=True, kw_only=True)
class Installation:
    """A register of a meter, for days on which it measured at the OOM. An open end is ``date.max``.

    One that ``is_registered`` is a row of the OOM's meters. Any other is known from sent readings.
    """

    meter: str
    register: str
    unit: str
    period: Period
    opening: Decimal | None
    closing: Decimal | None = None
    multiplier: Decimal = Decimal(1)
    digits: int | None = None
    is_registered: bool = True
    key: Key = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "key", key_of(self.meter, self.register))


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Sent:
    """A set of readings in force: an 810, or its latest 860."""

    # As findings name it: "810 O2026000001".
    name: str
    supplier: str
    period: Period
    rows: Sequence[Reading]
    # Whether the portal made it from meter states. A clerk's own values are not overruled unasked.
    is_from_states: bool = True
    has_quarter_hours: bool = False

    def rows_of(self, key: Key) -> list[Reading]:
        return [row for row in self.rows if has_states(row) and key_of(row.meter, row.register) == key]


@dataclass(frozen=True, slots=True, kw_only=True)
class PointFacts:
    """One OOM's suppliers, registered meters and sent readings, each the oldest first."""

    eic: str
    supplies: Sequence[tuple[str, Period]]
    registered: Sequence[Installation]
    sent: Sequence[Sent]


@dataclass(frozen=True, slots=True, kw_only=True)
class Draft:
    """A message to send. It corrects ``amends``, or cancels it if it has no rows; with neither it is new."""

    supplier: str
    period: Period
    rows: Sequence[Reading] = ()
    amends: Sent | None = None
    # These travel with the message, so they tell nothing of another supplier's days.
    warnings: Sequence[Finding] = ()


@dataclass(slots=True)
class Conclusion:
    """An OOM's messages in the order of sending, and the clerk's findings. An error leaves no drafts."""

    drafts: list[Draft] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
