"""An invoice's disputed lines: as billed, and as the complainant expects them."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any, Self

import tsvd
from messages_app.charges import sums_of

_NUMBERS = ("quantity", "price", "amount", "vat_rate")


@dataclass(frozen=True)
class DisputedLine:
    billed: tsvd.InvoiceLine
    expected: tsvd.InvoiceLine

    @classmethod
    def expecting(cls, billed: tsvd.InvoiceLine, *, quantity: Decimal | None, price: Decimal | None) -> Self:
        """Return the billed line paired with the expected quantity and price.

        A value that is None stays as billed. The amount is always worked out anew.
        """
        quantity = (billed.quantity or Decimal(0)) if quantity is None else quantity
        price = (billed.price or Decimal(0)) if price is None else price
        amount = tsvd.line_amount(quantity, price)
        return cls(billed, replace(billed, quantity=quantity, price=price, amount=amount))

    @property
    def both(self) -> tuple[tsvd.InvoiceLine, tsvd.InvoiceLine]:
        return self.billed, self.expected

    @property
    def difference(self) -> Decimal:
        return (self.expected.amount or Decimal(0)) - (self.billed.amount or Decimal(0))

    @property
    def changed_values(self) -> set[str]:
        """The names of the values that are expected to be other than billed."""
        return {name for name in _NUMBERS if getattr(self.billed, name) != getattr(self.expected, name)}

    def to_json(self) -> dict[str, Any]:
        return {"billed": _stored(self.billed), "expected": _stored(self.expected)}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls(_restored(stored["billed"]), _restored(stored["expected"]))


def _stored(line: tsvd.InvoiceLine) -> dict[str, Any]:
    numbers = {name: f"{value:f}" for name in _NUMBERS if (value := getattr(line, name)) is not None}
    period = line.period and [str(line.period.start_date), str(line.period.end_date)]
    return {"item": line.item, "sub_item": line.sub_item, "unit": line.unit, "period": period, **numbers}


def _restored(stored: dict[str, Any]) -> tsvd.InvoiceLine:
    numbers: dict[str, Any] = {name: Decimal(stored[name]) if name in stored else None for name in _NUMBERS}
    period = stored["period"] and tsvd.Period(*map(date.fromisoformat, stored["period"]))
    return tsvd.InvoiceLine(
        item=stored["item"], sub_item=stored["sub_item"], unit=stored["unit"], period=period, **numbers
    )


def key_of(line: tsvd.InvoiceLine, *, across_invoices: bool) -> str:
    """Return the key of the line's row in the dispute form.

    Across invoices, the lines of one item at one price share a row.
    """
    parts: list[object] = [
        line.item,
        line.sub_item,
        line.unit,
        line.price is not None and line.price.normalize(),
    ]
    if not across_invoices:
        parts += [line.period, line.vat_rate]
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


def as_expected(invoice: tsvd.Invoice, disputed: Iterable[DisputedLine]) -> tsvd.Invoice:
    """Return the invoice with the expected values in its disputed lines.

    A line that has been corrected since is found by its item and days, if no other line has the same.
    """
    expected: dict[tsvd.InvoiceLine, tsvd.InvoiceLine | None] = {}
    for each in disputed:
        alike = _alike(each.billed, invoice.lines)
        if lines := alike if len(alike) == 1 else lines_behind(each.billed, invoice.lines):
            expected |= dict.fromkeys(lines) | {lines[0]: each.expected}
    return replace(invoice, lines=tuple(filter(None, (expected.get(line, line) for line in invoice.lines))))


def lines_behind(billed: tsvd.InvoiceLine, lines: Sequence[tsvd.InvoiceLine]) -> list[tsvd.InvoiceLine]:
    """Return those of the lines in force that a disputed line stands for, or none if they have changed.

    It stands for itself, or for the sum of its item's lines where corrections do not tell their prices apart.
    """
    if billed in lines:
        return [billed]
    alike = _alike(billed, lines)
    return alike if sums_of(alike) == sums_of([billed]) else []


def _alike(billed: tsvd.InvoiceLine, lines: Iterable[tsvd.InvoiceLine]) -> list[tsvd.InvoiceLine]:
    return [line for line in lines if _item_and_days(line) == _item_and_days(billed)]


def _item_and_days(line: tsvd.InvoiceLine) -> tuple[object, ...]:
    return line.item, line.sub_item, line.unit, line.period
