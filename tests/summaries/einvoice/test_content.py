"""What an e-invoice says, and what it cannot do without."""

from dataclasses import replace

import pytest

import tsvd
from summaries import einvoice
from summaries.invoice import InvoiceParty
from tests.summaries.einvoice.peppol import plain
from tests.summaries.einvoice.samples import OPERATOR, SAMPLES, SUPPLIER, line, summary

LINES = "InvoiceLine | CreditNoteLine"


def written(name):
    return plain(einvoice.write(SAMPLES[name]))


def texts(root, path):
    """The values within each element found, in their order."""
    return ["|".join(filter(None, map(str.strip, each.itertext()))) for each in root.xpath(path)]


def missing(invoice):
    return [
        each.text.en.removesuffix(", which the e-invoice needs.")
        for each in einvoice.missing_details(invoice)
    ]


def test_the_head_has_the_number_the_dates_and_the_buyers_eic():
    root = written("invoice")
    assert texts(root, "ID | IssueDate | DueDate | InvoiceTypeCode | TaxPointDate") == [
        *("S-2026/03", "2026-04-07", "2026-04-21", "380", "2026-03-31")
    ]
    assert texts(root, "BuyerReference | InvoicePeriod") == [SUPPLIER.eic, "2026-03-01|2026-03-31"]


def test_the_operator_sells_and_the_supplier_buys_each_under_its_tax_number():
    root = written("invoice")
    assert root.xpath("*/Party/EndpointID/@schemeID") == ["0245", "0245"]
    assert texts(root, "AccountingSupplierParty/Party/*") == [
        *("2020123457", OPERATOR.eic, "Vzorová 1|Žilina|01001|SK", "SK2020123457|VAT", "2020123457|TAX"),
        "Distribúcia & syn, a.s.|00123455|Ukážkový register, vložka 1/L",
    ]
    assert texts(root, "AccountingCustomerParty/Party/*") == [
        *("9990000009", SUPPLIER.eic, "Skúšobná 2|Košice|04001|SK", "SK9990000009|VAT"),
        "Dodávateľ, s.r.o.|99000008",
    ]


@pytest.mark.parametrize(
    ("name", "kind", "totals"),
    [
        # 100.07 at 23 % bears 23.02, and 13.45 at 19 % bears 2.56.
        ("invoice", "Invoice", "113.52|113.52|139.10|139.10"),
        ("advances", "Invoice", "113.52|113.52|139.10|100.00|39.10"),
        ("advances above the total", "Invoice", "100.00|100.00|123.00|200.00|-77.00"),
        # 100.07 and 23.02 are given back, less 10.00 and 1.90. So are any advances.
        ("credit note", "CreditNote", "90.07|90.07|111.19|111.19"),
        ("credit note with advances", "CreditNote", "90.07|90.07|111.19|-50.00|161.19"),
        ("nothing to pay", "Invoice", "0.00|0.00|0.00|0.00"),
    ],
)
def test_the_totals_run_from_the_lines_to_what_is_owed(name, kind, totals):
    root = written(name)
    assert (root.tag, texts(root, "LegalMonetaryTotal")) == (kind, [totals])


@pytest.mark.parametrize(
    ("name", "means"),
    [
        ("invoice", f"30|0020260301|{OPERATOR.iban}|DEMOSKBX"),
        ("advances above the total", f"30|0020260301|{SUPPLIER.iban}"),
        ("credit note", f"30|2026-04-21|0020260301|{SUPPLIER.iban}"),
        ("fewest details", "1|2026-04-21|0020260301"),
    ],
)
def test_the_account_is_that_of_the_party_to_which_money_is_owed(name, means):
    assert texts(written(name), "PaymentMeans") == [means]


