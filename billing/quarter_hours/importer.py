"""The importer behind the page for tables of quarter-hours and ``isfu upload quarter-hours``."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from typing import Any, Self

from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from billing.numbering import Numbers
from billing.quarter_hours import summary
from billing.quarter_hours.composing import Composer
from billing.quarter_hours.forms import TableOptionsForm
from billing.quarter_hours.naming import NamedCurve, named
from billing.quarter_hours.options import Options
from billing.quarter_hours.tables import Table, has_table, read_file
from billing.quarter_hours.tables.causes import A_WIDE_TABLE
from billing.states.meter_index import MeterIndex
from messages_app.services import intake
from messages_app.submissions import Submission, Verdict
from messages_app.uploads.totals import UploadTotals
from participants.actors import Actor
from participants.roles import Right
from spreadsheets.findings import FindingList
from spreadsheets.importers import Importer, Progress, Review, Upload, no_progress
from spreadsheets.models import Job
from tsvd import Finding, InvalidInputError, Place, has_errors

_Intake = Callable[[Iterable[Sequence[Submission]]], Iterator[list[Verdict]]]


@dataclass(frozen=True)
class Tables:
    tables: Sequence[Table]
    findings: Sequence[Finding]
    read_at: datetime


class QuarterHourImporter(Importer[Tables]):
    right = Right.SEND_BILLING_DATA
    title = gettext_lazy("Table of quarter-hours")
    help_template = "billing/quarter_hours/help.html"
    summary_template = "billing/quarter_hours/summary.html"
    confirm_label = gettext_lazy("Send the messages")
    confirm_valid_label = gettext_lazy("Send only the valid messages")

    def __init__(self, options: Options | None = None) -> None:
        self._options = options or Options()

    def with_options(self, options: Mapping[str, Any]) -> Self:
        return type(self)(Options.of(options))

    def upload_options_form(self, data: QueryDict | None, *, actor: Actor) -> TableOptionsForm:
        return TableOptionsForm(data)

    def options_form(self, job: Job, data: QueryDict | None, *, actor: Actor) -> TableOptionsForm:
        return TableOptionsForm(data, initial=job.options)

    def claim(self, upload: Upload) -> Finding | None:
        return A_WIDE_TABLE.error(Place(file=upload.name)) if has_table(upload) else None

    def read(self, uploads: Sequence[Upload], *, actor: Actor, now: datetime, progress: Progress) -> Tables:
        tables, findings = [], []
        for done, upload in enumerate(uploads):
            progress(done / len(uploads))
            own_tables, own_findings = read_file(upload, self._options)
            tables += own_tables
            findings += own_findings
        return Tables(tables, findings, now)

    def review(self, content: Tables, *, actor: Actor) -> Review:
        return self.review_with_progress(content, actor=actor, progress=no_progress)

    def review_with_progress(self, content: Tables, *, actor: Actor, progress: Progress) -> Review:
        review = partial(intake.review_slices, actor=actor)
        return self._pass_on(content, review, Numbers(actor), actor=actor, progress=progress)

    def apply(self, content: Tables, *, actor: Actor, job: Job, now: datetime) -> Review:
        numbers, accept = Numbers.locked(actor), partial(intake.accept_slices, actor=actor, now=now, job=job)
        review = self._pass_on(content, accept, numbers, actor=actor, progress=no_progress)
        numbers.save()
        return review

    def describe(self, summary: dict[str, Any]) -> str:
        return _("new: %(accepted)s, already sent: %(already_sent)s, with errors: %(refused)s") % summary

    def _pass_on(
        self, content: Tables, to: _Intake, numbers: Numbers, *, actor: Actor, progress: Progress
    ) -> Review:
        findings = FindingList(content.findings)
        curves, unnamed = self._by_point(content.tables, MeterIndex(actor), findings)
        composer = Composer(
            actor, numbers, findings, sends_readings=self._options.sends_readings, now=content.read_at
        )
        totals, judged = UploadTotals(findings), 0
        for verdicts in to(composer.slices(curves, progress)):
            totals.add(verdicts)
            judged += len(verdicts)
        count = judged + composer.unchanged + composer.refused + unnamed
        review = totals.review(count=count, unchanged=composer.unchanged)
        return replace(review, summary=review.summary | summary.how_read(content.tables, composer.profiles))

    def _by_point(
        self, tables: Sequence[Table], index: MeterIndex, findings: FindingList
    ) -> tuple[dict[str, list[NamedCurve]], int]:
        """Return the curves by the EICs of their OOM, and how many others cannot be sent."""
        curves, left = defaultdict(list), 0
        for table in tables:
            faults, is_sound = list(table.findings), not has_errors(table.findings)
            for curve in table.curves:
                try:
                    each = named(curve, self._options, index)
                except InvalidInputError as error:
                    faults += error.findings
                    left += 1
                    continue
                if is_sound:
                    curves[each.point].append(each)
                else:
                    faults += (found for listed in curve.findings.values() for found in listed)
                    left += 1
            findings.extend(dict.fromkeys(faults))
        return curves, left
