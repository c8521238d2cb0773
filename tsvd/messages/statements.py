"""The renewables settlement: statements (INVOIC 601 to 613), requests for them, and pages of them."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from tsvd.arithmetic import exact, to_cents
from tsvd.messages.base import Message
from tsvd.periods import Period


@dataclass(frozen=True, slots=True, kw_only=True)
class Company:
    """What a statement says of a party besides its EIC."""

    name: str
    street: str
    city: str
    zip_code: str
    country: str
    iban: str | None = None
    bic: str | None = None
    company_number: str | None = None
    tax_number: str | None = None
    vat_number: str | None = None
    sap_number: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class StatementLine:
    """One line of a renewables statement.

    In a correction, ``quantity`` and ``amount`` are the new values, and the changes are their differences.
    ``price`` is the one billed: the price index or, for a top-up, the top-up price.
    """

    meaning: str = "VYR"
    plant: str | None = None
    period: Period
    quantity: Decimal
    price: Decimal
    amount: Decimal
    quantity_change: Decimal | None = None
    amount_change: Decimal | None = None
    limit_price: Decimal | None = None
    decision: str | None = None
    coefficient: Decimal | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class StatementTotals:
    quantity: Decimal
    net: Decimal
    quantity_change: Decimal | None = None
    net_change: Decimal | None = None
    # Only a 601, 602 or 603 states its rate.
    vat_rate: Decimal | None = None
    vat: Decimal | None = None
    payable: Decimal

    @property
    def billed(self) -> Decimal:
        """The amount billed, without VAT. A correction bills only its difference."""
        return self.net if self.net_change is None else self.net_change


@dataclass(frozen=True, slots=True, kw_only=True)
class Statement(Message):
    """A statement of the renewables settlement: an INVOIC 601 to 613.

    Its sender is the party that is paid. ``point`` and ``references`` are empty.
    """

    issuer: Company
    addressee: Company
    # The issuer's legal form: 01 a sole trader, 02 a natural person, 03 a legal one.
    legal_form: str
    register_entry: str | None = None
    contract: str
    variable_symbol: str
    constant_symbol: str
    issue_date: date
    supply_date: date
    # Each is the ``access_ref`` of another statement.
    summary: str | None = None
    corrects: tuple[str, ...] = ()
    lines: tuple[StatementLine, ...]
    totals: StatementTotals


@dataclass(frozen=True, slots=True, kw_only=True)
class StatementRequest(Message):
    """A request for statements: a UTILMD 702 of the flows E-10_01 to E-10_07.

    Its only reference, if any, is the page's number.
    """

    flow: str
    buyer: str | None = None

    @property
    def page(self) -> int:
        return next((int(each.value) for each in self.references if each.qualifier == "ARO"), 1)


@dataclass(frozen=True, slots=True, kw_only=True)
class StatementPage:
    """One numbered page of statements: an INVOICOKTE."""

    report_number: str
    number: int
    page_count: int
    total_count: int
    statements: tuple[Statement, ...] = ()


def statement_totals(lines: Iterable[StatementLine], *, vat_rate: Decimal | None = None) -> StatementTotals:
    """Add up a statement's lines. VAT is rounded once, on what is billed."""
    rows, zero = list(lines), Decimal("0.00")
    is_correction = any(line.amount_change is not None for line in rows)
    with exact():
        net = sum((line.amount for line in rows), zero)
        change = sum((line.amount_change or zero for line in rows), zero)
        billed = change if is_correction else net
        vat = None if vat_rate is None else to_cents(billed * vat_rate / 100)
        return StatementTotals(
            quantity=sum((line.quantity for line in rows), zero),
            net=net,
            quantity_change=sum((line.quantity_change or zero for line in rows), zero)
            if is_correction
            else None,
            net_change=change if is_correction else None,
            vat_rate=vat_rate,
            vat=vat,
            payable=billed + (vat or zero),
        )
