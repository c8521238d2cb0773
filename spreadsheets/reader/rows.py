"""Parses the rows under one header."""

import re
import weakref
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import islice
from operator import getitem
from typing import Any

from spreadsheets.cells import Notation, folded, shown
from spreadsheets.columns import ChoiceColumn, Column, DateColumn, DecimalColumn, Row
from spreadsheets.columns.numbers import could_be_thousands, proven_decimal_mark
from spreadsheets.files.sheet import Sheet
from spreadsheets.reader import causes
from spreadsheets.reader.headers import Header
from spreadsheets.reader.packed import KeptRow, PackedRow, Shape
from tsvd import Finding, InvalidInputError, Place
from tsvd.findings import NOWHERE

TOTAL = re.compile(r"(spolu|celkom|celkovo|celkov[ay]|sucet|medzisucet|suma|sumar|total|subtotal|sum)\b")
_COUNT = re.compile(r"-?[0-9 ]+([.,][0-9]+)?")
# How many parsed values are cached for a column. In some columns, every cell differs.
_MOST_REMEMBERED = 50_000


class _Parsed(dict[object, Any]):
    """A cache of one column's valid values, each parsed once: most cells repeat an earlier one."""

    def __init__(self, column: Column, notation: Notation) -> None:
        self._column, self._notation = column, notation

    def __missing__(self, cell: object) -> Any:
        value = self._column.parse(cell, NOWHERE, notation=self._notation)
        if value is None and self._column.required:
            raise InvalidInputError
        if len(self) >= _MOST_REMEMBERED:
            self.clear()
        self[cell] = value
        return value


class _Doubts:
    """Collects the first warning about each column's cells: a whole column usually shares it."""

    def __init__(self) -> None:
        self.untold: list[tuple[str, Finding]] = []
        self._columns: set[str] = set()

    def add(self, column: str, warning: Finding) -> None:
        if column not in self._columns:
            self._columns.add(column)
            self.untold.append((column, warning))


