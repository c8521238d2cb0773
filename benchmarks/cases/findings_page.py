"""The page of a month's findings with 1,000,000 messages and OOM, beside that with 10,000."""

from collections.abc import Iterator

from django.urls import reverse
from django.utils import timezone

from benchmarks import browsing
from benchmarks.country import SMALL_SUPPLIERS_CLERK as SMALL
from benchmarks.figures import Figure
from benchmarks.lab import Lab
from benchmarks.visits import NOTHING, Visit, at
from portal.demo import parties
from reports.months import month_before
from verification.selectors.findings import open_findings


def run(lab: Lab) -> Iterator[Figure]:
    return browsing.compare_sizes(lab, _visits)


def _visits() -> list[Visit]:
    """They open the earliest of the three months, and one from before any message."""
    month, empty = (month_before(timezone.localdate(), count) for count in (3, 6))
    page = reverse("verification:month", args=[month])
    finding = open_findings(parties.actor("dod")).filter(month=month.start_date).earliest("pk")
    return [
        *(Visit(name, "findings", page) for name in ("dod", "pds")),
        *(Visit(name, "findings", page, None) for name in ("dod-b", SMALL)),
        Visit("dod", "findings, one operator", at(page, partner=finding.operator.eic)),
        Visit("pds", "findings, one supplier", at(page, partner=parties.SUPPLIER_A)),
        Visit("dod", "findings, one kind", at(page, kind=finding.kind)),
        Visit("dod", "findings, settled", at(page, state="settled"), None),
        Visit("dod", "findings, EIC", at(page, text=finding.point_eic)),
        Visit("dod", "findings, no such number", at(page, text=NOTHING), False),
        Visit("dod", "findings, empty month", reverse("verification:month", args=[empty]), False),
        *(Visit(name, "home", "/", None) for name in ("dod", "pds")),
    ]
