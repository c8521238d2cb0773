"""Reads, writes and validates the XML messages of the Slovak data exchange specification (TŠVD)."""

from tsvd.findings import Cause, Finding, InvalidInputError, Place, Severity, Text, has_errors
from tsvd.messages.base import Message, Reference
from tsvd.messages.invoice import (
    Invoice,
    InvoiceLine,
    LineKind,
    Totals,
    VatTotal,
    billed_lines,
    line_amount,
    totals_of,
)
from tsvd.messages.readings import Reading, Readings, consumption_of
from tsvd.periods import MARKET_ZONE, Period
from tsvd.transactions import TRANSACTIONS, Content, Side, Transaction, relayed_codes
from tsvd.units import UNITS, Unit

__all__ = [
    "MARKET_ZONE",
    "TRANSACTIONS",
    "UNITS",
    "Cause",
    "Content",
    "Finding",
    "InvalidInputError",
    "Invoice",
    "InvoiceLine",
    "LineKind",
    "Message",
    "Period",
    "Place",
    "Reading",
    "Readings",
    "Reference",
    "Severity",
    "Side",
    "Text",
    "Totals",
    "Transaction",
    "Unit",
    "VatTotal",
    "billed_lines",
    "consumption_of",
    "has_errors",
    "line_amount",
    "relayed_codes",
    "totals_of",
]
