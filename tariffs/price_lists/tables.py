"""Prepares a version's items for ``tariffs/prices/items.html``, as JSON that a job's summary can keep."""

from dataclasses import asdict
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from code_lists.lookup import CodeBook
from tariffs.layouts.prices import BASIS_NAMES
from tariffs.price_lists.changes import ItemChange, item_changes
from tariffs.price_lists.rows import code_of
from tariffs.pricing.inputs import PricedItem, Version
from tsvd.arithmetic import exact

_TENTH = Decimal("0.1")


def item_rows(old: Version | None, new: Version, book: CodeBook | None) -> list[dict[str, Any]]:
    """Return a row for each item of either version, with its name, both prices and the change."""
    return [_row(change, book) for change in item_changes(old, new)]


def _row(change: ItemChange, book: CodeBook | None) -> dict[str, Any]:
    item = change.new or change.old
    assert item  # noqa: S101 - a change has at least one side
    name = book and book.describe(item.item, item.sub_item)
    return {
        "code": code_of(item),
        "name": name and asdict(name),
        "basis": asdict(BASIS_NAMES[item.basis]),
        "register": item.register,
        "old": _price(change.old),
        "new": _price(change.new),
        "percent": _percent(change),
        "is_jump": change.is_jump,
    }


def _percent(change: ItemChange) -> str | None:
    if not (percent := change.percent):
        return None
    with exact():
        return f"{percent.quantize(_TENTH, ROUND_HALF_UP):f}"


def _price(item: PricedItem | None) -> dict[str, str] | None:
    if item is None:
        return None
    return {"price": f"{item.price:f}", "unit": item.unit, "vat_rate": f"{item.vat_rate:f}"}
