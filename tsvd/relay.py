"""Reads messages leniently for the hub, which relays one as long as its type and parties are clear."""

import re
from dataclasses import dataclass, fields, replace
from pathlib import Path

from tsvd import eic
from tsvd.document.official import official_schema_findings
from tsvd.document.parsing import parse
from tsvd.document.skimming import NotPlainError, skim
from tsvd.findings import InvalidInputError, Severity, has_errors
from tsvd.grammar import SCHEMAS
from tsvd.layouts import LAYOUTS
from tsvd.layouts.envelope import UNREADABLE_TIME, transaction_of
from tsvd.layouts.periods import UNREADABLE_PERIOD
from tsvd.messages.base import Message
from tsvd.periods import Period
from tsvd.serializer import Inspection, read_with_stand_ins
from tsvd.transactions import TRANSACTIONS, Content

_LONGEST_NUMBER, _LONGEST_REFERENCE = 35, 70
# A fault in one of these leaves the quantities and amounts as good as they were.
_IDENTIFIERS = {"PARTNER", "PLACE_ID", "REFERENCENUMBER"}
# These are opened by the hundred thousand.
_SKIMMED = (Content.INVOICE, Content.READINGS)
# In bytes: far too few to reach the parser's limits.
_LARGEST_SKIMMED = 1_000_000
_TYPE = re.compile(rb"<NAME>([0-9]{3})<")


@dataclass(frozen=True, slots=True, kw_only=True)
class Label:
    """The fields that travel beside a packed message, spelled as the message spells them."""

    reference: str
    access_ref: str
    document_number: str
    created: str
    sender: str
    recipient: str


def label_of(data: bytes) -> Label:
    """Read a message's label from its XML. A missing field is empty.

    Raises ``InvalidInputError`` if the document is of no known format.
    """
    root = parse(data)

    def text(tag: str, name: str, qualifier: str = "") -> str:
        for segment in root.iterfind(f"{{*}}{tag}"):
            marks = (each.text or "" for each in segment if str(each.tag).endswith(("QUALIFIER", "ACTION")))
            if not qualifier or qualifier in map(str.strip, marks):
                return (segment.findtext(f"{{*}}{name}") or "").strip()
        return ""

    return Label(
        reference=text("UNH", "REFERENCENUMBER"),
        access_ref=text("UNH", "ACCESSREF"),
        document_number=text("BGM", "DOCUMENTNUMBER"),
        created=text("DTM", "DATUM", "137"),
        sender=text("NAD", "PARTNER", "MS"),
        recipient=text("NAD", "PARTNER", "MR"),
    )


def inspect_for_relay(data: bytes, *, schema_dir: Path | None = None) -> Inspection:
    """Inspect a message for relaying, with errors turned into warnings as long as it can be routed.

    That needs a legible type, numbers, time, parties and point. If the content is not legible, ``message`` is
    a plain ``Message``. The official schemas are enforced in full.
    """
    try:
        message, report = read_with_stand_ins(data)
    except InvalidInputError as error:
        return Inspection(None, error.findings)
    findings = report.in_document_order()
    if has_errors(findings):
        is_legible = report.complete and report.doubtful <= _IDENTIFIERS
        message = _salvaged(message, is_legible=is_legible) if message and _can_be_routed(message) else None
        if message:
            findings = tuple(replace(finding, severity=Severity.WARNING) for finding in findings)
    return Inspection(message, findings + official_schema_findings(data, schema_dir=schema_dir))


def read_accepted(data: bytes) -> Message:
    """Read a stored document: the message is that of ``inspect_for_relay``, but no findings are looked for.

    Raises ``InvalidInputError`` if there is no message. It is no check of a new document.
    """
    if message := read_plain(data):
        return message
    inspection = inspect_for_relay(data)
    if inspection.message is None:
        raise InvalidInputError(*inspection.findings)
    return inspection.message


def read_plain(data: bytes) -> Message | None:
    """Read an invoice or readings by skimming. Returns None for whatever needs the full reader."""
    named = _TYPE.search(data)
    transaction = TRANSACTIONS.get(named[1].decode()) if named else None
    if transaction is None or transaction.content not in _SKIMMED or len(data) > _LARGEST_SKIMMED:
        return None
    try:
        root = skim(data.decode(), SCHEMAS[transaction.format])
        message = LAYOUTS[transaction.content].read(root) if transaction_of(root) is transaction else None
    except (NotPlainError, UnicodeDecodeError):
        return None
    # Whether one that cannot be routed is legible depends on the checks that skimming leaves out.
    return message if message and _can_be_routed(message) else None


def _can_be_routed(message: Message) -> bool:
    return (
        all(eic.SHAPE.fullmatch(code) for code in (message.sender, message.recipient, message.point))
        and all(0 < len(text) <= _LONGEST_NUMBER for text in (message.document_number, message.access_ref))
        and bool(message.reference)
        and message.created_at != UNREADABLE_TIME
    )


def _salvaged(message: Message, *, is_legible: bool) -> Message:
    references = tuple(each for each in message.references if 0 < len(each.value) <= _LONGEST_REFERENCE)
    if is_legible:
        return replace(message, references=references)
    envelope = Message(**{field.name: getattr(message, field.name) for field in fields(Message)})
    day = message.created_at.date()
    period = Period.inclusive(day, day) if message.period == UNREADABLE_PERIOD else message.period
    return replace(envelope, references=references, period=period)
