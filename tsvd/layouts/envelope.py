"""Reads and writes the segments that every message has: identity, time, parties, references and trailer."""

from collections.abc import Sequence
from datetime import UTC, date, datetime, time
from itertools import chain
from typing import TypedDict

from tsvd import causes
from tsvd.document.forms import Faults, Form, count_segments, finish
from tsvd.document.nodes import Node
from tsvd.findings import Cause, Finding
from tsvd.grammar.dates import spell_time
from tsvd.grammar.fields import Value
from tsvd.grammar.segments import Segment
from tsvd.layouts.periods import BILLED, PeriodForm
from tsvd.messages.base import ORIGINAL_QUALIFIERS, Message, Reference
from tsvd.periods import MARKET_ZONE
from tsvd.transactions import TRANSACTIONS, Content, Transaction

_SUMMARY_REFERENCE = "INV"
UNREADABLE_TIME = datetime.min.replace(tzinfo=UTC)
# A segment reported as missing or extra already explains a wrong count.
_CODES_THAT_CHANGE_THE_COUNT = (causes.SEGMENT_MISSING.code, causes.SEGMENT_REPEATED.code)


class Envelope(TypedDict):
    transaction: str
    reference: str
    access_ref: str
    created_at: datetime
    sender: str
    recipient: str
    references: tuple[Reference, ...]


class EnvelopeForm:
    def __init__(self, grammar: Segment, content: Content, *, release: str, **beginning: str) -> None:
        self._format = grammar.tag
        self._codes = [row.code for row in TRANSACTIONS.values() if row.content is content]
        self._root = Form(grammar)
        self._header = Form(grammar, "UNH", RELEASENUMBER=release, ASSOCCODE="E4SK40")
        self._beginning = Form(grammar, "BGM", **{"RESPONSETYPE": "AB", **beginning})
        self._created = Form(grammar, "DTM", DATUMQUALIFIER="137", FORMAT="203")
        self._period = PeriodForm(grammar, "DTM", BILLED) if grammar.children["DTM"].most > 1 else None
        self._reference = Form(grammar, "RFF")
        nad = grammar.children["NAD"]
        self._sender, self._recipient = (
            Form(grammar, "NAD", **{nad.segment.qualifier: each}) for each in nad.needs[:2]
        )
        self._section = {"UNS": [Form(grammar, "UNS")([])]} if "UNS" in grammar.children else {}
        self._trailer = Form(grammar, "UNT")

    def __call__(self, faults: Faults, message: Message, /, **content: Sequence[str]) -> bytes:
        """Write the whole document, or raise ``InvalidInputError`` if any part of it was at fault."""
        segments = {
            "UNH": [self._header(faults, REFERENCENUMBER=message.reference, ACCESSREF=message.access_ref)],
            "DTM": [
                self._created.often(faults, "DATUM", spell_time(message.created_at)),
                *(self._period(faults, message.period) if self._period else ()),
            ],
            "RFF": [
                self._reference(
                    faults, REFERENCEQUALIFIER=each.qualifier, REFERENCENUMBER=self.spell(each, message)
                )
                for each in message.references
            ],
            **self.parties(faults, message),
            **self._section,
        }
        segments |= {tag: [*segments.get(tag, ()), *more] for tag, more in content.items()}
        # These only repeat the sender and the reference, whose faults are reported once, above.
        number, reference = ("?", "?") if faults else (message.document_number, message.reference)
        segments["BGM"] = [
            self._beginning(faults, NAME=self._code(message.transaction), DOCUMENTNUMBER=number)
        ]
        count = count_segments(chain.from_iterable(segments.values())) + 1
        trailer = self._trailer(faults, NUMSEG=count, REFNUM=reference)
        return finish(self._root(faults, **segments, UNT=[trailer]), faults)

    def parties(self, faults: Faults, message: Message) -> dict[str, list[str]]:
        """Write the sender and the recipient. A format that says more than their EICs overrides this."""
        return {
            "NAD": [
                self._sender.often(faults, "PARTNER", message.sender),
                self._recipient.often(faults, "PARTNER", message.recipient),
            ]
        }

    def spell(self, reference: Reference, message: Message) -> str | Finding:
        """Return a reference's value to write. A format that has rules for references overrides this."""
        return reference.value

    def _code(self, code: str) -> str | Finding:
        if code not in self._codes and code in TRANSACTIONS and TRANSACTIONS[code].format == self._format:
            return causes.CODE_NOT_ALLOWED.error(field="NAME", value=code, allowed=", ".join(self._codes))
        return code


