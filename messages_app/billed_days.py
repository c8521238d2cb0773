"""Tells the registry which days of its points are billed, for the preview of a change of supplier."""

from collections.abc import Collection, Iterator
from datetime import date

import tsvd
from consumers.selectors.references import Invoice
from core.bulk import among
from messages_app.models import Message, Standing

_CODES = [
    code for code in tsvd.relayed_codes(content=tsvd.Content.INVOICE) if not tsvd.TRANSACTIONS[code].cancels
]


def invoices_in_force(eics: Collection[str], *, since: date) -> Iterator[Invoice]:
    """Yield the invoices in force for these OOM that cover ``since`` or later days, in order of time.

    The query is unscoped: the caller shows only those that its actor may know of.
    """
    rows = Message.unscoped.filter(
        point_eic__in=among(eics), transaction__in=_CODES, standing=Standing.IN_FORCE, end_date__gt=since
    )
    columns = ("point_eic", "sender", "recipient_eic", "start_date", "end_date", "transaction", "access_ref")
    for point, sender_id, recipient, start_date, end_date, code, number in rows.order_by(
        "start_date", "pk"
    ).values_list(*columns):
        yield Invoice(point, sender_id, recipient, tsvd.Period(start_date, end_date), f"{code} {number}")
