"""A form's content as text, exactly as it was typed."""

import re
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any, Self

from django.http import QueryDict

from pages import formats
from spreadsheets.cells import Notation
from spreadsheets.columns.numbers import proven_decimal_mark
from spreadsheets.grids import posted_lines, typed_text

_NUMBERS = ("quantity", "price", "amount", "opening", "closing", "multiplier", "consumption")
# In a pasted column of quarter-hours, the last cell of each line.
_LAST_CELL = re.compile(r"(?<![^\t\r\n])[^\t\r\n]++(?=\t{0,20}(?:[\r\n]|$))")


@dataclass
class Typed:
    """The text in an entry form.

    Both parts are keyed by column name: ``head`` holds for the whole message, ``rows`` for its lines.
    """

    head: dict[str, str] = field(default_factory=dict)
    rows: list[dict[str, str]] = field(default_factory=list)

    @classmethod
    def posted(cls, data: QueryDict, *, head: tuple[str, ...], grid: tuple[str, ...]) -> Self:
        """Read the form from posted data, dropping empty rows."""
        return cls({name: typed_text(data.get(name, "")) for name in head}, posted_lines(data, grid))

    @cached_property
    def notation(self) -> Notation:
        """The notation that says whether ``1.500`` is a decimal or thousands.

        As in a workbook, the form's other numbers decide. If they do not, the language does.
        """
        proven = "".join({proven_decimal_mark(cell) for cell in set(self.numbers())})
        marks = formats.decimal_mark() if not proven else proven if len(proven) == 1 else ""
        return Notation(decimal_marks=lambda: marks)

    def numbers(self) -> list[str]:
        """Returns the cells that should hold quantities, prices and states, in the order of the form."""
        in_grid = [row[name] for row in self.rows for name in _NUMBERS if row.get(name)]
        return [*in_grid, *_LAST_CELL.findall(self.head.get("values", ""))]

    def with_numbers(self, rewrite: Callable[[str], str]) -> Self:
        """Returns a copy with ``rewrite`` applied to each of the cells that ``numbers`` lists."""
        head = dict(self.head)
        if "values" in head:
            head["values"] = _LAST_CELL.sub(lambda cell: rewrite(cell[0]), head["values"])
        rows = [row | {name: rewrite(row[name]) for name in _NUMBERS if name in row} for row in self.rows]
        return type(self)(head, rows)

    def to_json(self) -> dict[str, Any]:
        return asdict(self)