def read_envelope(root: Node) -> Envelope:
    header, (sender, recipient) = root.need("UNH"), _parties(root)
    return Envelope(
        transaction=root.need("BGM").text("NAME"),
        reference=header.text("REFERENCENUMBER"),
        access_ref=header.text("ACCESSREF"),
        created_at=_time_of(root.need("DTM", "137").moment("DATUM")),
        sender=sender.text("PARTNER"),
        recipient=recipient.text("PARTNER"),
        references=read_references(root),
    )


def _parties(root: Node) -> list[Node]:
    """Return the ``NAD`` nodes of the sender and the recipient, by the grammar's qualifiers for them."""
    return [root.need("NAD", qualifier) for qualifier in root.segment.children["NAD"].needs[:2]]


def read_references(parent: Node) -> tuple[Reference, ...]:
    return tuple(
        Reference(each.text("REFERENCEQUALIFIER"), each.text("REFERENCENUMBER")) for each in parent.all("RFF")
    )


def transaction_of(root: Node) -> Transaction | None:
    return TRANSACTIONS.get(str(root.need("BGM").sound("NAME")))


def check_original(root: Node, transaction: Transaction) -> None:
    """Warn if a correction or a cancellation does not name its original.

    A correction of a summary may name its originals on its lines. A statement has its own rule.
    """
    if not transaction.amends or transaction.content is Content.STATEMENT:
        return
    parents = [root, *root.all("LIN")] if transaction.is_summary else [root]
    qualifiers = {each.qualifier for parent in parents for each in parent.all("RFF")}
    wanted = (None, *ORIGINAL_QUALIFIERS, *([_SUMMARY_REFERENCE] if transaction.is_summary else []))
    if qualifiers.isdisjoint(wanted):
        element = root.need("BGM").field("NAME")
        root.report.warning(causes.NO_ORIGINAL, element, code=transaction.code, original=transaction.amends)


def read_point(root: Node, parents: Sequence[Node], qualifier: str) -> str:
    """Return the one metering point that the ``LOC`` segments of ``parents`` name; report none or several."""
    locations = [location for parent in parents for location in parent.matching("LOC", qualifier)]
    first_of_each = {location.text("PLACE_ID"): location for location in reversed(locations)}
    if len(first_of_each) == 1:
        return next(iter(first_of_each))
    root.report.complete = False
    if not locations and parents and not any(parent.has_unqualified("LOC") for parent in parents):
        root.report.error(causes.NO_POINT, root.element, qualifier=qualifier)
    points = list(dict.fromkeys(filter(None, (location.sound("PLACE_ID") for location in locations))))
    for other in points[1:]:
        element = first_of_each[str(other)].field("PLACE_ID")
        root.report.error(causes.SEVERAL_POINTS, element, first=points[0], value=other)
    return ""


def check_envelope(root: Node) -> None:
    """Checks the values that only repeat or count others. Call it after all other checks."""
    reference = root.need("UNH").sound("REFERENCENUMBER")
    sender = _parties(root)[0].sound("PARTNER")
    beginning, trailer, report = root.need("BGM"), root.need("UNT"), root.report
    if reference and sender:
        _expect(beginning, "DOCUMENTNUMBER", f"{sender}.{reference}", causes.WRONG_DOCUMENT_NUMBER)
    if reference:
        _expect(trailer, "REFNUM", reference, causes.WRONG_TRAILER_REFERENCE)
    explained = any(finding.code in _CODES_THAT_CHANGE_THE_COUNT for finding in report.findings)
    # An unknown element with children may or may not be a segment to its sender.
    if not explained and trailer.sound("NUMSEG") != str(report.segments):
        _expect(trailer, "NUMSEG", str(report.segments + report.unknown_segments), causes.WRONG_SEGMENT_COUNT)


def _expect(node: Node, name: str, expected: Value, cause: Cause) -> None:
    if (value := node.sound(name)) not in (None, expected):
        node.report.error(cause, node.field(name), value=value, expected=expected)


def _time_of(moment: date | None) -> datetime:
    if moment is None:
        return UNREADABLE_TIME
    return moment if isinstance(moment, datetime) else datetime.combine(moment, time.min, MARKET_ZONE)
