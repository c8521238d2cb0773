"""The mistakes in the regional operator's demo invoices, for the invoice check to find."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import tsvd
from portal.demo.parties import PDS, SUPPLIER_A
from portal.demo.points import DemoPoint

# Each turns a month's right readings and invoice into the messages that are sent. The key is a serial.
Mistakes = Mapping[int, Callable[[tsvd.Readings, tsvd.Invoice], Sequence[tsvd.Message]]]

_PEERS = range(145, 200)
_SET_BACK_KWH = 500


def is_peer(point: DemoPoint) -> bool:
    """Return whether the point has the month before the faulty one, by which prices and states are judged."""
    return (point.operator, point.supplier) == (PDS, SUPPLIER_A) and point.serial in _PEERS


def made(mistakes: Mistakes, point: DemoPoint, right: Sequence[tsvd.Message]) -> Sequence[tsvd.Message]:
    """Return the point's messages of a month, with its mistake if it has one."""
    match right:
        case [tsvd.Readings() as readings, tsvd.Invoice() as invoice] if (
            point.operator == PDS and point.serial in mistakes
        ):
            return mistakes[point.serial](readings, invoice)
    return right


def _tenfold_price(readings: tsvd.Readings, invoice: tsvd.Invoice) -> Sequence[tsvd.Message]:
    first, *others = invoice.lines
    return readings, _billing(invoice, [replace(first, price=(first.price or Decimal(0)) * 10), *others])


def _doubled_energy(readings: tsvd.Readings, invoice: tsvd.Invoice) -> Sequence[tsvd.Message]:
    return readings, _with_more_energy(
        invoice, sum((each.consumption for each in readings.readings), Decimal(0))
    )


def _second_invoice(readings: tsvd.Readings, invoice: tsvd.Invoice) -> Sequence[tsvd.Message]:
    issued_at = invoice.created_at + timedelta(minutes=1)
    again = replace(invoice, access_ref=f"{invoice.access_ref}B", created_at=issued_at)
    return readings, invoice, _billing(again, invoice.lines[:-1])


def _opening_set_back(readings: tsvd.Readings, invoice: tsvd.Invoice) -> Sequence[tsvd.Message]:
    first, *others = readings.readings
    opening = (first.opening or Decimal(0)) - _SET_BACK_KWH
    first = replace(first, opening=opening, consumption=first.consumption + _SET_BACK_KWH)
    return replace(readings, readings=(first, *others)), _with_more_energy(invoice, Decimal(_SET_BACK_KWH))


def _old_vat_rate(readings: tsvd.Readings, invoice: tsvd.Invoice) -> Sequence[tsvd.Message]:
    return readings, _billing(invoice, [replace(each, vat_rate=Decimal(20)) for each in invoice.lines])


def _higher_fee(readings: tsvd.Readings, invoice: tsvd.Invoice) -> Sequence[tsvd.Message]:
    *others, fee = invoice.lines
    return readings, _billing(invoice, [*others, replace(fee, price=Decimal("6.16"))])


def _with_more_energy(invoice: tsvd.Invoice, kwh: Decimal) -> tsvd.Invoice:
    *energy, fee = invoice.lines
    more = [replace(each, quantity=(each.quantity or Decimal(0)) + kwh / 1_000) for each in energy]
    return _billing(invoice, [*more, fee])


def _billing(invoice: tsvd.Invoice, lines: Sequence[tsvd.InvoiceLine]) -> tsvd.Invoice:
    """Return the invoice with these lines, and with the amounts and totals that follow from them."""
    priced = tuple(
        replace(each, amount=tsvd.line_amount(each.quantity or Decimal(0), each.price or Decimal(0)))
        for each in lines
    )
    return replace(invoice, lines=priced, totals=tsvd.totals_of(priced))


# These stay, in the history's first month.
PLANTED: Mistakes = {
    181: _tenfold_price,
    183: _doubled_energy,
    185: _second_invoice,
    187: _opening_set_back,
    189: _old_vat_rate,
}
# These are in its last month, and the demo's corrections put them right.
CORRECTED_LATER: Mistakes = dict.fromkeys(range(101, 105), _higher_fee)
