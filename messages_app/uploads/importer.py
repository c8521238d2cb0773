"""Takes an upload's messages through the door, a slice at a time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from functools import partial
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from messages_app.services import intake
from messages_app.submissions import Submission, Verdict
from messages_app.uploads.parcel import Parcel
from messages_app.uploads.tally import Tally
from participants.actors import Actor
from participants.roles import Right
from spreadsheets.findings import FindingList
from spreadsheets.importers import Importer, Progress, Review, Upload, each_with_progress, no_progress
from spreadsheets.models import Job
from spreadsheets.reader import is_spreadsheet

_Door = Callable[[Iterable[Sequence[Submission]]], Iterator[list[Verdict]]]


class MessageImporter(Importer[Parcel]):
    right = Right.SEND_MESSAGES
    title = gettext_lazy("Upload messages")
    help_template = "messages_app/upload_help.html"
    summary_template = "messages_app/upload_summary.html"
    confirm_label = gettext_lazy("Send the messages")
    confirm_valid_label = gettext_lazy("Send only the valid messages")

    def read(self, uploads: Sequence[Upload], *, actor: Actor, now: datetime, progress: Progress) -> Parcel:
        parcel = Parcel(sender=actor.participant.eic, now=now)
        for upload, file_progress in each_with_progress(uploads, progress):
            add = parcel.add_workbook if is_spreadsheet(*upload) else parcel.add_xml
            add(upload, progress=file_progress)
        return parcel

    def review(self, content: Parcel, *, actor: Actor) -> Review:
        return self.review_with_progress(content, actor=actor, progress=no_progress)

    def review_with_progress(self, content: Parcel, *, actor: Actor, progress: Progress) -> Review:
        return _through(partial(intake.review_slices, actor=actor), content, progress)

    def apply(self, content: Parcel, *, actor: Actor, job: Job, now: datetime) -> Review:
        return _through(partial(intake.accept_slices, actor=actor, now=now, job=job), content, no_progress)

    def describe(self, summary: dict[str, Any]) -> str:
        return _("new: %(accepted)s, already sent: %(already_sent)s, with errors: %(refused)s") % summary


def _through(door: _Door, parcel: Parcel, progress: Progress) -> Review:
    findings = FindingList(parcel.findings)
    tally = Tally(findings)
    for verdicts in door(parcel.slices(findings, progress)):
        tally.add(verdicts)
    return tally.review(count=parcel.count)
