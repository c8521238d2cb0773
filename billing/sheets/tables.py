"""Finds the table on a sheet: its headers, which may take two rows, and the first rows under them."""

import hashlib
import json
import re
from collections.abc import Sequence
from functools import cached_property
from itertools import islice, zip_longest

from billing.sheets import headers
from billing.sheets.headers import Heading
from billing.sheets.known import Known
from spreadsheets.cells import Merged, shown
from spreadsheets.files.sheet import Sheet
from spreadsheets.free_tables import (
    MOST_ROWS_ABOVE,
    SAMPLED_ROWS,
    Cells,
    FreeTable,
    padded,
    printable,
    top_rows,
)
from tsvd import Place

# Only this many columns are looked at.
MOST_COLUMNS = 200
_LONGEST_HEADER = 200
_NUMBER = re.compile(r"[-+]?\d[\d ]*([.,]\d+)?")


class Table(FreeTable):
    @property
    def key(self) -> str:
        return digest([self.origin.file, self.origin.sheet])

    @cached_property
    def layout_key(self) -> str:
        """The same for all tables with these headers, which share one mapping."""
        return digest(self.headers)


def find_table(file: str, sheet: Sheet, known: Known) -> Table | None:
    """Return the sheet's table, or None if the sheet is empty."""
    top = top_rows(sheet)
    if not top:
        return None
    numbers = _header_rows(top, known)
    header_cells, last = [top[number] for number in numbers], max(numbers, default=0)
    below = [cells for number, cells in top.items() if number > last and cells not in header_cells]
    # In a CSV file a row that is longer than the headers is a fault; a workbook's rows are all as long.
    width = min(max(map(len, header_cells or below)), MOST_COLUMNS)
    texts = _joined([[shown(cell) for cell in cells[:width]] for cells in header_cells])
    return Table(
        sheet=sheet,
        origin=Place(file=file, sheet=sheet.name),
        header_row=last,
        headers=tuple(printable(text, _LONGEST_HEADER) for text in padded(texts, width)),
        header_cells=header_cells,
        sample=[padded(cells, width) for cells in below if _filled(cells) > 1][:SAMPLED_ROWS],
    )


def digest(texts: Sequence[str]) -> str:
    return hashlib.sha256(json.dumps(list(texts)).encode()).hexdigest()[:16]


def _filled(cells: Cells) -> int:
    return sum(bool(shown(cell)) for cell in cells[:MOST_COLUMNS])


def _header_rows(top: dict[int, Cells], known: Known) -> list[int]:
    """Return the numbers of the rows of headers: the most familiar row above the data, and its neighbours."""
    candidates: dict[int, int] = {}
    for number, cells in islice(top.items(), MOST_ROWS_ABOVE):
        texts = [text for cell in cells[:MOST_COLUMNS] if (text := shown(cell))]
        numbers = sum(bool(_NUMBER.fullmatch(text)) for text in texts)
        if numbers and len(texts) > 1 and any(map(known.identifies, texts)):
            break
        familiar = sum(_is_familiar(text, known) for text in texts)
        if len(texts) > 1 and (not numbers or familiar > max(numbers, 1)):
            candidates[number] = familiar
    if not candidates:
        return []
    best = max(candidates, key=lambda number: (candidates[number], number if candidates[number] else -number))
    if candidates.get(best + 1) and not any(known.identifies(shown(cell)) for cell in top[best + 1]):
        return [best, best + 1]
    if best - 1 in candidates and _needs_upper_row(top[best - 1], top[best]):
        return [best - 1, best]
    return [best]


def _is_familiar(text: str, known: Known) -> bool:
    heading = Heading(text[:_LONGEST_HEADER])
    return heading.is_familiar or heading.register(known.registers) is not None


def _needs_upper_row(upper: Cells, lower: Cells) -> bool:
    """Return whether the upper row groups the lower one's headers, rather than being a title."""
    texts = [text for text in map(shown, lower) if text]
    return (
        len(set(texts)) < len(texts)
        or any(isinstance(cell, Merged) for cell in lower)
        or any(shown(above) and not shown(below) for above, below in zip(upper, lower, strict=False))
        or any(Heading(shown(cell)).says(headers.PREVIOUS) for cell in upper[1:])
    )


def _joined(rows: Sequence[Sequence[str]]) -> Sequence[str]:
    """Return one header for each column. An upper header also covers the empty cells to its right."""
    if len(rows) < 2:
        return rows[0] if rows else []
    joined, group = [], ""
    for upper, lower in zip_longest(*rows, fillvalue=""):
        is_alone = not lower or lower == upper
        group = "" if is_alone else upper or group
        joined.append(upper if is_alone else f"{group} {lower}".strip())
    return joined
