"""Says when an OOM's latest messages are enough, so that years of history do not slow a new month."""

from collections.abc import Sequence
from datetime import date

import tsvd
from messages_app.cases.documents import Document
from verification.rules import InvoiceInForce

AMENDMENTS = tsvd.codes_where(lambda kind: kind.amends)


def horizon_of(since: date) -> date:
    """Return the first day of the month before. The messages that reach past it are the recent ones."""
    return date.fromordinal(max(since.replace(day=1).toordinal() - 1, 1)).replace(day=1)


def is_enough(documents: Sequence[Document], *, since: date) -> bool:
    """Return whether a change from ``since`` on can be judged by these documents alone.

    They are the OOM's recent ones and all its amendments. If they are enough, the change bears on nothing
    that ends earlier, and nothing older bears on what it changes.
    """
    horizon = horizon_of(since)
    recent = [each for each in documents if each.end_date > horizon]
    if any(each.transaction in AMENDMENTS or each.start_date < since < each.end_date for each in recent):
        return False
    named = {
        name
        for each in documents
        if each.end_date <= horizon
        for name in (each.original_ref or each.access_ref, each.original_id)
        if name
    }
    if any(named & {each.access_ref, each.document_number, each.original_ref} for each in recent):
        return False
    invoices = [
        each for each in recent if each.kind.is_regular_invoice and InvoiceInForce(each).can_be_judged
    ]
    before = [each for each in invoices if each.end_date <= since]
    if len(before) == len(invoices):
        return True
    # The previous invoice is needed with all its readings.
    last_end = max((each.end_date for each in before), default=None)
    return bool(before) and all(each.start_date >= horizon for each in before if each.end_date == last_end)
