"""The registry's uploads. A file is applied whole or not at all."""

import hashlib
import json
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, fields
from datetime import date, datetime
from operator import attrgetter
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

import tsvd
from consumers import answers, layouts, operation, utilmd
from consumers.services import assignments, consumers, points
from consumers.services.plans import Change, Plan, day_in_words
from participants.actors import Actor
from participants.batches import batched
from participants.roles import Right
from spreadsheets.columns import Layout, Row
from spreadsheets.importers import (
    Importer,
    Progress,
    Result,
    Review,
    Upload,
    each_with_progress,
    in_file_order,
    inspected,
)
from spreadsheets.models import Job
from spreadsheets.reader import is_spreadsheet, read_tables
from spreadsheets.writer import FORMATS

_LISTED_CHANGES = 200
_ALL_OF_A_CHANGE = attrgetter(*(each.name for each in fields(Change)))


@dataclass
class Batch:
    """The valid rows of an upload's files, and what is wrong with the others."""

    read_at: datetime
    rows: list[Row] = field(default_factory=list)
    findings: list[tsvd.Finding] = field(default_factory=list)
    # The messages among the files, each with the row that it became.
    messages: list[tuple[tsvd.Message, Row]] = field(default_factory=list)


class _RegistryImporter(Importer[Batch]):
    layout: Layout
    # The UTILMD type that is taken beside spreadsheets.
    transaction: str | None = None

    help_template = "consumers/upload_help.html"
    summary_template = "consumers/upload_summary.html"
    confirm_label = gettext_lazy("Save the changes")

    @abstractmethod
    def plan(self, rows: Sequence[Row], *, actor: Actor, now: datetime) -> Plan: ...

    @abstractmethod
    def write(self, rows: Sequence[Row], *, actor: Actor, now: datetime) -> Plan: ...

    def read(self, uploads: Sequence[Upload], *, actor: Actor, now: datetime, progress: Progress) -> Batch:
        batch = Batch(read_at=now)
        for upload, file_progress in each_with_progress(uploads, progress):
            self.add(batch, upload, actor=actor, progress=file_progress)
        return batch

    def add(self, batch: Batch, upload: Upload, *, actor: Actor, progress: Progress) -> None:
        if self.transaction and not is_spreadsheet(*upload):
            _add_messages(batch, upload, expected=self.transaction, actor=actor, progress=progress)
        else:
            _add_table(batch, upload, layout=self.layout, progress=progress)

    def review(self, content: Batch, *, actor: Actor) -> Review:
        return _review_of(content, self.plan(content.rows, actor=actor, now=content.read_at))

    def apply(self, content: Batch, *, actor: Actor, job: Job, now: datetime) -> Review:
        return _review_of(content, self.write(content.rows, actor=actor, now=now))

    def describe(self, summary: dict[str, Any]) -> str:
        text = _("changes: %(changes)s, rows that change nothing: %(unchanged)s") % summary
        return text + (_(", announced late: %(late)s") % summary if summary["late"] else "")


class PointImporter(_RegistryImporter):
    right = Right.LOAD_POINTS
    title = gettext_lazy("Upload metering points")
    layout = layouts.POINTS

    def plan(self, rows: Sequence[Row], *, actor: Actor, now: datetime) -> Plan:
        return points.PointPlan(rows, actor=actor)

    def write(self, rows: Sequence[Row], *, actor: Actor, now: datetime) -> Plan:
        return points.load(rows, actor=actor, now=now)


class ConsumerImporter(_RegistryImporter):
    right = Right.KEEP_CONSUMERS
    title = gettext_lazy("Create consumers from a file")
    result_label = gettext_lazy("Download with the EICs")
    layout = layouts.CONSUMERS_EXPORTED
    transaction = utilmd.REQUEST

    def plan(self, rows: Sequence[Row], *, actor: Actor, now: datetime) -> Plan:
        return consumers.ConsumerPlan(rows, actor=actor)

    def write(self, rows: Sequence[Row], *, actor: Actor, now: datetime) -> Plan:
        return consumers.register(rows, actor=actor, now=now)

    def result(self, uploads: Sequence[Upload], *, actor: Actor, now: datetime, suffix: str) -> Result:
        batch = self.read(uploads, actor=actor, now=now, progress=lambda share: None)
        if not _has_table(uploads):
            return answers.as_messages(batch.messages, actor=actor, now=now)
        return answers.as_table(batch.rows, name=uploads[0].name, suffix=suffix)

    def result_suffixes(self, uploads: Sequence[Upload]) -> Sequence[str]:
        """The formats that ``result`` can have, known before anything is saved."""
        if _has_table(uploads):
            return list(FORMATS)
        count = sum(1 for upload in uploads for _ in inspected(upload, lambda share: None))
        return ["xml" if count == 1 else "zip"]


class AssignmentImporter(_RegistryImporter):
    right = Right.ASSIGN_CONSUMERS
    title = gettext_lazy("Upload assignments")
    layout = layouts.ASSIGNMENTS
    transaction = utilmd.ASSIGNMENT

    def add(self, batch: Batch, upload: Upload, *, actor: Actor, progress: Progress) -> None:
        if not operation.is_operation(upload):
            super().add(batch, upload, actor=actor, progress=progress)
            return
        for row in operation.rows_of(upload):
            batch.findings += row.findings
            if row.is_valid:
                batch.rows.append(row)

    def plan(self, rows: Sequence[Row], *, actor: Actor, now: datetime) -> Plan:
        return assignments.AssignmentPlan(rows, actor=actor, now=now)

    def write(self, rows: Sequence[Row], *, actor: Actor, now: datetime) -> Plan:
        return assignments.assign(rows, actor=actor, now=now)


def _has_table(uploads: Sequence[Upload]) -> bool:
    return any(is_spreadsheet(*upload) for upload in uploads)


def _add_table(batch: Batch, upload: Upload, *, layout: Layout, progress: Progress) -> None:
    contents = read_tables(*upload, [layout], progress=lambda done, total: progress(done / (total or 1)))
    batch.rows += (row for row in contents.rows(layout) if row.is_valid)
    batch.findings += contents.findings


def _add_messages(batch: Batch, upload: Upload, *, expected: str, actor: Actor, progress: Progress) -> None:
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


def _review_of(batch: Batch, plan: Plan) -> Review:
    digest = hashlib.sha256()
    for changes in batched(plan.changes):
        digest.update(json.dumps(list(map(_ALL_OF_A_CHANGE, changes)), default=_spelled).encode())
    # A warning, such as of a withdrawn assignment, is a part of what the clerk agrees to.
    digest.update(json.dumps([each.text.en for each in plan.findings if not each.is_error]).encode())
    summary = {
        "changes": len(plan.changes),
        "unchanged": plan.unchanged,
        "late": sum(change.is_late for change in plan.changes),
        "listed": [_listed(change) for change in plan.changes[:_LISTED_CHANGES]],
        "unlisted": max(0, len(plan.changes) - _LISTED_CHANGES),
    }
    return Review(
        findings=in_file_order([*batch.findings, *plan.findings]),
        changes=len(plan.changes),
        digest=digest.hexdigest(),
        summary=summary,
    )


def _spelled(value: date | tsvd.Text) -> int | str:
    return value.toordinal() if isinstance(value, date) else value.en


def _listed(change: Change) -> dict[str, Any]:
    days = {"day": change.day, "last_day": change.last_day}
    return asdict(change) | {name: day and day_in_words(day) for name, day in days.items()}
