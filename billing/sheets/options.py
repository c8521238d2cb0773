"""What the clerk has chosen about her sheet, as ``Job.options`` keep it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Self

from billing import months
from tsvd import Period


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    month: Period | None
    # For the rows that have no date.
    day: date | None
    splits_by_days: bool
    # From the preview: a meaning for each column by the table's ``layout_key``, and whether to read a table
    # by its ``key``.
    columns: Mapping[str, Sequence[str]]
    tables: Mapping[str, bool]
    # From the command line: pairs of the clerk's header and the template's.
    mapped: Sequence[Sequence[str]]
    # The file was written by the grid.
    is_typed: bool

    @classmethod
    def of(cls, stored: Mapping[str, Any]) -> Self:
        return cls(
            month=months.from_key(stored["month"]) if stored.get("month") else None,
            day=date.fromisoformat(stored["date"]) if stored.get("date") else None,
            splits_by_days=bool(stored.get("split_by_days")),
            columns=stored.get("columns", {}),
            tables=stored.get("tables", {}),
            mapped=stored.get("map", ()),
            is_typed=bool(stored.get("typed")),
        )
