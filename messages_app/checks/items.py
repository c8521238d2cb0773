"""Checks that an invoice's item codes are in the sender's code list."""

from collections.abc import Sequence
from functools import cache

import tsvd
from code_lists.selectors import code_book
from messages_app.submissions import Verdict

UNKNOWN_ITEM = tsvd.Cause(
    "unknown-item",
    "100",
    en="The item {item} is not in the operator's code list for {period}. Check the code.",
    sk="Položka {item} nie je v číselníku prevádzkovateľa pre obdobie {period}. Skontrolujte kód.",
)


def check_items(verdicts: Sequence[Verdict], *, sender: str) -> None:
    """Warn of each item that the sender's code list lacks, if the sender has a list.

    Cancellations are skipped, since they only repeat their original's codes.
    """
    invoices = [
        (verdict, verdict.message)
        for verdict in verdicts
        if isinstance(verdict.message, tsvd.Invoice) and not verdict.document.kind.cancels
    ]
    if not invoices or (book := code_book(sender)) is None or not book.is_complete:
        return
    is_listed = cache(book.has)
    for verdict, invoice in invoices:
        seen = set()
        for index, line in enumerate(invoice.lines):
            code = (line.item, line.sub_item, line.period or invoice.period)
            if not is_listed(*code) and code not in seen:
                item = f"{line.item} {line.sub_item or ''}".strip()
                verdict.warn(UNKNOWN_ITEM, "item", index, item=item, period=code[2])
                seen.add(code)
