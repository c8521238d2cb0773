"""Units of measure: their codes in XML, and how people write them."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from types import MappingProxyType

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
