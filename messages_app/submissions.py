"""A message submitted to the intake, and the intake's verdict on it."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Self

import tsvd
from messages_app.cases.documents import Document
from messages_app.models import Body, Channel
from messages_app.workbooks import Composed
from spreadsheets.columns import Row


@dataclass(frozen=True, slots=True, kw_only=True)
class Submission:
    message: tsvd.Message
    channel: Channel
    # The bytes as received. Without them the portal numbers, dates and writes the message itself.
    # An upload of many files holds them compressed, as they will be stored.
    xml: bytes | Body | None = None
    warnings: Sequence[tsvd.Finding] = ()
    # Where it came from: an XML file, or rows of a form or a sheet.
    file: str = ""
    rows: Sequence[Row] = ()
    # For a correction or cancellation that the portal made from a stored message: that message's ID.
    original_id: str = ""

    @classmethod
    def composed(cls, composed: Composed, *, channel: Channel) -> Self:
        return cls(message=composed.message, channel=channel, warnings=composed.warnings, rows=composed.rows)

    @property
    def is_from_a_system(self) -> bool:
        """Whether it came by SOAP or mail.

        A clerk can correct a message on the spot. What a system sends is relayed if at all possible.
        """
        return self.channel in (Channel.SOAP, Channel.MAIL)

    def place(self, column: str, line: int = 0) -> tsvd.Place:
        """Return the place where the clerk finds the value that the templates call ``column``."""
        if self.rows:
            return self.rows[min(line, len(self.rows) - 1)].place(column)
        return tsvd.Place(file=self.file, path=_xml_path(self.message, column, line))


def _xml_path(message: tsvd.Message, column: str, line: int) -> str:
    root = tsvd.TRANSACTIONS[message.transaction].format
    step = {
        "transaction": "/BGM/NAME",
        "document": "/UNH/ACCESSREF",
        "document_number": "/BGM/DOCUMENTNUMBER",
        "created_at": "/DTM[DATUMQUALIFIER='137']",
        "sender": "/NAD[ACTION='MS']/PARTNER",
        "recipient": "/NAD[ACTION='MR']/PARTNER",
        "point": "//LOC/PLACE_ID",
        "original": "/RFF",
        "item": f"/LIN[{line + 1}]/ITEM_NUMBER",
        "vat_rate": f"/LIN[{line + 1}]",
    }.get(column, "")
    return f"/{root}{step}"


class Outcome(StrEnum):
    ACCEPTED = "accepted"
    ALREADY_SENT = "already_sent"
    REFUSED = "refused"


@dataclass(kw_only=True)
class Verdict:
    """The intake's result for one submission, filled in by one check after another."""

    submission: Submission
    # The side of the market for which the sender acts.
    side: tsvd.Side | None = None
    findings: list[tsvd.Finding] = field(default_factory=list)
    # Warnings for the sender alone. They draw on its other messages, which the recipient may not know.
    advice: list[tsvd.Finding] = field(default_factory=list)
    body: Body | None = None
    is_repeat: bool = False
    # The row that was written for it, or the earlier one that it repeats.
    stored_pk: int | None = None

    @property
    def message(self) -> tsvd.Message:
        return self.submission.message

    @cached_property
    def document(self) -> Document:
        return Document.of_message(self.message, original_id=self.submission.original_id)

    @property
    def outcome(self) -> Outcome:
        if tsvd.has_errors(self.findings):
            return Outcome.REFUSED
        return Outcome.ALREADY_SENT if self.is_repeat else Outcome.ACCEPTED

    @property
    def remarks(self) -> list[tsvd.Finding]:
        """All the findings and advice that the sender is shown."""
        return [*self.findings, *self.advice]

    @property
    def remarks_digest(self) -> str:
        """A hash of the remarks, to tell whether they are still those that the preview showed."""
        texts = sorted(remark.text.en for remark in self.remarks)
        return hashlib.sha256("\n".join(texts).encode()).hexdigest() if texts else ""

    def repeats(self, earlier_pk: int | None) -> None:
        """Mark the submission as a repeat of an earlier message, and drop its findings.

        ``earlier_pk`` is None if that message is in the same batch.
        """
        self.is_repeat, self.stored_pk = True, earlier_pk
        self.findings.clear()

    def error(self, cause: tsvd.Cause, column: str, /, **values: object) -> None:
        self.findings.append(cause.error(self.submission.place(column), **values))

    def warn(self, cause: tsvd.Cause, column: str, line: int = 0, /, **values: object) -> None:
        self.findings.append(cause.warning(self.submission.place(column, line), **values))

    def advise(self, cause: tsvd.Cause, column: str, line: int = 0, /, **values: object) -> None:
        self.advice.append(cause.warning(self.submission.place(column, line), **values))
