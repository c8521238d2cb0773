"""``Document``: the facts about a message, stored or not yet, that link it to other messages."""

from dataclasses import dataclass, field, fields
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Self

import tsvd
from messages_app import digests
from messages_app.models import Message, Standing, Validity


@dataclass(slots=True, eq=False, kw_only=True)
class Document:
    """The facts about one message that decide its links and whether it is in force.

    The fields up to ``standing`` are columns of ``Message``. ``links.resolve`` sets the rest.
    """

    pk: int | None = None
    document_number: str
    transaction: str
    access_ref: str
    original_ref: str
    original_id: str
    recipient_eic: str
    point_eic: str
    created_at: datetime
    start_date: date
    end_date: date
    net_amount: Decimal | None
    currency: str
    energy_kwh: Decimal | None
    stated_kwh: Decimal | None = None
    registers: list[list[str]]
    fingerprint: str
    is_legible: bool = True
    standing: str = Standing.IN_FORCE

    # What it corrects or cancels; for quarter-hours, their readings.
    parent: "Document | None" = field(default=None, init=False, repr=False)
    voided_by: "Document | None" = field(default=None, init=False, repr=False)

    @classmethod
    def of_row(cls, row: Message) -> Self:
        return cls(**{name: getattr(row, name) for name in COLUMNS})

    @classmethod
    def of_message(cls, message: tsvd.Message, *, original_id: str = "") -> Self:
        return cls(
            document_number=message.document_number,
            transaction=message.transaction,
            access_ref=message.access_ref,
            original_ref=message.original or "",
            original_id=original_id or message.original_id or "",
            recipient_eic=message.recipient,
            point_eic=message.point,
            created_at=message.created_at.astimezone(UTC),
            start_date=message.period.start_date,
            end_date=message.period.end_date,
            net_amount=message.totals.net if isinstance(message, tsvd.Invoice) else None,
            currency=message.currency if isinstance(message, tsvd.Invoice) else "",
            energy_kwh=digests.energy_kwh(message),
            registers=digests.registers(message),
            fingerprint=digests.fingerprint(message),
            is_legible=type(message) is not tsvd.Message,
        )

    def __lt__(self, other: "Document") -> bool:
        """Order documents as the sender issued them, not as they arrived.

        Within a minute the message ID decides, with 9 before 10.
        """
        mine, theirs = self.document_number, other.document_number
        return (self.created_at, len(mine), mine) < (other.created_at, len(theirs), theirs)

    def __str__(self) -> str:
        return f"{self.transaction} {self.access_ref}"

    @property
    def kind(self) -> tsvd.Transaction:
        return tsvd.TRANSACTIONS[self.transaction]

    @property
    def period(self) -> tsvd.Period:
        return tsvd.Period(self.start_date, self.end_date)

    @property
    def register_names(self) -> set[str]:
        return {name for name, _meter in self.registers}

    @property
    def is_in_force(self) -> bool:
        return self.standing == Standing.IN_FORCE

    @property
    def validity(self) -> Validity:
        return Validity.of(self.standing, self.transaction)

    @property
    def is_difference(self) -> bool:
        """Whether it corrects an invoice, and so adds to its values."""
        return self.kind.content is tsvd.Content.INVOICE and bool(self.kind.corrects)

    @property
    def own_kwh(self) -> Decimal | None:
        """The energy of its own lines, whatever the other documents bill."""
        return self.energy_kwh if self.stated_kwh is None else self.stated_kwh

    @property
    def root(self) -> "Document":
        """The original that it amends, directly or not; or the last known document on the way to it."""
        return self.parent.root if self.parent and self.kind.amends else self


COLUMNS = tuple(each.name for each in fields(Document) if each.init)
