"""A report's table, declared once for the page and for its export."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django_stubs_ext import StrOrPromise

from core.batches import batched
from pages import formats
from spreadsheets.exports.records import one_by_one

_BATCH_SIZE = 1_000


@dataclass(frozen=True)
class Cell:
    """A table's value with a link. With ``posts``, the page shows a ``button`` that sends those fields."""

    value: object
    url: str = ""
    posts: Mapping[str, str] | None = None
    button: str = ""


@dataclass(frozen=True)
class Column:
    header: StrOrPromise
    style: str = "text"
    least_places: int = 0

    def shown(self, value: object) -> str:
        match value:
            case None:
                return ""
            case Decimal() | int():
                return formats.number(value, least_places=self.least_places)
            case datetime():
                return formats.moment(value)
            case date():
                return formats.day(value)
        return str(value)


def numbers(*headers: StrOrPromise) -> list[Column]:
    return [Column(header, "number") for header in headers]


@dataclass(frozen=True, kw_only=True)
class Listing:
    """A report's table.

    ``rows_of`` turns a page or a batch of ``records`` into rows, whose items are values or cells.
    """

    columns: Sequence[Column]
    records: QuerySet[Any] | Sequence[Any]
    rows_of: Callable[[Sequence[Any]], Iterable[Sequence[object]]] = iter
    empty_text: str

    def shown(self, records: Sequence[Any]) -> Iterator[list[tuple[Column, Cell, str]]]:
        for row in self.rows_of(records):
            cells = zip(self.columns, map(_as_cell, row), strict=True)
            yield [(column, cell, column.shown(cell.value)) for column, cell in cells]

    def exported(self) -> Iterator[list[object]]:
        return self.values_of(self.records)

    def values_of(self, records: Iterable[Any]) -> Iterator[list[object]]:
        """Return the records' rows without their links, as a file holds them."""
        for batch in in_batches(records):
            yield from ([_as_cell(each).value for each in row] for row in self.rows_of(batch))


def in_batches(records: Iterable[Any]) -> Iterator[list[Any]]:
    return batched(one_by_one(records), _BATCH_SIZE)


def _as_cell(item: object) -> Cell:
    return item if isinstance(item, Cell) else Cell(item)
