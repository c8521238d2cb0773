"""``OperatorList``: what an operator's file says, be it a summary invoice or a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tsvd import Period

# An item's code and its additional code.
Item = tuple[str, str]


class Listed(NamedTuple):
    """One mention of a document. What the file does not say is empty."""

    number: str
    amount: Decimal | None = None
    point: str = ""
    period: Period | None = None
    message_id: str = ""
    # The row of the table, or the line of the invoice.
    position: int = 0


@dataclass(frozen=True, kw_only=True)
class OperatorList:
    rows: Sequence[Listed]
    total: Decimal
    # None if a table's header does not say.
    includes_vat: bool | None = False
    # The amounts of a summary invoice that does not give them by document.
    items: Mapping[Item, Decimal] | None = None
    # What the file says of itself.
    number: str = ""
    operator_eic: str = ""
    period: Period | None = None
    made_on: date | None = None

    @property
    def names(self) -> set[str]:
        """The document numbers and message IDs that the file mentions."""
        return {name for row in self.rows for name in (row.number, row.message_id) if name}


def loosely(number: str) -> str:
    """Return a document number without what a spreadsheet or a typist changes: case and leading zeros."""
    return number.lstrip("0") or "0" if number.isdigit() else number.upper()
