"""Short ways to state what pricing is given."""

from datetime import date
from decimal import Decimal

import tsvd
from tariffs.pricing import Basis, PointTerms, Priced, PricedItem, Version, price


def days(first, last):
    """Days of 2026, each given as (day, month)."""
    return tsvd.Period.inclusive(date(2026, first[1], first[0]), date(2026, last[1], last[0]))


def january(first=1, last=31):
    return days((first, 1), (last, 1))


JANUARY = january()


def item(basis, unit, price="1", register="", code="CC1", vat="23"):
    return PricedItem(
        item=code, basis=basis, unit=unit, price=Decimal(price), register=register, vat_rate=Decimal(vat)
    )


ENERGY, MONTH = item(Basis.ENERGY, "KWH"), item(Basis.MONTH, "MON")
EXCESS = item(Basis.EXCESS, "KWT", "10", code="CC9")


def version(*items, since=1):
    return Version(date(2026, 1, since), items)


def terms(since=1, tariff="T", **sizes):
    return PointTerms(
        start_date=date(2026, 1, since),
        tariff=tariff,
        **{name: Decimal(size) for name, size in sizes.items()},
    )


def reading(register, consumption, *, unit="KWH", period=JANUARY, meter="M1", states=(None, None, 1)):
    opening, closing, multiplier = (None if each is None else Decimal(each) for each in states)
    return tsvd.Reading(
        meter=meter,
        register=register,
        unit=unit,
        period=period,
        opening=opening,
        closing=closing,
        multiplier=multiplier,
        consumption=Decimal(consumption),
    )


def curve(period=JANUARY, value="1", *, register="ACT", unit="KWH", peaks=None):
    """A flat series. `peaks` gives other values by their index."""
    starts = tsvd.quarter_hours(period)
    values = [Decimal((peaks or {}).get(index, value)) for index in range(len(starts))]
    return tsvd.Series(register=register, unit=unit, start_at=starts[0], values=tuple(values))


def priced(*versions, readings=None, period=JANUARY, history=None, **options):
    """Prices a tariff T of these versions. Unless told otherwise, 100 kWh were read."""
    return price(
        period=period,
        terms=[terms()] if history is None else history,
        price_list={"T": versions, **options.pop("others", {})},
        readings=[reading("VT", 100, period=period)] if readings is None else readings,
        **options,
    )


def quantities(result):
    assert isinstance(result, Priced), result
    return [str(line.quantity) for line in result.lines]


def amounts(result):
    assert isinstance(result, Priced), result
    return [str(line.amount) for line in result.lines]


def the_guides_invoice_with_losses():
    """Section 8.4 of the INVOIC guide, whose printed total is 18358.70."""
    tariff = version(
        *(item(Basis.ENERGY, "MWH", each) for each in ("323.40", "111.66", "127", "322.87")),
        item(Basis.CAPACITY, "MAW", "154900.99"),
        item(Basis.ENERGY, "K3", "0.6", register="JD"),
    )
    readings = [
        reading("VT", 7230, meter="0450261", states=(38370, 41985, 2)),
        reading("NT", 3246, meter="0450261", states=(7814, 9437, 2)),
        reading("JD", 20, meter="0450261", states=(404, 414, 2), unit="K3"),
    ]
    return priced(tariff, readings=readings, history=[terms(capacity_kw=55, losses_percent=6)])
