"""Finds prices and fixed quantities that are not those of the OOM's tariff."""

from collections.abc import Sequence
from decimal import Decimal

import tsvd
from tariffs.pricing import DayCount
from tariffs.pricing.units import to_six_places
from tsvd import Text
from tsvd.arithmetic import CENT
from verification.rules.faults import Euros, Fault, Quantity, UnitPrice
from verification.rules.lines import ZERO, JudgedLine, in_proportion, to_price, total
from verification.rules.tariff import Charged

_LAST_PLACE = Decimal("0.000001")

_PRICE = Text(
    en="{item}: the price billed for {days} is {billed}, but the tariff {tariff} gives {due}.",
    sk="{item}: za obdobie {days} sa účtuje cena {billed}, ale podľa sadzby {tariff} je {due}.",
)
_QUANTITY = Text(
    en="{item}: the quantity billed for {days} is {billed}, but the terms and the tariff {tariff} "
    "give {due}.",
    sk="{item}: za obdobie {days} sa účtuje množstvo {billed}, ale podľa podmienok a sadzby {tariff} "
    "je {due}.",
)
_AMOUNT = Text(
    en="{item}: the amount billed for {days} is {billed}, but the terms and the tariff {tariff} give {due}.",
    sk="{item}: za obdobie {days} sa účtuje suma {billed}, ale podľa podmienok a sadzby {tariff} je {due}.",
)
_NO_SUCH_ITEM = Text(
    en="{item}: {billed} is billed for {days}, but the tariff {tariff} has no such item.",
    sk="{item}: za obdobie {days} sa účtuje {billed}, ale sadzba {tariff} takú položku nemá.",
)


def find(fault: Fault, items: Sequence[Charged], *, tariffs: Sequence[str]) -> None:
    """Put right each item that costs other than the tariff says. ``tariffs`` names the invoice's."""
    fixed = [each for each in items if each.is_comparable and each.is_known and not each.is_energy]
    # The operator's way of counting days is its own affair: take the one that explains more.
    day_count = max(DayCount, key=lambda way: sum(_has_quantity(each, way) for each in fixed))
    for each in items:
        if not each.dues:
            _strike_out(fault, each.lines, tariffs)
        elif not each.is_comparable:
            _compare_amount(fault, each)
        elif each in fixed and not any(_has_quantity(each, way) for way in DayCount):
            due = total(due.quantities[day_count] for due in each.dues)
            _compare(fault, each, each.by_line(day_count) or in_proportion(due, each.lines))
        else:
            _compare(fault, each, None)


def _has_quantity(item: Charged, day_count: DayCount) -> bool:
    billed = total(each.base_quantity for each in item.lines)
    tolerance = total(each.tolerance for each in item.dues) + total(
        _LAST_PLACE * each.size for each in item.lines
    )
    return abs(billed - total(each.quantities[day_count] for each in item.dues)) <= tolerance


def _compare(fault: Fault, item: Charged, base_quantities: Sequence[Decimal] | None) -> None:
    for index, line in enumerate(item.lines):
        quantity = to_six_places(base_quantities[index] / line.size) if base_quantities else line.quantity
        price, is_mean = _price_of(line, item)
        if (quantity, price) == (line.quantity, line.price):
            continue
        slack = line.slack if is_mean or line.is_price_implied else ZERO
        if abs(line.amount - tsvd.line_amount(quantity, price)) <= slack:
            continue
        values = {"item": line.name, "days": line.period, "tariff": [each.tariff for each in item.dues]}
        if quantity != line.quantity:
            billed, due = Quantity(line.quantity, line.unit), Quantity(quantity, line.unit)
            fault.prove(_QUANTITY, **values, billed=billed, due=due)
        if price != line.price:
            fault.prove(
                _PRICE, **values, billed=UnitPrice(line.price, line.unit), due=UnitPrice(price, line.unit)
            )
        line.put_right(fault, quantity=quantity, price=None if price == line.price else price)


def _price_of(line: JudgedLine, item: Charged) -> tuple[Decimal, bool]:
    """Return the tariff's price for the line, and whether it is the mean of several spans' prices."""
    dues = item.dues_of(line)
    if not dues:
        return ZERO, False
    if len({each.price for each in dues}) == 1:
        return dues[0].price * line.size, False
    weights = [each.quantity if each.quantities else ZERO for each in dues]
    if not all(weights) or not total(weights):
        weights = [Decimal((each.period.shared_with(line.period) or each.period).days) for each in dues]
    mean = total(each.price * weight for each, weight in zip(dues, weights, strict=True)) / total(weights)
    return to_price(mean * line.size), True


def _compare_amount(fault: Fault, item: Charged) -> None:
    """Judge by its amount alone an item that is billed in another kind of unit, or as a lump sum."""
    line, *others = item.lines
    if others or not item.is_known or not line.quantity:
        return
    dues = [total(each.quantities[way] * each.price for each in item.dues) for way in DayCount]
    slack = CENT * len(item.dues) + total(each.tolerance * abs(each.price) for each in item.dues)
    if all(abs(line.amount - due) > slack for due in dues):
        tariffs, billed = [each.tariff for each in item.dues], Euros(line.amount)
        fault.prove(
            _AMOUNT, item=line.name, days=line.period, tariff=tariffs, billed=billed, due=Euros(dues[0])
        )
        line.put_right(fault, price=to_price(dues[0] / line.quantity))


def _strike_out(fault: Fault, lines: Sequence[JudgedLine], tariffs: Sequence[str]) -> None:
    for line in lines:
        if line.amount:
            fault.prove(
                _NO_SUCH_ITEM, item=line.name, billed=Euros(line.amount), days=line.period, tariff=tariffs
            )
            line.put_right(fault, quantity=ZERO)
