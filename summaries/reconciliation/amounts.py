"""The amounts that only the documents' XML gives: those with VAT, and those of each item."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import islice

from spreadsheets.importers import Progress, no_progress
from summaries.invoice import NO_MONEY
from summaries.issuing.lines import LineSums
from summaries.reconciliation.listing import Item, Listed, loosely
from summaries.reconciliation.received import Received, with_invoices
from tsvd.arithmetic import sum_of_money, to_cents

_SAMPLED_DOCUMENTS = 100


def with_vat(documents: Sequence[Received], progress: Progress) -> Iterator[tuple[Received, Decimal]]:
    """Yield each document with what it adds to the balance with VAT, by the totals that it states."""
    for document, moved in with_invoices(documents, progress):
        amounts = (move.sign * each.totals.gross for move, each in moved)
        yield document, sum_of_money(map(to_cents, amounts))


def seem_to_include_vat(rows: Sequence[Listed], documents: Sequence[Received]) -> bool:
    """Return whether more of the first listed documents agree with VAT than without it."""
    listed: defaultdict[str, list[Decimal]] = defaultdict(list)
    for row in rows:
        listed[loosely(row.number)].append(row.amount or NO_MONEY)
    sample = list(islice((each for each in documents if loosely(each.number) in listed), _SAMPLED_DOCUMENTS))
    lead = 0
    for document, gross in with_vat(sample, no_progress):
        amounts = listed[loosely(document.number)]
        stated = {*amounts, sum_of_money(amounts)}
        lead += (gross in stated) - (document.amount in stated)
    return lead > 0


def by_item(documents: Sequence[Received], progress: Progress) -> dict[Item, Decimal]:
    """Return the documents' amounts without VAT, added up as a summary invoice adds them up."""
    sums = LineSums()
    for _document, moved in with_invoices(documents, progress):
        for move, invoice in moved:
            sums.add(invoice, net_amount=move.net_amount, sign=move.sign)
    items: defaultdict[Item, Decimal] = defaultdict(lambda: NO_MONEY)
    for line in sums.lines(None):
        items[line.item, line.sub_item or ""] += line.amount
    return dict(items)
