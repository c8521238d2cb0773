"""The billing run as a job: a preview, and then one transaction that sends it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, Self

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from billing import months, previews
from billing.runs.running import Order, Run
from billing.sheets import ReadsSheets, SheetStates, read_states
from billing.states.resolving import resolve
from billing.states.summary import missing_summary
from participants.actors import Actor
from participants.roles import Right
from spreadsheets.importers import Importer, Link, Progress, Review, Upload, no_progress
from spreadsheets.models import Job


@dataclass(frozen=True)
class RunContent:
    order: Order
    # None if the clerk bills what has been read already.
    sheet: SheetStates | None = None

    @property
    def summary(self) -> dict[str, Any]:
        if self.sheet is None:
            return {}
        return {"sheet": self.sheet.summary, "missing": missing_summary(self.order.states)}


class RunImporter(ReadsSheets, Importer[RunContent]):
    """Bills the month of its options. Its files, if it has any, are the clerk's sheets of meter states."""

    right = Right.SEND_BILLING_DATA
    title = gettext_lazy("Billing run")
    summary_template = "billing/run_summary.html"
    confirm_label = pgettext_lazy("button", "Send")
    confirm_valid_label = gettext_lazy("Send only the valid messages")
    nothing_to_do_text = gettext_lazy(
        "There is nothing to send. Whatever can be billed is billed, and has not changed."
    )
    has_upload_page = False
    shows_summary_first = True

    def __init__(self, options: Mapping[str, Any] | None = None) -> None:
        self._options = options or {}

    def with_options(self, options: Mapping[str, Any]) -> Self:
        return type(self)(options)

    def way_back(self, job: Job) -> Link:
        return Link(_("Back to the month"), reverse("billing:month", args=[job.options["month"]]))

    def covers(self, job: Job, earlier: Job) -> bool:
        return job.options["month"] == earlier.options["month"] and super().covers(job, earlier)

    def read(
        self, uploads: Sequence[Upload], *, actor: Actor, now: datetime, progress: Progress
    ) -> RunContent:
        month, splits_by_days = months.from_key(self._options["month"]), self._options.get("split_by_days")
        order = Order(month=month, now=now, splits_by_days=bool(splits_by_days))
        if not uploads:
            return RunContent(order)
        sheet = read_states(uploads, self._options, actor=actor, progress=progress)
        states = resolve(sheet.states, actor=actor, today=timezone.localdate(now), refused=sheet.refused)
        return RunContent(replace(order, states=states, findings=sheet.findings), sheet)

    def review(self, content: RunContent, *, actor: Actor) -> Review:
        return self.review_with_progress(content, actor=actor, progress=no_progress)

    def review_with_progress(self, content: RunContent, *, actor: Actor, progress: Progress) -> Review:
        review = Run(content.order, actor=actor).review(content.summary, progress=progress)
        # A sheet that gave nothing must not be offered for sending, though other OOM could be billed.
        return replace(review, changes=0) if content.sheet and not content.order.states.by_point else review

    def apply(self, content: RunContent, *, actor: Actor, job: Job, now: datetime) -> Review:
        review = Run(replace(content.order, now=now), actor=actor, job=job).review(content.summary)
        if content.sheet:
            content.sheet.note_sent(actor)
        return review

    def describe(self, summary: dict[str, Any]) -> str:
        return previews.describe(summary["preview"])
