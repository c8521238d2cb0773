"""Column definitions. Each drives a spreadsheet's parser, its template, its drop-downs and its help."""

from spreadsheets.columns.base import Column
from spreadsheets.columns.dates import DateColumn
from spreadsheets.columns.layouts import Layout, Row
from spreadsheets.columns.numbers import DecimalColumn, PercentColumn
from spreadsheets.columns.texts import Choice, ChoiceColumn, EicColumn, IdentifierColumn, TextColumn
from spreadsheets.columns.times import TimeColumn

__all__ = [
    "Choice",
    "ChoiceColumn",
    "Column",
    "DateColumn",
    "DecimalColumn",
    "EicColumn",
    "IdentifierColumn",
    "Layout",
    "PercentColumn",
    "Row",
    "TextColumn",
    "TimeColumn",
]
