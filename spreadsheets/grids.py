"""What ``spreadsheets/grid.html`` shows: lines of typed cells, each with its column and its errors."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from django.http import QueryDict

from spreadsheets.columns import Column, DecimalColumn


@dataclass(frozen=True)
class Field:
    column: Column
    value: str = ""
    errors: Sequence[str] = ()

    @property
    def is_number(self) -> bool:
        return isinstance(self.column, DecimalColumn)


@dataclass(frozen=True)
class Line:
    fields: list[Field]
    # What the line's item code means.
    name: str = ""

    @property
    def faulty(self) -> list[Field]:
        return [field for field in self.fields if field.errors]


def posted_lines(data: QueryDict, columns: Sequence[str]) -> list[dict[str, str]]:
    """Return the text of each line that is not empty, by column name."""
    cells = ([typed_text(cell) for cell in data.getlist(f"line-{name}")] for name in columns)
    lines = (dict(zip(columns, each, strict=True)) for each in zip_longest(*cells, fillvalue=""))
    return [line for line in lines if any(line.values())]


def typed_text(text: str) -> str:
    # PostgreSQL cannot store a NUL; its stand-in is refused by the columns like any damaged character.
    return text.replace("\0", "\N{REPLACEMENT CHARACTER}").strip()
