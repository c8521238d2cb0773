"""Queries for summaries, and for what no summary holds yet."""

import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import F, QuerySet

import tsvd
from messages_app import scoping
from messages_app.models import Message
from messages_app.volumes import volumes_by
from participants.actors import Actor
from participants.models import Participant
from summaries.invoice import CURRENCY, NO_MONEY
from summaries.models import HeldDocument, Summary

# Invoices for distribution and for services, with their corrections and cancellations.
SUMMARISED = tuple(
    code
    for code in tsvd.relayed_codes(content=tsvd.Content.INVOICE)
    if not tsvd.TRANSACTIONS[code].original.is_estimate
)


@dataclass
class Waiting:
    """What the next summary for one recipient would hold, if it were issued now."""

    eic: str = ""
    # None if the recipient is not a registered supplier.
    supplier: Participant | None = None
    document_count: int = 0
    net_amount: Decimal = NO_MONEY
    last_summary: Summary | None = None


def summaries(actor: Actor) -> QuerySet[Summary]:
    return Summary.visible_to(actor).select_related("operator", "supplier").order_by("-pk")


def still_due(actor: Actor, *, today: date) -> QuerySet[Summary]:
    """Return the summaries whose due date has not passed, the soonest first."""
    return summaries(actor).filter(due_date__gte=today).defer("stored_invoice").order_by("due_date", "pk")


def documents_of(summary: Summary) -> QuerySet[HeldDocument]:
    return summary.documents.select_related("message").order_by("pk")


def place_of(actor: Actor, message: Message) -> HeldDocument | None:
    """Return the message's place in a summary, if it has one."""
    held = HeldDocument.visible_to(actor).filter(message=message)
    return held.select_related("summary").defer("summary__stored_invoice").first()


def suppliers() -> QuerySet[Participant]:
    return Participant.objects.filter(is_supplier=True)


def to_be_summarised(actor: Actor) -> QuerySet[Message]:
    """Return the operator's messages of the types that summaries hold, whether or not one does yet."""
    return scoping.sent_by(actor).filter(transaction__in=SUMMARISED)


def waiting(actor: Actor) -> list[Waiting]:
    """Return, for each recipient of the operator's invoices, the balance in force less its summaries."""
    # Summaries are read first, so that none can hold a message that was not counted.
    issued = list(
        Summary.visible_to(actor).defer("stored_invoice").annotate(eic=F("supplier__eic")).order_by("pk")
    )
    rows: defaultdict[str, Waiting] = defaultdict(Waiting)
    for (eic, _family, currency), volume in volumes_by(to_be_summarised(actor), F("recipient_eic")).items():
        rows[eic].document_count += volume.messages
        if currency == CURRENCY:
            rows[eic].net_amount += volume.net_amount or 0
    for summary in issued:
        row = rows[summary.eic]
        row.document_count -= summary.document_count
        row.net_amount -= summary.net_amount or 0
        row.last_summary = summary
    registered = suppliers().filter(eic__in=rows).in_bulk(field_name="eic")
    for eic, row in rows.items():
        row.eic, row.supplier = eic, registered.get(eic)
    return sorted(rows.values(), key=lambda row: (row.supplier is None, str(row.supplier or row.eic)))


def next_number(actor: Actor, *, today: date) -> str:
    """Suggest a free number: the last summary's with its last digits raised, or the year's first."""
    numbers = Summary.visible_to(actor).filter(issue_date__year=today.year).order_by("-pk")
    last = numbers.values_list("number", flat=True).first() or ""
    # A number such as 17/2026 ends in its year, which does not count.
    parts = re.fullmatch(rf"(.*?)([0-9]+)([^0-9]+{today.year}|[^0-9]*)", last)
    head, digits, tail = parts.groups() if parts else (f"SF{today.year}-", "0000", "")
    while True:
        digits = str(int(digits) + 1).zfill(len(digits))
        if not Summary.visible_to(actor).filter(number=head + digits + tail).exists():
            return head + digits + tail
