"""Reads and writes an ``InvoiceLine`` as a ``LIN`` segment."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cache, lru_cache
from operator import attrgetter
from typing import Any

from tsvd import causes
from tsvd.document.forms import GAP, OPEN, Faults, Form
from tsvd.document.nodes import Node
from tsvd.findings import Finding
from tsvd.grammar.fields import BadValueError
from tsvd.grammar.invoic import INVOIC
from tsvd.layouts.envelope import read_references
from tsvd.layouts.invoice_amounts import LINE_AMOUNT
from tsvd.layouts.invoice_totals import AMOUNT, KIND, RATE
from tsvd.layouts.periods import BILLED, CONSUMED, PeriodForm, read_period
from tsvd.layouts.sums import check_number
from tsvd.messages.invoice import BILLING_KINDS, Invoice, InvoiceLine, LineKind, MeterStates
from tsvd.periods import Period
from tsvd.transactions import TRANSACTIONS, Transaction

POINT = "7"

_METER, _OPENING, _CLOSING, _UNIT_PRICE = "MG", "79", "74", "203"
_PRICED, _TECHNICAL = "PRL", "TEI"

_line = Form(INVOIC, "LIN")
_sub_item = Form(INVOIC, "LIN/PIA")
_quantity = Form(INVOIC, "LIN/QTY")
_period = PeriodForm(INVOIC, "LIN/DTM", BILLED)
_amount = Form(INVOIC, "LIN/MOA", MONETARY_AMOUNT_TYPE=LINE_AMOUNT)
_price = Form(INVOIC, "LIN/PRI")
_reference = Form(INVOIC, "LIN/RFF")
_point = Form(INVOIC, "LIN/LOC", PLACE_QUALIFIER=POINT, CODE_LIST_RESPONSIBLE_AGENCY="SKE")
_meter = Form(INVOIC, "LIN/LOC", PLACE_QUALIFIER=_METER, CODE_LIST_RESPONSIBLE_AGENCY="SKE")
_state = Form(INVOIC, "LIN/LOC/QTY")
_tax = Form(INVOIC, "LIN/TAX")
_spell_quantity, _spell_amount = _quantity.speller("QUANTITY"), _amount.speller(AMOUNT)

_TARIFF_FIELDS = ("kind", "item", "sub_item", "unit", "price", "vat_rate", "marked_technical")
_TARIFF = attrgetter(*_TARIFF_FIELDS)


@cache
def _kinds_in(code: str) -> Mapping[str, LineKind]:
    transaction = TRANSACTIONS.get(code)
    kinds: Sequence[LineKind] = BILLING_KINDS
    if transaction is None or transaction.is_summary:
        kinds = tuple(LineKind)
    elif transaction.original.is_estimate:
        kinds = (*BILLING_KINDS, LineKind.ESTIMATE)
    return {kind.value: kind for kind in kinds}


def write_lines(faults: Faults, invoice: Invoice) -> list[str]:
    """Write an invoice's lines. What they have in common is written once, so its faults are reported once."""
    kinds = _kinds_in(invoice.transaction)
    points = {each: _write_points(faults, invoice, each) for each in {line.points for line in invoice.lines}}
    periods: dict[Period | None, tuple[str, ...]] = {None: ()}
    written = []
    for number, line in enumerate(invoice.lines, start=1):
        if (period := periods.get(line.period)) is None and line.period:
            period = periods[line.period] = _period(faults, line.period)
        own = points[line.points]
        written.append(
            _stencilled(number, line, invoice.transaction, own, period or ())
            or _write_line(faults, number, line, kinds, points=own, period=period or ())
        )
    return written


def _stencilled(
    number: int, line: InvoiceLine, code: str, points: Sequence[str], period: tuple[str, ...]
) -> str:
    """Write a line from a cached template, or return an empty string if it is unusual or at fault.

    An operator's invoices have the same lines, but for the quantity, the amount and the point.
    """
    if line.quantity is None or line.amount is None or line.meters or line.references or len(points) != 1:
        return ""
    try:
        stencil = _stencil(number, code, period, *_TARIFF(line))
        if stencil is None:
            return ""
        head, middle, tail, end = stencil
        quantity, amount = _spell_quantity(line.quantity), _spell_amount(line.amount)
        return f"{head}{quantity}{middle}{amount}{tail}{points[0]}{end}"
    except (BadValueError, TypeError):  # A signalling NaN has no hash.
        return ""


@lru_cache(maxsize=4096, typed=True)
def _stencil(number: int, code: str, period: tuple[str, ...], *tariff: Any) -> list[str] | None:
    faults: Faults = []
    line = InvoiceLine(**dict(zip(_TARIFF_FIELDS, tariff, strict=True)), quantity=OPEN, amount=OPEN)
    text = _write_line(faults, number, line, _kinds_in(code), points=[GAP], period=period)
    return None if faults else text.split(GAP)


