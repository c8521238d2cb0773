"""``SummaryInvoice``: all that a summary invoice says, as it was when it was issued. It needs no Django."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property

from tsvd import Period, Text, VatTotal
from tsvd.arithmetic import exact, product, sum_of_money, to_cents, vat_on

CURRENCY = "EUR"
NO_MONEY = Decimal("0.00")
NO_UNIT = "ZZ"
# The item of what documents bill beyond their lines, because they state another total.
REMAINDER = "ROZDIEL"
REMAINDER_NAME = Text(
    en="Difference between the documents' totals and their lines",
    sk="Rozdiel medzi súčtami dokladov a ich riadkami",
)


@dataclass(frozen=True, kw_only=True)
class InvoiceParty:
    """The operator or the supplier with its billing details. A detail that nobody had entered is empty."""

    eic: str
    name: str
    street: str = ""
    city: str = ""
    zip_code: str = ""
    country: str = ""
    # IČO, DIČ and IČ DPH.
    company_number: str = ""
    tax_number: str = ""
    vat_number: str = ""
    iban: str = ""
    bic: str = ""
    register_entry: str = ""


@dataclass(frozen=True, kw_only=True)
class SummaryLine:
    """The sum of the documents' lines that share an item, a unit, a price and a VAT rate.

    The quantity, the price and the amount may each be negative or zero.
    """

    item: str
    sub_item: str | None = None
    # None if the operator's code list did not have the item.
    name: Text | None = None
    # One of ``tsvd.units.UNITS``.
    unit: str
    quantity: Decimal
    price: Decimal
    amount: Decimal
    # None if the documents gave no rate. Such a line bears no VAT.
    vat_rate: Decimal | None

    @property
    def rounding(self) -> Decimal:
        """By how much the amount exceeds quantity times price, since each document was rounded by itself."""
        with exact():
            return self.amount - to_cents(product(self.quantity, self.price))


@dataclass(frozen=True, kw_only=True)
class SummarisedDocument:
    """An invoice, a correction or a cancellation that a summary holds."""

    transaction: str
    # The clerk's document number, and the message ID.
    number: str
    message_id: str
    point: str
    period: Period
    # What it adds to the summary, without VAT.
    amount: Decimal
    # A value of ``HeldDocument.Remark``, if that is not its own amount.
    remark: str = ""


@dataclass(frozen=True, kw_only=True)
class SummaryInvoice:
    number: str
    operator: InvoiceParty
    supplier: InvoiceParty
    issue_date: date
    # The day of the taxable supply.
    supply_date: date
    due_date: date
    variable_symbol: str
    # From the first day of any document to the last.
    period: Period
    # The documents were accepted up to this moment.
    cut_off: datetime
    # At least one.
    lines: tuple[SummaryLine, ...]
    # Paid already, with VAT. Never negative.
    advances: Decimal = NO_MONEY
    document_count: int = 0
    # May be gone through any number of times. There can be 100,000, which are fetched as they are needed.
    documents: Iterable[SummarisedDocument] = ()

    @property
    def currency(self) -> str:
        return CURRENCY

    @cached_property
    def net(self) -> Decimal:
        return sum_of_money(line.amount for line in self.lines)

    @cached_property
    def vat(self) -> tuple[VatTotal, ...]:
        """The base and the tax of each rate, lowest rate first. The tax is rounded once per rate."""
        amounts = defaultdict(list)
        for line in self.lines:
            if line.vat_rate is not None:
                amounts[line.vat_rate].append(line.amount)
        bases = sorted((rate, sum_of_money(of_rate)) for rate, of_rate in amounts.items())
        return tuple(VatTotal(rate=rate, base=base, tax=vat_on(base, rate)) for rate, base in bases)

    @property
    def untaxed(self) -> Decimal:
        """The sum of the lines that have no VAT rate."""
        return sum_of_money(line.amount for line in self.lines if line.vat_rate is None)

    @property
    def tax(self) -> Decimal:
        return sum_of_money(each.tax for each in self.vat)

    @property
    def gross(self) -> Decimal:
        return sum_of_money([self.net, self.tax])

    @property
    def payable(self) -> Decimal:
        """What the supplier still owes. If it is negative, the operator owes it."""
        with exact():
            return self.gross - self.advances

    @property
    def payee(self) -> InvoiceParty:
        """The party to whose account the amount is paid."""
        return self.supplier if self.payable < 0 else self.operator

    @property
    def is_credit_note(self) -> bool:
        return self.gross < 0
