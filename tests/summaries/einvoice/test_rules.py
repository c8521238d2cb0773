"""E-invoices pass the UBL schemas, EN 16931's rules and Peppol's, and broken ones fail each."""

import re

import pytest

from summaries import einvoice
from tests.summaries.einvoice import peppol
from tests.summaries.einvoice.samples import SAMPLES

KINDS = ["invoice", "credit note", "advances"]


def damaged(name, pattern, replacement):
    xml, count = re.subn(pattern, replacement, einvoice.write(SAMPLES[name]).decode(), flags=re.DOTALL)
    assert count
    return xml.encode()


@pytest.mark.parametrize("name", SAMPLES)
def test_it_passes_the_schema_and_en_16931(official_faults, name):
    assert official_faults(einvoice.write(SAMPLES[name])) == []


@pytest.mark.parametrize("name", KINDS)
def test_an_element_out_of_place_fails_the_schema(official_faults, name):
    [fault] = official_faults(damaged(name, r"(<cbc:IssueDate>.*?Date>)(.*?</cbc:BuyerReference>)", r"\2\1"))
    assert "This element is not expected" in fault


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize(
    ("pattern", "replacement", "rule"),
    [
        ('(PayableAmount currencyID="EUR">)', r"\g<1>1", "BR-CO-16"),
        ('unitCode="KWH"', 'unitCode="Z02x"', "BR-CL-23"),
        ('(PriceAmount currencyID="EUR">)', r"\1-", "BR-27"),
    ],
)
def test_a_wrong_value_fails_en_16931(official_faults, name, pattern, replacement, rule):
    assert official_faults(damaged(name, pattern, replacement)) == [rule]


@pytest.mark.parametrize("name", SAMPLES)
def test_it_keeps_peppols_own_rules(name):
    assert peppol.broken_rules(einvoice.write(SAMPLES[name])) == []


@pytest.mark.parametrize(
    ("pattern", "replacement", "rules"),
    [
        ("<cbc:ProfileID>.*ProfileID>", "", {"R001"}),
        ("(<cbc:Note>.*Note>)", r"\1\1", {"R002"}),
        ("<cbc:BuyerReference>.*BuyerReference>", "", {"R003"}),
        ("#compliant#[^<]*", "", {"R004"}),
        ("billing:01", "billing", {"R007"}),
        ("Žilina", " ", {"R008"}),
        ("<cbc:EndpointID.*?EndpointID>", "", {"R010", "R020"}),
        (">true<", ">1<", {"R043", "R120"}),
        ('PriceAmount currencyID="EUR"', 'PriceAmount currencyID="CZK"', {"R051"}),
        ("<cac:TaxSubtotal>.*TaxSubtotal>", "", {"R053", "R054"}),
        ("2026-04-07", "2026-04-07Z", {"F001"}),
        (
            "Reason>Položka[^<]*</cbc:TaxExemptionReason",
            "ReasonCode>VATEX-EU-O</cbc:TaxExemptionReasonCode",
            {"P0105"},
        ),
        ("<cac:AllowanceCharge>.*?</cac:AllowanceCharge>", "", {"R120"}),
    ],
)
def test_a_breach_of_each_of_peppols_rules_is_noticed(pattern, replacement, rules):
    assert set(peppol.broken_rules(damaged("taxed and untaxed", pattern, replacement))) == rules
