"""Sets the lines that were billed against those that the run would bill now."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import zip_longest
from typing import NamedTuple

import tsvd
from billing.previews.calculations import period_of
from billing.previews.entries import OldLine
from billing.runs.billed import NO_MONEY
from tariffs.pricing import Explanation
from tariffs.pricing.explanation import Days, LineExplained


class Side(NamedTuple):
    quantity: Decimal | None
    price: Decimal | None
    vat_rate: Decimal | None
    amount: Decimal | None


class Change(NamedTuple):
    """One item for one period. A side is None where the item was not billed, or no longer is."""

    item: str
    sub_item: str
    unit: str
    period: tsvd.Period
    old: Side | None
    new: Side | None

    @property
    def difference(self) -> Decimal:
        old, new = (side.amount if side and side.amount else NO_MONEY for side in (self.old, self.new))
        return new - old


def changes(old_lines: Sequence[OldLine], explanation: Explanation | None) -> list[Change]:
    """Return every old and new line, paired where they bill the same item for the same days."""
    spans = explanation["spans"] if explanation else ()
    old = _by_charge((line, line["days"]) for line in old_lines)
    new = _by_charge((line, span["days"]) for span in spans for line in span["lines"])
    return [Change(*key, *pair) for key in old | new for pair in zip_longest(old[key], new[key])]


def _by_charge(
    lines: Iterable[tuple[OldLine | LineExplained, Days]],
) -> defaultdict[tuple[str, str, str, tsvd.Period], list[Side]]:
    found = defaultdict(list)
    for line, days in lines:
        figures = (line["quantity"], line["price"], line["vat_rate"], line["amount"])
        side = Side(*(Decimal(each) if each else None for each in figures))
        found[line["item"], line.get("sub_item", ""), line["unit"], period_of(days)].append(side)
    return found
