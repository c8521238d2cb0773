"""The upload of meter states, which sends their readings and bills nothing."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from typing import Any, Self

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from billing.histories import POINTS_PER_SLICE, Histories
from billing.numbering import Numbers
from billing.sheets import ReadsSheets, SheetStates, read_states
from billing.states.readings import readings_from
from billing.states.resolving import resolve
from billing.states.summary import StatesTotals
from core.batches import batched
from messages_app.services import intake
from messages_app.submissions import Outcome, Submission, Verdict
from participants.actors import Actor
from participants.roles import Right
from spreadsheets.findings import FindingList
from spreadsheets.importers import Importer, Progress, Review, Upload, no_progress
from spreadsheets.models import Job

Intake = Callable[[Sequence[Submission]], list[Verdict]]


@dataclass(frozen=True, slots=True)
class StatesContent:
    sheet: SheetStates
    now: datetime


class MeterStatesImporter(ReadsSheets, Importer[StatesContent]):
    right = Right.SEND_BILLING_DATA
    title = gettext_lazy("Upload meter states")
    help_template = "billing/states/upload_help.html"
    summary_template = "billing/states/summary.html"
    confirm_label = gettext_lazy("Send the readings")
    confirm_valid_label = gettext_lazy("Send only the valid readings")

    def __init__(self, options: Mapping[str, Any] | None = None) -> None:
        self._options = options or {}

    def with_options(self, options: Mapping[str, Any]) -> Self:
        return type(self)(options)

    def read(
        self, uploads: Sequence[Upload], *, actor: Actor, now: datetime, progress: Progress
    ) -> StatesContent:
        return StatesContent(read_states(uploads, self._options, actor=actor, progress=progress), now)

    def review(self, content: StatesContent, *, actor: Actor) -> Review:
        return self.review_with_progress(content, actor=actor, progress=no_progress)

    def review_with_progress(self, content: StatesContent, *, actor: Actor, progress: Progress) -> Review:
        return _pass_to(partial(intake.review, actor=actor), content, actor, Numbers(actor), progress)

    def apply(self, content: StatesContent, *, actor: Actor, job: Job, now: datetime) -> Review:
        # The lock comes before anything is loaded, so a second clerk sees what the first has sent.
        numbers = Numbers.locked(actor)
        accept = partial(intake.accept, actor=actor, now=now, job=job)
        review = _pass_to(accept, replace(content, now=now), actor, numbers, no_progress)
        numbers.save()
        content.sheet.note_sent(actor)
        return review

    def describe(self, summary: dict[str, Any]) -> str:
        text = _("new readings: %(new)s, corrected: %(corrected)s, cancelled: %(cancelled)s") % summary
        text += ", " + _("OOM with nothing to send: %(unchanged)s, with errors: %(refused)s") % summary
        if missing := summary["missing"]["count"]:
            text += ", " + _("meters missing from the sheet: %(count)s") % {"count": missing}
        return text


def _pass_to(
    judge: Intake, content: StatesContent, actor: Actor, numbers: Numbers, progress: Progress
) -> Review:
    """Make the readings a slice at a time, and give them to the intake to review or to accept."""
    sheet, now = content.sheet, content.now
    resolved = resolve(sheet.states, actor=actor, today=timezone.localdate(now), refused=sheet.refused)
    totals = StatesTotals(resolved, FindingList([*sheet.findings, *resolved.findings]))
    is_whole = True
    for done, eics in enumerate(batched(resolved.by_point, POINTS_PER_SLICE)):
        progress(done * POINTS_PER_SLICE / len(resolved.by_point))
        histories = Histories(actor, eics)
        readings = readings_from(
            histories, resolved.by_point, numbers, now=now, splits_by_days=sheet.options.splits_by_days
        )
        verdicts = judge(readings.submissions)
        totals.add(histories, readings, verdicts)
        is_whole &= all(each.outcome is Outcome.ACCEPTED for each in verdicts)
    review = totals.review(sheet.summary)
    # Leaving a refused message out would leave a gap in the numbers, or an 870 without its new 810.
    return review if is_whole else replace(review, changes=0, digest="")
