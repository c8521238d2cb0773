"""Finds the messages that answer a complaint about a message, and compares them with what was claimed."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cached_property

from django.db.models import Min, QuerySet

import tsvd
from complaints.lines import DisputedLine, lines_behind
from complaints.models import Complaint, Event
from messages_app.cases import links
from messages_app.cases.documents import Document
from messages_app.cases.history import Chain, Entry
from messages_app.models import Delivery, Message


def received(complaint: Complaint) -> QuerySet[Message]:
    """Filters for what the complainant has had from the operator about the OOM."""
    return Message.unscoped.filter(
        sender=complaint.operator,
        point_eic=complaint.point_eic,
        recipient_eic=complaint.complainant.eic,
        delivery__state__in=Delivery.IN_INBOX,
    ).order_by("pk")


class Answers:
    """The messages that answer a complaint about a message.

    They are its corrections and cancellations and, once it is void, whatever replaces it.
    """

    def __init__(self, complaint: Complaint, rows: list[Message]) -> None:
        self._complaint, self._rows = complaint, rows
        documents = [Document.of_row(row) for row in rows]
        links.resolve(documents)
        self._entries = list(map(Entry, rows, documents))
        self._root = next(each for each in documents if each.pk == complaint.message_id).root

    @property
    def ids(self) -> set[int | None]:
        entries = (*self._chain.entries, *self._replacements)
        return {each.row.pk for each in entries if each.document is not self._root}

    def leave_lines_as_billed(self) -> bool:
        """Return whether the corrections so far have left every disputed line alone."""
        chain, disputed = self._chain, self._complaint.stored_lines
        if not (disputed and chain.can_be_corrected and isinstance(chain.values, tsvd.Invoice)):
            return False
        return all(lines_behind(DisputedLine.from_json(each).billed, chain.values.lines) for each in disputed)

    def changed_amount(self) -> Decimal | None:
        """Return how much the invoice has changed since the filing, without VAT. None before any answer."""
        arrivals = self._complaint.events.filter(type=Event.Type.ARRIVED)
        first = arrivals.aggregate(first=Min("message"))["first"]
        if first is None:
            return None
        new = [each for each in self._replacements if (each.document.root.pk or 0) >= first]
        at_filing = Answers(self._complaint, _up_to(first - 1, self._rows, self._complaint))
        return _net_amount([*self._chain.entries, *new]) - _net_amount(at_filing._chain.entries)

    @cached_property
    def _chain(self) -> Chain:
        own = [each for each in self._entries if each.document.root is self._root]
        return Chain(sorted(own, key=lambda each: each.document is not self._root))

    @cached_property
    def _replacements(self) -> list[Entry]:
        return [each for each in self._entries if self._is_replaced_by(each.document.root)]

    def _is_replaced_by(self, other: Document) -> bool:
        is_alike = other.transaction == self._root.transaction and other.period.overlaps(self._root.period)
        return is_alike and other.is_in_force and not self._root.is_in_force


def changed_amount(complaint: Complaint) -> Decimal | None:
    """Return what to compare with the claimed amount. None if there is no claim or no answer yet."""
    if complaint.claimed_amount is None:
        return None
    # An ended complaint notes no more messages, so later corrections are not held against it.
    noted = _up_to(complaint.known_message_id, received(complaint), complaint)
    return Answers(complaint, noted).changed_amount()


def _up_to(last_id: int, rows: Iterable[Message], complaint: Complaint) -> list[Message]:
    return [row for row in rows if row.pk <= last_id or row.pk == complaint.message_id]


def _net_amount(entries: Sequence[Entry]) -> Decimal:
    return sum((each.row.net_amount or Decimal(0) for each in Chain(entries).counting), Decimal(0))
