"""A document that has been corrected or cancelled says so at its top, with the total in force."""

from decimal import Decimal

import pytest

from messages_app.models import Message
from messages_app.services import delivery
from tests.market import NOW, html, send, words
from tests.messages_app.cycle import bill, readings
from tests.messages_app.forms import cancel, correct
from tests.tsvd.builders import a_line, an_invoice

TAXED = an_invoice(access_ref="F", lines=(a_line(quantity="10", price="5", vat_rate=Decimal(23)),))


def notice(client, message):
    """What is printed above the sheet."""
    page = html(client.get(message.get_absolute_url()))
    above = page.xpath("//article[contains(@class, 'sheet')]/preceding::*[contains(@class, 'alert')]")
    above = [each for each in above if each.get("role") not in ("alert", "status")]
    assert not any(each.xpath("ancestor-or-self::*[contains(@class, 'no-print')]") for each in above)
    return " ".join(map(words, above))


def test_a_corrected_invoice_and_its_corrections_give_the_total_in_force(pds, dod):
    [invoice] = send(TAXED)
    assert notice(pds, invoice) == ""
    first, second = correct(pds, invoice, quantity="12"), correct(pds, invoice, price="10")
    assert notice(dod, invoice) == ""
    delivery.deliver_all(clock=lambda: NOW)
    total = "Total in force: 120.00 € without VAT, 147.60 € payable."
    for client in (pds, dod):
        assert notice(client, invoice) == f"This invoice has been corrected. See 915 F-O1, 915 F-O2. {total}"
    assert notice(dod, first).endswith(f"See 910 F, 915 F-O2. {total}")
    cancel(pds, second)
    assert notice(pds, invoice).endswith(
        "See 915 F-O1. Total in force: 60.00 € without VAT, 73.80 € payable."
    )
    assert notice(pds, second).startswith(
        "Void: cancelled. See 975 F-O2-S1. Still in force: 910 F, 915 F-O1. Total in force: 60.00 €"
    )
    cancel(pds, first)
    assert notice(pds, invoice) == ""


@pytest.mark.parametrize(
    ("later", "expected"),
    [
        ([bill("970", "S", -100, "F")], "Void: cancelled. See 970 S. Total in force: 0.00 € without VAT."),
        (
            [bill("915", "K", 20, "F"), bill("970", "S", -100, "F")],
            "Void: cancelled. See 970 S. Still in force: 915 K. Total in force: 20.00 € without VAT.",
        ),
    ],
)
def test_a_cancelled_invoice_says_what_is_left_of_it(dod, later, expected):
    invoice, *_ = send(bill("910", "F", 100), *later)
    assert notice(dod, invoice) == expected


def test_corrected_readings_give_the_consumption_in_force(dod):
    original, correction = send(readings("810", "O", 100), readings("860", "P", 110, "O"))
    assert notice(dod, original) == "Void: corrected. See 860 P. Total in force: 110 kWh."
    assert notice(dod, correction) == ""


def test_replaced_readings_lead_to_their_replacement_and_claim_no_total(dod):
    replaced, _ = send(readings("810", "O", 100), readings("810", "P", 110))
    assert notice(dod, replaced) == "Void: replaced. See 810 P."


def test_no_total_is_claimed_beside_an_illegible_correction(dod):
    invoice, correction = send(bill("910", "F", 100), bill("915", "K", 20, "F"))
    Message.unscoped.filter(pk=correction.pk).update(is_legible=False, net_amount=None)
    assert notice(dod, invoice) == "This invoice has been corrected. See 915 K."
