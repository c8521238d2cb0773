"""Reads and writes the totals of an INVOIC, and checks them against its lines.

A stated sum passes if it follows from the numbers stated before it or from the right ones, so that one
wrong number draws one warning.
"""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from tsvd import causes
from tsvd.arithmetic import exact, vat_on
from tsvd.document.forms import Faults, Form, mark
from tsvd.document.nodes import UNREADABLE, Node
from tsvd.grammar.invoic import INVOIC
from tsvd.layouts.sums import check_number
from tsvd.messages.invoice import InvoiceLine, Totals, VatTotal, totals_of

AMOUNT, RATE, KIND = "MONETARY_AMOUNT_VALUE", "DUTY_TAX_FEE", "ACTION_REQUEST_NOT_CODE"

_NET, _PAYABLE, _ADVANCES, _TAX, _BASE, _ALL_TAXES = "79", "9", "113", "124", "125", "176"
SURCHARGES = "131"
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
    surcharges = {SURCHARGES: totals.surcharges} if totals.surcharges else {}
    advances = {_ADVANCES: totals.advances} if totals.advances else {}
    amounts = [
        _total(faults, MONETARY_AMOUNT_TYPE=qualifier, MONETARY_AMOUNT_VALUE=amount)
        for qualifier, amount in {
            _NET: totals.net,
            **surcharges,
            **advances,
            _PAYABLE: totals.payable,
        }.items()
    ]
    return {"MOA": amounts, "TAX": taxes}


def read_totals(root: Node, lines: Sequence[InvoiceLine], mended: Sequence[InvoiceLine]) -> Totals:
    """Read and check the totals. One that is left out is worked out from the lines and the other totals."""
    # A line's kind and configuration decide whether it counts.
    in_doubt = any(not line.sound(KIND) or "CONFIGURATION" in line.faulty for line in root.all("LIN"))
    of_lines = [_UNREADABLE_TOTALS] if in_doubt else _totals_of_lines(lines, mended)
    net_node, payable_node = root.first("MOA", _NET), root.first("MOA", _PAYABLE)
    net = net_node.number(AMOUNT) if net_node else of_lines[0].net
    if net_node:
        check_number(net_node, AMOUNT, causes.NET_TOTAL_DIFFERS, *(each.net for each in of_lines))
    with exact():
        surcharges = sum(_amounts(root, SURCHARGES), _NOTHING)
        vat = _read_vat(root, of_lines, net, surcharges)
        taxes = [vat_total.tax for vat_total in vat] or _amounts(root, _TAX) or _amounts(root, _ALL_TAXES)
        gross = [each + sum(taxes) for each in (net, *(totals.net for totals in of_lines))]
        gross.append(net + sum(vat_on(each.base, each.rate) for each in vat) if vat else gross[0])
        gross += [totals.payable for totals in of_lines if totals.vat]
        advances = abs(sum(_amounts(root, _ADVANCES), _NOTHING))
        due = [each - advances for each in gross]
        # 131 may also sum up charges that stand on the lines, and then adds nothing.
        if payable_node and payable_node.sound(AMOUNT) in due:
            surcharges = _NOTHING
        due = [each + surcharges for each in due]
    if payable_node:
        check_number(payable_node, AMOUNT, causes.PAYABLE_DIFFERS, *due)
    elif due[0].is_nan():
        root.report.complete = False
    payable = payable_node.number(AMOUNT) if payable_node else due[0]
    return Totals(
        net=net,
        payable=payable,
        vat=vat,
        surcharges=_NOTHING if surcharges.is_nan() else surcharges,
        advances=_NOTHING if advances.is_nan() else advances,
    )


def _totals_of_lines(lines: Sequence[InvoiceLine], mended: Sequence[InvoiceLine]) -> list[Totals]:
    """Return the totals of the amounts as stated and, if any is wrong, of the right ones too."""
    if not lines or any(line.vat_rate is not None and line.vat_rate.is_nan() for line in lines):
        return [_UNREADABLE_TOTALS]
    is_right = all(line is other for line, other in zip(lines, mended, strict=True))
    return [totals_of(lines)] if is_right else [totals_of(lines), totals_of(mended)]


def _read_vat(
    root: Node, of_lines: Sequence[Totals], net: Decimal, surcharges: Decimal
) -> tuple[VatTotal, ...]:
    """Return one total for each rate, however many ``TAX`` segments share it."""
    by_rate: defaultdict[Decimal, list[Node]] = defaultdict(list)
    for node in root.all("TAX"):
        by_rate[node.number(RATE)].append(node)
    if not any(rate.is_nan() for rate in by_rate):
        for vat in of_lines[0].vat:
            if vat.rate not in by_rate:
                root.report.warning(causes.VAT_NOT_SUMMED, root.element, rate=vat.rate)
    totals = []
    for rate, nodes in by_rate.items():
        # Lines that carry no rates say nothing about the base.
        bases = [
            next((vat.base for vat in each.vat if vat.rate == rate), _NOTHING)
            for each in of_lines
            if each.vat and not rate.is_nan()
        ]
        bases += [base + surcharges for base in bases if surcharges]
        totals.append(_read_rate(nodes, rate, bases, net))
    return tuple(totals)


def _read_rate(nodes: Sequence[Node], rate: Decimal, bases: Sequence[Decimal], net: Decimal) -> VatTotal:
    """Add up the rate's segments. Of several, the last is blamed for a wrong sum."""
    base_nodes = [money for node in nodes if (money := node.first("MOA", _BASE))]
    tax_nodes = [
        money for node in nodes if (money := node.first("MOA", _TAX) or node.first("MOA", _ALL_TAXES))
    ]
    base = _sum_of(base_nodes) if base_nodes else next(iter(bases), net)
    if base_nodes and bases:
        expected = (each - _sum_of(base_nodes[:-1]) for each in bases)
        check_number(base_nodes[-1], AMOUNT, causes.VAT_BASE_DIFFERS, *expected, rate=rate)
    if not tax_nodes:
        return VatTotal(rate=rate, base=base, tax=vat_on(base, rate))
    taxes = [vat_on(each, rate) for each in (base, *bases)]
    if len(base_nodes) > 1:
        taxes.append(sum((vat_on(each.number(AMOUNT), rate) for each in base_nodes), _NOTHING))
    expected = (each - _sum_of(tax_nodes[:-1]) for each in taxes)
    check_number(tax_nodes[-1], AMOUNT, causes.VAT_DIFFERS, *expected, rate=rate)
    return VatTotal(rate=rate, base=base, tax=_sum_of(tax_nodes))


def _sum_of(amounts: Sequence[Node]) -> Decimal:
    return sum((each.number(AMOUNT) for each in amounts), _NOTHING)


def _amounts(root: Node, qualifier: str) -> list[Decimal]:
    values = (node.sound(AMOUNT) for node in root.matching("MOA", qualifier))
    return [value if isinstance(value, Decimal) else UNREADABLE for value in values]
