"""Checks that each line's amount follows from its quantity and price or, for a DIF, from its ORG and NEW."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from tsvd import causes
from tsvd.arithmetic import CENT, exact
from tsvd.document.nodes import Node
from tsvd.findings import Cause
from tsvd.layouts.invoice_totals import AMOUNT, KIND
from tsvd.layouts.periods import UNREADABLE_PERIOD
from tsvd.layouts.sums import check_number
from tsvd.messages.invoice import BILLING_KINDS, InvoiceLine, LineKind, line_amount
from tsvd.periods import Period
from tsvd.transactions import Transaction

LINE_AMOUNT = "66"

DIFFERENCE_QUANTITY_DIFFERS = Cause(
    "difference-quantity-differs",
    "100",
    en="The DIF line's quantity is {value}, but the ORG and NEW lines of {item} give {expected}. "
    "Check them; ORG has the opposite sign to the original.",
    sk="Množstvo v riadku DIF je {value}, ale z riadkov ORG a NEW položky {item} vychádza {expected}. "
    "Skontrolujte ich; ORG má opačné znamienko ako pôvodný doklad.",
)
DIFFERENCE_AMOUNT_DIFFERS = Cause(
    "difference-amount-differs",
    "100",
    en="The DIF line's amount is {value}, but the ORG and NEW lines of {item} give {expected}. "
    "Check them; ORG has the opposite sign to the original.",
    sk="Suma v riadku DIF je {value}, ale z riadkov ORG a NEW položky {item} vychádza {expected}. "
    "Skontrolujte ich; ORG má opačné znamienko ako pôvodný doklad.",
)
NO_DIFFERENCE = Cause(
    "no-difference-line",
    "100",
    en="The item {item} has no DIF line, and a correction bills the differences. Add one with the sum of "
    "ORG and NEW, in the same unit and for the same period.",
    sk="Položka {item} nemá riadok DIF, pričom oprava účtuje rozdiely. Doplňte ho so súčtom riadkov ORG "
    "a NEW, v rovnakej jednotke a za rovnaké obdobie.",
)
CORRECTION_IN_ORIGINAL = Cause(
    "correction-line-in-original",
    "100",
    en="A line of the kind {kind} belongs in a correction, but {code} is an original document. "
    "Make the line NEW, or send a correction.",
    sk="Riadok druhu {kind} patrí do opravy, ale {code} je pôvodný doklad. "
    "Zmeňte druh riadka na NEW alebo pošlite opravu.",
)


@dataclass(slots=True)
class _Entry:
    node: Node
    stated: InvoiceLine
    # The line with the amount that it should have.
    mended: InvoiceLine


def check_lines(
    nodes: Sequence[Node], lines: Sequence[InvoiceLine], transaction: Transaction, period: Period
) -> list[InvoiceLine]:
    """Check the lines' amounts, and return the lines with the amounts that they should have.

    The totals can then pass by either the stated or the right amounts.
    """
    entries = [_Entry(node, line, line) for node, line in zip(nodes, lines, strict=True)]
    if not transaction.amends:
        _check_is_original(entries, transaction)
    items: defaultdict[object, list[_Entry]] = defaultdict(list)
    for entry in entries:
        line = entry.stated
        if line.kind is not LineKind.DIFFERENCE:
            _check_product(entry)
        if line.kind in BILLING_KINDS:
            key = (line.item, line.sub_item, line.unit, line.period or period, line.points, line.is_technical)
            items[key].append(entry)
    # A line whose item is unclear may be the one that another item seems to lack.
    if period != UNREADABLE_PERIOD and all(map(_is_identified, entries)):
        for item in items.values():
            _check_item(item, is_correction=bool(transaction.corrects))
    return [entry.mended for entry in entries]


def _is_identified(entry: _Entry) -> bool:
    line, measure = entry.stated, entry.node.find("QTY")
    has_unit = measure.sound("MEASURE_UNIT_QUALIFIER") if measure else line.is_technical or line.price is None
    is_named = entry.node.sound(KIND) and line.item and line.sub_item != ""
    return bool(has_unit and is_named) and line.period != UNREADABLE_PERIOD


def _check_is_original(entries: Sequence[_Entry], transaction: Transaction) -> None:
    """Warn of ORG or DIF lines in an original, but only once: the likely fault is the transaction code."""
    for entry in entries:
        if (kind := entry.stated.kind) in (LineKind.ORIGINAL, LineKind.DIFFERENCE):
            element = entry.node.field(KIND)
            entry.node.report.warning(CORRECTION_IN_ORIGINAL, element, kind=kind, code=transaction.code)
            return


def _check_product(entry: _Entry) -> None:
    line = entry.stated
    if line.quantity is None or line.price is None or line.amount is None:
        return
    amount = line_amount(line.quantity, line.price)
    if amount != line.amount:
        entry.mended = replace(line, amount=amount)
        if entry.node.sound(KIND) and (money := entry.node.first("MOA", LINE_AMOUNT)):
            check_number(money, AMOUNT, causes.LINE_AMOUNT_DIFFERS, amount)


def _check_item(entries: Sequence[_Entry], *, is_correction: bool) -> None:
    differences = [each for each in entries if each.stated.kind is LineKind.DIFFERENCE]
    parts = [each for each in entries if each.stated.kind is not LineKind.DIFFERENCE]
    if not parts:
        for entry in differences:
            _check_product(entry)
    elif differences:
        for of_rate in _by_rate(differences, parts):
            _check_difference(*of_rate)
    elif is_correction and not parts[0].stated.is_technical:
        parts[0].node.report.warning(NO_DIFFERENCE, parts[0].node.element, item=parts[0].stated.item)


def _by_rate(differences: list[_Entry], parts: list[_Entry]) -> list[tuple[list[_Entry], list[_Entry]]]:
    """Group the DIF lines and their parts by VAT rate if each rate has both, and otherwise as one group."""
    rates: defaultdict[Decimal | None, tuple[list[_Entry], list[_Entry]]] = defaultdict(lambda: ([], []))
    for side, entries in enumerate((differences, parts)):
        for entry in entries:
            rates[entry.stated.vat_rate][side].append(entry)
    return list(rates.values()) if all(map(all, rates.values())) else [(differences, parts)]


def _check_difference(differences: Sequence[_Entry], parts: Sequence[_Entry]) -> None:
    """Check that the DIF lines add up to their ORG and NEW lines. Of several, the last is blamed."""
    *others, last = differences
    node, item = last.node, last.stated.item
    with exact():
        quantity = _sum(each.stated.quantity for each in parts) - _sum(
            each.stated.quantity for each in others
        )
        elsewhere = _sum(each.stated.amount for each in others)
        stated = _sum(each.stated.amount for each in parts) - elsewhere
        right = _sum(each.mended.amount for each in parts) - elsewhere
    # A part whose amount is not its product has been reported, and either may be the wrong one.
    if stated == right and (measure := node.find("QTY")):
        check_number(measure, "QUANTITY", DIFFERENCE_QUANTITY_DIFFERS, quantity, item=item)
    if money := node.first("MOA", LINE_AMOUNT):
        check_number(money, AMOUNT, DIFFERENCE_AMOUNT_DIFFERS, right, stated, tolerance=CENT, item=item)
        gap = abs(right - _sum([last.stated.amount]))
        if gap.is_nan() or gap > CENT:
            last.mended = replace(last.stated, amount=right)


def _sum(numbers: Iterable[Decimal | None]) -> Decimal:
    return sum((number for number in numbers if number is not None), Decimal(0))
