"""Reads invoices that the portal wrote itself, several times as fast as the grammar does.

The supplier's check and the exports of lines open every invoice. As with ``own_readings``, the values count
only if writing them gives the very same bytes. Anything else is left to the full reader.
"""

import re
from decimal import Decimal

from tsvd.grammar.fields import BadValueError
from tsvd.layouts.invoice import write_invoice
from tsvd.layouts.own_text import DATE, envelope_in, field_in, period_of
from tsvd.messages.invoice import Invoice, InvoiceLine, LineKind, Totals, VatTotal
from tsvd.transactions import TRANSACTIONS

_BEGINNING = b"<?xml version='1.0' encoding='UTF-8'?>\n<INVOIC>\n"
_LARGEST = 100_000
_AMOUNT = re.compile(r"<MONETARY_AMOUNT_VALUE>([-.0-9]+)")
_NUMBER = re.compile(r"[-.0-9]+")


def read_own_invoice(data: bytes) -> Invoice | None:
    """Return the invoice of which ``data`` is exactly the portal's own XML, or None if it is not."""
    if len(data) > _LARGEST or not data.startswith(_BEGINNING):
        return None
    try:
        message = _picked_out(data.decode())
        if TRANSACTIONS[message.transaction].is_summary:
            return None
        return message if write_invoice(message) == data else None
    except (ArithmeticError, BadValueError, LookupError, ValueError):
        return None


def _picked_out(text: str) -> Invoice:
    body, _, summary = text.partition("<UNS>")
    head, *lines = body.split("<LIN>")
    return Invoice(
        **envelope_in(head),
        point=field_in(lines[0], "PLACE_ID"),
        lines=tuple(map(_line, lines)),
        totals=_totals(summary),
        currency=field_in(head, "CURRENCY_ID"),
    )


def _line(text: str) -> InvoiceLine:
    days = DATE.findall(text)
    return InvoiceLine(
        kind=LineKind(field_in(text, "ACTION_REQUEST_NOT_CODE")),
        item=field_in(text, "ITEM_NUMBER"),
        sub_item=field_in(text.partition("<PIA>")[2], "ITEM_NUMBER") or None,
        quantity=_number(text, "QUANTITY"),
        unit=field_in(text, "MEASURE_UNIT_QUALIFIER") or None,
        period=period_of(*days[:2]) if days else None,
        price=_number(text, "PRICE"),
        amount=_number(text, "MONETARY_AMOUNT_VALUE"),
        vat_rate=_number(text, "DUTY_TAX_FEE"),
    )


def _totals(text: str) -> Totals:
    sums, *taxes = text.split("<TAX>")
    net, payable = map(Decimal, _AMOUNT.findall(sums))
    vat = []
    for each in taxes:
        base, tax = map(Decimal, _AMOUNT.findall(each))
        vat.append(VatTotal(rate=_number(each, "DUTY_TAX_FEE") or Decimal(0), base=base, tax=tax))
    return Totals(net=net, payable=payable, vat=tuple(vat))


def _number(text: str, name: str) -> Decimal | None:
    number = _NUMBER.match(field_in(text, name))
    return Decimal(number[0]) if number else None
