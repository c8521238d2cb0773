"""Writes a summary invoice as an INVOIC 980."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

import tsvd
from core.batches import batched
from summaries.invoice import SummaryInvoice, SummaryLine
from tsvd.grammar.fields import CONTROL_CHARACTER
from tsvd.grammar.invoic import INVOIC

# The item of the technical lines that name the documents. The guide allows a line only ten references.
DOCUMENTS = "DOKLADY"
_REFERENCES_PER_LINE = INVOIC.children["LIN"].segment.children["RFF"].most


def write(invoice: SummaryInvoice, *, reference: str, created_at: datetime) -> bytes:
    message = tsvd.Invoice(
        transaction=tsvd.Code.SUMMARY_INVOICE,
        reference=reference,
        access_ref=invoice.number,
        created_at=created_at.replace(second=0, microsecond=0),
        sender=invoice.operator.eic,
        recipient=invoice.supplier.eic,
        point="",
        period=invoice.period,
        references=(tsvd.Reference("VS", invoice.variable_symbol),),
        payment_terms=(
            tsvd.PaymentTerm("DV", invoice.issue_date),
            tsvd.PaymentTerm("DD", invoice.supply_date),
            tsvd.PaymentTerm("DS", invoice.due_date),
        ),
        currency=invoice.currency,
        lines=(),
        totals=tsvd.Totals(
            net=invoice.net, vat=invoice.vat, advances=invoice.advances, payable=invoice.payable
        ),
    )
    charges = (each for line in invoice.lines for each in _writable_charges(line, message))
    return tsvd.write(replace(message, lines=(*charges, *_references(invoice))))


def _writable_charges(line: SummaryLine, message: tsvd.Invoice) -> tuple[tsvd.InvoiceLine, ...]:
    """Return the line as exactly as the format's fields allow.

    A sum of quantities can outgrow its field, and so can a lump sum that stands as a price.
    """
    for attempt in (line, replace(line, quantity=line.quantity.to_integral_value())):
        charges = _charges(attempt)
        try:
            tsvd.write(replace(message, lines=charges))
        except tsvd.InvalidInputError:
            continue
        return charges
    return (_amount_alone(line, line.amount),)


def _charges(line: SummaryLine) -> tuple[tsvd.InvoiceLine, ...]:
    """Return a line whose amount is quantity times price, as the guide demands, and one for any rounding."""
    priced = replace(
        _amount_alone(line, tsvd.line_amount(line.quantity, line.price)),
        quantity=line.quantity,
        unit=line.unit,
        price=line.price,
    )
    return (priced, _amount_alone(line, line.rounding)) if line.rounding else (priced,)


def _amount_alone(line: SummaryLine, amount: Decimal) -> tsvd.InvoiceLine:
    return tsvd.InvoiceLine(
        item=line.item,
        sub_item=line.sub_item,
        quantity=None,
        unit=None,
        amount=amount,
        vat_rate=line.vat_rate,
    )


def _references(invoice: SummaryInvoice) -> Iterator[tsvd.InvoiceLine]:
    for batch in batched(invoice.documents, _REFERENCES_PER_LINE):
        references = tuple(tsvd.Reference("IV", _writable(document.number)) for document in batch)
        yield tsvd.InvoiceLine(item=DOCUMENTS, quantity=None, unit=None, references=references)


def _writable(number: str) -> str:
    """Put a question mark for each control character. A message is relayed even with one in its number."""
    return CONTROL_CHARACTER.sub("?", number)
