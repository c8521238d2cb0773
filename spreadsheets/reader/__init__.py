"""Reads spreadsheets: finds tables by their headers and parses their rows."""

from spreadsheets.files.opening import is_spreadsheet
from spreadsheets.reader.tables import Contents, Table, read_tables

__all__ = ["Contents", "Table", "is_spreadsheet", "read_tables"]
