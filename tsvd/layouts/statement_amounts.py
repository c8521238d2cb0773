"""Reads and writes the lines of a statement, and its payment (``ALC``)."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from tsvd import causes
from tsvd.arithmetic import exact
from tsvd.document.forms import Faults, Form
from tsvd.document.nodes import UNREADABLE, Node
from tsvd.findings import Cause
from tsvd.grammar.fields import BadValueError, Number, format_number
from tsvd.grammar.renewables import ANY_STATEMENT, LIMIT_PRICE, RULES, Rules
from tsvd.layouts.periods import BILLED, PeriodForm, period_between
from tsvd.layouts.sums import check_number
from tsvd.messages.invoice import line_amount
from tsvd.messages.statements import StatementLine, StatementTotals, statement_totals
from tsvd.transactions import Transaction

HIGHEST_COEFFICIENT = Decimal("0.99")

COEFFICIENT_OUT_OF_RANGE = Cause(
    "coefficient-out-of-range",
    "100",
    en="The reduction coefficient is {value}. It must be from 0 to 0.99.",
    sk="Koeficient pre krátenie doplatku je {value}. Musí byť od 0 do 0,99.",
)
SUM_DIFFERS = Cause(
    "statement-sum-differs",
    "100",
    en="The statement gives {value} here, but its lines and VAT come to {expected}. Check both.",
    sk="Podklad tu uvádza {value}, no z jeho riadkov a DPH vychádza {expected}. Skontrolujte oboje.",
)

_VALUE, _REFERENCE = "MONETARY_AMOUNT_VALUE", "REFERENCENUMBER"
_VALUES = {"QTY": "QUANTITY", "MOA": _VALUE, "PRI": "PRICE", "RFF": _REFERENCE}
_COEFFICIENT = Number(_REFERENCE, 20)


class Qualified:
    """Writes segments of one tag that differ in their qualifier and hold one value each."""

    def __init__(self, path: str) -> None:
        *parents, tag = path.split("/")
        parent = ANY_STATEMENT
        for each in parents:
            parent = parent.children[each].segment
        self._form, self._names = (
            Form(ANY_STATEMENT, path),
            (parent.children[tag].segment.qualifier, _VALUES[tag]),
        )

    def __call__(self, faults: Faults, values: Mapping[str, object]) -> list[str]:
        """Write a segment for each qualifier whose value is not None."""
        pairs = (pair for pair in values.items() if pair[1] is not None)
        return [self._form(faults, **dict(zip(self._names, pair, strict=True))) for pair in pairs]


_line, _location = Form(ANY_STATEMENT, "LIN"), Form(ANY_STATEMENT, "LIN/LOC")
_line_period = PeriodForm(ANY_STATEMENT, "LIN/DTM", BILLED)
_quantities, _amounts, _prices, _references = (Qualified(f"LIN/{tag}") for tag in _VALUES)
_payment, _currency, _tax = (Form(ANY_STATEMENT, path) for path in ("ALC", "ALC/CUX", "ALC/TAX"))
_total_quantities, _total_amounts = Qualified("ALC/QTY"), Qualified("ALC/MOA")
_tax_amount, _payable = Form(ANY_STATEMENT, "ALC/TAX/MOA"), Form(ANY_STATEMENT, "MOA")


def write_line(faults: Faults, number: int, line: StatementLine, rules: Rules) -> str:
    coefficient = None if line.coefficient is None else format_number(line.coefficient)
    return _line(
        faults,
        LINE_ITEM_NUMBER=number,
        ACTION_REQUEST_NUMBER_CODE=rules.line_type,
        ITEM_NUMBER=line.meaning,
        QTY=_quantities(faults, {"47": line.quantity, "48": line.quantity_change}),
        DTM=_line_period(faults, line.period),
        MOA=_amounts(faults, {"66": line.amount, "67": line.amount_change}),
        PRI=_prices(
            faults, dict(sorted({rules.prices[0]: line.price, LIMIT_PRICE: line.limit_price}.items()))
        ),
        RFF=_references(faults, {"CRB": line.decision, "CKD": coefficient}),
        LOC=[_location(faults, PLACE_ID=line.plant)] if line.plant else (),
    )


def write_totals(faults: Faults, totals: StatementTotals) -> dict[str, list[str]]:
    tax = []
    if totals.vat_rate is not None:
        tax.append(_tax(faults, DTF_RATE=totals.vat_rate, MOA=[_tax_amount(faults, **{_VALUE: totals.vat})]))
    payment = _payment(
        faults,
        QTY=_total_quantities(faults, {"47": totals.quantity, "48": totals.quantity_change}),
        CUX=[_currency(faults)],
        MOA=_total_amounts(faults, {"1": totals.net, "2": totals.net_change, "3": totals.vat}),
        TAX=tax,
    )
    return {"ALC": [payment], "MOA": [_payable(faults, **{_VALUE: totals.payable})]}


def _needed(parent: Node, tag: str, qualifier: str) -> Decimal:
    return parent.need(tag, qualifier).number(_VALUES[tag])


def _optional(parent: Node, tag: str, qualifier: str) -> Decimal | None:
    node = parent.find(tag, qualifier)
    return node.number(_VALUES[tag]) if node else None


def read_line(node: Node, kind: Transaction) -> StatementLine:
    """Read a statement's line, and check its amount against quantity times price.

    A summary's amount is the sum of its parts, each rounded on its own, so it is not checked.
    """
    location, decision = node.find("LOC"), node.find("RFF", "CRB")
    line = StatementLine(
        meaning=node.text("ITEM_NUMBER"),
        plant=location.text("PLACE_ID") if location else None,
        period=period_between(*(node.need("DTM", qualifier) for qualifier in BILLED)),
        quantity=_needed(node, "QTY", "47"),
        price=_needed(node, "PRI", RULES[kind.code].prices[0]),
        amount=_needed(node, "MOA", "66"),
        quantity_change=_needed(node, "QTY", "48") if kind.corrects else None,
        amount_change=_needed(node, "MOA", "67") if kind.corrects else None,
        limit_price=_optional(node, "PRI", LIMIT_PRICE),
        decision=decision.text(_REFERENCE) if decision else None,
        coefficient=_read_coefficient(node.find("RFF", "CKD")),
    )
    if not kind.is_summary:
        expected = line_amount(line.quantity, line.price)
        check_number(node.need("MOA", "66"), _VALUE, causes.LINE_AMOUNT_DIFFERS, expected)
    return line


def _read_coefficient(node: Node | None) -> Decimal | None:
    """Read the reduction coefficient and check its range.

    The specification prints that range with a decimal comma, so a comma is read too.
    """
    if node is None:
        return None
    text = node.text(_REFERENCE)
    try:
        coefficient = _COEFFICIENT.read(text.replace(",", "."))
    except BadValueError as fault:
        if text:
            node.report.add(fault.finding, node.field(_REFERENCE))
        node.report.complete = False
        return UNREADABLE
    if not 0 <= coefficient <= HIGHEST_COEFFICIENT:
        node.report.error(COEFFICIENT_OUT_OF_RANGE, node.field(_REFERENCE), value=text)
    return coefficient


def read_totals(root: Node, lines: Sequence[StatementLine], kind: Transaction) -> StatementTotals:
    payment = root.need("ALC")
    tax, vat = payment.find("TAX"), _optional(payment, "MOA", "3")
    totals = StatementTotals(
        quantity=_needed(payment, "QTY", "47"),
        net=_needed(payment, "MOA", "1"),
        quantity_change=_needed(payment, "QTY", "48") if kind.corrects else None,
        net_change=_needed(payment, "MOA", "2") if kind.corrects else None,
        vat_rate=tax.number("DTF_RATE") if tax else None,
        vat=_needed(tax, "MOA", "3") if tax and vat is None else vat,
        payable=_needed(root, "MOA", "1"),
    )
    expected = statement_totals(lines, vat_rate=totals.vat_rate)
    with exact():
        payable = totals.billed + (totals.vat or 0)
    for parent, tag, qualifier, value in (
        (payment, "QTY", "47", expected.quantity),
        (payment, "QTY", "48", expected.quantity_change),
        (payment, "MOA", "1", expected.net),
        (payment, "MOA", "2", expected.net_change),
        (payment, "MOA", "3", expected.vat),
        (tax, "MOA", "3", expected.vat),
        (root, "MOA", "1", payable),
    ):
        if lines and parent and value is not None and (node := parent.find(tag, qualifier)):
            check_number(node, _VALUES[tag], SUM_DIFFERS, value)
    return totals
