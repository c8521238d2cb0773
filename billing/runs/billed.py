"""Finds the invoices in force among an OOM's documents, and the messages that keep the run from them."""

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

import tsvd
from messages_app.cases.documents import Document
from messages_app.models import Standing

NO_MONEY = Decimal("0.00")
INVOICE_CODES = frozenset(tsvd.codes_where(lambda kind: kind.original.is_regular_invoice))


@dataclass(frozen=True, slots=True)
class Billed:
    """A 910 with its 915s in force, the oldest first.

    Another system can leave 915s in force whose 910 is cancelled or unknown. Such a set is not ``is_whole``.
    """

    invoice: Document
    corrections: tuple[Document, ...] = ()

    @property
    def supplier(self) -> str:
        return self.invoice.recipient_eic

    @property
    def period(self) -> tsvd.Period:
        return self.invoice.period

    @property
    def is_whole(self) -> bool:
        return self.invoice.is_in_force and not self.invoice.is_difference

    @property
    def documents(self) -> tuple[Document, ...]:
        """Those that are in force."""
        return (self.invoice, *self.corrections) if self.invoice.is_in_force else self.corrections

    @property
    def net(self) -> Decimal:
        return sum((each.net_amount or NO_MONEY for each in self.documents), NO_MONEY)


def billed_among(documents: Iterable[Document]) -> list[Billed]:
    """Return what is billed and in force. ``documents`` are one OOM's, linked and in the order of issue."""
    corrections: defaultdict[Document, list[Document]] = defaultdict(list)
    for each in documents:
        if each.transaction in INVOICE_CODES and each.is_in_force and not each.kind.cancels:
            corrections[each.root].extend(() if each.root is each else (each,))
    return [Billed(invoice, tuple(others)) for invoice, others in corrections.items()]


def obstacles(
    documents: Sequence[Document], period: tsvd.Period, *, own: Container[int | None]
) -> list[Document]:
    """Return the messages from elsewhere that keep the run from billing the period.

    They are invoices and corrections in force, and cancellations of what the run had billed. ``own`` has the
    ids of the messages that the run made or was handed.
    """
    return [
        each
        for each in documents
        if each.transaction in INVOICE_CODES
        and each.pk not in own
        and each.standing == Standing.IN_FORCE
        and each.root.period.overlaps(period)
        and (not each.kind.cancels or (each.parent is not None and each.parent.pk in own))
    ]
