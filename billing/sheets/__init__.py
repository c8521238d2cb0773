"""Reads meter states from a clerk's own table, whatever its columns are."""

from billing.sheets.importers import ReadsSheets
from billing.sheets.reading import SheetStates, read_states

__all__ = ["ReadsSheets", "SheetStates", "read_states"]
