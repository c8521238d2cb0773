"""Writes typed messages as XML, and reads and validates XML."""

from dataclasses import dataclass
from pathlib import Path

from tsvd import causes
from tsvd.document.markup import is_utf_8_in_disguise
from tsvd.document.official import official_schema_findings
from tsvd.document.parsing import (
    Element,
    check_size,
    code_of,
    dialect_of,
    drop_namespace,
    format_of,
    parse,
    place_of,
)
from tsvd.document.report import Report
from tsvd.document.structure import read_document
from tsvd.findings import Cause, Finding, InvalidInputError, has_errors
from tsvd.grammar import SCHEMAS
from tsvd.grammar.renewables import ANY_STATEMENT, INVOICOKTE, STATEMENT_REQUEST, STATEMENTS
from tsvd.layouts import LAYOUTS
from tsvd.layouts.envelope import check_envelope, check_original, transaction_of
from tsvd.layouts.interval_runs import fold_runs
from tsvd.layouts.statement_pages import inspect_page
from tsvd.messages.base import Message
from tsvd.messages.statements import StatementPage
from tsvd.transactions import Content

_PROLOGUE_BYTES = 2_000

NOT_ONE_MESSAGE = Cause(
    "page-of-statements",
    "003",
    en="INVOICOKTE is a page of renewables statements, not one message. It cannot be used here.",
    sk="INVOICOKTE je stránka s podkladmi OZE, nie jedna správa. Tu ju nemožno použiť.",
)


@dataclass(frozen=True, slots=True)
class Inspection:
    """The result of inspecting a document: its message and its findings.

    ``message`` is there whenever all its values could be read, even if ``findings`` has errors.
    """

    message: Message | None
    findings: tuple[Finding, ...]


def write(message: Message) -> bytes:
    """Return the message as XML.

    Raises ``InvalidInputError`` rather than write a document in which ``validate`` finds an error.
    """
    for layout in LAYOUTS.values():
        if isinstance(message, layout.message_type):
            check_size(data := layout.write(message))
            return data
    raise TypeError(f"No XML format carries a {type(message).__name__}")


def inspect(data: bytes, *, schema_dir: Path | None = None) -> Inspection:
    """Reads what can be read and reports every fault. No input makes it raise."""
    try:
        message, report = read_with_stand_ins(data)
    except InvalidInputError as error:
        return Inspection(None, error.findings)
    findings = report.in_document_order() + official_schema_findings(data, schema_dir=schema_dir)
    return Inspection(message if report.complete else None, findings)


def inspect_new(data: bytes, *, schema_dir: Path | None = None) -> Inspection:
    """Inspect a message that is yet to be accepted, under the lower size limit for new messages."""
    try:
        check_size(data)
    except InvalidInputError as error:
        return Inspection(None, error.findings)
    return inspect(data, schema_dir=schema_dir)


def read_with_stand_ins(data: bytes) -> tuple[Message | None, Report]:
    """Read a message, with stand-ins for the values that cannot be read, and return it with its report.

    Unless the report is complete, some of the message's values are not real.
    """
    element = parse(data)
    if format_of(element) == INVOICOKTE.tag:
        raise InvalidInputError(NOT_ONE_MESSAGE.error(place_of(element)))
    drop_namespace(element)
    message, report = read_element(element)
    if is_utf_8_in_disguise(data):
        report.warning(causes.MISDECLARED, element)
    return message, report


def read_element(element: Element) -> tuple[Message | None, Report]:
    report, grammar = Report(), SCHEMAS[dialect_of(element)]
    fold_runs(element, report)
    root = read_document(
        element, STATEMENTS[code_of(element)] if grammar is ANY_STATEMENT else grammar, report
    )
    message = None
    if transaction := transaction_of(root):
        content = Content.STATEMENT_REQUEST if grammar is STATEMENT_REQUEST else transaction.content
        message = LAYOUTS[content].read(root)
        check_original(root, transaction)
    check_envelope(root)
    return message, report


def validate(data: bytes, *, schema_dir: Path | None = None) -> tuple[Finding, ...]:
    """Return the findings about a new message, or about a page of statements."""
    may_be_a_page = INVOICOKTE.tag in data[:_PROLOGUE_BYTES].replace(b"\0", b"").decode("latin-1")
    findings = (inspect if may_be_a_page else inspect_new)(data, schema_dir=schema_dir).findings
    if findings and findings[0].cause == NOT_ONE_MESSAGE.name:
        return inspect_page(data, read_element)[1] + official_schema_findings(data, schema_dir=schema_dir)
    return findings


def read_page(data: bytes) -> StatementPage:
    """Read an INVOICOKTE page of statements. Raises ``InvalidInputError`` as ``read`` does."""
    page, findings = inspect_page(data, read_element)
    if page is None or has_errors(findings):
        raise InvalidInputError(*findings)
    return page


def read(data: bytes) -> Message:
    """Return the typed message in an XML document.

    Raises ``InvalidInputError``, with the warnings too, if the document has an error.
    """
    inspection = inspect(data)
    if inspection.message is None or has_errors(inspection.findings):
        raise InvalidInputError(*inspection.findings)
    return inspection.message
