"""The registry's uploads. A file is applied whole or not at all."""

from abc import abstractmethod
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from typing import Any

from django.db.transaction import atomic, set_rollback
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

import tsvd
from consumers import bulk_assign, layouts, upload_results, utilmd
from consumers.reviews import review_of
from consumers.services import assignments, consumers, points
from consumers.services.plans import RegistryPlan
from participants.actors import Actor
from participants.roles import Right
from spreadsheets.columns import Layout, Row
from spreadsheets.files.sheet import MAX_ROWS
from spreadsheets.importers import (
    Importer,
    Progress,
    Result,
    Review,
    Upload,
    each_with_progress,
    inspected,
    no_progress,
    of_rows,
)
from spreadsheets.models import Job
from spreadsheets.reader import is_spreadsheet, read_tables
from spreadsheets.reader.packed import KeptRow, column_of, is_valid, unpacked
from spreadsheets.writer import FORMATS

_SUBJECTS_A_SLICE = 5_000


@dataclass
class RegistryRows:
    """The valid rows of an upload's files, and what is wrong with the others."""

    read_at: datetime
    rows: list[KeptRow] = field(default_factory=list)
    findings: list[tsvd.Finding] = field(default_factory=list)
    # The messages among the files, each with the row that it became.
    messages: list[tuple[tsvd.Message, Row]] = field(default_factory=list)

    def slices(self, column: str) -> list[list[KeptRow]]:
        """Split the rows into slices by their subject, the value in ``column``.

        A slice has all the rows of its subjects, in file order. The slices go in ascending order of subject,
        as locks must be taken.
        """
        subjects = sorted(set(column_of(self.rows, column)))
        limits = subjects[_SUBJECTS_A_SLICE::_SUBJECTS_A_SLICE]
        slices: list[list[KeptRow]] = [[] for _ in range(len(limits) + 1)]
        for subject, row in zip(column_of(self.rows, column), self.rows, strict=True):
            slices[bisect_right(limits, subject)].append(row)
        return slices


# Makes the plan of one slice's rows.
Planner = Callable[[Sequence[Row]], RegistryPlan]


class RegistryImporter(Importer[RegistryRows]):
    """The base of uploads whose rows are checked and written by a ``RegistryPlan``, a slice at a time."""

    layout: Layout
    # The UTILMD type that is taken beside spreadsheets.
    transaction: str | None = None

    help_template = "consumers/upload_help.html"
    summary_template = "consumers/upload_summary.html"
    confirm_label = gettext_lazy("Save the changes")

    # The column that names what a row is about.
    subject = "point"

    @abstractmethod
    def planner(self, batch: RegistryRows, *, actor: Actor, now: datetime) -> Planner: ...

    @abstractmethod
    def writer(self, batch: RegistryRows, *, actor: Actor, now: datetime) -> Planner: ...

    def read(
        self, uploads: Sequence[Upload], *, actor: Actor, now: datetime, progress: Progress
    ) -> RegistryRows:
        batch = RegistryRows(read_at=now)
        for upload, file_progress in each_with_progress(uploads, progress):
            self.add(batch, upload, actor=actor, progress=file_progress)
        return batch

    def add(self, batch: RegistryRows, upload: Upload, *, actor: Actor, progress: Progress) -> None:
        if self.transaction and not is_spreadsheet(*upload):
            _add_messages(batch, upload, expected=self.transaction, actor=actor, progress=progress)
        else:
            _add_table(batch, upload, layout=self.layout, progress=progress)

    def review(self, content: RegistryRows, *, actor: Actor) -> Review:
        return self.review_with_progress(content, actor=actor, progress=no_progress)

    def review_with_progress(self, content: RegistryRows, *, actor: Actor, progress: Progress) -> Review:
        return self._through(
            self.planner(content, actor=actor, now=content.read_at), content, actor, progress
        )

    @atomic
    def apply(self, content: RegistryRows, *, actor: Actor, job: Job, now: datetime) -> Review:
        review = self._through(self.writer(content, actor=actor, now=now), content, actor, no_progress)
        set_rollback(tsvd.has_errors(review.findings))
        return review

    def slices(self, batch: RegistryRows, *, actor: Actor) -> list[list[KeptRow]]:
        return batch.slices(self.subject)

    def _through(self, planner: Planner, batch: RegistryRows, actor: Actor, progress: Progress) -> Review:
        def plans() -> Iterator[RegistryPlan]:
            slices = self.slices(batch, actor=actor)
            for done, rows in enumerate(slices):
                progress(done / len(slices))
                yield planner(list(map(unpacked, rows)))

        return review_of(plans(), of_reading=batch.findings)

    def describe(self, summary: dict[str, Any]) -> str:
        text = _("changes: %(changes)s, rows that change nothing: %(unchanged)s") % summary
        return text + (_(", announced late: %(late)s") % summary if summary["late"] else "")


