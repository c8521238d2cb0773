"""The importer behind the upload page and `isfu upload messages`."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

import tsvd
from messages_app.digests import fingerprint
from messages_app.models import Body, Channel
from messages_app.services import intake
from messages_app.submissions import Outcome, Submission, Verdict
from messages_app.workbooks import Composed, read_workbook
from messages_app.workbooks.grouping import Key
from participants.actors import Actor
from participants.roles import Right
from participants.selectors import names_by_eic
from spreadsheets.columns import Row
from spreadsheets.importers import (
    Importer,
    Progress,
    Review,
    Upload,
    each_with_progress,
    in_file_order,
    inspected,
)
from spreadsheets.models import Job
from spreadsheets.reader import is_spreadsheet

_LISTED_MESSAGES = 100
_NO_VALUES: Mapping[str, Any] = {}

SPLIT = tsvd.Cause(
    "message-in-several-files",
    "100",
    en="This message has different rows in several files: {files}. Put all its rows into one.",
    sk="Táto správa má rôzne riadky vo viacerých súboroch: {files}. Dajte všetky jej riadky do jedného.",
)


@dataclass
class Parcel:
    """What the files of one upload hold."""

    submissions: list[Submission] = field(default_factory=list)
    # Those of messages that could not even be built, and of whole files.
    findings: list[tsvd.Finding] = field(default_factory=list)
    unreadable: int = 0
    # For each type, document number and OOM: the workbooks that have rows of it.
    workbooks: defaultdict[Key, list[str]] = field(default_factory=lambda: defaultdict(list))

    def add_workbook(self, upload: Upload, *, sender: str, now: datetime, progress: Progress) -> None:
        composition = read_workbook(
            *upload, sender=sender, now=now, progress=lambda done, total: progress(done / (total or 1))
        )
        carried = {finding for composed in composition.messages for finding in composed.warnings}
        self.submissions += (
            Submission.composed(_with_places_only(each), channel=Channel.WORKBOOK)
            for each in composition.messages
        )
        self.findings += (finding for finding in composition.findings if finding not in carried)
        self.unreadable += composition.refused
        for key in composition.keys:
            self.workbooks[key].append(upload.name)

    def refuse_split_messages(self) -> None:
        """Rows of one message in two workbooks may be its two halves. Exact copies are merely repeats."""
        shared = defaultdict(list)
        for submission in self.submissions:
            message = submission.message
            key = (message.transaction, message.access_ref, message.point)
            if submission.xml is None and len(self.workbooks[key]) > 1:
                shared[key].append(submission)
        split: set[int] = set()
        for key, parts in shared.items():
            if (
                len(parts) < len(self.workbooks[key])
                or len({fingerprint(each.message) for each in parts}) > 1
            ):
                files = ", ".join(self.workbooks[key])
                self.findings += (SPLIT.error(each.place("document"), files=files) for each in parts)
                split.update(map(id, parts))
        self.submissions = [each for each in self.submissions if id(each) not in split]
        self.unreadable += len(split)

    def add_xml(self, upload: Upload, *, progress: Progress) -> None:
        for name, xml, message, findings in inspected(upload, progress):
            if message is None:
                self.findings += findings
                self.unreadable += 1
            else:
                self.submissions.append(
                    Submission(
                        message=message,
                        channel=Channel.XML,
                        xml=Body.holding(xml),
                        warnings=findings,
                        file=name,
                    )
                )


def _with_places_only(composed: Composed) -> Composed:
    """The message has the rows' values now, and they are half of what a large upload holds."""
    return replace(composed, rows=tuple(Row(_NO_VALUES, row.place) for row in composed.rows))


class MessageImporter(Importer[Parcel]):
    right = Right.SEND_MESSAGES
    title = gettext_lazy("Upload messages")
    help_template = "messages_app/upload_help.html"
    summary_template = "messages_app/upload_summary.html"
    confirm_label = gettext_lazy("Send the messages")
    confirm_valid_label = gettext_lazy("Send only the valid messages")

    def read(self, uploads: Sequence[Upload], *, actor: Actor, now: datetime, progress: Progress) -> Parcel:
        parcel = Parcel()
        for upload, file_progress in each_with_progress(uploads, progress):
            if is_spreadsheet(*upload):
                parcel.add_workbook(upload, sender=actor.participant.eic, now=now, progress=file_progress)
            else:
                parcel.add_xml(upload, progress=file_progress)
        parcel.refuse_split_messages()
        parcel.workbooks.clear()
        return parcel

    def review(self, content: Parcel, *, actor: Actor) -> Review:
        return _review_of(content, intake.review(content.submissions, actor=actor))

    def apply(self, content: Parcel, *, actor: Actor, job: Job, now: datetime) -> Review:
        return _review_of(content, intake.accept(content.submissions, actor=actor, now=now, job=job))

    def describe(self, summary: dict[str, Any]) -> str:
        return _("new: %(accepted)s, already sent: %(already_sent)s, with errors: %(refused)s") % summary


def _review_of(parcel: Parcel, verdicts: Sequence[Verdict]) -> Review:
    accepted = [verdict for verdict in verdicts if verdict.outcome is Outcome.ACCEPTED]
    counts = Counter(verdict.outcome for verdict in verdicts)
    counts[Outcome.REFUSED] += parcel.unreadable
    names = names_by_eic(verdict.message.recipient for verdict in verdicts)
    summary = {
        **{outcome.value: counts[outcome] for outcome in Outcome},
        "recipients": _totals_by_recipient(accepted, names),
        "messages": [_listed(verdict, names) for verdict in verdicts[:_LISTED_MESSAGES]],
        "unlisted": max(0, len(verdicts) - _LISTED_MESSAGES),
    }
    findings = [*parcel.findings, *(finding for verdict in verdicts for finding in verdict.remarks)]
    return Review(
        findings=in_file_order(findings),
        changes=len(accepted),
        digest=hashlib.sha256(
            "".join(each.document.fingerprint + each.remarks_digest for each in accepted).encode()
        ).hexdigest(),
        summary=summary,
    )


def _totals_by_recipient(verdicts: Sequence[Verdict], names: dict[str, str]) -> list[dict[str, Any]]:
    groups = defaultdict(list)
    for verdict in verdicts:
        groups[verdict.message.recipient, verdict.message.transaction, verdict.document.currency].append(
            verdict
        )
    return [
        {
            "eic": recipient,
            "name": names.get(recipient, ""),
            "transaction": code,
            "count": len(group),
            "currency": currency,
            "net_amount": _total([verdict.document.net_amount for verdict in group]),
            "energy_kwh": _total([verdict.document.energy_kwh for verdict in group]),
        }
        for (recipient, code, currency), group in sorted(groups.items())
    ]


def _listed(verdict: Verdict, names: dict[str, str]) -> dict[str, Any]:
    message = verdict.message
    return {
        "pk": verdict.stored_pk,
        "outcome": verdict.outcome.value,
        "transaction": message.transaction,
        "access_ref": message.access_ref,
        "point": message.point,
        "recipient": names.get(message.recipient, message.recipient),
        "period": str(message.period),
        "currency": verdict.document.currency,
        "net_amount": _total([verdict.document.net_amount]),
        "energy_kwh": _total([verdict.document.energy_kwh]),
    }


def _total(values: Sequence[Decimal | None]) -> str | None:
    """As text, which JSON keeps exactly."""
    present = [value for value in values if value is not None]
    return str(sum(present)) if present else None
