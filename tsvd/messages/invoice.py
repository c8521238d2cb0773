"""INVOIC messages and their arithmetic."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum

from tsvd.arithmetic import exact, product, to_cents, vat_on
from tsvd.messages.base import Message, Reference
from tsvd.periods import Period


class LineKind(StrEnum):
    ORIGINAL = "ORG"
    NEW = "NEW"
    DIFFERENCE = "DIF"
    # What a summary sums up: real invoices, estimates, and the settlement of earlier estimates.
    ACTUAL = "S_A"
    ESTIMATE = "S_B"
    SETTLED_ESTIMATE = "S_C"


# The kinds of line that every type of invoice may have.
BILLING_KINDS = (LineKind.ORIGINAL, LineKind.NEW, LineKind.DIFFERENCE)


@dataclass(frozen=True, slots=True)
class MeterStates:
    meter: str
    opening: Decimal | None
    closing: Decimal | None


@dataclass(frozen=True, slots=True)
class PaymentTerm:
    """A date in an invoice's payment terms.

    ``kind`` is DV for the day of issue, DO of sending, DD of supply, and DS for the due date.
    """

    kind: str
    day: date


@dataclass(frozen=True, slots=True, kw_only=True)
class InvoiceLine:
    """One line of an invoice. With neither a price nor an amount it is technical: it only informs."""

    kind: LineKind = LineKind.NEW
    item: str
    sub_item: str | None = None
    quantity: Decimal | None
    unit: str | None
    period: Period | None = None
    price: Decimal | None = None
    amount: Decimal | None = None
    vat_rate: Decimal | None = None
    # For a line that is TEI although it shows a price or an amount.
    marked_technical: bool = False
    meters: tuple[MeterStates, ...] = ()
    references: tuple[Reference, ...] = ()
    # Only in a summary whose lines are not all about the message's one point.
    points: tuple[str, ...] = ()

    @property
    def is_technical(self) -> bool:
        return self.marked_technical or (self.price is None and self.amount is None)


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
    # Charged on top of the lines: part of ``payable``, but not of ``net``.
    surcharges: Decimal = Decimal(0)
    # Paid already, and taken off ``payable``.
    advances: Decimal = Decimal(0)

    @property
    def gross(self) -> Decimal:
        """The total with VAT and surcharges, before any advances are taken off."""
        with exact():
            return self.payable + self.advances


@dataclass(frozen=True, slots=True, kw_only=True)
class Invoice(Message):
    """An INVOIC message with its lines and totals.

    ``totals`` are those the message states; ``totals_of`` gives those its lines add up to.
    """

    lines: tuple[InvoiceLine, ...]
    totals: Totals
    currency: str = "EUR"
    payment_terms: tuple[PaymentTerm, ...] = ()


def line_amount(quantity: Decimal, price: Decimal) -> Decimal:
    return to_cents(product(quantity, price))


def billed_lines(lines: Iterable[InvoiceLine]) -> tuple[InvoiceLine, ...]:
    """Return the lines that count towards the totals.

    Technical ones never do, and beside DIF lines, ORG and NEW only explain.
    """
    charges = [line for line in lines if not line.is_technical]
    if LineKind.DIFFERENCE in {line.kind for line in charges}:
        return tuple(line for line in charges if line.kind not in (LineKind.ORIGINAL, LineKind.NEW))
    return tuple(charges)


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
            VatTotal(rate=rate, base=base, tax=vat_on(base, rate)) for rate, base in sorted(bases.items())
        )
        return Totals(net=net, payable=net + sum(total.tax for total in vat), vat=vat)
