"""Writes large workbooks as Excel saves them: shared strings, numbers and date cells."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from io import BytesIO
from itertools import chain
from pathlib import Path
from string import ascii_uppercase
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from xlsxwriter import Workbook

from core.batches import batched
from spreadsheets.cells import EPOCH_1900

# The portal's limit. More rows go into several files, which are uploaded one after another.
MOST_ROWS = 500_000

Cell = str | Decimal | int | date | None

_SHEET, _STRINGS = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"
_NAMESPACE = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'


def write(folder: Path, name: str, headers: Sequence[str], rows: Iterable[Sequence[Cell]]) -> list[Path]:
    paths = []
    for number, part in enumerate(batched(rows, MOST_ROWS), start=1):
        paths.append(folder / f"{name}-{number}.xlsx")
        _write_one(paths[-1], headers, part)
    return paths


def _write_one(path: Path, headers: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
    """XlsxWriter would take minutes over these cells, so it only makes the parts around them."""
    strings: dict[str, int] = {}
    with ZipFile(_frame()) as frame, ZipFile(path, "w", ZIP_DEFLATED, compresslevel=3) as book:
        for member in frame.namelist():
            if member not in (_SHEET, _STRINGS):
                book.writestr(member, frame.read(member))
        with book.open(_SHEET, "w") as sheet:
            extent = f'<dimension ref="A1:{ascii_uppercase[len(headers) - 1]}{len(rows) + 1}"/>'
            sheet.write(f"{_DECLARATION}<worksheet {_NAMESPACE}>{extent}<sheetData>".encode())
            for number, row in enumerate(chain([headers], rows), start=1):
                sheet.write(_row(number, row, strings).encode())
            sheet.write(b"</sheetData></worksheet>")
        texts = "".join(f"<si><t>{escape(text)}</t></si>" for text in strings)
        book.writestr(_STRINGS, f'{_DECLARATION}<sst {_NAMESPACE} uniqueCount="{len(strings)}">{texts}</sst>')


def _frame() -> BytesIO:
    """A workbook whose style 1 is a date."""
    stream = BytesIO()
    with Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Údaje")
        sheet.write_string(0, 0, "?")
        sheet.write_number(0, 1, 1, book.add_format({"num_format": "dd.mm.yyyy"}))
    return stream


def _row(number: int, row: Sequence[Cell], strings: dict[str, int]) -> str:
    cells = []
    for letter, cell in zip(ascii_uppercase, row, strict=False):
        if isinstance(cell, str):
            cells.append(f'<c r="{letter}{number}" t="s"><v>{strings.setdefault(cell, len(strings))}</v></c>')
        elif isinstance(cell, date):
            cells.append(f'<c r="{letter}{number}" s="1"><v>{(cell - EPOCH_1900).days}</v></c>')
        elif cell is not None:
            cells.append(f'<c r="{letter}{number}"><v>{cell}</v></c>')
    return f'<row r="{number}">{"".join(cells)}</row>'
