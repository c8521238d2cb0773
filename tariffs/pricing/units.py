"""The units in which each basis can be priced, and how quantities are converted and rounded."""

from collections.abc import Mapping
from decimal import ROUND_HALF_UP, Decimal

from tariffs.pricing.inputs import Basis
from tsvd import UNITS

_POWER = ("KWT", "KW", "MAW")

# The first of each is the unit in which the terms state that basis. kVArh needs an item with a register.
UNITS_OF_BASIS: Mapping[Basis, tuple[str, ...]] = {
    Basis.ENERGY: ("KWH", "MWH", "GWH", "K3"),
    Basis.MONTH: ("MON", "NUM"),
    Basis.BREAKER: ("A",),
    Basis.CAPACITY: _POWER,
    Basis.TRANSFORMER: ("KVA", "MVA"),
    Basis.EXCESS: _POWER,
}

_ONE, _SIX_PLACES = Decimal(1), Decimal("0.000001")
# The larger units, each with the unit that pricing counts in and how many of those it holds.
_MULTIPLES = {
    **{code: ("KWH", unit.kilowatt_hours) for code, unit in UNITS.items() if unit.kilowatt_hours},
    "MAW": ("KWT", Decimal(1000)),
    "MVA": ("KVA", Decimal(1000)),
}


def base_of(unit: str) -> tuple[str, Decimal]:
    """Return the unit that pricing counts in, and how many of those make one of ``unit``."""
    return _MULTIPLES.get(unit) or (unit, _ONE)


def to_whole(number: Decimal) -> Decimal:
    return number.quantize(_ONE, ROUND_HALF_UP)


def to_six_places(number: Decimal) -> Decimal:
    return number.quantize(_SIX_PLACES, ROUND_HALF_UP)
