"""Gathers an upload's findings. Each of half a million rows may have some, so only the first are kept."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from spreadsheets.importers import Review, in_file_order
from tsvd import Cause, Finding, Severity

# The limit for errors, and separately for warnings.
MOST_LISTED = 50_000

UNLISTED = Cause(
    "findings-unlisted",
    "118",
    en="Only the first {limit} errors and {limit} warnings are listed. Split the upload to see the rest.",
    sk="Uvádza sa len prvých {limit} chýb a {limit} upozornení. Ostatné uvidíte, ak súbory rozdelíte.",
)


class FindingList:
    def __init__(self, findings: Iterable[Finding] = ()) -> None:
        self._listed: list[Finding] = []
        self._counts: Counter[Severity] = Counter()
        self.extend(findings)

    def extend(self, findings: Iterable[Finding]) -> None:
        for finding in findings:
            self._counts[finding.severity] += 1
            if self._counts[finding.severity] <= MOST_LISTED:
                self._listed.append(finding)

    def review(self, *, changes: int, digest: str, summary: dict[str, Any]) -> Review:
        unlisted = self._counts - Counter(dict.fromkeys(Severity, MOST_LISTED))
        notice = [UNLISTED.warning(limit=MOST_LISTED)] if unlisted else []
        return Review(
            findings=in_file_order([*notice, *self._listed]),
            unlisted_errors=unlisted[Severity.ERROR],
            unlisted_warnings=unlisted[Severity.WARNING],
            changes=changes,
            digest=digest,
            summary=summary,
        )
