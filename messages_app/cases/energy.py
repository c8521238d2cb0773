"""Works out the energy of an invoice's corrections, so that a document's messages can be added up.

A correction that bills the same energy under one more item adds money but no energy. So its energy is not
that of its own lines: it is what it changes in the energy of the invoice as corrected before.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

import tsvd
from messages_app import digests
from messages_app.cases.documents import Document
from messages_app.models import Message

Contents = Mapping[Document, tsvd.Message]


def corrected_invoices(documents: Iterable[Document]) -> list[list[Document]]:
    """Return each invoice that has corrections, followed by them. ``documents`` are linked."""
    corrections = defaultdict(list)
    for document in sorted(documents):
        if document.is_difference and document.root is not document:
            corrections[document.root].append(document)
    return [[root, *others] for root, others in corrections.items()]


def billed_lines(documents: Iterable[Document], contents: Contents) -> list[tsvd.InvoiceLine]:
    invoices = (contents[document] for document in documents)
    return [
        line for each in invoices if isinstance(each, tsvd.Invoice) for line in tsvd.billed_lines(each.lines)
    ]


def settle(documents: Sequence[Document], contents: Contents) -> None:
    """Set the energy of the corrections among linked documents, and of their cancellations.

    ``contents`` has the messages of ``corrected_invoices(documents)``.
    """
    for document in documents:
        document.energy_kwh, document.stated_kwh = document.own_kwh, None
    for chain in corrected_invoices(documents):
        for index, correction in enumerate(chain[1:], 1):
            before = [each for each in chain[:index] if _builds_on(correction, each)]
            _restate(correction, _kwh([*before, correction], contents) - _kwh(before, contents))
    for document in documents:
        target = document.parent if document.kind.cancels else None
        if target and target.stated_kwh is not None and document.own_kwh == -target.stated_kwh:
            _restate(document, -(target.energy_kwh or Decimal(0)))


def _builds_on(correction: Document, earlier: Document) -> bool:
    """Return whether the correction's energy is worked out on top of ``earlier``.

    One in force builds on what is in force; a cancelled one, on what was when it was issued.
    """
    if earlier.voided_by is None:
        return True
    return not correction.is_in_force and correction < earlier.voided_by


def _kwh(documents: Iterable[Document], contents: Contents) -> Decimal:
    return digests.billed_kwh(billed_lines(documents, contents)) or Decimal(0)


def _restate(document: Document, kwh: Decimal) -> None:
    if document.energy_kwh not in (None, kwh) and Message.can_hold(energy_kwh=kwh):
        document.energy_kwh, document.stated_kwh = kwh, document.energy_kwh
