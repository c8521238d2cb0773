"""A form's content as text, exactly as it was typed."""

from dataclasses import asdict, dataclass, field
from itertools import zip_longest
from typing import Any, Self

from django.http import QueryDict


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

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


def _clean(text: str) -> str:
    # PostgreSQL cannot store a NUL; its stand-in is refused by the columns like any damaged character.
    return text.replace("\0", "\N{REPLACEMENT CHARACTER}").strip()
