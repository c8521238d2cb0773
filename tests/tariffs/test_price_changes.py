from dataclasses import replace
from decimal import Decimal

import pytest

from tariffs.price_lists.changes import ItemChange, findings_of, version_changes
from tariffs.price_lists.rows import NamedVersion
from tariffs.pricing.inputs import Basis, PricedItem, Version
from tests.tariffs.price_lists import JANUARY, JULY


def item(price, unit="MWH", basis=Basis.ENERGY):
    return PricedItem(item="CC911.0", basis=basis, unit=unit, price=Decimal(price), vat_rate=Decimal(23))


@pytest.mark.parametrize(
    ("old", "new", "is_jump"),
    [
        (item("40"), item("399.99"), False),
        (item("40"), item("400"), True),
        (item("40"), item("4.01"), False),
        (item("40"), item("4"), True),
        (item("40"), item("0"), True),
        (item("0"), item("40"), False),
        (item("-40"), item("-44"), False),
        (item("40"), item("0.041", "KWH"), False),
        (item("40"), item("41", "KWH"), True),
        (item("0.04", "KWH"), item("0.04"), True),
        (item("40"), item("40", "K3"), False),
        (item("5", "KWT", Basis.CAPACITY), item("5100", "MAW", Basis.CAPACITY), False),
        (item("5", "MON", Basis.MONTH), item("50", "NUM", Basis.MONTH), True),
    ],
)
def test_a_jump_is_ten_times_or_a_tenth_in_the_same_unit(old, new, is_jump):
    assert ItemChange(old, new).is_jump is is_jump


def warnings(new, *stored):
    prices = {"C2": stored}
    findings = findings_of(version_changes([NamedVersion("C2", new)], prices), prices, None)
    return [each.cause for each in findings]


def test_mending_a_jump_draws_no_warning():
    january, mistyped = Version(JANUARY, (item("40"),)), Version(JULY, (item("4400"),))
    assert warnings(Version(JULY, (item("44"),)), january, mistyped) == []


def test_a_first_version_is_compared_with_what_it_replaces():
    assert warnings(Version(JANUARY, (item("400"),)), Version(JANUARY, (item("40"),))) == [
        "tariff-price-jump"
    ]


def test_one_code_may_price_two_registers():
    rates = (replace(item("40"), register="VT"), replace(item("4"), register="NT"))
    assert warnings(Version(JULY, rates), Version(JANUARY, rates)) == []
