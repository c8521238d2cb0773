"""A segment as it was read, for the layouts to take values from.

Asking for what a fault has destroyed gives a stand-in (an empty text, NaN, a blank node) and marks
the report incomplete. A layout can so read on and find further faults, no check fires on a stand-in,
and the message that holds one is thrown away.
"""

from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal

from tsvd import causes
from tsvd.document.parsing import Element
from tsvd.document.report import Report
from tsvd.grammar.fields import Value
from tsvd.grammar.segments import Segment

UNREADABLE = Decimal("NaN")


class Node:
    __slots__ = ("children", "element", "faulty", "qualifier", "report", "segment", "values")

    def __init__(self, element: Element, segment: Segment, report: Report) -> None:
        self.element = element
        self.segment = segment
        self.report = report
        self.values: dict[str, Value | None] = {}
        self.children: dict[str, list[Node]] = {}
        self.faulty: tuple[str, ...] = ()
        self.qualifier: Value | None = None

    def text(self, name: str) -> str:
        value = self.values.get(name)
        if isinstance(value, str):
            if self.faulty and name in self.faulty:
                self.report.doubtful.add(name)
            return value
        self.report.complete = False
        return ""

    def optional_text(self, name: str) -> str | None:
        return self.text(name) if name in self.values else None

    def number(self, name: str) -> Decimal:
        value = self.values.get(name)
        if isinstance(value, Decimal):
            return value
        self.report.complete = False
        return UNREADABLE

    def moment(self, name: str) -> date | None:
        value = self.values.get(name)
        if isinstance(value, date):
            return value
        self.report.complete = False
        return None

    def sound(self, name: str) -> Value | None:
        """Return a field's value if it has no fault. For checks: it never marks the report incomplete."""
        return None if name in self.faulty else self.values.get(name)

    def require(self, *names: str) -> None:
        """Report each of the fields that is missing."""
        for name in names:
            if name not in self.values:
                self.report.error(
                    causes.FIELD_MISSING, self.field(name), field=name, segment=self.segment.tag
                )

    def allow_only(self, name: str, codes: Collection[str]) -> None:
        """Report the field if its value is not one of ``codes``.

        This is for a field where the grammar has codes that this content cannot carry.
        """
        if (value := self.sound(name)) is not None and value not in codes:
            values = {"field": name, "value": value, "allowed": ", ".join(codes)}
            self.report.error(causes.CODE_NOT_ALLOWED, self.field(name), **values)
            self.report.complete = False
            self.faulty += (name,)
            self.qualifier = self.sound(self.segment.qualifier)

    def field(self, name: str) -> Element:
        """Return the element at which to report a field: its own if it has one, otherwise the segment's."""
        members = self.segment.members
        own = (child for child in self.element if members.get(str(child.tag)) == members.get(name))
        return next(own, self.element) if name in members else self.element

    def all(self, tag: str) -> Sequence["Node"]:
        return self.children.get(tag, ())

    def matching(self, tag: str, qualifier: str) -> list["Node"]:
        return [node for node in self.all(tag) if node.qualifier == qualifier]

    def find(self, tag: str, qualifier: str = "") -> "Node | None":
        """Return the one matching child, None if there plainly is none, or a blank node if in doubt."""
        nodes = self.children.get(tag)
        if nodes is None:
            return None
        found = [node for node in nodes if node.qualifier == qualifier] if qualifier else nodes
        if len(found) == 1:
            return found[0]
        if found:
            self.report_repeated(found[1], qualifier)
        elif not self.has_unqualified(tag):
            return None
        return self._blank(tag)

    def first(self, tag: str, qualifier: str = "") -> "Node | None":
        """Return the first matching child, as ``find`` does, for a segment that may repeat.

        A repeat with other values draws a warning.
        """
        found = self.matching(tag, qualifier) if qualifier else self.all(tag)
        if len(found) <= 1:
            return self.find(tag, qualifier)
        first, *repeats = found
        for repeat in repeats:
            if repeat.values != first.values and not (first.faulty or repeat.faulty):
                self.report.warning(
                    causes.REPEAT_DIFFERS, repeat.element, segment=f"{tag} {qualifier}".strip()
                )
                break
        return first

    def need(self, tag: str, qualifier: str = "") -> "Node":
        if node := self.find(tag, qualifier):
            return node
        self.report_missing(tag, qualifier)
        return self._blank(tag)

    def has_unqualified(self, tag: str) -> bool:
        """Return whether a child's qualifier is at fault, so that it may be the one that seems missing."""
        return any(node.qualifier is None for node in self.all(tag))

    def report_missing(self, tag: str, qualifier: str = "") -> None:
        # A blank or empty segment has been reported as a whole.
        if (self.values or self.children) and not self.has_unqualified(tag):
            cause = self.segment.children[tag].segment.when_missing.get(qualifier, causes.SEGMENT_MISSING)
            self.report.error(cause, self.element, segment=f"{tag} {qualifier}".strip())

    def report_repeated(self, extra: "Node", qualifier: str = "", *, most: int = 1) -> None:
        name = f"{extra.segment.tag} {qualifier}".strip()
        self.report.error(causes.SEGMENT_REPEATED, extra.element, segment=name, most=most)

    def _blank(self, tag: str) -> "Node":
        return Node(self.element, self.segment.children[tag].segment, self.report)
