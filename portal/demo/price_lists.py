"""The demo's price lists. The prices are invented."""

from datetime import date
from decimal import Decimal

from code_lists.services import add_own_code
from portal.demo import parties
from portal.demo.tenants import HIGH_VOLTAGE, SINGLE_RATE, TWO_RATES
from tariffs.price_lists.rows import NamedVersion
from tariffs.pricing.inputs import Basis, PricedItem, Version
from tariffs.services import prices

_NUCLEAR_FUND = "NJF"


def _item(
    code: str, price: str, basis: Basis = Basis.ENERGY, unit: str = "MWH", register: str = ""
) -> PricedItem:
    return PricedItem(
        item=code, basis=basis, register=register, unit=unit, price=Decimal(price), vat_rate=Decimal(23)
    )


_SYSTEM = (_item("CC914.0", "15.9"), _item("CC915.0", "10.08"))
_LOSSES = _item("CC912.0", "9.1143")
_MONTHLY_FEE = _item("CC928.0", "4.58", Basis.MONTH, "MON")
_FUND = _item(_NUCLEAR_FUND, "3.27")

_TARIFFS = {
    "pds": {
        "C2": (_item("CC911.0", "24.87"), _LOSSES, *_SYSTEM, _MONTHLY_FEE),
        "C4": (
            _item("CC916.0", "31.5", register="VT"),
            _item("CC917.0", "12.4", register="NT"),
            *(_LOSSES, *_SYSTEM, _MONTHLY_FEE),
        ),
    },
    "mds": {
        SINGLE_RATE: (_item("CC911.0", "38.2"), _LOSSES, *_SYSTEM, _FUND, _MONTHLY_FEE),
        TWO_RATES: (
            _item("CC916.0", "35.5", register="VT"),
            _item("CC917.0", "13.7", register="NT"),
            *(_LOSSES, *_SYSTEM, _FUND),
            _item("CC965.6", "0.2514", Basis.BREAKER, "A"),
        ),
        HIGH_VOLTAGE: (
            _item("CC911.0", "9.85"),
            _item("CC912.0", "4.21"),
            *(*_SYSTEM, _FUND),
            _item("CC923.0", "5650.4", Basis.CAPACITY, "MAW"),
        ),
    },
}


def create(*, since: date) -> None:
    add_own_code(
        actor=parties.actor("mds"),
        item=_NUCLEAR_FUND,
        description_sk="Odvod do Národného jadrového fondu",
        description_en="Levy for the National Nuclear Fund",
    )
    for clerk, tariffs in _TARIFFS.items():
        versions = [NamedVersion(name, Version(since, items)) for name, items in tariffs.items()]
        prices.save(actor=parties.actor(clerk), versions=versions)
