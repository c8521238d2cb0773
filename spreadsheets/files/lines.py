"""Formats rows as the lines of a CSV file. This is the one place where a value becomes a cell's text."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby

from spreadsheets.files.delimited import escaped
from tsvd import MARKET_ZONE

_NEEDS_QUOTES = re.compile(r'[;"\r\n]')
# Equal values of these types have the same text. 1 and Decimal("1.0") are equal too, but do not.
_ALIKE_IF_EQUAL = frozenset({str, date, type(None)})


def as_text(cell: object) -> str:
    match cell:
        case str():
            return escaped(cell)
        case None:
            return ""
        case Decimal():
            return f"{cell:f}".replace(".", ",")
        case int():
            return str(cell)
        case datetime():
            return f"{cell.astimezone(MARKET_ZONE) if cell.tzinfo else cell:%d.%m.%Y %H:%M:%S}"
        case date():
            return f"{cell:%d.%m.%Y}"
    return escaped(str(cell))


def csv_lines(rows: Iterable[Sequence[object]]) -> str:
    """Return the rows as CSV text, as ``csv.writer`` would write them.

    It works a column at a time, since most columns repeat a few values.
    """
    lines: list[str] = []
    for width, alike in groupby(rows, len):
        if width > 1:
            lines += map(";".join, zip(*map(_fields, zip(*alike, strict=True)), strict=True))
        else:
            # A lone empty cell is quoted, or it would be a row of none.
            lines += ((_field(row[0]) or '""') if row else "" for row in alike)
    return "\r\n".join([*lines, ""])


def _fields(column: Sequence[object]) -> Iterable[str]:
    types = set(map(type, column))
    if types == {int}:
        return map(str, column)
    if not types <= _ALIKE_IF_EQUAL:
        return map(_field, column)
    fields = {cell: _field(cell) for cell in set(column)}
    return map(fields.__getitem__, column)


def _field(cell: object) -> str:
    if type(cell) is str and cell.isalnum():
        return cell
    text = as_text(cell)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
