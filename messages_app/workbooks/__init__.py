"""Turns rows, from a workbook or a form, into typed messages. Needs no database."""

from messages_app.workbooks.composing import (
    Composed,
    Composer,
    Composition,
    Outline,
    compose,
    outline_workbook,
    read_workbook,
)
from messages_app.workbooks.layouts import INTERVALS, INVOICES, LAYOUTS, READINGS

__all__ = [
    "INTERVALS",
    "INVOICES",
    "LAYOUTS",
    "READINGS",
    "Composed",
    "Composer",
    "Composition",
    "Outline",
    "compose",
    "outline_workbook",
    "read_workbook",
]
