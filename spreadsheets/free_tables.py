"""What the readers of tables in any layout share. Each finds the headers by its own vocabulary."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from spreadsheets.cells import shown
from spreadsheets.files.sheet import Sheet
from tsvd import Place

# A guess rests on this many rows, and the headers are looked for in this many.
SAMPLED_ROWS, MOST_ROWS_ABOVE = 200, 50

Cells = list[object]


@dataclass(frozen=True, eq=False)
class FreeTable:
    """The rows of a sheet below ``header_row``, which is 0 if there are no headers."""

    sheet: Sheet
    origin: Place
    header_row: int
    headers: tuple[str, ...]
    # The rows that the headers were made from. A long table may repeat them.
    header_cells: Sequence[Cells]
    sample: Sequence[Cells]

    def rows(self) -> Iterator[tuple[int, Cells]]:
        """Yield the rows that are neither empty nor the headers again, with their numbers."""
        for number, cells in _filled_rows(self.sheet):
            if number > self.header_row and cells not in self.header_cells:
                yield number, cells


def top_rows(sheet: Sheet) -> dict[int, Cells]:
    """Return the first rows that are not empty, by their numbers: enough for the headers and a sample."""
    return dict(islice(_filled_rows(sheet), MOST_ROWS_ABOVE + SAMPLED_ROWS))


def letter(index: int) -> str:
    """Return the letters of a column, counted from 0."""
    return Place(row=1, column=index + 1).cell.removesuffix("1")


def padded(cells: Sequence[object], width: int) -> Cells:
    return [*cells, *[""] * width][:width]


def printable(cell: object, length: int) -> str:
    """Return the beginning of a cell's text, without control characters."""
    return "".join(filter(str.isprintable, shown(cell)[:length]))


def _filled_rows(sheet: Sheet) -> Iterator[tuple[int, Cells]]:
    for number, cells in enumerate(islice(sheet.rows(), sheet.height), start=1):
        if any(map(shown, cells)):
            yield number, cells
