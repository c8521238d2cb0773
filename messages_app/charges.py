"""The arithmetic of corrections: from differences to the lines in force, and back."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from tsvd import Invoice, InvoiceLine, LineKind, Period
from tsvd.arithmetic import exact

_NO_MONEY = Decimal("0.00")


class Charge(NamedTuple):
    """What a line bills for. A correction has one DIF line for each charge that changes."""

    item: str
    sub_item: str | None
    unit: str | None
    period: Period | None
    vat_rate: Decimal | None


def charge_of(line: InvoiceLine) -> Charge:
    return Charge(line.item, line.sub_item, line.unit, line.period, line.vat_rate)


def sums_of(lines: Sequence[InvoiceLine]) -> tuple[Decimal, Decimal]:
    """Return the total quantity and the total amount of the lines."""
    with exact():
        quantity = sum((line.quantity or Decimal(0) for line in lines), Decimal(0))
        return quantity, sum((line.amount or _NO_MONEY for line in lines), _NO_MONEY)


def negated(line: InvoiceLine) -> InvoiceLine:
    with exact():
        return replace(line, quantity=line.quantity and -line.quantity, amount=line.amount and -line.amount)


def lines_in_force(invoice: Invoice, corrections: Iterable[Invoice]) -> tuple[InvoiceLine, ...]:
    """Return the invoice's priced lines with the corrections added in.

    Only sums are taken, so the order of the corrections does not matter.
    """
    own = priced_lines(invoice)
    lines = _merged([*own, *(line for correction in corrections for line in _changes(correction))])
    # A line that was billed as zero stays, so that a correction can fill it in.
    zeros = [line for line in _merged(own) if _is_zero(line)]
    return tuple(line for line in lines if not _is_zero(line) or line in zeros)


def correcting_lines(before: Sequence[InvoiceLine], after: Sequence[InvoiceLine]) -> tuple[InvoiceLine, ...]:
    """Return ORG, NEW and DIF lines for each charge that differs between ``before`` and ``after``.

    What is absent on one side counts as zero there.
    """
    old, new = _by_charge(_merged(before)), _by_charge(_merged(after))
    lines: list[InvoiceLine] = []
    for charge in old | new:
        if _billed(old[charge]) == _billed(new[charge]):
            continue
        zero = [replace((new[charge] or old[charge])[-1], quantity=Decimal(0), amount=_NO_MONEY)]
        reversals = [replace(negated(line), kind=LineKind.ORIGINAL) for line in old[charge] or zero]
        values = new[charge] or zero
        quantity, amount = sums_of([*reversals, *values])
        difference = replace(values[-1], kind=LineKind.DIFFERENCE, quantity=quantity, amount=amount)
        lines += (*reversals, *values, difference)
    return tuple(lines)


def vat_rate_of(line: InvoiceLine, invoice: Invoice) -> Decimal | None:
    """Return the line's VAT rate, or the invoice's one rate, which some senders give in the summary alone."""
    if (
        line.vat_rate is None
        and len(invoice.totals.vat) == 1
        and invoice.totals.vat[0].base == invoice.totals.net
    ):
        return invoice.totals.vat[0].rate
    return line.vat_rate


def priced_lines(invoice: Invoice) -> list[InvoiceLine]:
    """Return the lines that bill something, each with all its values filled in.

    A lump sum becomes one piece at that price.
    """
    lines = []
    for line in invoice.lines:
        if line.is_technical or line.amount is None:
            continue
        if line.price is None or line.quantity is None:
            line = replace(
                line, quantity=Decimal(1).copy_sign(line.amount), unit="NUM", price=abs(line.amount)
            )
        lines.append(replace(line, period=line.period or invoice.period, vat_rate=vat_rate_of(line, invoice)))
    return lines


def _changes(correction: Invoice) -> Iterator[InvoiceLine]:
    """Yield the lines that a correction adds to its invoice.

    The DIF lines are what is billed. Where ORG and NEW add up to them, those are yielded instead, as they
    also tell the prices apart.
    """
    lines = priced_lines(correction)
    if not any(line.kind is LineKind.DIFFERENCE for line in lines):
        yield from lines
        return
    for group in _by_charge(lines).values():
        differences = [line for line in group if line.kind is LineKind.DIFFERENCE]
        others = [line for line in group if line.kind is not LineKind.DIFFERENCE]
        yield from others if others and sums_of(others) == sums_of(differences) else differences


def _by_charge(lines: Iterable[InvoiceLine]) -> defaultdict[Charge, list[InvoiceLine]]:
    groups = defaultdict(list)
    for line in lines:
        groups[charge_of(line)].append(line)
    return groups


def _merged(lines: Iterable[InvoiceLine]) -> list[InvoiceLine]:
    """Return the lines added up into one for each charge and price."""
    merged = []
    for charge, group in _by_charge(lines).items():
        for price in dict.fromkeys(line.price for line in group):
            quantity, amount = sums_of([line for line in group if line.price == price])
            merged.append(InvoiceLine(**charge._asdict(), quantity=quantity, price=price, amount=amount))
    return merged


def _is_zero(line: InvoiceLine) -> bool:
    return not line.quantity and not line.amount


def _billed(lines: Iterable[InvoiceLine]) -> set[InvoiceLine]:
    return {line for line in lines if not _is_zero(line)}
