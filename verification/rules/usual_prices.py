"""Judges the prices of an OOM without a tariff by those of the supplier's other OOM.

The figures are plain texts, lists and numbers, so that they can be stored as JSON.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import tsvd
from tsvd import Text
from verification.rules.faults import Fault, UnitPrice
from verification.rules.lines import ZERO, JudgedLine

_LEAST_POINTS, _RARE_PERCENT = 20, 5

# Each item's prices for its base unit, in the order of their days.
Prices = dict[str, list[str]]

_UNUSUAL = Text(
    en="{item}: the price billed is {billed}. Of the {peers} OOM that paid {previous} on their previous "
    "invoice, {with_usual} now pay {usual}, and only {alike} this price.",
    sk="{item}: účtuje sa cena {billed}. Na predchádzajúcej faktúre malo cenu {previous} spolu {peers} OOM. "
    "Z nich má teraz {with_usual} OOM cenu {usual} a túto cenu len {alike}.",
)


class Outlier(NamedTuple):
    """A price that few of the OOM with the same previous price have now."""

    item: str
    price: str
    previous: str
    usual: str
    # How many OOM had the previous price, and how many of those now have this one and the usual one.
    peers: int
    alike: int
    with_usual: int


def prices_in(lines: Sequence[JudgedLine], *, month: date) -> Prices:
    """Return the prices of the lines that reach into the invoice's month.

    A yearly invoice also has older prices, which the monthly invoices beside it no longer show.
    """
    prices: Prices = {}
    for line in sorted(lines, key=lambda each: (each.period.end_date, each.price)):
        if line.period.end_date > month:
            own = prices.setdefault(_item_of(line), [])
            own[:] = [*(each for each in own if each != _price_of(line)), _price_of(line)]
    return prices


class PriceTally:
    """Counts the OOM of one operator, supplier and month by each item's previous and present price."""

    def __init__(self) -> None:
        self._peers: Counter[tuple[str, str]] = Counter()
        self._present: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        self._common: dict[tuple[str, str], list[str]] = {}

    def add(self, previous: Prices, present: Prices, *, count: int) -> None:
        for item in present.keys() & previous.keys():
            group = (item, previous[item][-1])
            self._peers[group] += count
            self._present[group].update(dict.fromkeys(present[item], count))

    def outliers(self, previous: Prices, present: Prices) -> list[Outlier]:
        """Return the unusual prices among ``present``. Ask only once all invoices are added."""
        found = []
        for item in sorted(present.keys() & previous.keys()):
            group = (item, previous[item][-1])
            if (peers := self._peers[group]) < _LEAST_POINTS:
                continue
            counts = self._present[group]
            for price in present[item]:
                if _is_rare(counts[price], peers) and (usual := self._usual(group, beside=present[item])):
                    found.append(Outlier(item, price, group[1], usual, peers, counts[price], counts[usual]))
        return found

    def _usual(self, group: tuple[str, str], *, beside: Sequence[str]) -> str | None:
        """Return the commonest price, unless that is rare too.

        After a change within the month most OOM have two prices. Then it is the one that is not ``beside``.
        """
        counts, peers = self._present[group], self._peers[group]
        if group not in self._common:
            common = (each for each, count in counts.items() if not _is_rare(count, peers))
            self._common[group] = sorted(common, key=lambda each: (-counts[each], Decimal(each)))
        lacking = [each for each in self._common[group] if each not in beside and counts[each] * 2 > peers]
        return next(iter(lacking or self._common[group]), None)


def find(fault: Fault, lines: Sequence[JudgedLine], outliers: Sequence[Outlier], *, month: date) -> None:
    by_price = {(each.item, each.price): each for each in outliers}
    for line in lines:
        if line.period.end_date <= month or not (outlier := by_price.get((_item_of(line), _price_of(line)))):
            continue
        usual = Decimal(outlier.usual) * line.size
        if abs(line.amount - tsvd.line_amount(line.quantity, usual)) > (
            line.slack if line.is_price_implied else ZERO
        ):
            fault.prove(
                _UNUSUAL,
                item=line.name,
                billed=UnitPrice(line.price, line.unit),
                previous=UnitPrice(Decimal(outlier.previous) * line.size, line.unit),
                usual=UnitPrice(usual, line.unit),
                peers=outlier.peers,
                alike=outlier.alike,
                with_usual=outlier.with_usual,
            )
            line.put_right(fault, price=usual)


def _is_rare(count: int, peers: int) -> bool:
    return count * 100 < peers * _RARE_PERCENT


def _item_of(line: JudgedLine) -> str:
    return "\t".join((*line.code, line.base_unit))


def _price_of(line: JudgedLine) -> str:
    return tsvd.format_number(line.price / line.size)