class RowParser:
    def __init__(self, sheet: Sheet, header: Header, origin: Place, *, header_row: int) -> None:
        self.header = header
        self._sheet, self._origin = sheet, origin
        self._shape = Shape(origin, header)
        present = [header.layout.column(name) for name in self._shape.names]
        self._indexes = [header.positions[name] for name in self._shape.names]
        self._numeric = {header.positions[c.name] for c in present if isinstance(c, DecimalColumn)}
        self._dates = {header.positions[c.name] for c in present if isinstance(c, DateColumn)}
        self._choices = {header.positions[c.name] for c in present if isinstance(c, ChoiceColumn)}
        self._header_row, self._owes_a_warning = header_row, False
        # A cycle would keep the sheet in memory until the next full collection.
        marks = cache(partial(RowParser._decimal_marks, weakref.proxy(self)))
        self._doubts = _Doubts()
        self._notation = Notation(decimal_marks=marks, epoch=sheet.epoch, warn=self._doubts.add)
        self._parsed = [_Parsed(column, self._notation) for column in present]
        self._width = len(header.cells)
        self._unnamed = [index for index, cell in enumerate(header.cells) if not shown(cell)]
        self._full_rows = self._short_rows = 0

    def quickly(self, number: int, cells: list[object]) -> PackedRow | None:
        """Parse a row that has no fault. Otherwise return None, and ``carefully`` finds the fault."""
        if len(cells) != self._width or cells == self.header.cells:
            return None
        try:
            values = tuple(map(getitem, self._parsed, map(cells.__getitem__, self._indexes)))
        except InvalidInputError:
            return None
        self._full_rows += 1
        return PackedRow(self._shape, number, values)

    def packed(self, number: int, row: Row) -> KeptRow:
        if row.findings:
            return row
        return PackedRow(self._shape, number, tuple(row.values[name] for name in self._shape.names))

    def carefully(self, number: int, cells: list[object]) -> Row:
        place, whole_row = partial(self._shape.place, number), replace(self._origin, row=number)
        if fault := self._shape_fault(number, cells, whole_row):
            return Row({}, place, (fault,))
        raw = {name: cells[index] for name, index in self.header.positions.items() if index < len(cells)}
        row = self.header.layout.parse_row(raw, place=place, notation=self._notation)
        filled = [text for text in map(shown, cells) if text]
        if len(filled) == 1 and len(row.findings) > 2:
            return Row({}, place, (causes.STRAY_ROW.error(whole_row, value=filled[0]),))
        return row

    def _shape_fault(self, number: int, cells: list[object], place: Place) -> Finding | None:
        """Return the error of a row that is too long or cut short, which only a CSV row can be."""
        surplus = cells[self._width :]
        # Between commas, a decimal comma without quotes shifts values even if the surplus is empty.
        if surplus and (self._sheet.delimiter == "," or any(map(shown, surplus))):
            return causes.SHIFTED_ROW.error(place, delimiter=self._sheet.delimiter)
        if len(cells) >= self._width:
            self._full_rows += 1
        elif number == self._sheet.height and self._full_rows and not self._short_rows:
            return causes.CUT_SHORT.error(place)
        else:
            self._short_rows += 1
        return None

    def remarks(self, number: int, cells: Sequence[object]) -> list[Finding]:
        """Return the warnings about a row that has just been parsed."""
        found = self.unread(number, cells)
        while self._doubts.untold:
            column, warning = self._doubts.untold.pop(0)
            found.append(replace(warning, place=self._shape.place(number, column)))
        if not self._owes_a_warning and number != self._sheet.height:
            return found
        place = replace(self._origin, row=number)
        if self._owes_a_warning:
            texts = {index: shown(cells[index]) for index in sorted(self._numeric) if index < len(cells)}
            assumed = [
                causes.MARK_ASSUMED.warning(replace(place, column=index + 1), value=text)
                for index, text in texts.items()
                if self._sheet.decimal_mark in text and could_be_thousands(text)
            ]
            found += assumed
            self._owes_a_warning = not assumed
        is_last_and_open = number == self._sheet.height and self._sheet.ends_in_mid_line
        if is_last_and_open and len(cells) < self._width and (self._full_rows, self._short_rows) == (0, 1):
            found.append(causes.CUT_SHORT.warning(place))
        return found

    def unread(self, number: int, cells: Sequence[object]) -> list[Finding]:
        """Warns of the first value in each column that has no header."""
        if not self._unnamed:
            return []
        filled = [index for index in self._unnamed if index < len(cells) and shown(cells[index])]
        self._unnamed = [index for index in self._unnamed if index not in filled] if filled else self._unnamed
        return [
            causes.UNNAMED_COLUMN.warning(
                replace(self._origin, row=number, column=i + 1), value=shown(cells[i])
            )
            for i in filled
        ]

    def is_blank(self, cells: Sequence[object]) -> bool:
        """Return whether the table's own columns are empty, whatever stands beside them."""
        own = (cells[index] for index in self._indexes if index < len(cells))
        return not any(map(shown, own))

    def total_label(self, cells: Sequence[object]) -> str | None:
        """Return the label of a totals row: one with a word such as “Spolu” and otherwise only numbers."""
        texts = {
            index: text for index in self._indexes if index < len(cells) and (text := shown(cells[index]))
        }
        counts = {index for index, text in texts.items() if _COUNT.fullmatch(text)} - self._dates
        for index, text in texts.items():
            label = " ".join(map(folded, text.split()))
            # A name may begin like a total, so only the bare word may have a count or a unit beside it.
            beside = (
                self._numeric | counts | self._choices
                if TOTAL.fullmatch(label.rstrip(": "))
                else self._numeric
            )
            if TOTAL.match(label) and texts.keys() - {index} <= beside:
                return text
        return None

    def _decimal_marks(self) -> str:
        """Return the one mark that the table's other numbers prove, or else the one that its file implies."""
        texts = {
            cell
            for cells in islice(self._sheet.rows(), self._header_row, None)
            for index in self._numeric
            if index < len(cells) and isinstance(cell := cells[index], str)
        }
        if proven := {proven_decimal_mark(text) for text in texts} - {""}:
            return proven.pop() if len(proven) == 1 else ""
        self._owes_a_warning = bool(self._sheet.decimal_mark)
        return self._sheet.decimal_mark
