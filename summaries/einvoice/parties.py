"""The e-invoice's seller, buyer and account."""

from summaries.einvoice import vat
from summaries.einvoice.elements import Element, field, group
from summaries.invoice import InvoiceParty, SummaryInvoice

_SLOVAK_TAX_NUMBER = "0245"
# Means of payment, from UN/CEFACT's list 4461.
_CREDIT_TRANSFER, _NOT_DEFINED = "30", "1"


def seller(invoice: SummaryInvoice) -> Element | None:
    operator = invoice.operator
    numbers = [_tax_number(operator.vat_number, "VAT"), _tax_number(operator.tax_number, "TAX")]
    return group("AccountingSupplierParty", _party(operator, numbers, register_entry=operator.register_entry))


def buyer(invoice: SummaryInvoice) -> Element | None:
    # An invoice that is not subject to VAT may not state even the buyer's VAT number.
    vat_number = invoice.supplier.vat_number if vat.is_from_vat_payer(invoice) else ""
    return group("AccountingCustomerParty", _party(invoice.supplier, [_tax_number(vat_number, "VAT")]))


def payment_means(invoice: SummaryInvoice) -> Element | None:
    """Return how to pay, with the account of the party to which money is owed."""
    payee = invoice.payee
    account = group(
        "PayeeFinancialAccount",
        field("ID", payee.iban),
        group("FinancialInstitutionBranch", field("ID", payee.bic)),
    )
    return group(
        "PaymentMeans",
        field("PaymentMeansCode", _CREDIT_TRANSFER if payee.iban else _NOT_DEFINED),
        # A credit note has no due date in its head.
        field("PaymentDueDate", invoice.due_date if invoice.is_credit_note else None),
        field("PaymentID", invoice.variable_symbol),
        account if payee.iban else None,
    )


def _party(
    party: InvoiceParty, tax_numbers: list[Element | None], *, register_entry: str = ""
) -> Element | None:
    return group(
        "Party",
        field("EndpointID", party.tax_number, schemeID=_SLOVAK_TAX_NUMBER),
        group("PartyIdentification", field("ID", party.eic)),
        group(
            "PostalAddress",
            field("StreetName", party.street),
            field("CityName", party.city),
            field("PostalZone", party.zip_code),
            group("Country", field("IdentificationCode", party.country)),
        ),
        *tax_numbers,
        group(
            "PartyLegalEntity",
            field("RegistrationName", party.name),
            field("CompanyID", party.company_number),
            field("CompanyLegalForm", register_entry),
        ),
    )


def _tax_number(number: str, scheme: str) -> Element | None:
    return group("PartyTaxScheme", field("CompanyID", number), vat.scheme(scheme)) if number else None
