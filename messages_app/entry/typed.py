"""A form's content as text, exactly as it was typed."""

from dataclasses import asdict, dataclass, field
from functools import cached_property
from itertools import zip_longest
from typing import Any, Self

from django.http import QueryDict

from pages import formats
from spreadsheets.cells import Notation
from spreadsheets.columns.numbers import proven_decimal_mark

_NUMBERS = ("quantity", "price", "amount", "opening", "closing", "multiplier", "consumption")


@dataclass
class Typed:
    """Both parts are keyed by column name: ``head`` holds for the whole message, ``rows`` for its lines."""

    head: dict[str, str] = field(default_factory=dict)
    rows: list[dict[str, str]] = field(default_factory=list)

    @classmethod
    def posted(cls, data: QueryDict, *, head: tuple[str, ...], grid: tuple[str, ...]) -> Self:
        """Empty rows are dropped."""
        columns = ([_clean(cell) for cell in data.getlist(f"line-{name}")] for name in grid)
        rows = (dict(zip(grid, cells, strict=True)) for cells in zip_longest(*columns, fillvalue=""))
        return cls(
            {name: _clean(data.get(name, "")) for name in head}, [row for row in rows if any(row.values())]
        )

    @cached_property
    def notation(self) -> Notation:
        """As in a workbook, the other numbers tell the mark of `1.500`. If they do not, the language does."""
        cells = [
            *(row.get(name, "") for row in self.rows for name in _NUMBERS),
            *self.head.get("values", "").split(),
        ]
        proven = "".join({proven_decimal_mark(cell) for cell in set(cells)})
        marks = formats.decimal_mark() if not proven else proven if len(proven) == 1 else ""
        return Notation(decimal_marks=lambda: marks)

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


def _clean(text: str) -> str:
    # PostgreSQL cannot store a NUL; its stand-in is refused by the columns like any damaged character.
    return text.replace("\0", "\N{REPLACEMENT CHARACTER}").strip()