class PointImporter(RegistryImporter):
    right = Right.LOAD_POINTS
    title = gettext_lazy("Upload metering points")
    layout = layouts.POINTS

    def planner(self, batch: RegistryRows, *, actor: Actor, now: datetime) -> Planner:
        return partial(points.PointPlan, actor=actor, now=now)

    def writer(self, batch: RegistryRows, *, actor: Actor, now: datetime) -> Planner:
        return partial(points.load, actor=actor, now=now)


class ConsumerImporter(RegistryImporter):
    right = Right.KEEP_CONSUMERS
    title = gettext_lazy("Create consumers from a file")
    result_label = gettext_lazy("Download with the EICs")
    layout = layouts.CONSUMERS_EXPORTED
    transaction = utilmd.REQUEST
    subject = "number"

    def planner(self, batch: RegistryRows, *, actor: Actor, now: datetime) -> Planner:
        return partial(consumers.ConsumerPlan, actor=actor, given=_given_eics(batch))

    def writer(self, batch: RegistryRows, *, actor: Actor, now: datetime) -> Planner:
        return partial(consumers.register, actor=actor, now=now, given=_given_eics(batch))

    def result(self, uploads: Sequence[Upload], *, actor: Actor, now: datetime, suffix: str) -> Result:
        batch = self.read(uploads, actor=actor, now=now, progress=no_progress)
        if not _has_table(uploads):
            return upload_results.as_messages(batch.messages, actor=actor, now=now)
        return upload_results.as_table(batch.rows, name=uploads[0].name, suffix=suffix)

    def result_suffixes(self, uploads: Sequence[Upload]) -> Sequence[str]:
        """Return the formats that ``result`` can have, known before anything is saved."""
        if _has_table(uploads):
            return list(FORMATS)
        count = sum(1 for upload in uploads for _ in inspected(upload, no_progress))
        return ["xml" if count == 1 else "zip"]


class AssignmentImporter(RegistryImporter):
    right = Right.ASSIGN_CONSUMERS
    title = gettext_lazy("Upload assignments")
    layout = layouts.ASSIGNMENTS
    transaction = utilmd.ASSIGNMENT

    def add(self, batch: RegistryRows, upload: Upload, *, actor: Actor, progress: Progress) -> None:
        if not bulk_assign.is_operation(upload):
            super().add(batch, upload, actor=actor, progress=progress)
            return
        batch.findings += bulk_assign.left_out_of(upload)
        for row in bulk_assign.rows_of(upload):
            batch.findings += row.findings
            if row.is_valid:
                batch.rows.append(row)

    def planner(self, batch: RegistryRows, *, actor: Actor, now: datetime) -> Planner:
        return partial(assignments.AssignmentPlan, actor=actor, now=now)

    def writer(self, batch: RegistryRows, *, actor: Actor, now: datetime) -> Planner:
        return partial(assignments.assign, actor=actor, now=now)


def _given_eics(batch: RegistryRows) -> dict[str, str]:
    """Map each EIC in the files to the first identification number that it is given to."""
    given: dict[str, str] = {}
    for eic, number in zip(column_of(batch.rows, "consumer"), column_of(batch.rows, "number"), strict=True):
        if eic:
            given.setdefault(eic, number)
    return given


def _has_table(uploads: Sequence[Upload]) -> bool:
    return any(is_spreadsheet(*upload) for upload in uploads)


def _add_table(batch: RegistryRows, upload: Upload, *, layout: Layout, progress: Progress) -> None:
    most_rows = MAX_ROWS - len(batch.rows)
    contents = read_tables(*upload, [layout], progress=of_rows(progress), most_rows=most_rows)
    batch.rows += filter(is_valid, contents.kept_rows(layout))
    batch.findings += contents.findings


def _add_messages(
    batch: RegistryRows, upload: Upload, *, expected: str, actor: Actor, progress: Progress
) -> None:
    for name, _xml, message, findings in inspected(upload, progress):
        batch.findings += findings
        if message is None:
            continue
        try:
            row = utilmd.row_of(message, expected=expected, actor=actor, file=name)
        except tsvd.InvalidInputError as error:
            batch.findings += error.findings
            continue
        batch.findings += row.findings
        if row.is_valid:
            batch.rows.append(row)
            batch.messages.append((message, row))
