"""Reconciliation as an upload job. It has nothing to confirm, so it ends with its result."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, Self

from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from pages import formats
from participants.actors import Actor
from participants.roles import Right
from spreadsheets.findings import FindingList
from spreadsheets.importers import Importer, OptionsForm, Progress, Review, Upload, no_progress
from spreadsheets.models import Job
from spreadsheets.reader import is_spreadsheet
from summaries.reconciliation import causes, received
from summaries.reconciliation.days import ListedDays
from summaries.reconciliation.entries import Group
from summaries.reconciliation.forms import MappingForm, ScopeForm
from summaries.reconciliation.invoic import read_invoic
from summaries.reconciliation.listing import OperatorList
from summaries.reconciliation.reconciling import reconcile
from summaries.reconciliation.result import Reconciliation
from summaries.reconciliation.rows import read_rows
from summaries.reconciliation.tables import map_tables
from tsvd import Finding, InvalidInputError

KIND = "reconciliation"


@dataclass
class OperatorFile:
    read_at: datetime
    # None if the file has errors.
    listing: OperatorList | None = None
    findings: list[Finding] = field(default_factory=list)
    # How a table's columns were read.
    table: dict[str, Any] = field(default_factory=dict)


class ReconciliationImporter(Importer[OperatorFile]):
    right = Right.CHECK_INVOICES
    title = gettext_lazy("Reconciliation")
    help_template = "summaries/reconciliation/help.html"
    summary_template = "summaries/reconciliation/summary.html"
    options_template = "summaries/reconciliation/options.html"
    confirm_label = ""
    nothing_to_do_text = gettext_lazy(
        "A reconciliation changes and sends nothing. Check again to take in messages that have come since."
    )
    shows_summary_first = True

    def __init__(self, options: Mapping[str, Any] | None = None) -> None:
        self._options = options or {}

    def with_options(self, options: Mapping[str, Any]) -> Self:
        return type(self)(options)

    def upload_options_form(self, data: QueryDict | None, *, actor: Actor) -> OptionsForm:
        return ScopeForm(data)

    def options_form(self, job: Job, data: QueryDict | None, *, actor: Actor) -> OptionsForm | None:
        # Once the file has been pruned, checking again would only lose the result.
        if (job.summary or job.state == Job.State.FAILED) and job.files.exists():
            return MappingForm(data, summary=job.summary, options=job.options)
        return None

    def read(
        self, uploads: Sequence[Upload], *, actor: Actor, now: datetime, progress: Progress
    ) -> OperatorFile:
        def count_known(texts: Collection[str]) -> int:
            names = [text for text in texts if text.isprintable()]
            return len({each.number for each in received.named_by(names, received.invoices(actor))})

        if len(uploads) != 1:
            return OperatorFile(now, findings=[causes.ONE_AT_A_TIME.error()])
        content, upload = OperatorFile(now), uploads[0]
        try:
            if is_spreadsheet(*upload):
                mapped = map_tables(upload, self._options, count_known)
                content.table = mapped.to_json()
                content.listing, content.findings = read_rows(mapped, progress)
            else:
                content.listing, content.findings = read_invoic(upload, supplier_eic=actor.participant.eic)
        except InvalidInputError as error:
            content.findings = list(error.findings)
        return content

    def review(self, content: OperatorFile, *, actor: Actor) -> Review:
        return self.review_with_progress(content, actor=actor, progress=no_progress)

    def review_with_progress(self, content: OperatorFile, *, actor: Actor, progress: Progress) -> Review:
        findings = FindingList(content.findings)
        summary = {"table": content.table} if content.table else {}
        details = None
        if listing := content.listing:
            chosen, days = (
                self._options.get("operator", ""),
                ListedDays.from_json(self._options.get("days", {})),
            )
            try:
                result = reconcile(
                    listing,
                    actor=actor,
                    operator_eic=chosen,
                    days=days,
                    now=content.read_at,
                    progress=progress,
                )
            except InvalidInputError as error:
                findings.extend(error.findings)
            else:
                summary["result"], details = result.to_json(), result.packed
                if chosen not in ("", result.operator_eic):
                    findings.extend([causes.OTHER_OPERATOR.warning(value=result.operator_name)])
        return replace(findings.review(changes=0, digest="", summary=summary), details=details)

    def apply(self, content: OperatorFile, *, actor: Actor, job: Job, now: datetime) -> Review:
        return self.review(content, actor=actor)

    def describe(self, summary: dict[str, Any]) -> str:
        if "result" not in summary:
            return ""
        result = Reconciliation.from_json(summary["result"])
        text = _(
            "%(operator)s: remainder %(remainder)s €; missing %(missing)s, extra %(extra)s, "
            "different %(different)s"
        )
        return text % {
            "operator": result.operator_name,
            "remainder": formats.money(result.remainder),
            "missing": formats.number(result.count(Group.MISSING)),
            "extra": formats.number(result.count(Group.EXTRA)),
            "different": formats.number(result.count(Group.DIFFERENT, Group.ITEMS, Group.OWN_TOTAL)),
        }
