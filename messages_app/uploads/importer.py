"""Passes an upload's messages to the intake, a slice at a time."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any, Self

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from messages_app.services import intake
from messages_app.submissions import Outcome, Submission, Verdict
from messages_app.uploads.contents import UploadContents
from messages_app.uploads.corrections import Corrections
from messages_app.uploads.totals import UploadTotals, as_ticked
from messages_app.uploads.unticked import Unticked
from participants.actors import Actor
from participants.roles import Right
from spreadsheets.findings import FindingList
from spreadsheets.importers import (
    Importer,
    Link,
    Progress,
    Review,
    Upload,
    each_with_progress,
    importer_for,
    no_progress,
)
from spreadsheets.models import Job
from spreadsheets.reader import is_spreadsheet


class MessageImporter(Importer[UploadContents]):
    right = Right.SEND_MESSAGES
    title = gettext_lazy("Upload messages")
    help_template = "messages_app/upload_help.html"
    summary_template = "messages_app/upload_summary.html"
    left_out_template = "messages_app/upload_left_out.html"
    confirm_label = gettext_lazy("Send the messages")
    confirm_valid_label = gettext_lazy("Send only the valid messages")

    def __init__(self, ticked: Sequence[str] | None = None) -> None:
        self._ticked = ticked

    def with_ticks(self, ticked: Sequence[str] | None) -> Self:
        return type(self)(ticked)

    def summary_with_ticks(self, summary: dict[str, Any], ticked: Sequence[str]) -> dict[str, Any]:
        return as_ticked(summary, set(ticked))

    def way_back(self, job: Job) -> Link | None:
        kind = job.summary.get("other_kind")
        return Link(importer_for(kind).title, reverse("jobs:upload", args=[kind])) if kind else None

    def read(
        self, uploads: Sequence[Upload], *, actor: Actor, now: datetime, progress: Progress
    ) -> UploadContents:
        contents = UploadContents(sender=actor.participant.eic, now=now)
        for upload, file_progress in each_with_progress(uploads, progress):
            add = contents.add_workbook if is_spreadsheet(*upload) else contents.add_xml
            add(upload, progress=file_progress)
        return contents

    def review(self, content: UploadContents, *, actor: Actor) -> Review:
        return self.review_with_progress(content, actor=actor, progress=no_progress)

    def review_with_progress(self, content: UploadContents, *, actor: Actor, progress: Progress) -> Review:
        findings = FindingList(content.findings)
        totals = UploadTotals(findings, ticked=self._ticked)
        corrections = Corrections(actor.participant, findings)
        for verdicts in intake.review_slices(content.slices(findings, progress, corrections), actor=actor):
            totals.add(verdicts)
        review = totals.review(count=content.count, unchanged=corrections.unchanged)
        if content.other_kind:
            review.summary["other_kind"] = content.other_kind
        return review

    def apply(self, content: UploadContents, *, actor: Actor, job: Job, now: datetime) -> Review:
        findings = FindingList(content.findings)
        totals = UploadTotals(findings, ticked=self._ticked)
        corrections = Corrections(actor.participant, findings)
        slices = content.slices(findings, no_progress, corrections)
        # If the preview left nothing out but this run would, their digests differ and it is rolled back.
        if "left_out" in job.summary:
            accepted = _accept_ticked(slices, totals.unticked, actor=actor, now=now, job=job)
        else:
            accepted = intake.accept_slices(slices, actor=actor, now=now, job=job)
        for verdicts in accepted:
            totals.add(verdicts)
        return totals.review(count=content.count, unchanged=corrections.unchanged)

    def covers(self, job: Job, earlier: Job) -> bool:
        """Return whether this upload holds all the new messages of the ``earlier`` one.

        It compares the listed messages. Where the list is cut short, the counts and an overlap decide.
        """
        later = {key for each in job.summary["messages"] for key in _identities(each)}
        found = [
            not later.isdisjoint(_identities(each))
            for each in earlier.summary["messages"]
            if each["outcome"] == Outcome.ACCEPTED
        ]
        count = len(job.summary["messages"]) + job.summary["unlisted"]
        return count >= earlier.change_count and (any(found) if job.summary["unlisted"] else all(found))

    def describe(self, summary: dict[str, Any]) -> str:
        text = _("new: %(accepted)s, already sent: %(already_sent)s, with errors: %(refused)s") % summary
        if left_out := summary.get("left_out"):
            text += ", " + _("left out: %(count)s") % left_out
        return text


def _accept_ticked(
    slices: Iterable[Sequence[Submission]], unticked: Unticked, *, actor: Actor, now: datetime, job: Job
) -> Iterator[list[Verdict]]:
    """Checks each slice whole, as the preview did, and then accepts it without what is left out."""
    intake.lock_outbox(actor.participant)
    for verdicts in intake.review_slices(slices, actor=actor):
        wanted = [
            each for each in verdicts if each.outcome is Outcome.ACCEPTED and not unticked.leaves_out(each)
        ]
        stored = intake.accept([each.submission for each in wanted], actor=actor, now=now, job=job)
        for verdict, accepted in zip(wanted, stored, strict=True):
            verdict.stored_pk = accepted.stored_pk
        yield verdicts


def _identities(listed: dict[str, Any]) -> list[tuple[str, ...]]:
    """Return the keys that recognise a message after it was fixed: its number, or its OOM and period."""
    code = listed["transaction"]
    return [(code, listed["access_ref"]), (code, listed["point"], listed["period"]["en"])]
