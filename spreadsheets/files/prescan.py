"""Scans a worksheet's XML, before calamine reads it, for what calamine would miss or crash on.

calamine gives error values and formulas without a result as empty cells, knows nothing of number
formats and hidden rows, and allocates the whole rectangle up to the farthest cell.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

from lxml import etree

from spreadsheets.cells import ErrorValue, Uncalculated
from spreadsheets.files.package import Package, elements, is_set

_DIGITS = "0123456789"
_TEXT_KINDS = ("s", "str", "inlineStr")

# Parsing takes five times as long as calamine itself, so a sheet spelled the usual way is only searched.
# Whatever these patterns do not expect sends the sheet to the parser.
_PLAIN_WIDTH = 20
_UNUSUAL_CELL = rb'<c[\s/>](?!r="[A-T](?:%b)"(?: s="\d+")?(?: t="(?:s|n|str|inlineStr)")? ?/?>)'
# Patterns for the numbers of rows, by the highest that they allow. Later sheets have less room left.
_PLAIN_ROWS = {500_999: rb"[1-4]?\d{1,5}|500\d{3}", 199_999: rb"1?\d{1,5}", 9_999: rb"\d{1,4}"}
_FORMULA_WITHOUT_RESULT = re.compile(rb"<f\b(?:[^>]*/>|[^>]*(?<!/)>[^<]*+(?:</f>)?+)(?!<v>[^<])")
_STYLED_NUMBER = rb'<c r="(.)(\d+)" s="(%b)"(?: t="n")? ?>(?!</c>)(?:(?:<f[^<]*(?:</f>)?)?<v>([^<&]+)</v>)?'
_TELLTALES = (b"mergeCell", b'hidden="1', b'hidden="t', b"hidden='", b":row", b":c ", b":c>", b":f>")


@dataclass(slots=True)
class Survey:
    """What the prescan found in a sheet: its size, merges, hidden rows and values that calamine misreads.

    Rows and columns count from 1.
    """

    height: int = 0
    width: int = 0
    # Where the last cell that widened or lengthened the sheet is.
    last_row_cell: tuple[int, int] = (1, 1)
    last_column_cell: tuple[int, int] = (1, 1)
    text_size: int = 0
    # By row and column: values to use in place of calamine's.
    overrides: defaultdict[int, dict[int, object]] = field(default_factory=lambda: defaultdict(dict))
    # By first row: the column and the last row of each merge that goes downwards.
    merges: defaultdict[int, list[tuple[int, int]]] = field(default_factory=lambda: defaultdict(list))
    # By row: the first and the last column of each merge that goes across.
    merges_across: defaultdict[int, list[tuple[int, int]]] = field(default_factory=lambda: defaultdict(list))
    hidden_rows: set[int] = field(default_factory=set)
    # By row: the column of each text to which its format adds, and the function that adds it.
    formatted_texts: defaultdict[int, list[tuple[int, Callable[[str], object]]]] = field(
        default_factory=lambda: defaultdict(list)
    )


def glance(xml: bytes, package: Package, *, most_cells: int) -> Survey | None:
    """Scan a plain sheet by patterns alone, or return None if it needs the full parse of ``survey``.

    The sizes in the result are upper bounds.
    """
    start = xml.find(b"<sheetData")
    height = max((each for each in _PLAIN_ROWS if each * _PLAIN_WIDTH <= most_cells), default=0)
    if start < 0 or not height or any(_holds(xml, telltale, start) for telltale in _TELLTALES):
        return None
    unusual_cell = re.compile(_UNUSUAL_CELL % _PLAIN_ROWS[height])
    if unusual_cell.search(xml, start) or _FORMULA_WITHOUT_RESULT.search(xml, start):
        return None
    if package.text_styles or (package.awaits_calculation and xml.find(b"<f", start) >= 0):
        return None
    text_size = max(package.string_sizes, default=0) * xml.count(b' t="s"')
    found = Survey(height=height, width=_PLAIN_WIDTH, text_size=text_size)
    styles = package.telling_styles
    if not styles:
        return found
    if "0" in styles:
        return None
    for cell in re.finditer(_STYLED_NUMBER % "|".join(styles).encode(), xml):
        letter, row, style, number = cell.groups()
        if number is None:
            return None
        found.overrides[int(row)][ord(letter) - ord("A") + 1] = styles[style.decode()](float(number))
    return found


def _holds(xml: bytes, text: bytes, start: int) -> bool:
    """Return whether ``text`` occurs in the XML after the ``sheetData`` tag at ``start``.

    One byte is found many times faster than several, and most sheets lack the text's first byte.
    """
    first = xml.find(text[:1], start + len(b"<sheetData"))
    return first >= 0 and xml.find(text, first) >= 0


def survey(xml: bytes, package: Package) -> Survey:
    # Imported here because openpyxl is slow to import, and few sheets come this way.
    from openpyxl.utils.cell import range_boundaries

    found = Survey()
    row = 0
    for element in elements(xml, "row", "mergeCell"):
        if reference := element.get("ref"):
            left, top, right, bottom = range_boundaries(reference)
            if left and top and right and right > left:
                found.merges_across[top].append((left, right))
            if left and top and bottom and bottom > top:
                found.merges[top].append((left, bottom))
            continue
        row = int(element.get("r") or row + 1)
        if is_set(element, "hidden"):
            found.hidden_rows.add(row)
        _survey_row(element, row, package, found)
    return found


def _survey_row(element: etree._Element, row: int, package: Package, found: Survey) -> None:
    column = 0
    for cell in element.iterchildren("{*}c"):
        if address := cell.get("r"):
            letters = address.rstrip(_DIGITS)
            row, column = int(address[len(letters) :]), _column_of(letters)
        else:
            column += 1
        if not len(cell):
            continue
        if row > found.height:
            found.height, found.last_row_cell = row, (row, column)
        if column > found.width:
            found.width, found.last_column_cell = column, (row, column)
        _survey_cell(cell, row, column, package, found)


def _survey_cell(cell: etree._Element, row: int, column: int, package: Package, found: Survey) -> None:
    kind, stored = _stored(cell, package)
    if (
        package.text_styles
        and kind in _TEXT_KINDS
        and (of_text := package.text_styles.get(cell.get("s", "0")))
    ):
        found.formatted_texts[row].append((column, of_text))
    if stored and kind == "s":
        found.text_size += package.string_sizes[int(stored)]
    elif stored and kind == "n":
        if style := package.telling_styles.get(cell.get("s", "0")):
            found.overrides[row][column] = style(float(stored))
    elif (value := _hidden_value(cell, kind, stored)) is not None:
        found.overrides[row][column] = value


@cache
def _column_of(letters: str) -> int:
    from openpyxl.utils.cell import column_index_from_string

    return column_index_from_string(letters)


def _stored(cell: etree._Element, package: Package) -> tuple[str, str | None]:
    """Return the cell's type and its stored value, unless that only stands in for a formula's result."""
    last = cell[-1]
    stored = (last.text or "") if str(last.tag).endswith("}v") else cell.findtext("{*}v")
    if stored == "0" and package.awaits_calculation and cell.find("{*}f") is not None:
        return "n", None
    return cell.get("t", "n"), stored


def _hidden_value(cell: etree._Element, kind: str, stored: str | None) -> object:
    if kind == "e":
        return ErrorValue(stored or "#N/A")
    if kind == "b" and stored:
        # As text, because Python's True would pass for the number 1.
        return "FALSE" if stored in ("0", "false") else "TRUE"
    has_result = bool(stored) or kind == "inlineStr" or (kind == "str" and stored is not None)
    if not has_result and (formula := cell.findtext("{*}f")) is not None:
        return Uncalculated(formula or "…")
    return None
