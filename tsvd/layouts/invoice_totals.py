"""The summary section of an INVOIC: what it states, and whether the lines bear it out.

A stated sum passes if it follows from the numbers stated before it or from the right ones, so that one
wrong number draws one warning.
"""

from collections.abc import Sequence
from decimal import Decimal

from tsvd import causes
from tsvd.arithmetic import exact, to_cents
from tsvd.document.forms import Faults, Form, mark
from tsvd.document.nodes import UNREADABLE, Node
from tsvd.grammar.invoic import INVOIC
from tsvd.layouts.sums import check_number
from tsvd.messages.invoice import InvoiceLine, Totals, VatTotal, totals_of

AMOUNT, RATE, KIND = "MONETARY_AMOUNT_VALUE", "DUTY_TAX_FEE", "ACTION_REQUEST_NOT_CODE"

_NET, _PAYABLE, _ADVANCES, _TAX, _BASE, _ALL_TAXES = "79", "9", "113", "124", "125", "176"
_UNREADABLE_TOTALS = Totals(net=UNREADABLE, payable=UNREADABLE)
_NOTHING = Decimal("0.00")

_total = Form(INVOIC, "MOA")
_vat = Form(INVOIC, "TAX")
_vat_amount = Form(INVOIC, "TAX/MOA")


def write_totals(faults: Faults, totals: Totals) -> dict[str, list[str]]:
    taxes = [
        _vat(
            faults,
            DUTY_TAX_FEE=vat.rate,
            MOA=[
                _vat_amount(faults, MONETARY_AMOUNT_TYPE=_BASE, MONETARY_AMOUNT_VALUE=vat.base),
                _vat_amount(faults, MONETARY_AMOUNT_TYPE=_TAX, MONETARY_AMOUNT_VALUE=vat.tax),
            ],
        )
        for vat in totals.vat
    ]
    if not faults and len({vat.rate for vat in totals.vat}) < len(totals.vat):
        taxes[-1] += mark(faults, causes.VAT_RATE_REPEATED.error())
    amounts = [
        _total(faults, MONETARY_AMOUNT_TYPE=_NET, MONETARY_AMOUNT_VALUE=totals.net),
        _total(faults, MONETARY_AMOUNT_TYPE=_PAYABLE, MONETARY_AMOUNT_VALUE=totals.payable),
    ]
    return {"MOA": amounts, "TAX": taxes}


def read_totals(root: Node, lines: Sequence[InvoiceLine], mended: Sequence[InvoiceLine]) -> Totals:
    """Where the message states no net total or no VAT base, it is that of the lines."""
    # A line's kind and configuration decide whether it counts.
    in_doubt = any(not line.sound(KIND) or "CONFIGURATION" in line.faulty for line in root.all("LIN"))
    of_lines = [_UNREADABLE_TOTALS] if in_doubt else _totals_of_lines(lines, mended)
    net_node, payable_node = root.find("MOA", _NET), root.need("MOA", _PAYABLE)
    net = net_node.number(AMOUNT) if net_node else of_lines[0].net
    vat = tuple(_read_vat(node, of_lines, net) for node in root.all("TAX"))
    if net_node:
        check_number(net_node, AMOUNT, causes.NET_TOTAL_DIFFERS, *(each.net for each in of_lines))
    _check_rates(root, vat, of_lines[0])
    with exact():
        taxes = [vat_total.tax for vat_total in vat] or _amounts(root, _TAX) or _amounts(root, _ALL_TAXES)
        gross = [each + sum(taxes) for each in (net, *(totals.net for totals in of_lines))]
        gross.append(net + sum(_tax_on(each.base, each.rate) for each in vat) if vat else gross[0])
        gross += [totals.payable for totals in of_lines if totals.vat]
        advances = abs(sum(_amounts(root, _ADVANCES), _NOTHING))
        check_number(payable_node, AMOUNT, causes.PAYABLE_DIFFERS, *(each - advances for each in gross))
    return Totals(net=net, payable=payable_node.number(AMOUNT), vat=vat)


def _totals_of_lines(lines: Sequence[InvoiceLine], mended: Sequence[InvoiceLine]) -> list[Totals]:
    """Of the amounts as stated and, if any is wrong, of the right ones too."""
    if not lines or any(line.vat_rate is not None and line.vat_rate.is_nan() for line in lines):
        return [_UNREADABLE_TOTALS]
    is_right = all(line is other for line, other in zip(lines, mended, strict=True))
    return [totals_of(lines)] if is_right else [totals_of(lines), totals_of(mended)]


def _read_vat(node: Node, of_lines: Sequence[Totals], net: Decimal) -> VatTotal:
    rate = node.number(RATE)
    base_node = node.find("MOA", _BASE)
    tax_node = node.find("MOA", _TAX) or node.find("MOA", _ALL_TAXES) or node.need("MOA", _TAX)
    # Lines that carry no rates say nothing about the base.
    bases = [
        next((vat.base for vat in totals.vat if vat.rate == rate), _NOTHING)
        for totals in of_lines
        if totals.vat and not rate.is_nan()
    ]
    base = base_node.number(AMOUNT) if base_node else next(iter(bases), net)
    if base_node and bases:
        check_number(base_node, AMOUNT, causes.VAT_BASE_DIFFERS, *bases, rate=rate)
    check_number(
        tax_node, AMOUNT, causes.VAT_DIFFERS, *(_tax_on(each, rate) for each in (base, *bases)), rate=rate
    )
    return VatTotal(rate=rate, base=base, tax=tax_node.number(AMOUNT))


def _check_rates(root: Node, stated: Sequence[VatTotal], of_lines: Totals) -> None:
    rates: set[Decimal] = set()
    for node, vat in zip(root.all("TAX"), stated, strict=True):
        if vat.rate.is_nan():
            return
        if vat.rate in rates:
            root.report.error(causes.VAT_RATE_REPEATED, node.element)
        rates.add(vat.rate)
    for vat in of_lines.vat:
        if vat.rate not in rates:
            root.report.warning(causes.VAT_NOT_SUMMED, root.element, rate=vat.rate)


def _tax_on(base: Decimal, rate: Decimal) -> Decimal:
    with exact():
        return to_cents(base * rate / 100)


def _amounts(root: Node, qualifier: str) -> list[Decimal]:
    values = (node.sound(AMOUNT) for node in root.matching("MOA", qualifier))
    return [value if isinstance(value, Decimal) else UNREADABLE for value in values]
