"""What a form offers and says while a clerk types codes."""

from collections.abc import Mapping
from datetime import date, timedelta

from code_lists.lookup import CodeBook
from pages import formats

# Last year's codes are still needed in January, and for corrections.
_CODES_EXPIRED_WITHIN = timedelta(days=400)


def type_ahead(book: CodeBook | None, *, today: date) -> dict[str, list[tuple[str, str]]]:
    """Return the codes for the columns ``item``, ``sub_item`` and ``register``, with their meanings."""
    if book is None:
        return {}
    since = today - _CODES_EXPIRED_WITHIN
    columns = {"item": book.items, "sub_item": book.sub_items, "register": book.registers}
    return {
        name: [(code, formats.text(meaning)) for code, meaning in codes(since)]
        for name, codes in columns.items()
    }


def item_name(book: CodeBook | None, cells: Mapping[str, str]) -> str:
    """Return the meaning of a typed line's ``item`` and ``sub_item``, or nothing if it is not known."""
    meaning = book and book.describe(cells.get("item", ""), cells.get("sub_item"))
    return formats.text(meaning) if meaning else ""
