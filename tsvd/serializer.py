"""Typed messages to XML and back."""

from dataclasses import dataclass
from pathlib import Path

from tsvd.document.official import official_schema_findings
from tsvd.document.parsing import drop_namespace, format_of, parse
from tsvd.document.report import Report
from tsvd.document.structure import read_document
from tsvd.findings import Finding, InvalidInputError, has_errors
from tsvd.grammar import GRAMMARS
from tsvd.layouts import LAYOUTS
from tsvd.layouts.envelope import check_envelope, check_original, transaction_of
from tsvd.layouts.interval_runs import fold_runs
from tsvd.messages.base import Message


@dataclass(frozen=True, slots=True)
class Inspection:
    """``message`` is there whenever all its values could be read, even if ``findings`` has errors."""

    message: Message | None
    findings: tuple[Finding, ...]


def write(message: Message) -> bytes:
    """Raises ``InvalidInputError`` rather than write a document in which ``inspect`` finds an error."""
    for layout in LAYOUTS.values():
        if isinstance(message, layout.message_type):
            return layout.write(message)
    raise TypeError(f"No XML format carries a {type(message).__name__}")


def inspect(data: bytes, *, schema_dir: Path | None = None) -> Inspection:
    """Reads what can be read and reports every fault. No input makes it raise."""
    try:
        message, report = read_with_stand_ins(data)
    except InvalidInputError as error:
        return Inspection(None, error.findings)
    findings = report.in_document_order() + official_schema_findings(data, schema_dir=schema_dir)
    return Inspection(message if report.complete else None, findings)


def read_with_stand_ins(data: bytes) -> tuple[Message | None, Report]:
    """Unless the report is complete, some of the message's values are not real."""
    element = parse(data)
    drop_namespace(element)
    report = Report()
    fold_runs(element, report)
    root = read_document(element, GRAMMARS[format_of(element)], report)
    message = None
    if transaction := transaction_of(root):
        message = LAYOUTS[transaction.content].read(root)
        check_original(root, transaction)
    check_envelope(root)
    return message, report


def validate(data: bytes, *, schema_dir: Path | None = None) -> tuple[Finding, ...]:
    return inspect(data, schema_dir=schema_dir).findings


def read(data: bytes) -> Message:
    """Raises ``InvalidInputError``, with the warnings too, if the document has an error."""
    inspection = inspect(data)
    if inspection.message is None or has_errors(inspection.findings):
        raise InvalidInputError(*inspection.findings)
    return inspection.message
