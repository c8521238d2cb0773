"""Finds what an e-invoice needs and a summary lacks."""

from collections.abc import Iterator

from participants.countries import is_country
from summaries.einvoice.elements import one_line
from summaries.invoice import InvoiceParty, SummaryInvoice
from tsvd import Cause, Finding, Text

DETAIL_MISSING = Cause(
    "einvoice-detail-missing",
    "100",
    en="The billing details of {party} lack {detail}, which the e-invoice needs.",
    sk="Vo fakturačných údajoch účastníka {party} chýba pre e-faktúru {detail}.",
)
NEGATIVE_RATE = Cause(
    "einvoice-negative-vat-rate",
    "100",
    en="An e-invoice cannot state a VAT rate of {rate} %.",
    sk="E-faktúra nemôže uvádzať sadzbu DPH {rate} %.",
)

_NAMES = {
    "street": Text(en="the street and number", sk="ulica a číslo"),
    "city": Text(en="the town", sk="obec"),
    "zip_code": Text(en="the postcode", sk="PSČ"),
    "country": Text(en="a valid code of the country", sk="platný kód štátu"),
    "company_number": Text(en="the IČO", sk="IČO"),
    "tax_number": Text(en="the DIČ", sk="DIČ"),
    "vat_number": Text(en="the IČ DPH", sk="IČ DPH"),
    "iban": Text(en="the IBAN", sk="IBAN"),
}


def missing_details(invoice: SummaryInvoice) -> list[Finding]:
    """Return an error for each billing detail that a party lacks, and for each VAT rate below zero.

    With none, the e-invoice can be written.
    """
    operator, supplier = invoice.operator, invoice.supplier
    missing = [(operator, name) for name in _missing_of(operator)]
    if any(each.rate for each in invoice.vat) and not operator.vat_number:
        missing.append((operator, "vat_number"))
    if invoice.payable > 0 and not operator.iban:
        missing.append((operator, "iban"))
    missing += [(supplier, name) for name in _missing_of(supplier)]
    errors = [DETAIL_MISSING.error(party=party.name, detail=_NAMES[name]) for party, name in missing]
    errors += [NEGATIVE_RATE.error(rate=each.rate) for each in invoice.vat if each.rate < 0]
    # A company that is both operator and supplier bills itself, and would hear of each detail twice.
    return list(dict.fromkeys(errors))


def _missing_of(party: InvoiceParty) -> Iterator[str]:
    yield from (name for name in ("street", "city", "zip_code") if not one_line(getattr(party, name)))
    if not is_country(party.country):
        yield "country"
    # A foreign company may have a DIČ without an IČO.
    if not party.company_number and party.country in ("SK", ""):
        yield "company_number"
    if not party.tax_number:
        yield "tax_number"
