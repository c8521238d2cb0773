"""The upload of a price list. A file is saved whole or not at all."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from code_lists.lookup import CodeBook
from code_lists.selectors import code_book
from pages import formats
from participants.actors import Actor
from participants.roles import Right
from spreadsheets.columns import Row
from spreadsheets.files.sheet import MAX_ROWS
from spreadsheets.findings import FindingList
from spreadsheets.importers import Importer, Link, Progress, Review, Upload, each_with_progress, of_rows
from spreadsheets.models import Job
from spreadsheets.reader import read_tables
from tariffs.layouts.prices import TARIFFS
from tariffs.price_lists import causes
from tariffs.price_lists.changes import VersionChange
from tariffs.price_lists.rows import versions_from
from tariffs.price_lists.tables import item_rows
from tariffs.price_lists.versions import digest_of
from tariffs.services import prices
from tsvd import Finding, Place, has_errors

# Every page of prices and every billing run loads the whole list.
MOST_ROWS = 20_000
_MOST_VERSIONS_LISTED = 100


@dataclass
class PriceRows:
    rows: list[Row] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


class PriceListImporter(Importer[PriceRows]):
    right = Right.SEND_BILLING_DATA
    title = gettext_lazy("Upload a price list")
    help_template = "tariffs/prices/upload_help.html"
    summary_template = "tariffs/prices/upload_summary.html"
    confirm_label = gettext_lazy("Save the versions")

    def read(
        self, uploads: Sequence[Upload], *, actor: Actor, now: datetime, progress: Progress
    ) -> PriceRows:
        content = PriceRows()
        for upload, file_progress in each_with_progress(uploads, progress):
            tables = read_tables(
                *upload, [TARIFFS], progress=of_rows(file_progress), most_rows=MAX_ROWS - len(content.rows)
            )
            content.rows += [row for row in tables.rows(TARIFFS) if row.is_valid]
            content.findings += tables.findings
            if len(content.rows) > MOST_ROWS:
                return PriceRows(
                    findings=[causes.TOO_MANY_ROWS.error(Place(file=upload.name), limit=MOST_ROWS)]
                )
        return content

    def review(self, content: PriceRows, *, actor: Actor) -> Review:
        return _review(content, prices.check(actor=actor, versions=versions_from(content.rows)), actor)

    def apply(self, content: PriceRows, *, actor: Actor, job: Job, now: datetime) -> Review:
        if has_errors(content.findings):
            return self.review(content, actor=actor)
        return _review(content, prices.save(actor=actor, versions=versions_from(content.rows)), actor)

    def way_back(self, job: Job) -> Link | None:
        is_saved = job.state == Job.State.DONE
        return Link(_("Open the price list"), reverse("tariffs:price_lists")) if is_saved else None

    def describe(self, summary: dict[str, Any]) -> str:
        return _("new versions: %(new)s, replaced: %(replaced)s, unchanged: %(unchanged)s") % summary


def _review(content: PriceRows, checked: prices.Checked, actor: Actor) -> Review:
    changed = [change for change in checked.changes if not change.is_unchanged]
    replaced = sum(change.replaced is not None for change in changed)
    # A version that lacks its unreadable rows would seem to drop their items.
    is_whole = not has_errors(content.findings)
    listed = changed[:_MOST_VERSIONS_LISTED] if is_whole else []
    book = code_book(actor.participant.eic)
    summary = {
        "new": len(changed) - replaced,
        "replaced": replaced,
        "unchanged": len(checked.changes) - len(changed),
        "versions": [_listed(change, book) for change in listed],
        "unlisted": len(changed) - len(listed) if listed else 0,
    }
    written = [(each.named.name, digest_of(each.replaced), digest_of(each.named.version)) for each in changed]
    findings = [*content.findings, *(each for each in checked.findings if is_whole or each.is_error)]
    return FindingList(findings).review(
        changes=len(changed), digest=hashlib.sha256(repr(written).encode()).hexdigest(), summary=summary
    )


def _listed(change: VersionChange, book: CodeBook | None) -> dict[str, Any]:
    old, new = change.replaced or change.previous, change.named.version
    return {
        "name": change.named.name,
        "day": formats.typed_day(new.start_date),
        "replaces": change.replaced is not None,
        "has_old": old is not None,
        "items": item_rows(old, new, book),
    }
