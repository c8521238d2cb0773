"""What the clerk gives for a summary invoice."""

import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Self

from summaries.invoice import NO_MONEY

LONGEST_SYMBOL = 10


@dataclass(frozen=True, kw_only=True)
class Particulars:
    number: str
    issue_date: date
    due_date: date
    # None for the documents' last day, or the day of issue if that is earlier.
    supply_date: date | None = None
    # Empty for the digits of the number.
    variable_symbol: str = ""
    cut_off: datetime
    advances: Decimal = NO_MONEY

    @property
    def symbol(self) -> str:
        digits = re.sub("[^0-9]", "", self.number)[-LONGEST_SYMBOL:]
        return self.variable_symbol or digits or f"{self.issue_date:%Y%m%d}"

    def to_options(self) -> dict[str, str]:
        return {name: "" if value is None else str(value) for name, value in asdict(self).items()}

    @classmethod
    def from_options(cls, options: Mapping[str, Any]) -> Self:
        return cls(
            number=options["number"],
            issue_date=date.fromisoformat(options["issue_date"]),
            due_date=date.fromisoformat(options["due_date"]),
            supply_date=date.fromisoformat(options["supply_date"]) if options["supply_date"] else None,
            variable_symbol=options["variable_symbol"],
            cut_off=datetime.fromisoformat(options["cut_off"]),
            advances=Decimal(options["advances"]),
        )
