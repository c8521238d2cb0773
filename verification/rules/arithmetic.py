"""Finds amounts and totals that are over a cent from their parts."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

import tsvd
from tsvd import Text
from tsvd.arithmetic import CENT, vat_on
from verification.rules.faults import Euros, Fault, Quantity, UnitPrice
from verification.rules.lines import ZERO, JudgedLine, total
from verification.rules.vat import KNOWN_RATES

_LINE = Text(
    en="{item}: {quantity} × {price} is {right}, but {amount} is billed.",
    sk="{item}: {quantity} × {price} je {right}, ale účtuje sa {amount}.",
)
_NET = Text(
    en="The lines of {number} add up to {right}, but its total without VAT is {amount}.",
    sk="Súčet riadkov dokladu {number} je {right}, ale jeho suma bez DPH je {amount}.",
)
_BASE = Text(
    en="The lines of {number} with {rate} % VAT add up to {right}, but their tax base is {amount}.",
    sk="Súčet riadkov dokladu {number} s DPH {rate} % je {right}, ale ich základ dane je {amount}.",
)
_TAX = Text(
    en="In {number}, {rate} % of {base} is {right}, but the VAT is {amount}.",
    sk="V doklade {number} vychádza DPH {rate} % zo základu {base} na {right}, ale účtuje sa {amount}.",
)
_PAYABLE = Text(
    en="The totals of {number} add up to {right}, but the amount to pay is {amount}.",
    sk="Súčty dokladu {number} dávajú {right}, ale suma na úhradu je {amount}.",
)


def find(
    fault: Fault, lines: Sequence[JudgedLine], documents: Sequence[tsvd.Invoice], *, share: Decimal
) -> None:
    """Judge the lines in force, and each document's own totals. ``share`` of the invoice is unclaimed."""
    for line in lines:
        if not line.is_price_implied and not line.is_product:
            amount = line.amount
            line.put_right(fault)
            fault.prove(
                _LINE,
                item=line.name,
                quantity=Quantity(line.quantity, line.unit),
                price=UnitPrice(line.price, line.unit),
                right=Euros(line.amount),
                amount=Euros(amount),
            )
    for document in documents:
        if document.totals != (of_lines := tsvd.totals_of(document.lines)):
            _judge_vat(fault, document, of_lines)
            fault.euros += _excess_of_totals(fault, document, of_lines) * share


def _excess_of_totals(fault: Fault, document: tsvd.Invoice, of_lines: tsvd.Totals) -> Decimal:
    """Return by how much the total without VAT and the amount to pay are above their parts."""
    stated, excess = document.totals, ZERO
    if _is_off(stated.net, [of_lines.net]):
        fault.prove(_NET, number=document.access_ref, right=Euros(of_lines.net), amount=Euros(stated.net))
        excess += stated.net - of_lines.net
    taxes = [total(each.tax for each in totals.vat) for totals in (stated, of_lines) if totals.vat]
    # Some senders state neither rates nor a VAT summary, and still add VAT.
    taxes = taxes or [ZERO, *(vat_on(stated.net, rate) for rate in KNOWN_RATES)]
    if not stated.vat:
        taxes.append(ZERO)
    beside = stated.surcharges - stated.advances
    due = [net + tax + beside for net in (stated.net, of_lines.net) for tax in taxes]
    if _is_off(stated.payable, due):
        fault.prove(_PAYABLE, number=document.access_ref, right=Euros(due[0]), amount=Euros(stated.payable))
        excess += stated.payable - due[0]
    return excess


def _judge_vat(fault: Fault, document: tsvd.Invoice, of_lines: tsvd.Totals) -> None:
    """Prove what is wrong in the VAT summary. It adds no euros, since those are counted without VAT."""
    bases, lines = {each.rate: each.base for each in of_lines.vat}, tsvd.billed_lines(document.lines)
    for vat in document.totals.vat:
        values = {"number": document.access_ref, "rate": vat.rate}
        base = bases.get(vat.rate, vat.base)
        if _is_off(vat.base, [base, base + document.totals.surcharges]):
            fault.prove(_BASE, **values, right=Euros(base), amount=Euros(vat.base))
        right = vat_on(vat.base, vat.rate)
        own = (each for each in lines if each.vat_rate in (vat.rate, None))
        line_by_line = total(vat_on(each.amount or ZERO, vat.rate) for each in own)
        if _is_off(vat.tax, [right, line_by_line]):
            fault.prove(_TAX, **values, base=Euros(vat.base), right=Euros(right), amount=Euros(vat.tax))


def _is_off(stated: Decimal, allowed: Iterable[Decimal]) -> bool:
    return all(abs(stated - each) > CENT for each in allowed)
