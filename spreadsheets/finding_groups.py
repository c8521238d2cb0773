"""Lists a job's findings for its page: every error at its place, and the warnings grouped by cause."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django.core.paginator import Page, Paginator
from django.db.models import Count, F, Min, QuerySet, Window
from django.db.models.fields.json import KT
from django.db.models.functions import RowNumber

from spreadsheets.models import Job, JobFinding
from tsvd import Finding, Severity

_FINDINGS_PER_PAGE = 100
_PLACES_UNFOLDED = 10


@dataclass(frozen=True)
class WarningGroup:
    """The warnings of one cause. ``first`` has only as many as the group unfolds to."""

    cause: str
    count: int
    # Whether their texts differ, by the values that they quote.
    has_many_texts: bool
    first: Sequence[Finding]


@dataclass(frozen=True)
class Listing:
    """A page of errors with all the groups of warnings; or, with a ``cause``, a page of its warnings."""

    page: Page[JobFinding]
    groups: Sequence[WarningGroup] = ()
    cause: str = ""

    @property
    def findings(self) -> list[Finding]:
        return [row.finding for row in self.page]


def listing_of(job: Job, query: Mapping[str, str]) -> Listing:
    """Return the part of the job's findings that the address's ``page`` and ``cause`` ask for."""
    warnings = job.findings.filter(stored__severity=Severity.WARNING.value)
    groups = _groups(warnings) if job.warning_count else []
    cause = query.get("cause", "")
    if any(group.cause == cause for group in groups):
        return Listing(_page(warnings.filter(stored__cause=cause), query), cause=cause)
    return Listing(_page(job.findings.filter(stored__severity=Severity.ERROR.value), query), groups)


def _page(rows: QuerySet[JobFinding], query: Mapping[str, str]) -> Page[JobFinding]:
    return Paginator(rows, _FINDINGS_PER_PAGE).get_page(query.get("page"))


def _groups(warnings: QuerySet[JobFinding]) -> list[WarningGroup]:
    """Return the groups in the order of their first warnings."""
    by_cause = warnings.annotate(cause=KT("stored__cause"))
    first = defaultdict(list)
    ranked = by_cause.annotate(rank=Window(RowNumber(), partition_by=F("cause"), order_by="pk"))
    for row in ranked.filter(rank__lte=_PLACES_UNFOLDED):
        first[row.cause].append(row.finding)
    counted = by_cause.values("cause").annotate(
        count=Count("pk"), texts=Count(KT("stored__text__en"), distinct=True), start=Min("pk")
    )
    return [
        WarningGroup(each["cause"], each["count"], each["texts"] > 1, first[each["cause"]])
        for each in counted.order_by("start")
        # A worker may replace the findings between the two queries.
        if first[each["cause"]]
    ]
