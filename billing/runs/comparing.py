"""Compares an invoice in force with the one that the run would make now, line by line."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import tsvd
from billing.runs.billed import Billed
from billing.runs.plans import Action
from messages_app import charges, digests
from messages_app.cases.documents import Document

CURRENCY = "EUR"


def dated(lines: Sequence[tsvd.InvoiceLine], period: tsvd.Period) -> list[tsvd.InvoiceLine]:
    """Return an invoice's lines each with its period, as ``charges`` compares them."""
    return [line if line.period else replace(line, period=period) for line in lines]


def is_untouched(billed: Billed, lines: tuple[tsvd.InvoiceLine, ...], *, sender: str) -> bool:
    """Return whether an invoice with no corrections has exactly these lines, without reading its XML."""
    stored = billed.invoice
    if billed.corrections:
        return False
    invoice = tsvd.Invoice(
        transaction=stored.transaction,
        reference="",
        access_ref=stored.access_ref,
        created_at=stored.created_at,
        sender=sender,
        recipient=stored.recipient_eic,
        point=stored.point_eic,
        period=stored.period,
        lines=lines,
        totals=tsvd.totals_of(lines),
        currency=CURRENCY,
    )
    return invoice.totals.net == stored.net_amount and digests.fingerprint(invoice) == stored.fingerprint


def lines_in_force(billed: Billed, contents: Mapping[Document, tsvd.Message]) -> tuple[tsvd.InvoiceLine, ...]:
    invoices = _invoices(billed, contents)
    if billed.is_whole:
        return charges.lines_in_force(invoices[0], invoices[1:])
    return charges.lines_in_force(replace(invoices[0], lines=()), invoices)


def action_for(
    billed: Billed, lines: Sequence[tsvd.InvoiceLine], contents: Mapping[Document, tsvd.Message]
) -> Action:
    """Return what it takes to make an invoice of the right supplier and period have these lines."""
    original = _invoices(billed, contents)[0]
    before, after = lines_in_force(billed, contents), dated(lines, billed.period)
    # A correction adds to the lines, so it cannot put right a total that does not follow from them.
    if original.currency != CURRENCY or charges.sums_of(before)[1] != billed.net:
        return Action.REISSUE
    changes = charges.correcting_lines(before, after)
    if not changes:
        return Action.NOTHING
    rates = {line.vat_rate for line in charges.priced_lines(original)}
    has_new_rate = any(line.vat_rate not in rates for line in changes)
    if has_new_rate or any(_differ_in_vat(old, new) for old in before for new in after):
        return Action.REISSUE
    return Action.CORRECT


def _invoices(billed: Billed, contents: Mapping[Document, tsvd.Message]) -> list[tsvd.Invoice]:
    return [message for each in billed.documents if isinstance(message := contents[each], tsvd.Invoice)]


def _differ_in_vat(old: tsvd.InvoiceLine, new: tsvd.InvoiceLine) -> bool:
    share_days = old.period is None or new.period is None or old.period.overlaps(new.period)
    return (
        (old.item, old.sub_item) == (new.item, new.sub_item) and share_days and old.vat_rate != new.vat_rate
    )
