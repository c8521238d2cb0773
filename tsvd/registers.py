"""What a register's code says: the unit that it implies, and whether it counts as energy consumed."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

from tsvd.messages.readings import Reading
from tsvd.units import UNITS, total_kwh

NO_UNIT = "ZZ"

# From the operators' code lists and OBIS. The first match wins, as a maximum's code also says "active".
_UNITS = (
    ("K3", re.compile(r"JAL|^J[1K]24|^REACT$|\b[3-8]\.8\.\d")),
    ("KWT", re.compile(r"MAX|VYKON|\b[12]\.6\.\d")),
    ("KWH", re.compile(r"CINNY_ODBER|CINELE|CIEL|^(ACT|LOSS|[VNJ1]T)$|\b[12]\.8\.\d")),
)
_FEED_IN = re.compile(r"DOD[AÁ]V|\b2\.8\.\d", re.IGNORECASE)
_OBIS_TOTAL, _OBIS_RATE = re.compile(r"\b1\.8\.0\b"), re.compile(r"\b1\.8\.[1-9]\b")


def implied_unit(register: str) -> str:
    """Return the unit in which the INVOIC guide bills such a register, or ``NO_UNIT`` for an unknown code."""
    return next((unit for unit, pattern in _UNITS if pattern.search(register.upper())), NO_UNIT)


def is_feed_in(register: str) -> bool:
    return bool(_FEED_IN.search(register))


def is_total_of(register: str, other: str) -> bool:
    """Whether the register is a total that holds the other, which is one of its rates."""
    return bool(_OBIS_TOTAL.search(register) and _OBIS_RATE.search(other))


def is_consumed(register: str, *, beside: Iterable[str]) -> bool:
    """Whether an active register counts as consumption. Feed-in does not, nor a total beside its rates."""
    if _OBIS_TOTAL.search(register) and any(map(_OBIS_RATE.search, beside)):
        return False
    return not is_feed_in(register)


def counts_as_energy(reading: Reading, readings: Iterable[Reading]) -> bool:
    """Whether a reading is a part of the energy of ``readings``.

    A total stands beside its rates only on the same days, so it counts until a meter with rates replaces it.
    """
    beside = (other.register for other in readings if other.period.overlaps(reading.period))
    return UNITS[reading.unit].kilowatt_hours is not None and is_consumed(reading.register, beside=beside)


def energy_kwh(readings: Sequence[Reading]) -> Decimal | None:
    """Return the active energy that the readings show as consumed, or None if they name none."""
    return total_kwh((each.consumption, each.unit) for each in readings if counts_as_energy(each, readings))