def test_each_rate_has_its_category_and_a_payers_untaxed_lines_are_exempt():
    root = written("taxed and untaxed")
    assert texts(root, "TaxTotal/*") == [
        *("25.58", "5.00|0.00|Z|0|VAT", "13.45|2.56|S|19|VAT", "100.07|23.02|S|23|VAT"),
        "10.00|0.00|E|0|Položka fakturovaná bez DPH|VAT",
    ]
    assert texts(root, "//ClassifiedTaxCategory/ID") == ["S", "S", "E", "Z"]


def test_a_seller_that_is_no_vat_payer_states_no_rate_and_nobodys_vat_number():
    root = written("no VAT payer")
    assert texts(root, "//TaxSubtotal") == ["15.00|0.00|O|VATEX-EU-O|Predávajúci nie je platiteľom DPH|VAT"]
    assert texts(root, "//PartyTaxScheme") == ["2020123457|TAX"]


@pytest.mark.parametrize(
    ("name", "figures"),
    [
        # The quantity, the amount, whether the rounding is a charge, the rounding, and the price.
        ("invoice", ["1000 100.07 true 0.07 0.1", "3 13.45 false 0.05 4.5"]),
        ("credit note", ["1000 100.07 true 0.07 0.1", "-2 -10.00 5"]),
        ("negative prices", ["-10 -5.00 0.5", "4 8.00 2", "0 1.50 true 1.50 3"]),
        ("eight decimals", ["123456789.123456 14.81 0.00000012", "1000 10000.00 10"]),
    ],
)
def test_a_line_keeps_its_amount_with_a_price_that_is_never_negative(name, figures):
    path = ".//*[contains(name(), 'Quantity') or contains(name(), 'Amount') or name() = 'ChargeIndicator']"
    assert [" ".join(texts(each, path)) for each in written(name).xpath(LINES)] == figures


def test_the_markets_own_units_get_their_international_codes():
    codes = dict(zip(tsvd.units.UNITS, written("every unit").xpath("//@unitCode"), strict=True))
    assert {unit: code for unit, code in codes.items() if unit != code} == {
        "KW": "KWT",
        "Z02": "KWT",
        "Z01": "MAW",
        "Z03": "MAR",
        "Z04": "MAR",
        "A": "AMP",
        "%": "P1",
        "NUM": "H87",
        "ZZ": "C62",
        "KNU": "MIL",
    }


def test_an_item_has_its_slovak_name_or_else_its_code():
    assert texts(written("invoice"), "//Item")[1] == "Distribúcia|D1|S|19|VAT|Doplnkový kód|A"
    for name in ("fewest details", "odd texts"):
        assert texts(written(name), "//Item/Name | //AdditionalItemProperty") == ["D1"]


def test_a_name_stays_text_and_loses_only_what_xml_cannot_carry():
    assert texts(written("odd texts"), "AccountingCustomerParty//RegistrationName") == ["<b>A B</b>"]


def test_the_error_names_each_missing_detail_and_its_party():
    invoice = summary(
        operator=InvoiceParty(eic=OPERATOR.eic, name="PDS"), supplier=replace(SUPPLIER, tax_number="")
    )
    details = ["the street and number", "the town", "the postcode", "a valid code of the country"]
    details += ["the IČO", "the DIČ", "the IČ DPH", "the IBAN"]
    assert missing(invoice) == [
        *(f"The billing details of PDS lack {detail}" for detail in details),
        "The billing details of Dodávateľ, s.r.o. lack the DIČ",
    ]
    with pytest.raises(tsvd.InvalidInputError) as refusal:
        einvoice.write(invoice)
    assert list(refusal.value.findings) == einvoice.missing_details(invoice)


def test_a_company_that_bills_itself_hears_of_a_detail_once():
    both = replace(OPERATOR, name="MDS", country="UK")
    assert missing(summary(operator=both, supplier=both)) == [
        "The billing details of MDS lack a valid code of the country"
    ]


def test_a_negative_vat_rate_is_refused():
    assert missing(summary(line("1", "1", "1.00", "-23"))) == [
        "An e-invoice cannot state a VAT rate of -23 %."
    ]
