"""Units of measure: their codes in XML, and how people write them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from types import MappingProxyType

from tsvd.arithmetic import exact
from tsvd.findings import Text


@dataclass(frozen=True, slots=True)
class Unit:
    code: str
    symbol: Text
    # Set for units of active energy alone, so that kW and kVArh never add up with kWh.
    kilowatt_hours: Decimal | None = None


def _symbol(en: str, sk: str = "") -> Text:
    return Text(en=en, sk=sk or en)


_ROWS = (
    Unit("KWH", _symbol("kWh"), Decimal(1)),
    Unit("MWH", _symbol("MWh"), Decimal(1_000)),
    Unit("GWH", _symbol("GWh"), Decimal(1_000_000)),
    Unit("KWT", _symbol("kW")),
    Unit("KW", _symbol("kW")),
    Unit("MAW", _symbol("MW")),
    Unit("KVA", _symbol("kVA")),
    Unit("MVA", _symbol("MVA")),
    Unit("K3", _symbol("kVArh")),
    Unit("A", _symbol("A")),
    Unit("%", _symbol("%")),
    Unit("Z01", _symbol("MWh/h")),
    Unit("Z02", _symbol("kWh/h")),
    Unit("Z03", _symbol("MVAr")),
    Unit("Z04", _symbol("MVArh/h")),
    Unit("DAY", _symbol("day", "deň")),
    Unit("MON", _symbol("month", "mesiac")),
    Unit("NUM", _symbol("pcs", "ks")),
    Unit("ZZ", _symbol("no unit", "bez jednotky")),
    Unit("KNU", _symbol("thousand", "tisíc")),
)

UNITS: Mapping[str, Unit] = MappingProxyType({row.code: row for row in _ROWS})

QUARTERS_AN_HOUR = 4
# Each unit of power, and that of the energy which it gives in an hour.
ENERGY_OF_POWER = {"KWT": "KWH", "KW": "KWH", "Z02": "KWH", "MAW": "MWH", "Z01": "MWH"}


def total_kwh(quantities: Iterable[tuple[Decimal, str]]) -> Decimal | None:
    """Add up those of the quantities, each with its unit, that are active energy."""
    with exact():
        energies = [
            quantity * factor for quantity, unit in quantities if (factor := UNITS[unit].kilowatt_hours)
        ]
        return sum(energies, Decimal(0)) if energies else None


def energy_of(values: Iterable[Decimal], unit: str) -> tuple[Decimal, str]:
    """Return the energy of quarter-hour values, with its unit.

    For a unit that is neither power nor energy, the result means nothing.
    """
    with exact():
        total = sum(values, Decimal(0))
        return (total / QUARTERS_AN_HOUR, ENERGY_OF_POWER[unit]) if unit in ENERGY_OF_POWER else (total, unit)
