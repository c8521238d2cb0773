"""Reads the number formats and drop-downs of a workbook's cells, so that a copy can keep them."""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from lxml import etree
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.cell import column_index_from_string

from spreadsheets.files.package import ZIP_FAULTS, Package, TooIntricateError, elements

GENERAL = "General"

# Excel shows these two by the language of the computer.
_LOCAL_FORMATS = {14: "dd.mm.yyyy", 22: "dd.mm.yyyy hh:mm"}
_MOST_COLUMNS = 16_384
_MOST_DROP_DOWNS = 10_000
_CELL = r"\$?[A-Z]{1,3}(?:\$?\d{1,7})?"
_AREA = rf"{_CELL}(?::{_CELL})?"
# A list or a range only. A formula of the uploader's must not run for whoever opens the copy.
_CHOICES = re.compile(rf"""\"[^"]{{1,255}}"|(?:(?:\w{{1,31}}|'[^'[\]]{{1,31}}')!)?{_AREA}""")
_AREAS = re.compile(rf"{_AREA}(?: {_AREA})*")


@dataclass(frozen=True, slots=True)
class DropDown:
    """A drop-down list on some cells of a sheet.

    ``cells`` are ranges such as ``D2:D5 D9``; ``choices`` is a range, or a list in quotes.
    """

    cells: str
    choices: str
    error_style: str
    error_message: str


@dataclass(slots=True)
class Formatting:
    """The number formats and drop-downs of one sheet. Rows and columns count from 1."""

    column_formats: dict[int, str] = field(default_factory=dict)
    cell_formats: dict[int, Mapping[int, str]] = field(default_factory=dict)
    drop_downs: list[DropDown] = field(default_factory=list)

    def format_at(self, row: int, column: int) -> str:
        return self.cell_formats.get(row, {}).get(column) or self.column_formats.get(column, GENERAL)


def read_formatting(data: bytes) -> dict[str, Formatting]:
    """Return each sheet's formatting by its name, for a file that ``open_sheets`` has accepted.

    A CSV file has none.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            package = Package(archive)
            formats = _formats_by_style(package)
            return {
                name: _of_sheet(package.part(path), formats) for name, path in package.sheet_paths.items()
            }
    except (*ZIP_FAULTS, LookupError, etree.LxmlError, TooIntricateError):
        return {}


def _formats_by_style(package: Package) -> dict[str, str]:
    if not package.has(path := package.path_of("styles")):
        return {}
    codes = {str(key): code for key, code in (BUILTIN_FORMATS | _LOCAL_FORMATS).items()}
    ids: list[str] = []
    for found in elements(package.part(path), "numFmts", "cellXfs"):
        if etree.QName(found).localname == "numFmts":
            codes |= {child.get("numFmtId", ""): child.get("formatCode", "") for child in found}
        else:
            ids = [style.get("numFmtId", "0") for style in found.iterchildren("{*}xf")]
    return {str(style): codes.get(key) or GENERAL for style, key in enumerate(ids)}


def _of_sheet(xml: bytes, formats: Mapping[str, str]) -> Formatting:
    found = Formatting()
    # Most rows are formatted alike, and so share one mapping.
    alike: dict[tuple[tuple[int, str], ...], Mapping[int, str]] = {}
    row = 0
    for element in elements(xml, "col", "row", "dataValidation"):
        match etree.QName(element).localname:
            case "col" if (code := formats.get(element.get("style", "0"), GENERAL)) != GENERAL:
                first, last = int(element.get("min", 1)), min(int(element.get("max", 0)), _MOST_COLUMNS)
                found.column_formats |= dict.fromkeys(range(max(first, 1), last + 1), code)
            case "row":
                row = int(element.get("r") or row + 1)
                cells = tuple(_cell_formats(element, formats))
                found.cell_formats[row] = alike.setdefault(cells, dict(cells))
            case "dataValidation" if len(found.drop_downs) < _MOST_DROP_DOWNS:
                if drop_down := _drop_down(element):
                    found.drop_downs.append(drop_down)
    return found


def _cell_formats(row: etree._Element, formats: Mapping[str, str]) -> Iterator[tuple[int, str]]:
    column = 0
    for cell in row.iterchildren("{*}c"):
        letters = cell.get("r", "").rstrip("0123456789")
        column = column_index_from_string(letters) if letters else column + 1
        yield column, formats.get(cell.get("s", "0"), GENERAL)


def _drop_down(rule: etree._Element) -> DropDown | None:
    """Return the drop-down that a validation rule defines, or None if it is not a plain list or range.

    Excel saves a rule that points to another sheet in a second spelling, with child elements.
    """
    cells = rule.get("sqref") or rule.findtext("{*}sqref") or ""
    choices = rule.findtext("{*}formula1/{*}f") or rule.findtext("{*}formula1") or ""
    if rule.get("type") != "list" or not _AREAS.fullmatch(cells) or not _CHOICES.fullmatch(choices):
        return None
    style = rule.get("errorStyle", "")
    return DropDown(
        cells, choices, style if style in ("warning", "information") else "stop", rule.get("error", "")
    )
