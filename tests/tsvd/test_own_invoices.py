"""The fast reader of invoices gives what the full one would, or nothing."""

import re
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

import tsvd
from tests.tsvd.builders import ONE_DAY, a_line, an_invoice, some_readings
from tsvd.layouts.own_invoices import read_own_invoice

MIXED = an_invoice(
    transaction="915",
    references=(tsvd.Reference("IVO", "F1"),),
    currency="SKK",
    lines=(
        a_line(quantity="-2", kind=tsvd.LineKind.DIFFERENCE, sub_item="Ď", vat_rate=Decimal(23), period=None),
        a_line(
            "CC2", kind=tsvd.LineKind.DIFFERENCE, amount=Decimal("1.00"), vat_rate=Decimal(0), period=ONE_DAY
        ),
        a_line("CC3", price=None),
        a_line("CC4", None, None, None, amount=Decimal("5.00"), kind=tsvd.LineKind.DIFFERENCE),
    ),
)
PLAIN = an_invoice()


@pytest.mark.parametrize("message", [PLAIN, MIXED])
def test_the_portals_own_invoices_come_back_as_the_full_reader_gives_them(message):
    xml = tsvd.write(message)
    assert read_own_invoice(xml) == message == tsvd.read(xml)


@pytest.mark.parametrize(
    "message",
    [
        some_readings(),
        an_invoice(access_ref="A&B"),
        an_invoice(transaction="980"),
        an_invoice(payment_terms=(tsvd.PaymentTerm("DS", date(2026, 2, 17)),)),
        an_invoice(lines=(a_line(marked_technical=True),)),
        an_invoice(totals=replace(PLAIN.totals, surcharges=Decimal(1))),
    ],
)
def test_anything_unusual_is_left_to_the_full_reader(message):
    assert read_own_invoice(tsvd.write(message)) is None


@pytest.mark.parametrize("other", [b"", b"7", b"20260230", b"-", b"NaN", b"1e999999999", b"\xff", b"<LIN>"])
def test_no_change_of_a_value_makes_the_two_readers_differ(other):
    xml = tsvd.write(an_invoice(lines=(a_line(sub_item="VT", vat_rate=Decimal(23)),)))
    for value in re.finditer(rb"(?<=>)[^<\n]+", xml):
        changed = xml[: value.start()] + other + xml[value.end() :]
        if fast := read_own_invoice(changed):
            assert fast == tsvd.inspect_for_relay(changed).message
