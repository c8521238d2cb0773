"""Billing details that were missing when a summary was issued can be added later."""

from dataclasses import replace

import pytest
from django.core.management import call_command
from lxml import etree

from participants.models import AuditEntry, BillingDetails
from portal.demo import billing_details
from portal.demo.parties import PDS, SUPPLIER_A, actor
from summaries.issuing.billing_details import add_missing
from summaries.models import Summary
from tests.market import downloaded, html, text_of
from tests.summaries.issuing import document, issue, relay

BUTTON = "//*[@id='missing-details']//form/@action"


def details_of(eic):
    return BillingDetails.unscoped.filter(participant__eic=eic)


def as_stored():
    return replace(Summary.unscoped.get().invoice, documents=())


@pytest.fixture
def summary(market):
    billing_details.create()
    details_of(SUPPLIER_A).update(tax_number="")
    details_of(PDS).update(bic="")
    relay(document("910", "F1", 100))
    return issue("S1")


def test_the_operator_adds_what_was_missing_and_nothing_that_was_stated_changes(summary, pds, dod):
    url, issued = summary.get_absolute_url(), as_stored()
    assert html(pds.get(url)).xpath(BUTTON) == []
    details_of(SUPPLIER_A).update(tax_number="2020123457", street="Nová 1")
    details_of(PDS).update(iban="SK3112000000198742637541", bic="BREXSKBX")

    assert html(dod.get(url)).xpath(BUTTON) == []
    [action] = html(pds.get(url)).xpath(BUTTON)
    assert "the e-invoice is ready" in text_of(pds.post(action, follow=True))

    assert as_stored() == replace(issued, supplier=replace(issued.supplier, tax_number="2020123457"))
    e_invoice = etree.fromstring(downloaded(dod.get(f"{url}ubl.xml")))
    assert e_invoice.findtext(".//{*}AccountingCustomerParty//{*}EndpointID") == "2020123457"
    assert AuditEntry.objects.filter(subject__contains="billing details added").count() == 1


def test_details_are_added_only_when_they_suffice_and_only_once(summary):
    issued = as_stored()
    details_of(PDS).update(bic="BREXSKBX")
    add_missing(summary, actor=actor("pds"))
    assert as_stored() == issued

    details_of(PDS).update(bic="")
    details_of(SUPPLIER_A).update(tax_number="2020123457")
    add_missing(summary, actor=actor("pds"))
    details_of(PDS).update(bic="BREXSKBX")
    add_missing(summary, actor=actor("pds"))
    assert (as_stored().supplier.tax_number, as_stored().operator.bic) == ("2020123457", "")


def test_the_command_adds_them_to_a_summary_that_had_none(market, tmp_path):
    relay(document("910", "F1", 100))
    issue("S1")
    billing_details.create()

    call_command("summary", "--supplier", SUPPLIER_A, "--number", "S1", "--user", "pds", "--out", tmp_path)

    account = etree.parse(tmp_path / "ubl.xml").findtext(".//{*}PayeeFinancialAccount/{*}ID")
    assert account == details_of(PDS).get().iban
