"""The rules that Peppol BIS Billing 3.0 adds to EN 16931, as far as they touch what the portal writes."""

from decimal import Decimal

from lxml import etree

_SPECIFICATION = "urn:cen.eu:en16931:2017#compliant#urn:fdc:peppol.eu:2017:poacc:billing:3.0"
_BILLING = "urn:fdc:peppol.eu:2017:poacc:billing:01:1.0"

# Each finds something in a document that breaks the rule.
_BREACHES = {
    "R001": "not(ProfileID)",
    "R002": "Note[2]",
    "R003": "not(BuyerReference)",
    "R004": f"not(CustomizationID = '{_SPECIFICATION}')",
    "R007": f"ProfileID != '{_BILLING}'",
    "R008": "//*[not(*)][normalize-space() = '']",
    "R010": "not(AccountingCustomerParty/Party/EndpointID)",
    "R020": "not(AccountingSupplierParty/Party/EndpointID)",
    "R043": "//ChargeIndicator[. != 'true' and . != 'false']",
    "R051": "//*[contains(name(), 'Amount')][not(@currencyID = /*/DocumentCurrencyCode)]",
    "R053": "count(TaxTotal[TaxSubtotal]) != 1",
    "R054": "TaxTotal[not(TaxSubtotal)]",
    "F001": "//*[contains(name(), 'Date')][translate(., '123456789', '000000000') != '0000-00-00']",
    "P0105": "//TaxCategory[TaxExemptionReasonCode = 'VATEX-EU-O'][ID != 'O']",
}


def plain(xml):
    """The document without its namespaces, for short paths."""
    root = etree.fromstring(xml)
    for element in root.iter():
        element.tag = etree.QName(element).localname
    return root


def broken_rules(xml):
    root = plain(xml)
    broken = [rule for rule, breach in _BREACHES.items() if root.xpath(breach)]
    return broken + ["R120" for line in root.xpath("InvoiceLine | CreditNoteLine") if not _adds_up(line)]


def _adds_up(line):
    def total(path):
        return sum(Decimal(element.text) for element in line.xpath(path))

    expected = total("InvoicedQuantity | CreditedQuantity") * total("Price/PriceAmount")
    expected += total("AllowanceCharge[ChargeIndicator = 'true']/Amount")
    expected -= total("AllowanceCharge[ChargeIndicator = 'false']/Amount")
    return abs(total("LineExtensionAmount") - expected) <= Decimal("0.02")
