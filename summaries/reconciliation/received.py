"""Finds the supplier's own delivered documents, and what each adds to the balance in force."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple, cast

from django.db.models import Q, QuerySet
from django.db.models.functions import Length

import tsvd
from core.batches import batched
from messages_app import bodies, scoping
from messages_app.cases.documents import COLUMNS, Document
from messages_app.models import Message
from participants.actors import Actor
from participants.models import Participant
from spreadsheets.importers import Progress
from summaries.invoice import NO_MONEY
from summaries.issuing.changes import DOCUMENTS_PER_BATCH, BalanceChange, changes_at_point
from summaries.models import Summary
from summaries.selectors import SUMMARISED

# The remark of a document that no summary counts. The others are those of ``HeldDocument``.
ESTIMATE = "estimate"

_AMENDMENTS = [code for code in SUMMARISED if tsvd.TRANSACTIONS[code].amends]


class NamedMessage(NamedTuple):
    """A message whose document number or ID a list mentions."""

    pk: int
    sender_id: int
    number: str
    transaction: str
    period: tsvd.Period


class Move(NamedTuple):
    """An invoice or a correction that a document brings into force (1) or takes out of it (-1)."""

    pk: int
    net_amount: Decimal
    sign: int


@dataclass(slots=True, eq=False, kw_only=True)
class Received:
    pk: int
    transaction: str
    number: str
    message_id: str
    point: str
    period: tsvd.Period
    # What it adds to the balance in force.
    amount: Decimal
    moves: Sequence[Move] = ()
    remark: str = ""
    # The invoice that it amends, directly or not, or else itself.
    root_pk: int
    is_in_force: bool = True
    # Whether it falls within the days that the list is for.
    is_expected: bool = True


def operators() -> QuerySet[Participant]:
    return Participant.objects.filter(Q(is_distribution_operator=True) | Q(is_transmission_operator=True))


def invoices(actor: Actor) -> QuerySet[Message]:
    return scoping.delivered_to(actor).filter(
        transaction__in=tsvd.relayed_codes(content=tsvd.Content.INVOICE)
    )


def named_by(names: Collection[str], messages: QuerySet[Message]) -> list[NamedMessage]:
    """Return the messages that have one of these numbers or IDs, also if it has lost its leading zeros."""
    spellings = {*names, *(name.upper() for name in names)}
    if digits := [name.lstrip("0") for name in names if name.isdigit()]:
        padded = messages.filter(access_ref__startswith="0").order_by()
        widths = set(padded.values_list(Length("access_ref"), flat=True).distinct())
        spellings |= {name.zfill(width) for name in digits for width in (1, *widths)}
    columns = ("pk", "sender_id", "access_ref", "transaction", "start_date", "end_date")
    found = {}
    for field, values in (("access_ref", spellings), ("document_number", (x for x in names if "." in x))):
        for batch in batched(values):
            rows = messages.filter(**{f"{field}__in": batch}).values_list(*columns)
            for pk, sender_id, number, code, start_date, end_date in rows:
                found[pk] = NamedMessage(pk, sender_id, number, code, tsvd.Period(start_date, end_date))
    return list(found.values())


def load(
    messages: QuerySet[Message],
    *,
    expected: Collection[int],
    named: Iterable[int],
    summary: Summary | None,
    progress: Progress,
) -> list[Received]:
    """Return the expected and the named ones of one operator's messages, and the rest of each amended OOM's.

    The documents of ``summary`` count as they did when it was issued.
    """
    wanted = sorted({*expected, *named})
    found: dict[int, Received] = {}
    for done, batch in enumerate(batched(wanted, DOCUMENTS_PER_BATCH)):
        rows = messages.filter(pk__in=[pk for pk in batch if pk not in found]).values(*COLUMNS)
        documents = [Document(**row) for row in rows]
        at_points = messages.filter(point_eic__in={each.point_eic for each in documents})
        amended = set(at_points.filter(transaction__in=_AMENDMENTS).values_list("point_eic", flat=True))
        for each in documents:
            found[each.pk or 0] = _received(BalanceChange(each, [(each, 1)]), expected)
        for each_resolved in _resolved(
            messages.filter(point_eic__in=amended, transaction__in=SUMMARISED), summary, expected
        ):
            found[each_resolved.pk] = each_resolved
        progress(done * DOCUMENTS_PER_BATCH / len(wanted))
    return [found[pk] for pk in sorted(found)]


def _resolved(
    messages: QuerySet[Message], summary: Summary | None, expected: Collection[int]
) -> Iterator[Received]:
    by_point: defaultdict[str, dict[Document, int | None]] = defaultdict(dict)
    for row in messages.order_by("pk").values(*COLUMNS, "held__summary"):
        summary_id = row.pop("held__summary")
        by_point[row["point_eic"]][Document(**row)] = summary_id
    for documents in by_point.values():
        yield from [_received(change, expected) for change in changes_at_point([], list(documents))]
        if summary:
            earlier = [each for each, pk in documents.items() if pk and pk < summary.pk]
            own = [each for each, pk in documents.items() if pk == summary.pk]
            yield from (_received(change, expected) for change in changes_at_point(earlier, own))


def _received(change: BalanceChange, expected: Collection[int]) -> Received:
    document = change.document
    counts = document.transaction in SUMMARISED
    moves = change.moves_in_euros if counts else []
    return Received(
        pk=document.pk or 0,
        transaction=document.transaction,
        number=document.access_ref,
        message_id=document.document_number,
        point=document.point_eic,
        period=document.period,
        amount=change.amount if counts else NO_MONEY,
        moves=[Move(moved.pk or 0, moved.net_amount or NO_MONEY, sign) for moved, sign in moves],
        remark=str(change.remark) if counts else ESTIMATE,
        root_pk=document.root.pk or 0,
        is_in_force=document.is_in_force,
        is_expected=document.pk in expected,
    )


def with_invoices(
    documents: Sequence[Received], progress: Progress
) -> Iterator[tuple[Received, list[tuple[Move, tsvd.Invoice]]]]:
    """Yield each document with the content of what it moves, read from the XML in batches."""
    for done, batch in enumerate(batched(documents, DOCUMENTS_PER_BATCH)):
        keys = [move.pk for each in batch for move in each.moves]
        stored = bodies.by_id(keys)
        for each in batch:
            yield each, [(move, cast(tsvd.Invoice, stored[move.pk].read())) for move in each.moves]
        progress(done * DOCUMENTS_PER_BATCH / len(documents))
