"""Collects the findings of one document while it is read."""

from dataclasses import replace
from decimal import Decimal

from tsvd import causes
from tsvd.document.parsing import Element, place_of
from tsvd.findings import Cause, Finding, Severity

MOST_FINDINGS = 1000


class Report:
    # Where this is false, a check that can only warn may be left out.
    wants_warnings = True

    def __init__(self) -> None:
        self.findings: list[Finding] = []
        # False once the typed message has asked for a value that could not be read.
        self.complete = True
        # The fields whose text the typed message has taken in spite of a fault.
        self.doubtful: set[str] = set()
        self.segments = 0
        self.unknown_segments = 0
        # For each ``LIN``, the values whose segments were checked in bulk and taken out of the tree.
        self.folded: dict[Element, tuple[Decimal, ...]] = {}
        self._counts = dict.fromkeys(Severity, 0)
        self._seen: set[tuple[Element, Finding]] = set()

    def error(self, cause: Cause, element: Element, /, **values: object) -> None:
        if self._counts[Severity.ERROR] <= MOST_FINDINGS:
            self.add(cause.error(**values), element)

    def warning(self, cause: Cause, element: Element, /, **values: object) -> None:
        if self._counts[Severity.WARNING] <= MOST_FINDINGS:
            self.add(cause.warning(**values), element)

    def add(self, finding: Finding, element: Element) -> None:
        """Add a finding at the element, unless it is a repeat or the limit is reached.

        The limit is per severity, so that a flood of warnings cannot hide an error.
        """
        count = self._counts[finding.severity]
        if count > MOST_FINDINGS or (element, finding) in self._seen:
            return
        self._seen.add((element, finding))
        self._counts[finding.severity] += 1
        if count == MOST_FINDINGS:
            finding = causes.TOO_MANY_FINDINGS.finding(finding.severity, most=MOST_FINDINGS)
        self.findings.append(replace(finding, place=place_of(element)))

    def in_document_order(self) -> tuple[Finding, ...]:
        return tuple(sorted(self.findings, key=lambda finding: finding.place.line or 0))
