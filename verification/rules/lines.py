"""An invoice's lines in force, which the rules put right one after another.

Each rule starts from what the earlier ones left, so no euro is counted twice.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

import tsvd
from complaints.lines import DisputedLine
from messages_app import charges
from tariffs.pricing.units import base_of, to_six_places
from tsvd.arithmetic import CENT
from verification.rules.faults import Fault

ZERO, ONE = Decimal(0), Decimal(1)
_PRICE_STEP = Decimal("1e-8")
_SAME_UNITS = {"KW": "KWT", "NUM": "MON"}

# An item with its additional code, which may be empty.
Code = tuple[str, str]


@dataclass(slots=True, eq=False, kw_only=True)
class JudgedLine:
    """A line in force. ``quantity``, ``price`` and ``amount`` are what the rules so far have made of it."""

    billed: tsvd.InvoiceLine
    code: Code
    period: tsvd.Period
    quantity: Decimal
    price: Decimal
    amount: Decimal
    unit: str
    # The unit in which such lines are compared, and how many of those make one of its own.
    base_unit: str
    size: Decimal
    # How far its amount may be from quantity times price: a cent for each line that was added into it.
    slack: Decimal = CENT
    # A correction has changed its amount without saying by which price, so the price is worked out.
    is_price_implied: bool = False
    # The part of its days that no finding has claimed whole.
    share: Decimal = ONE

    @property
    def name(self) -> str:
        return " ".join(self.code).strip()

    @property
    def base_quantity(self) -> Decimal:
        return self.quantity * self.size

    @property
    def is_product(self) -> bool:
        return abs(self.amount - tsvd.line_amount(self.quantity, self.price)) <= self.slack

    def put_right(
        self, fault: Fault, *, quantity: Decimal | None = None, price: Decimal | None = None
    ) -> None:
        """Give the line these values and the amount that follows, and count the change under the fault."""
        change = ZERO if quantity is None else to_six_places(quantity) - self.quantity
        self.quantity += change
        self.price = self.price if price is None else price
        amount = tsvd.line_amount(self.quantity, self.price)
        fault.euros += (self.amount - amount) * self.share
        self.amount = amount
        self.dispute(fault, change=change * self.share, price=price)

    def dispute(self, fault: Fault, *, change: Decimal, price: Decimal | None = None) -> None:
        quantity = to_six_places((self.billed.quantity or ZERO) + change) if change else None
        fault.lines.append(DisputedLine.expecting(self.billed, quantity=quantity, price=price))


def comparable(unit: str) -> tuple[str, Decimal]:
    """Return the unit in which quantities of ``unit`` are compared, and how many of those it holds."""
    base, size = base_of(unit)
    return _SAME_UNITS.get(base, base), size


def to_price(price: Decimal) -> Decimal:
    return price.quantize(_PRICE_STEP)


def total(numbers: Iterable[Decimal]) -> Decimal:
    return sum(numbers, ZERO)


def in_proportion(whole: Decimal, lines: Sequence[JudgedLine]) -> list[Decimal]:
    """Share out a quantity as the lines share theirs or, if they have none, by their days."""
    weights = [each.base_quantity for each in lines]
    if not total(weights):
        weights = [Decimal(each.period.days) for each in lines]
    return [whole * each / total(weights) for each in weights]


def lines_of(invoice: tsvd.Invoice, corrections: Sequence[tsvd.Invoice]) -> list[JudgedLine]:
    """Return the invoice's priced lines with its corrections added in."""
    own = charges.priced_lines(invoice)
    if not corrections and len({(each.item, each.sub_item) for each in own}) == len(own):
        return [_line(each, invoice) for each in own]
    stated = [charges.priced_lines(each) for each in corrections]
    counts = Counter(charges.charge_of(line) for each in (own, *stated) for line in tsvd.billed_lines(each))
    corrected = {charges.charge_of(line) for each in stated for line in each}
    unexplained = {charge for each in stated for charge in _unexplained(each)}
    by_charge = defaultdict(list)
    for each in charges.lines_in_force(invoice, corrections):
        charge = charges.charge_of(each)
        by_charge[charge].append(_line(each, invoice, slack=CENT * max(counts[charge], 1)))
    for charge, group in by_charge.items():
        if charge in corrected and not all(each.is_product for each in group):
            by_charge[charge] = [_as_one(group, invoice, is_price_implied=charge in unexplained)]
    return [each for group in by_charge.values() for each in group]


def _line(billed: tsvd.InvoiceLine, invoice: tsvd.Invoice, *, slack: Decimal = CENT) -> JudgedLine:
    base_unit, size = comparable(billed.unit or "")
    return JudgedLine(
        billed=billed,
        code=(billed.item, billed.sub_item or ""),
        period=billed.period or invoice.period,
        quantity=billed.quantity or ZERO,
        price=billed.price or ZERO,
        amount=billed.amount or ZERO,
        unit=billed.unit or "",
        base_unit=base_unit,
        size=size,
        slack=slack,
    )


def _unexplained(correction: Sequence[tsvd.InvoiceLine]) -> set[charges.Charge]:
    """Return the charges whose DIF line is not quantity times price and has no ORG or NEW beside it."""
    explained = {charges.charge_of(each) for each in correction if each.kind is not tsvd.LineKind.DIFFERENCE}
    return {
        charges.charge_of(each)
        for each in correction
        if each.amount != tsvd.line_amount(each.quantity or ZERO, each.price or ZERO)
    } - explained


def _as_one(group: Sequence[JudgedLine], invoice: tsvd.Invoice, *, is_price_implied: bool) -> JudgedLine:
    """Add up the lines of a charge whose corrections do not tell its prices apart. The last price holds."""
    quantity, amount = total(each.quantity for each in group), total(each.amount for each in group)
    line = _line(replace(group[-1].billed, quantity=quantity, amount=amount), invoice, slack=group[0].slack)
    line.is_price_implied = is_price_implied and not line.is_product
    if line.is_price_implied and quantity:
        line.price = to_price(amount / quantity)
        line.billed = replace(line.billed, price=line.price)
    return line
