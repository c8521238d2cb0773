"""The figures of the Correct form: while it is typed, in its preview, and once it is sent."""

from decimal import Decimal

import lxml.html
import pytest

from complaints.models import Complaint
from messages_app.models import Message
from tests.complaints.desk import move
from tests.complaints.test_disputes import open_form, submit
from tests.market import downloaded, form_values, html, send, sheet_rows, text_of, words
from tests.messages_app.cycle import balances, readings
from tests.messages_app.forms import correct, correction_form, enter, press_send, preview
from tests.tsvd.builders import a_line, a_reading, an_invoice, some_readings

VAT = Decimal(23)
# The product is 30.702015.
A_CENT_OFF = an_invoice(
    lines=(
        a_line(quantity="1.2345", price="24.87", amount=Decimal("30.71")),
        a_line("CC928.0", "1", "MON", "4"),
    )
)
ONE_MWH = an_invoice(lines=(a_line(quantity="1", price="50", vat_rate=VAT),))
RAN_OVER = some_readings(
    readings=(a_reading("VT", "99990", "20", "1", consumption=Decimal(30)), a_reading("NT", "0", "5", "1"))
)


def differences(correction):
    return [(line.item, line.amount) for line in correction.body.read().lines if line.kind == "DIF"]


def live(client, url, fields):
    answer = client.post(html(client.get(url)).get_element_by_id("entry").get("data-live"), fields).json()
    return answer["computed"], words(lxml.html.fromstring(answer["totals"]))


def with_a_line_added(client, invoice):
    url, fields = correction_form(client, invoice)
    for name, text in {"item": "CC912.0", "quantity": "1", "unit": "MWh", "price": "10"}.items():
        fields[f"line-{name}"][1] = text
    return url, fields


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ({"quantity": "2"}, "19.03"),
        ({"price": "20"}, "-6.02"),
        ({"amount": "30.70"}, "-0.01"),
        ({"quantity": "2", "amount": "30.71"}, "0.00"),
    ],
)
def test_an_amount_that_was_a_cent_off_follows_new_values_unless_it_is_typed(pds, typed, expected):
    assert differences(correct(pds, *send(A_CENT_OFF), **typed)) == [("CC911.0", Decimal(expected))]


def test_an_amount_that_was_a_cent_off_stays_while_its_line_is_left_alone(pds):
    url, fields = correction_form(pds, *send(A_CENT_OFF))
    fields["line-quantity"][:2] = ["1.23450", "2"]
    assert live(pds, url, fields) == (["30.71", "8.00"], "Total without VAT38.71 €")
    fields["line-quantity"][0] = "2"
    assert live(pds, url, fields)[0] == ["49.74", "8.00"]
    fields["line-quantity"][0] = "1.2345"
    assert differences(enter(pds, fields, url)) == [("CC928.0", 4)]


def test_a_consumption_that_the_states_did_not_give_follows_new_states(pds):
    correction = correct(pds, *send(RAN_OVER), closing="99999")
    assert [each.consumption for each in correction.body.read().readings] == [9, 5]


def test_a_register_that_ran_over_keeps_its_consumption_while_another_is_corrected(pds):
    url, fields = correction_form(pds, *send(RAN_OVER))
    fields["line-closing"][1] = "7"
    assert [each.consumption for each in enter(pds, fields, url).body.read().readings] == [30, 7]


def test_an_added_line_has_its_vat_in_the_live_total(pds):
    _, totals = live(pds, *with_a_line_added(pds, *send(ONE_MWH)))
    assert ("VAT 23 % on 60.00" in totals, totals.endswith("73.80 €")) == (True, True)


def test_the_live_total_takes_nothing_from_another_senders_invoice(pds, client_of):
    _, fields = with_a_line_added(pds, *send(ONE_MWH))
    lines = {name: cells for name, cells in fields.items() if name.startswith("line-")}
    for basis in (fields["basis"], "x", "9" * 30):
        answer = client_of("seps").post("/messages/new/invoices/live/", lines | {"basis": basis})
        assert "on 50.00" in answer.json()["totals"]


def test_an_added_line_for_the_same_energy_draws_no_warning_of_more_energy(pds):
    _, invoice = send(readings("810", "O", 1000), ONE_MWH)
    url, fields = with_a_line_added(pds, invoice)
    assert "kWh are billed" not in text_of(preview(pds, fields, url))
    fields["line-quantity"][1] = "1.5"
    assert "1500 kWh are billed" in text_of(preview(pds, fields, url))


def test_an_added_line_for_the_same_energy_adds_none_to_the_export(pds):
    url, fields = with_a_line_added(pds, *send(ONE_MWH))
    enter(pds, fields, url)
    _, *rows = sheet_rows(downloaded(pds.get("/messages/sent/export.xlsx")))
    assert [(row[0], row[9], row[11]) for row in rows] == [("915", 10, 0), ("910", 50, 1000)]
    assert balances("pds") == {"910": (1000, 60)}


@pytest.mark.parametrize(("quantity", "expected"), [("1.2345", "-0.01"), ("2", "19.03")])
def test_a_form_opened_from_a_complaint_bills_the_amount_that_was_expected(pds, dod, quantity, expected):
    submit(dod, open_form(dod, *send(A_CENT_OFF)), {"CC911.0": (quantity, "")})
    complaint = move(Complaint.unscoped.get(), "pds:uphold")
    url = pds.post(f"/complaints/{complaint.pk}/correct/").url
    press_send(pds, preview(pds, form_values(pds.get(url), "entry"), url))
    assert differences(Message.unscoped.get(transaction="915")) == [("CC911.0", Decimal(expected))]
