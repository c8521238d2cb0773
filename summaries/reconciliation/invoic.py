"""Reads an operator's summary invoice as a ``OperatorList``."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice

import tsvd
from spreadsheets.importers import Upload, inspected, no_progress
from summaries.invoice import CURRENCY, NO_MONEY
from summaries.reconciliation import causes
from summaries.reconciliation.listing import Item, Listed, OperatorList
from tsvd.arithmetic import to_cents
from tsvd.messages.invoice import billed_lines

# The guide gives both qualifiers for the number of a summed-up invoice.
_DOCUMENT_QUALIFIERS = ("IV", "CT")


def read_invoic(upload: Upload, *, supplier_eic: str) -> tuple[OperatorList, list[tsvd.Finding]]:
    """Return the listing and the warnings. Raises ``InvalidInputError`` if it is not the supplier's 980."""
    files = list(islice(inspected(upload, no_progress), 2))
    if len(files) != 1:
        raise tsvd.InvalidInputError(causes.ONE_AT_A_TIME.error(tsvd.Place(file=upload.name)))
    [(name, _xml, message, findings)] = files
    place, code = tsvd.Place(file=name), tsvd.Code.SUMMARY_INVOICE
    if message is None:
        raise tsvd.InvalidInputError(*findings)
    if not isinstance(message, tsvd.Invoice) or message.transaction != code:
        raise tsvd.InvalidInputError(causes.NOT_A_SUMMARY.error(place, value=message.transaction, code=code))
    if message.recipient != supplier_eic:
        fault = causes.OTHER_SUPPLIER.error(place, value=message.recipient, own=supplier_eic)
        raise tsvd.InvalidInputError(fault)
    if message.currency != CURRENCY:
        raise tsvd.InvalidInputError(causes.OTHER_CURRENCY.error(place, value=message.currency))
    return _listing(message), findings


def _listing(invoice: tsvd.Invoice) -> OperatorList:
    billed = billed_lines(invoice.lines)
    priced = {number for line in billed for number in _numbers(line)}
    is_by_document = all(len(_numbers(line)) == 1 for line in billed) and all(
        priced.issuperset(_numbers(line)) for line in invoice.lines
    )
    items: defaultdict[Item, Decimal] = defaultdict(lambda: NO_MONEY)
    for line in billed:
        items[line.item, line.sub_item or ""] += _amount(line)
    return OperatorList(
        rows=list(_rows(invoice, with_amounts=is_by_document)),
        total=to_cents(invoice.totals.net),
        items=None if is_by_document else dict(items),
        number=invoice.access_ref,
        operator_eic=invoice.sender,
        period=invoice.period,
        made_on=invoice.created_at.astimezone(tsvd.MARKET_ZONE).date(),
    )


def _rows(invoice: tsvd.Invoice, *, with_amounts: bool) -> Iterator[Listed]:
    billed = set(map(id, billed_lines(invoice.lines)))
    for position, line in enumerate(invoice.lines, start=1):
        if with_amounts and id(line) not in billed:
            continue
        numbers = _numbers(line)
        point = line.points[0] if len(line.points) == 1 else invoice.point
        # The days of a line that sums up several documents are not those of each.
        period = line.period if len(numbers) == 1 else None
        for number in numbers:
            yield Listed(number, _amount(line) if with_amounts else None, point, period, position=position)


def _numbers(line: tsvd.InvoiceLine) -> list[str]:
    return [each.value for each in line.references if each.qualifier in _DOCUMENT_QUALIFIERS]


def _amount(line: tsvd.InvoiceLine) -> Decimal:
    return to_cents(line.amount or NO_MONEY)
