"""Keeps a row without findings as a tuple until it is needed, in a third of a ``Row``'s memory."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from spreadsheets.columns import Row
from spreadsheets.reader.headers import Header
from tsvd import Place


class Shape:
    """The column names and places shared by the rows under one header.

    It must not keep their sheet in memory.
    """

    def __init__(self, origin: Place, header: Header) -> None:
        columns = header.layout.columns
        self.names = [column.name for column in columns if column.name in header.positions]
        self.indexes = {name: index for index, name in enumerate(self.names)}
        self.empty_values: dict[str, Any] = dict.fromkeys(column.name for column in columns)
        self._file, self._sheet = origin.file, origin.sheet
        self._headers = {column.name: column.header for column in columns}
        self._columns = {name: index + 1 for name, index in header.positions.items()}

    def place(self, row: int, name: str) -> Place:
        column = self._columns.get(name)
        return Place(
            file=self._file, sheet=self._sheet, row=row, column=column, header=self._headers.get(name, "")
        )


class PackedRow:
    """A row without findings, in compact form. ``cells`` are the values of the shape's ``names``."""

    __slots__ = ("cells", "number", "shape")

    def __init__(self, shape: Shape, number: int, cells: tuple[Any, ...]) -> None:
        self.shape, self.number, self.cells = shape, number, cells


KeptRow = PackedRow | Row


def unpacked(row: KeptRow) -> Row:
    if isinstance(row, Row):
        return row
    shape = row.shape
    values = shape.empty_values.copy()
    values.update(zip(shape.names, row.cells, strict=True))
    return Row(values, partial(shape.place, row.number))


def is_valid(row: KeptRow) -> bool:
    return not isinstance(row, Row) or row.is_valid


def column_of(rows: Iterable[KeptRow], name: str) -> Iterator[Any]:
    """Yield each row's value in a column, or None where it is empty or has an error."""
    for row in rows:
        if isinstance(row, Row):
            yield row.values.get(name)
        else:
            index = row.shape.indexes.get(name)
            yield None if index is None else row.cells[index]
