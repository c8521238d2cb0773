"""`20,496` on the English page could be a decimal number or thousands, so the form asks."""

from decimal import Decimal

import pytest

from tests.market import form_values, html, text_of, words
from tests.messages_app.forms import LINE, correction_form, enter, preview, typed


def lines(*quantities, price="2"):
    return typed(*(LINE | {"quantity": quantity, "price": price} for quantity in quantities))


def question(response):
    return [words(each) for each in html(response).xpath("//*[@data-mark-question]//button")]


def answered(client, fields, action, url="/messages/new/invoices/"):
    return client.post(url, fields | {"action": action})


def test_the_form_asks_once_instead_of_refusing_each_line(pds):
    page = preview(pds, lines("20,496", "1,250", "7"))
    assert text_of(page).count("“1,250”") == 0
    assert question(page) == ["Decimals: 20.496", "Thousands: 20496"]


@pytest.mark.parametrize(("action", "amount"), [("as-decimals", "57.49"), ("as-thousands", "43506.00")])
def test_the_answer_holds_for_every_line(pds, action, amount):
    page = answered(pds, lines("20,496", "1,250", "7"), action)
    assert question(page) == []
    assert enter(pds, form_values(page, "entry")).net_amount == Decimal(amount)


def test_the_slovak_page_asks_about_the_point(client_of):
    page = answered(client_of("pds", language="sk"), lines("20.496"), "as-decimals")
    assert form_values(page, "entry")["line-quantity"][0] == "20,496"


def test_a_decimal_comma_casts_doubt_on_a_point_in_the_same_form(pds):
    page = answered(pds, lines("20,496", price="1.500"), "as-decimals")
    assert question(page) == ["Decimals: 1,500", "Thousands: 1500"]
    page = answered(pds, form_values(page, "entry"), "as-thousands")
    assert enter(pds, form_values(page, "entry")).net_amount == Decimal("30744.00")


def test_quarter_hours_keep_their_starts(pds):
    url, day = "/messages/new/intervals/", "15.1.2026"
    values = "\r\n".join(f"{day} {index // 4}:{index % 4 * 15:02}\t20,496" for index in range(96))
    fields = typed(
        transaction="890", first_date=day, last_date=day, register="PS15", unit="kW", values=values
    )
    message = enter(pds, form_values(answered(pds, fields, "as-decimals", url), "entry"), url)
    assert message.body.read().series[0].values == (Decimal("20.496"),) * 96


def test_a_correction_stays_a_correction_when_it_is_answered(pds):
    url, fields = correction_form(pds, enter(pds, lines("20")))
    fields["line-quantity"][0] = "20,496"
    page = answered(pds, fields, "as-decimals", url)
    correction = enter(pds, form_values(page, "entry"), html(page).get_element_by_id("entry").action)
    assert (correction.transaction, correction.net_amount) == ("915", Decimal("0.99"))
