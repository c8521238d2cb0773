"""The upload of evaluations. A file is published whole or not at all."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

import tsvd
from participants.actors import Actor
from participants.roles import Right
from renewables.layouts import SETTLEMENT
from renewables.services import publishing
from renewables.services.planning import plans
from renewables.services.reviews import review_of
from spreadsheets.files.sheet import MAX_ROWS
from spreadsheets.importers import (
    Importer,
    Progress,
    Review,
    Upload,
    each_with_progress,
    no_progress,
    of_rows,
)
from spreadsheets.models import Job
from spreadsheets.reader import read_tables
from spreadsheets.reader.packed import KeptRow, is_valid


@dataclass
class EvaluationRows:
    read_at: datetime
    rows: list[KeptRow] = field(default_factory=list)
    findings: list[tsvd.Finding] = field(default_factory=list)

    def add(self, upload: Upload, progress: Progress) -> None:
        contents = read_tables(
            *upload, [SETTLEMENT], progress=of_rows(progress), most_rows=MAX_ROWS - len(self.rows)
        )
        self.rows += filter(is_valid, contents.kept_rows(SETTLEMENT))
        self.findings += contents.findings


class SettlementImporter(Importer[EvaluationRows]):
    right = Right.PUBLISH_STATEMENTS
    title = gettext_lazy("Upload an evaluation")
    help_template = "renewables/upload_help.html"
    summary_template = "renewables/upload_summary.html"
    confirm_label = gettext_lazy("Publish the statements")

    def read(
        self, uploads: Sequence[Upload], *, actor: Actor, now: datetime, progress: Progress
    ) -> EvaluationRows:
        batch = EvaluationRows(read_at=now)
        for upload, file_progress in each_with_progress(uploads, progress):
            batch.add(upload, file_progress)
        return batch

    def review(self, content: EvaluationRows, *, actor: Actor) -> Review:
        return self.review_with_progress(content, actor=actor, progress=no_progress)

    def review_with_progress(self, content: EvaluationRows, *, actor: Actor, progress: Progress) -> Review:
        planned = plans(content.rows, now=content.read_at, progress=progress)
        return review_of(planned, of_reading=content.findings)

    def apply(self, content: EvaluationRows, *, actor: Actor, job: Job, now: datetime) -> Review:
        return publishing.publish(content.rows, actor=actor, now=now, job=job, of_reading=content.findings)

    def describe(self, summary: dict[str, Any]) -> str:
        return _("statements: %(count)s, corrective: %(corrective)s, unchanged rows: %(unchanged)s") % summary
