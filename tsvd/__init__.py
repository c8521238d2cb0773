"""Reads, writes and validates the XML messages of the Slovak data exchange specification (TŠVD)."""

from tsvd.archives import unpack
from tsvd.document.official import official_schema_findings
from tsvd.document.schema import xsd
from tsvd.findings import Cause, Finding, InvalidInputError, Place, Severity, Text, has_errors
from tsvd.grammar import FORMATS
from tsvd.grammar.fields import format_number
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
from tsvd.serializer import Inspection, inspect, read, validate, write
from tsvd.transactions import TRANSACTIONS, Content, Side, Transaction, relayed_codes
from tsvd.units import UNITS, Unit

__all__ = [
    "FORMATS",
    "MARKET_ZONE",
    "TRANSACTIONS",
    "UNITS",
    "Cause",
    "Content",
    "Finding",
    "Inspection",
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
    "format_number",
    "has_errors",
    "inspect",
    "line_amount",
    "official_schema_findings",
    "read",
    "relayed_codes",
    "totals_of",
    "unpack",
    "validate",
    "write",
    "xsd",
]
