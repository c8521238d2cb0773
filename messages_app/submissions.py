"""A message on its way in, and the hub's answer to it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from typing import Self

import tsvd
from messages_app import digests
from messages_app.models import Body, Channel, Message
from messages_app.workbooks import Composed
from spreadsheets.columns import Row


@dataclass(frozen=True, kw_only=True)
class Submission:
    message: tsvd.Message
    channel: Channel
    # The bytes as received. Without them the portal numbers, dates and writes the message itself.
    xml: bytes | None = None
    warnings: Sequence[tsvd.Finding] = ()
    # Where it came from: an XML file, or rows of a form or a sheet.
    file: str = ""
    rows: Sequence[Row] = ()

    @classmethod
    def composed(cls, composed: Composed, *, channel: Channel) -> Self:
        return cls(message=composed.message, channel=channel, warnings=composed.warnings, rows=composed.rows)

    def place(self, column: str, line: int = 0) -> tsvd.Place:
        """Where the clerk finds the value that the templates call ``column``."""
        if self.rows:
            return self.rows[line].place(column)
        return tsvd.Place(file=self.file, path=_xml_path(self.message, column))


def _xml_path(message: tsvd.Message, column: str) -> str:
    root = tsvd.TRANSACTIONS[message.transaction].format
    step = {
        "transaction": "/BGM/NAME",
        "document": "/UNH/ACCESSREF",
        "document_number": "/BGM/DOCUMENTNUMBER",
        "sender": "/NAD[ACTION='MS']/PARTNER",
        "recipient": "/NAD[ACTION='MR']/PARTNER",
        "point": "//LOC/PLACE_ID",
    }.get(column, "")
    return f"/{root}{step}"


class Outcome(StrEnum):
    ACCEPTED = "accepted"
    ALREADY_SENT = "already_sent"
    REFUSED = "refused"


@dataclass(kw_only=True)
class Verdict:
    """Filled in by one check after another."""

    submission: Submission
    findings: list[tsvd.Finding] = field(default_factory=list)
    body: Body | None = None
    is_repeat: bool = False
    # The row that was written for it, or the earlier one that it repeats.
    stored: Message | None = None

    @property
    def message(self) -> tsvd.Message:
        return self.submission.message

    @cached_property
    def fingerprint(self) -> str:
        return digests.fingerprint(self.message)

    @cached_property
    def energy_kwh(self) -> Decimal | None:
        return digests.energy_kwh(self.message)

    @property
    def net_amount(self) -> Decimal | None:
        return self.message.totals.net if isinstance(self.message, tsvd.Invoice) else None

    @property
    def currency(self) -> str:
        return self.message.currency if isinstance(self.message, tsvd.Invoice) else ""

    @property
    def outcome(self) -> Outcome:
        if tsvd.has_errors(self.findings):
            return Outcome.REFUSED
        return Outcome.ALREADY_SENT if self.is_repeat else Outcome.ACCEPTED

    def repeats(self, earlier: Message | None) -> None:
        """``earlier`` is None if it is in the same batch. What was found in a repeat no longer matters."""
        self.is_repeat, self.stored = True, earlier
        self.findings.clear()

    def error(self, cause: tsvd.Cause, column: str, /, **values: object) -> None:
        self.findings.append(cause.error(self.submission.place(column), **values))

    def warn(self, cause: tsvd.Cause, column: str, /, **values: object) -> None:
        self.findings.append(cause.warning(self.submission.place(column), **values))
