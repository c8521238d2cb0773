"""Writes XLSX workbooks. This is the one place where a value is put into an XLSX cell."""

import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import chain, count
from typing import IO, Any, Self

import xlsxwriter

from spreadsheets.cells import Formatted, Padded, Percentage
from tsvd import MARKET_ZONE

# A spreadsheet would silently round a longer number.
_MOST_DIGITS = 15
_NOT_IN_SHEET_NAME = re.compile(r"[][:*?/\\\x00-\x1f]")


class Book:
    """An XlsxWriter workbook in constant memory, so each sheet's rows must be written in order."""

    def __init__(self, stream: IO[bytes], *, date_1904: bool = False) -> None:
        options = {"constant_memory": True, "use_zip64": True, "date_1904": date_1904}
        self.workbook = xlsxwriter.Workbook(stream, options)
        self._styles: dict[tuple[object, ...], Any] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.workbook.close()

    def add_sheet(self, name: str) -> Any:
        """Add a worksheet, with its name changed as far as Excel demands. A repeated name gets a number."""
        stem = _NOT_IN_SHEET_NAME.sub(" ", name)[:31].strip(" '") or "Export"
        taken = {sheet.name.lower() for sheet in self.workbook.worksheets()}
        names = chain([stem], (f"{stem[:25]} ({number})" for number in count(2)))
        return self.workbook.add_worksheet(next(found for found in names if found.lower() not in taken))

    def style(self, num_format: str = "General", **look: object) -> Any:
        key = (num_format, *look.items())
        if key not in self._styles:
            self._styles[key] = self.workbook.add_format({"num_format": num_format, **look})
        return self._styles[key]

    def write(self, sheet: Any, row: int, column: int, value: object, **look: object) -> None:
        """Write a value into a cell, in the format that suits its type.

        Rows and columns count from 0. ``look`` takes XlsxWriter's format properties.
        """
        if isinstance(value, str) and value:
            self._write_text(sheet, row, column, value, self.style("@", **look))
        elif isinstance(value, Formatted) and isinstance(value.value, str):
            self._write_text(sheet, row, column, value.value, self.style(value.code, **look))
        elif value is None or value == "":
            if look:
                sheet.write_blank(row, column, None, self.style("@", **look))
        elif isinstance(value, date | time | timedelta):
            if isinstance(value, datetime) and value.tzinfo:
                value = value.astimezone(MARKET_ZONE).replace(tzinfo=None)
            sheet.write_datetime(row, column, value, self.style(_time_format(value), **look))
        elif number := _as_number(value):
            sheet.write_number(row, column, number[0], self.style(number[1], **look))
        else:
            self._write_text(sheet, row, column, str(value), self.style("@", **look))

    @staticmethod
    def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter takes such a string for its own markup and would write it unescaped.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
        else:
            sheet.write_string(row, column, text, style)


def _time_format(value: date | time | timedelta) -> str:
    if isinstance(value, datetime):
        return "dd.mm.yyyy hh:mm:ss" if value.second else "dd.mm.yyyy hh:mm"
    return "dd.mm.yyyy" if isinstance(value, date) else "[h]:mm:ss"


def _as_number(value: object) -> tuple[float | Decimal, str] | None:
    """Return the number to store and its format, or None if a number cell cannot hold the value."""
    match value:
        case Decimal() if value.is_finite() and len(value.as_tuple().digits) <= _MOST_DIGITS:
            places = -int(value.as_tuple().exponent)
            return value, "0." + "0" * places if places > 0 else "0"
        case int() if abs(value) < 10**_MOST_DIGITS:
            return int(value), "0"
        case float() if abs(value) < 10**_MOST_DIGITS:
            return value, "General"
        case Percentage():
            return value.fraction, "0.00%"
        case Formatted(value=float() as number):
            return number, value.code
        case Padded():
            return value.number, "0" * value.width
    return None
