"""Adds the lines of many documents up by item, unit, price and VAT rate."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import tsvd
from code_lists.lookup import CodeBook
from messages_app.charges import lines_in_force, sums_of
from summaries.invoice import NO_MONEY, NO_UNIT, REMAINDER, REMAINDER_NAME, SummaryLine
from tsvd.arithmetic import exact, to_cents


class _Key(NamedTuple):
    item: str
    sub_item: str | None
    unit: str
    price: Decimal
    vat_rate: Decimal | None


class LineSums:
    def __init__(self) -> None:
        self._quantities: defaultdict[_Key, Decimal] = defaultdict(Decimal)
        self._amounts: defaultdict[_Key, Decimal] = defaultdict(lambda: NO_MONEY)

    def add(self, invoice: tsvd.Invoice, *, net_amount: Decimal, sign: int) -> Decimal:
        """Add what an invoice or a correction bills, or with a ``sign`` of -1 take it away.

        The balance counts its stated ``net_amount``. Whatever of that its lines do not explain gets a line of
        its own, at the VAT rate of the largest of them, and is returned.
        """
        # A change of price comes out as the quantity taken back at the old price and billed at the new one.
        lines = [
            replace(line, amount=to_cents(line.amount or NO_MONEY))
            for line in lines_in_force(replace(invoice, lines=()), [invoice])
        ]
        with exact():
            for line in lines:
                key = _Key(
                    line.item, line.sub_item, line.unit or NO_UNIT, line.price or NO_MONEY, line.vat_rate
                )
                self._add(key, sign * (line.quantity or 0), sign * (line.amount or 0))
            if remainder := net_amount - sums_of(lines)[1]:
                rate = max(lines, key=lambda line: abs(line.amount or NO_MONEY)).vat_rate if lines else None
                self._add(_remainder(rate), sign * remainder, sign * remainder)
        return remainder

    def lines(self, book: CodeBook | None) -> tuple[SummaryLine, ...]:
        """Return the sums that are not zero. If there is none, return one line of nothing."""
        keys = [key for key, amount in self._amounts.items() if amount or self._quantities[key]]
        return tuple(
            SummaryLine(
                **key._asdict(),
                name=_name(key, book),
                quantity=self._quantities[key],
                amount=self._amounts[key],
            )
            for key in sorted(keys, key=_order) or [_remainder(self._highest_rate())]
        )

    def _add(self, key: _Key, quantity: Decimal | int, amount: Decimal | int) -> None:
        self._quantities[key] += quantity
        self._amounts[key] += amount

    def _highest_rate(self) -> Decimal | None:
        return max((key.vat_rate for key in self._amounts if key.vat_rate is not None), default=None)


def _name(key: _Key, book: CodeBook | None) -> tsvd.Text | None:
    if key.item == REMAINDER:
        return REMAINDER_NAME
    return book.describe(key.item, key.sub_item) if book else None


def _remainder(vat_rate: Decimal | None) -> _Key:
    return _Key(REMAINDER, None, NO_UNIT, Decimal(1), vat_rate)


def _order(key: _Key) -> tuple[object, ...]:
    rate = -1 if key.vat_rate is None else key.vat_rate
    return key.item == REMAINDER, key.item, key.sub_item or "", key.unit, rate, key.price
