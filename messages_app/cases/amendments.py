"""The envelope of a correction or a cancellation, made from the message that it amends."""

from collections.abc import Collection
from dataclasses import replace
from itertools import count

import tsvd
from messages_app.cases.history import History
from messages_app.charges import negated
from messages_app.models import Message
from messages_app.workbooks.layouts import CODE_LENGTH

# For "oprava" and "storno".
CORRECTION_MARK, CANCELLATION_MARK = "O", "S"


def suggested_number(target: Message, history: History, *, mark: str, taken: Collection[str] = ()) -> str:
    """``F1-O1``, ``F1-O2`` and so on: the first that the point does not have yet."""
    used = {*taken, *(entry.row.access_ref for entry in history.entries)}
    suffixes = (f"-{mark}{number}" for number in count(1))
    numbers = (target.access_ref[: CODE_LENGTH - len(suffix)] + suffix for suffix in suffixes)
    return next(number for number in numbers if number not in used)


def references_to(target: Message, history: History) -> tuple[tsvd.Reference, ...]:
    """The message's ID is added where its document number alone would fit another."""
    name = (target.transaction, target.access_ref)
    is_shared = sum((each.row.transaction, each.row.access_ref) == name for each in history.entries) > 1
    exact = (tsvd.Reference("ACW", target.document_number),) if is_shared else ()
    return (tsvd.Reference("IVO", target.access_ref), *exact)


def cancellation_of(target: Message, history: History, *, number: str) -> tsvd.Message:
    """Readings are repeated as they were; an invoice's lines and totals with the opposite sign."""
    message = replace(
        target.body.read(),
        transaction=target.kind.cancelled_by or "",
        access_ref=number,
        references=references_to(target, history),
    )
    if not isinstance(message, tsvd.Invoice):
        return message
    vat = tuple(replace(rate, base=-rate.base, tax=-rate.tax) for rate in message.totals.vat)
    net = -message.totals.net
    totals = tsvd.Totals(net=net, payable=net + sum(rate.tax for rate in vat), vat=vat)
    return replace(message, lines=tuple(map(negated, message.lines)), totals=totals, payment_terms=())
