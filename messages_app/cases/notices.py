"""The notice at the top of a message's page when other messages have changed or voided it."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import tsvd
from messages_app.cases.documents import Document
from messages_app.cases.history import Chain, History
from messages_app.models import Message, Standing
from tsvd import Content


@dataclass(frozen=True)
class Notice:
    document: Document
    # The other messages of its invoice that are in force.
    others: Sequence[Message] = ()
    # What is in force now, where that is known.
    net_amount: Decimal | None = None
    payable: Decimal | None = None
    energy_kwh: Decimal | None = None


def notice_of(message: Message, history: History) -> Notice | None:
    """Return the message's notice, or None if its own values are those in force."""
    document = next(each.document for each in history.entries if each.row == message)
    chain = history.chain_of(message)
    if chain and message.kind.content is Content.INVOICE and not message.kind.cancels:
        return _of_invoice(document, chain)
    if chain and document.standing == Standing.CORRECTED:
        return Notice(document, energy_kwh=chain.energy_kwh)
    return Notice(document) if document.voided_by else None


def _of_invoice(document: Document, chain: Chain) -> Notice | None:
    in_force = [entry.row for entry in chain.counting]
    others = [row for row in in_force if row.pk != document.pk]
    if document.is_in_force and not others:
        return None
    if not all(row.is_legible for row in in_force):
        return Notice(document, others)
    # Each document rounds its own VAT, so this is what they ask for together.
    invoices = (row.body.read() for row in in_force)
    payable = sum((each.totals.payable for each in invoices if isinstance(each, tsvd.Invoice)), Decimal(0))
    return Notice(document, others, chain.net_amount, None if payable == chain.net_amount else payable)
