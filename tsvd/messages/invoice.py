"""INVOIC messages and their arithmetic."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from tsvd.arithmetic import exact, to_cents
from tsvd.messages.base import Message
from tsvd.periods import Period


class LineKind(StrEnum):
    ORIGINAL = "ORG"
    NEW = "NEW"
    DIFFERENCE = "DIF"


@dataclass(frozen=True, slots=True, kw_only=True)
class InvoiceLine:
    """A line without a price is a technical one: it informs and bills nothing."""

    kind: LineKind = LineKind.NEW
    item: str
    sub_item: str | None = None
    quantity: Decimal | None
    unit: str | None
    period: Period | None = None
    price: Decimal | None = None
    amount: Decimal | None = None
    vat_rate: Decimal | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class VatTotal:
    rate: Decimal
    base: Decimal
    tax: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class Totals:
    net: Decimal
    payable: Decimal
    vat: tuple[VatTotal, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Invoice(Message):
    """``totals`` are those the message states; ``totals_of`` gives those its lines add up to."""

    lines: tuple[InvoiceLine, ...]
    totals: Totals
    currency: str = "EUR"


def line_amount(quantity: Decimal, price: Decimal) -> Decimal:
    with exact():
        return to_cents(quantity * price)


def billed_lines(lines: Iterable[InvoiceLine]) -> tuple[InvoiceLine, ...]:
    """The lines that count: where there are DIF lines, ORG and NEW only explain them."""
    every_line = tuple(lines)
    return tuple(line for line in every_line if line.kind is LineKind.DIFFERENCE) or every_line


def totals_of(lines: Iterable[InvoiceLine]) -> Totals:
    """Sums the amounts; VAT is rounded once per rate, not per line."""
    net = Decimal("0.00")
    bases: defaultdict[Decimal, Decimal] = defaultdict(Decimal)
    with exact():
        for line in billed_lines(lines):
            if line.amount is not None:
                net += line.amount
                if line.vat_rate is not None:
                    bases[line.vat_rate] += line.amount
        vat = tuple(
            VatTotal(rate=rate, base=base, tax=to_cents(base * rate / 100))
            for rate, base in sorted(bases.items())
        )
        return Totals(net=net, payable=net + sum(total.tax for total in vat), vat=vat)
