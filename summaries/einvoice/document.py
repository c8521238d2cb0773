"""Writes the e-invoice: its head and its totals, around its parties, VAT and lines."""

from summaries.einvoice import parties, vat
from summaries.einvoice.details import missing_details
from summaries.einvoice.elements import Element, document, field, group, money
from summaries.einvoice.lines import lines
from summaries.invoice import SummaryInvoice
from tsvd import InvalidInputError
from tsvd.arithmetic import exact

_SPECIFICATION = "urn:cen.eu:en16931:2017#compliant#urn:fdc:peppol.eu:2017:poacc:billing:3.0"
_PROCESS = "urn:fdc:peppol.eu:2017:poacc:billing:01:1.0"
# Types of document, from UN/CEFACT's list 1001.
_COMMERCIAL_INVOICE, _CREDIT_NOTE = "380", "381"


def write(invoice: SummaryInvoice) -> bytes:
    """Return the summary as a UBL invoice or, if its total is negative, as a credit note.

    Raises ``tsvd.InvalidInputError`` with the errors of ``missing_details``.
    """
    if missing := missing_details(invoice):
        raise InvalidInputError(*missing)
    # A credit note states what is given back, so each amount and quantity in it has the other sign.
    sign = -1 if invoice.is_credit_note else 1
    with exact():
        return document(
            "CreditNote" if invoice.is_credit_note else "Invoice",
            field("CustomizationID", _SPECIFICATION),
            field("ProfileID", _PROCESS),
            field("ID", invoice.number),
            field("IssueDate", invoice.issue_date),
            *_type_and_dates(invoice),
            field("DocumentCurrencyCode", invoice.currency),
            field("BuyerReference", invoice.supplier.eic),
            group(
                "InvoicePeriod",
                field("StartDate", invoice.period.start_date),
                field("EndDate", invoice.period.last_date),
            ),
            parties.seller(invoice),
            parties.buyer(invoice),
            parties.payment_means(invoice),
            vat.tax_total(invoice, sign),
            _totals(invoice, sign),
            *lines(invoice, sign),
        )


def _type_and_dates(invoice: SummaryInvoice) -> list[Element | None]:
    """Return the part of the head that the two schemas order differently."""
    note = field("Note", f"Súhrnná faktúra. Počet zahrnutých dokladov: {invoice.document_count}.")
    tax_point = field("TaxPointDate", invoice.supply_date)
    if invoice.is_credit_note:
        return [tax_point, field("CreditNoteTypeCode", _CREDIT_NOTE), note]
    return [
        field("DueDate", invoice.due_date),
        field("InvoiceTypeCode", _COMMERCIAL_INVOICE),
        note,
        tax_point,
    ]


def _totals(invoice: SummaryInvoice, sign: int) -> Element | None:
    return group(
        "LegalMonetaryTotal",
        money("LineExtensionAmount", sign * invoice.net),
        money("TaxExclusiveAmount", sign * invoice.net),
        money("TaxInclusiveAmount", sign * invoice.gross),
        money("PrepaidAmount", sign * invoice.advances) if invoice.advances else None,
        money("PayableAmount", sign * invoice.payable),
    )
