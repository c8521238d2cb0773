"""The entry form's button that fills in the OOM's tariff lines."""

from datetime import date

import pytest

from code_lists.services import use_list
from portal.demo.parties import actor
from tests.market import form_values, html, point, send, text_of
from tests.messages_app.forms import enter, typed
from tests.tariffs.equipment import set_terms
from tests.tariffs.price_lists import fee, loaded, row
from tests.tsvd.builders import a_reading, some_readings
from tsvd import Period

URL = "/messages/new/invoices/"
COLUMNS = ("item", "quantity", "price", "first_date", "last_date")
TWELFTH = date(2026, 1, 12)


@pytest.fixture(autouse=True)
def _tariff(pds):
    loaded(pds, row(), fee(price=31))
    set_terms(tariff="C2")


def read(kwh, first_day=1, last_day=31, **changes):
    period = Period.inclusive(date(2026, 1, first_day), date(2026, 1, last_day))
    reading = a_reading("VT", "0", str(kwh), "1", period=period, **changes)
    send(some_readings(point=point(1), period=period, readings=(reading,), access_ref=f"O{first_day}"))


def press(client, fields):
    return client.post(URL, fields | {"action": "tariff"})


def lines(page):
    values = form_values(page, "entry")
    return [cells for cells in zip(*(values[f"line-{name}"] for name in COLUMNS), strict=True) if any(cells)]


def test_the_lines_are_priced_span_by_span_and_can_be_sent_as_they_are(pds):
    loaded(pds, row(day=TWELFTH, price=50), fee(day=TWELFTH, price=62))
    read(3100)
    page = press(pds, typed())
    assert sorted(lines(page)) == [
        ("CC911.0", "1.1", "40", "1.1.2026", "11.1.2026"),
        ("CC911.0", "2", "50", "12.1.2026", "31.1.2026"),
        ("CC928.0", "0.354839", "31", "1.1.2026", "11.1.2026"),
        ("CC928.0", "0.645161", "62", "12.1.2026", "31.1.2026"),
    ]
    assert enter(pds, form_values(page, "entry")).net_amount == 44 + 100 + 11 + 40


def test_several_readings_that_make_up_the_period_are_added(pds):
    read(1000, last_day=15)
    read(500, first_day=16)
    assert lines(press(pds, typed()))[0][:2] == ("CC911.0", "1.5")


@pytest.mark.parametrize("head", [{"last_date": "15.1.2026"}, {"recipient": "24X-DEMO-DOD-B-M"}])
def test_readings_of_other_days_or_another_supplier_give_no_quantity(pds, head):
    read(3100)
    page = press(pds, typed(**head))
    assert lines(page)[0][:3] == ("CC911.0", "", "40")
    assert "has no readings in force for exactly the days" in text_of(page)


def test_a_period_that_cannot_be_priced_still_gets_its_items_and_fixed_quantities(pds):
    loaded(pds, row(register="NT"), fee(price=31))
    read(3100)
    page = press(pds, typed())
    assert lines(page) == [("CC911.0", "", "40", "", ""), ("CC928.0", "1", "31", "", "")]
    assert "not everything could be worked out" in text_of(page)


def test_typed_quantities_and_other_items_stay_and_a_second_press_adds_nothing(pds):
    own = [{"item": "CC911.0", "quantity": "7", "unit": "MWh", "price": "1"}, {"item": "X", "quantity": "2"}]
    page = press(pds, form_values(press(pds, typed(*own)), "entry"))
    assert [cells[:3] for cells in lines(page)] == [
        ("CC911.0", "7", "40"),
        ("CC928.0", "1", "31"),
        ("X", "2", ""),
    ]


@pytest.mark.parametrize(
    ("head", "reason"),
    [
        ({"point": ""}, "Fill in one of your OOM"),
        ({"first_date": ""}, "the period first"),
        ({"point": point(3)}, "terms"),
    ],
)
def test_without_an_oom_a_period_or_terms_the_form_says_why_it_stays_empty(pds, head, reason):
    page = press(pds, typed(**head))
    assert (lines(page), reason in text_of(page)) == ([], True)


def test_another_operators_oom_gives_nothing(client_of):
    assert lines(press(client_of("mds"), typed())) == []


def test_each_item_is_named_beside_its_code(pds):
    use_list(operator=actor("pds").participant, name="SSE")
    names = html(press(pds, typed())).xpath("//table//*[@data-item-name]/text()")
    assert names == ["Distribution of electricity", "Monthly tariff per point"]
