"""Reads, writes and validates the XML messages of the Slovak data exchange specification (TŠVD)."""

from tsvd.answers import acknowledge
from tsvd.archives import unpack
from tsvd.attachments import document_reference_fault
from tsvd.document.official import official_schema_findings
from tsvd.document.schema import xsd
from tsvd.findings import Cause, Finding, InvalidInputError, Place, Severity, Text, has_errors
from tsvd.grammar import FORMATS, SCHEMAS
from tsvd.grammar.fields import format_number
from tsvd.grammar.utilmd import CHARACTERISTICS
from tsvd.layouts.statement_pages import write_page
from tsvd.messages.acknowledgement import Acknowledgement, Remark
from tsvd.messages.base import Message, Reference
from tsvd.messages.consumers import Assignment, ConsumerCategory, ConsumerMessage, Partner
from tsvd.messages.intervals import QUARTER_HOUR, Intervals, Series, quarter_hours
from tsvd.messages.invoice import (
    BILLING_KINDS,
    Invoice,
    InvoiceLine,
    LineKind,
    MeterStates,
    PaymentTerm,
    Totals,
    VatTotal,
    billed_lines,
    line_amount,
    totals_of,
)
from tsvd.messages.master_data import Agreement, Characteristic, MasterData
from tsvd.messages.readings import Reading, Readings, consumption_of
from tsvd.messages.statements import (
    Company,
    Statement,
    StatementLine,
    StatementPage,
    StatementRequest,
    StatementTotals,
    statement_totals,
)
from tsvd.periods import MARKET_ZONE, Period
from tsvd.relay import Label, inspect_for_relay, label_of, read_accepted
from tsvd.serializer import Inspection, inspect, read, read_page, validate, write
from tsvd.transactions import TRANSACTIONS, Code, Content, Side, Transaction, codes_where, relayed_codes
from tsvd.units import UNITS, Unit

__all__ = [
    "BILLING_KINDS",
    "CHARACTERISTICS",
    "FORMATS",
    "MARKET_ZONE",
    "QUARTER_HOUR",
    "SCHEMAS",
    "TRANSACTIONS",
    "UNITS",
    "Acknowledgement",
    "Agreement",
    "Assignment",
    "Cause",
    "Characteristic",
    "Code",
    "Company",
    "ConsumerCategory",
    "ConsumerMessage",
    "Content",
    "Finding",
    "Inspection",
    "Intervals",
    "InvalidInputError",
    "Invoice",
    "InvoiceLine",
    "Label",
    "LineKind",
    "MasterData",
    "Message",
    "MeterStates",
    "Partner",
    "PaymentTerm",
    "Period",
    "Place",
    "Reading",
    "Readings",
    "Reference",
    "Remark",
    "Series",
    "Severity",
    "Side",
    "Statement",
    "StatementLine",
    "StatementPage",
    "StatementRequest",
    "StatementTotals",
    "Text",
    "Totals",
    "Transaction",
    "Unit",
    "VatTotal",
    "acknowledge",
    "billed_lines",
    "codes_where",
    "consumption_of",
    "document_reference_fault",
    "format_number",
    "has_errors",
    "inspect",
    "inspect_for_relay",
    "label_of",
    "line_amount",
    "official_schema_findings",
    "quarter_hours",
    "read",
    "read_accepted",
    "read_page",
    "relayed_codes",
    "statement_totals",
    "totals_of",
    "unpack",
    "validate",
    "write",
    "write_page",
    "xsd",
]