def _write_points(faults: Faults, invoice: Invoice, points: Sequence[str]) -> list[str]:
    if invoice.transaction in TRANSACTIONS and TRANSACTIONS[invoice.transaction].is_summary:
        return [_point(faults, PLACE_ID=point) for point in points or filter(None, [invoice.point])]
    other = next((point for point in points if point != invoice.point), None)
    named = invoice.point if other is None else causes.SEVERAL_POINTS.error(first=invoice.point, value=other)
    return [_point(faults, PLACE_ID=named)]


def _write_line(
    faults: Faults,
    number: int,
    line: InvoiceLine,
    kinds: Mapping[str, LineKind],
    *,
    points: Sequence[str],
    period: Sequence[str],
) -> str:
    is_priced = line.price is not None and not line.is_technical
    measured = is_priced or line.quantity is not None or line.unit is not None
    kind: str | Finding = line.kind
    if line.kind not in kinds:
        kind = causes.CODE_NOT_ALLOWED.error(field=KIND, value=line.kind, allowed=", ".join(kinds))
    return _line(
        faults,
        LINE_ITEM_NUMBER=number,
        ACTION_REQUEST_NOT_CODE=kind,
        ITEM_NUMBER=line.item,
        # A line with an amount but no price is neither technical nor priced.
        CONFIGURATION=_TECHNICAL if line.is_technical else _PRICED if is_priced else None,
        PIA=[_sub_item(faults, ITEM_NUMBER=line.sub_item)] if line.sub_item else (),
        QTY=[_quantity(faults, QUANTITY=line.quantity, MEASURE_UNIT_QUALIFIER=line.unit)] if measured else (),
        DTM=period,
        MOA=[_amount(faults, MONETARY_AMOUNT_VALUE=line.amount)]
        if is_priced or line.amount is not None
        else (),
        PRI=[_price(faults, PRICE=line.price)] if line.price is not None else (),
        RFF=[
            _reference(faults, REFERENCEQUALIFIER=each.qualifier, REFERENCENUMBER=each.value)
            for each in line.references
        ],
        LOC=[*points, *(_write_meter(faults, states) for states in line.meters)],
        TAX=[_tax(faults, DUTY_TAX_FEE=line.vat_rate)] if line.vat_rate is not None else (),
    )


def _write_meter(faults: Faults, states: MeterStates) -> str:
    quantities = [
        _state(faults, QUANTITY_QUALIFIER=qualifier, QUANTITY=state)
        for qualifier, state in ((_OPENING, states.opening), (_CLOSING, states.closing))
        if state is not None
    ]
    return _meter(faults, PLACE_ID=states.meter, QTY=quantities)


def read_line(node: Node, transaction: Transaction) -> InvoiceLine:
    price = _read_price(node)
    is_technical = node.sound("CONFIGURATION") == _TECHNICAL
    if "CONFIGURATION" in node.faulty:
        # It decides whether the line counts.
        node.report.complete = False
    measure, money = node.find("QTY"), node.first("MOA", LINE_AMOUNT)
    if price is not None and not is_technical:
        measure, money = measure or node.need("QTY"), money or node.need("MOA", LINE_AMOUNT)
    sub_item, tax = node.first("PIA"), node.first("TAX")
    billed = read_period(node, BILLED, allow_half=True)
    consumed = read_period(node, CONSUMED, allow_half=True)
    if transaction.is_summary and node.has_unqualified("LOC"):
        node.report.complete = False
    points = node.matching("LOC", POINT) if transaction.is_summary else ()
    return InvoiceLine(
        kind=_read_kind(node, _kinds_in(transaction.code)),
        item=node.text("ITEM_NUMBER"),
        sub_item=sub_item.text("ITEM_NUMBER") if sub_item else None,
        quantity=measure.number("QUANTITY") if measure else None,
        unit=measure.text("MEASURE_UNIT_QUALIFIER") if measure else None,
        period=billed or consumed,
        price=price,
        amount=money.number(AMOUNT) if money else None,
        vat_rate=tax.number(RATE) if tax else None,
        marked_technical=is_technical and (price is not None or money is not None),
        meters=tuple(map(_read_meter, node.matching("LOC", _METER))),
        references=read_references(node),
        points=tuple(location.text("PLACE_ID") for location in points),
    )


def _read_meter(location: Node) -> MeterStates:
    states = (location.first("QTY", qualifier) for qualifier in (_OPENING, _CLOSING))
    opening, closing = (state.number("QUANTITY") if state else None for state in states)
    return MeterStates(location.text("PLACE_ID"), opening, closing)


def _read_price(line: Node) -> Decimal | None:
    """Read the unit price from ``PRI``, or else from a ``MOA``, where the guide allows it too."""
    stated = line.first("PRI")
    if stated is None:
        money = line.first("MOA", _UNIT_PRICE)
        return money.number(AMOUNT) if money else None
    price = stated.number("PRICE")
    for money in line.matching("MOA", _UNIT_PRICE):
        check_number(money, AMOUNT, causes.PRICE_DIFFERS, price)
    return price


def _read_kind(line: Node, kinds: Mapping[str, LineKind]) -> LineKind:
    line.allow_only(KIND, kinds)
    kind = kinds.get(line.text(KIND))
    if kind is None:
        line.report.complete = False
    return kind or LineKind.NEW
