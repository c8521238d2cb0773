"""The e-invoices that a supplier downloads, of summaries that were issued from real messages."""

from decimal import Decimal

from portal.demo import billing_details
from tests.market import downloaded
from tests.summaries.einvoice import peppol
from tests.summaries.issuing import document, issue, line, relay


def test_rounded_invoices_with_advances_and_then_a_cancellation_pass_every_rule(dod, official_faults):
    billing_details.create()
    # Each is rounded from 0.125 to 0.13, so the eight are 0.04 over quantity times price.
    relay(*(document("910", f"F{serial}", line(1, price="0.125"), minute=serial) for serial in range(8)))
    first = issue("S1", advances=Decimal(1))
    relay(document("970", "X1", line(-1, price="0.125"), of="F1", minute=10))
    second = issue("S2")
    found = []
    for summary in (first, second):
        xml = downloaded(dod.get(f"{summary.get_absolute_url()}ubl.xml"))
        assert official_faults(xml) + peppol.broken_rules(xml) == []
        root = peppol.plain(xml)
        found.append([root.tag, *root.xpath("LegalMonetaryTotal/*/text() | //AllowanceCharge/Amount/text()")])
    assert found == [
        ["Invoice", "1.04", "1.04", "1.28", "1.00", "0.28", "0.04"],
        ["CreditNote", "0.13", "0.13", "0.16", "0.16"],
    ]
