"""Finds the documents that no summary holds, and what each changes in the balance in force.

A message's stored validity is today's. A summary needs the one at its cut-off, so an OOM that has a
cancellation is resolved twice: with the documents that summaries hold, and with the new ones too.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Self

from django.db.models import Max, Q, QuerySet

import tsvd
from messages_app import scoping
from messages_app.cases.documents import COLUMNS, Document
from messages_app.cases.links import resolve
from messages_app.models import Message, Validity
from participants.actors import Actor
from summaries import selectors
from summaries.invoice import CURRENCY, NO_MONEY
from summaries.models import HeldDocument

DOCUMENTS_PER_BATCH = 1_000

_CANCELLATIONS = [code for code in selectors.SUMMARISED if tsvd.TRANSACTIONS[code].cancels]
_Remark = HeldDocument.Remark


@dataclass(slots=True)
class BalanceChange:
    """A new document, and the invoices and corrections that it brings into force (1) or takes out (-1)."""

    document: Document
    moves: list[tuple[Document, int]] = field(default_factory=list)

    @property
    def moves_in_euros(self) -> list[tuple[Document, int]]:
        return [(moved, sign) for moved, sign in self.moves if moved.currency == CURRENCY]

    @property
    def amount(self) -> Decimal:
        return sum((sign * (moved.net_amount or NO_MONEY) for moved, sign in self.moves_in_euros), NO_MONEY)

    @property
    def remark(self) -> str:
        is_cancellation = self.document.kind.cancels
        if not self.moves:
            return _Remark.CANCELS_NOTHING if is_cancellation else _Remark.CANCELLED_BEFORE
        if not is_cancellation and self.moves != [(self.document, 1)]:
            return _Remark.MOVES_CANCELLATION
        if any(moved.net_amount is None for moved, _sign in self.moves):
            return _Remark.ILLEGIBLE
        return "" if self.moves == self.moves_in_euros else _Remark.OTHER_CURRENCY


@dataclass(frozen=True)
class DocumentsToCutOff:
    """An operator's documents for one supplier up to a cut-off. Messages that come later do not change it."""

    messages: QuerySet[Message]
    is_in_time: Q

    @classmethod
    def of(cls, actor: Actor, *, supplier_eic: str, cut_off: datetime) -> Self:
        # One sender's ids commit in order, so no message can turn up below the last one.
        last_id = scoping.sent_by(actor).aggregate(last=Max("pk", default=0))["last"]
        messages = selectors.to_be_summarised(actor).filter(recipient_eic=supplier_eic)
        return cls(messages, Q(pk__lte=last_id, accepted_at__lte=cut_off))

    @property
    def new(self) -> QuerySet[Message]:
        return self.messages.filter(self.is_in_time, held__isnull=True)

    def changes(self) -> Iterator[list[BalanceChange]]:
        """Yield a change for each new document, in batches. The caller may store each batch as it comes."""
        resolved: set[str] = set()
        last_id = 0
        while batch := _documents(self.new.filter(pk__gt=last_id).order_by("pk")[:DOCUMENTS_PER_BATCH]):
            last_id = batch[-1].pk or 0
            known = self.messages.filter(self.is_in_time | Q(held__isnull=False))
            points = {each.point_eic for each in batch} - resolved
            cancellations = known.filter(point_eic__in=points, transaction__in=_CANCELLATIONS)
            with_cancellations = set(cancellations.values_list("point_eic", flat=True))
            resolved |= with_cancellations
            plain = [BalanceChange(each, [(each, 1)]) for each in batch if each.point_eic not in resolved]
            yield [*plain, *_resolved(known.filter(point_eic__in=with_cancellations))]


def _documents(messages: QuerySet[Message]) -> list[Document]:
    return [Document(**row) for row in messages.values(*COLUMNS)]


def _resolved(messages: QuerySet[Message]) -> Iterator[BalanceChange]:
    by_point: defaultdict[str, tuple[list[Document], list[Document]]] = defaultdict(lambda: ([], []))
    for row in messages.order_by("pk").values(*COLUMNS, "held"):
        is_new = row.pop("held") is None
        by_point[row["point_eic"]][is_new].append(Document(**row))
    for held, new in by_point.values():
        yield from changes_at_point(held, new)


def changes_at_point(held: Sequence[Document], new: Sequence[Document]) -> Iterable[BalanceChange]:
    """Return what each of one OOM's new documents changes in the balance of those held before."""
    before, after = _in_force(held), _in_force([*held, *new])
    changes = {each: BalanceChange(each) for each in new}
    for each in new:
        if each in after:
            changes[each].moves.append((each, 1))
        elif not each.kind.cancels and each.voided_by in changes:
            # Billed and cancelled since the last summary: the list of documents shows both.
            changes[each].moves.append((each, 1))
            changes[each.voided_by].moves.append((each, -1))
    for each in held:
        if (each in before) != (each in after):
            cause = each.voided_by if each.voided_by in changes else _likeliest_cause(each, new)
            changes[cause].moves.append((each, 1 if each in after else -1))
    return changes.values()


def _in_force(documents: Sequence[Document]) -> set[Document]:
    resolve(documents)
    return {each for each in documents if each.validity is Validity.IN_FORCE}


def _likeliest_cause(moved: Document, new: Sequence[Document]) -> Document:
    """Return the new document for whose sake an earlier cancellation took or left ``moved``."""
    return max(
        new, key=lambda each: (each.access_ref == moved.access_ref, each.kind.family == moved.kind.family)
    )
