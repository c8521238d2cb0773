"""Finds and reads the wide tables in a file. Needs no database."""

from billing.quarter_hours.tables.curves import Curve, Shape, Table
from billing.quarter_hours.tables.reading import has_table, read_file

__all__ = ["Curve", "Shape", "Table", "has_table", "read_file"]
