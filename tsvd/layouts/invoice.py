"""An ``Invoice`` in INVOIC."""

from collections.abc import Sequence
from decimal import Decimal

from tsvd import causes
from tsvd.document.forms import Faults, Form
from tsvd.document.nodes import Node
from tsvd.grammar.invoic import INVOIC
from tsvd.layouts.envelope import EnvelopeForm, read_envelope, read_point
from tsvd.layouts.invoice_totals import AMOUNT, RATE, read_totals, write_totals
from tsvd.layouts.periods import BILLED, CONSUMED, PeriodForm, period_between, read_period
from tsvd.layouts.sums import check_control_totals, check_number
from tsvd.messages.invoice import Invoice, InvoiceLine, LineKind, line_amount
from tsvd.transactions import Content

_KIND = "ACTION_REQUEST_NOT_CODE"
_KINDS = {kind.value: kind for kind in LineKind}
_POINT, _LINE_AMOUNT, _UNIT_PRICE = "7", "66", "203"

_envelope = EnvelopeForm(INVOIC, Content.INVOICE, release="93A")
_currency = Form(INVOIC, "CUX")
_line = Form(INVOIC, "LIN")
_sub_item = Form(INVOIC, "LIN/PIA")
_quantity = Form(INVOIC, "LIN/QTY")
_period = PeriodForm(INVOIC, "LIN/DTM", BILLED)
_amount = Form(INVOIC, "LIN/MOA", MONETARY_AMOUNT_TYPE=_LINE_AMOUNT)
_price = Form(INVOIC, "LIN/PRI")
_point = Form(INVOIC, "LIN/LOC", PLACE_QUALIFIER=_POINT, CODE_LIST_RESPONSIBLE_AGENCY="SKE")
_tax = Form(INVOIC, "LIN/TAX")


def write_invoice(invoice: Invoice) -> bytes:
    faults: Faults = []
    point = [_point(faults, PLACE_ID=invoice.point)]
    periods = {
        period: _period(faults, period) for period in {line.period for line in invoice.lines} if period
    }
    lines = [
        _write_line(faults, number, line, point=point, period=periods[line.period] if line.period else ())
        for number, line in enumerate(invoice.lines, start=1)
    ]
    currency = [_currency(faults, CURRENCY_ID=invoice.currency)]
    return _envelope(faults, invoice, CUX=currency, LIN=lines, **write_totals(faults, invoice.totals))


def _write_line(
    faults: Faults, number: int, line: InvoiceLine, *, point: Sequence[str], period: Sequence[str]
) -> str:
    priced = line.price is not None
    measured = priced or line.quantity is not None or line.unit is not None
    return _line(
        faults,
        LINE_ITEM_NUMBER=number,
        ACTION_REQUEST_NOT_CODE=line.kind,
        ITEM_NUMBER=line.item,
        CONFIGURATION="PRL" if priced else "TEI",
        PIA=[_sub_item(faults, ITEM_NUMBER=line.sub_item)] if line.sub_item else (),
        QTY=[_quantity(faults, QUANTITY=line.quantity, MEASURE_UNIT_QUALIFIER=line.unit)] if measured else (),
        DTM=period,
        MOA=[_amount(faults, MONETARY_AMOUNT_VALUE=line.amount)] if priced or line.amount is not None else (),
        PRI=[_price(faults, PRICE=line.price)] if priced else (),
        LOC=point,
        TAX=[_tax(faults, DUTY_TAX_FEE=line.vat_rate)] if line.vat_rate is not None else (),
    )


def read_invoice(root: Node) -> Invoice:
    lines = tuple(map(_read_line, root.all("LIN")))
    currency = root.find("CUX")
    check_control_totals(root, [(line.unit, line.quantity) for line in lines if line.quantity is not None])
    return Invoice(
        **read_envelope(root),
        period=period_between(*(root.need("DTM", qualifier) for qualifier in BILLED)),
        point=read_point(root, root.all("LIN"), _POINT),
        lines=lines,
        totals=read_totals(root, lines),
        currency=currency.text("CURRENCY_ID") if currency else "EUR",
    )


def _read_line(node: Node) -> InvoiceLine:
    price = _read_price(node)
    child = node.need if price is not None and node.sound("CONFIGURATION") != "TEI" else node.find
    measure, money = child("QTY"), child("MOA", _LINE_AMOUNT)
    sub_item, tax = node.find("PIA"), node.find("TAX")
    quantity = measure.number("QUANTITY") if measure else None
    if money and quantity is not None and price is not None:
        check_number(money, AMOUNT, causes.LINE_AMOUNT_DIFFERS, line_amount(quantity, price))
    billed = read_period(node, BILLED, allow_half=True)
    consumed = read_period(node, CONSUMED, allow_half=True)
    return InvoiceLine(
        kind=_read_kind(node),
        item=node.text("ITEM_NUMBER"),
        sub_item=sub_item.text("ITEM_NUMBER") if sub_item else None,
        quantity=quantity,
        unit=measure.text("MEASURE_UNIT_QUALIFIER") if measure else None,
        period=billed or consumed,
        price=price,
        amount=money.number(AMOUNT) if money else None,
        vat_rate=tax.number(RATE) if tax else None,
    )


def _read_price(line: Node) -> Decimal | None:
    """The guide allows the unit price in a ``MOA`` too."""
    stated = line.find("PRI")
    if stated is None:
        money = line.find("MOA", _UNIT_PRICE)
        return money.number(AMOUNT) if money else None
    price = stated.number("PRICE")
    for money in line.matching("MOA", _UNIT_PRICE):
        check_number(money, AMOUNT, causes.PRICE_DIFFERS, price)
    return price


def _read_kind(line: Node) -> LineKind:
    line.allow_only(_KIND, _KINDS)
    kind = _KINDS.get(line.text(_KIND))
    if kind is None:
        line.report.complete = False
    return kind or LineKind.NEW
