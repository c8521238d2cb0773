from decimal import Decimal

import pytest
import time_machine

from tariffs.models import TariffItem
from tests.consumers.change_forms import errors, post, warnings
from tests.market import NOW, form_values, html, point, send, table_rows, text_of
from tests.tariffs.equipment import (
    add_tariff,
    causes,
    fit,
    register,
    registers_of,
    set_terms,
    stored_registers,
    stored_terms,
)
from tests.tsvd.builders import an_invoice, some_readings

OOM = f"/points/{point(1)}"
TAB, NEW_TERMS, NEW_METER = f"{OOM}/terms/", f"{OOM}/terms/new/", f"{OOM}/meters/new/"


@pytest.fixture(autouse=True)
def _in_february_2026():
    with time_machine.travel(NOW):
        yield


@pytest.fixture
def meter(market):
    """The address of the meter 007, which has the registers VT and NT and a multiplier."""
    fit(*(register(code=code, multiplier="40", digits="5") for code in ("VT", "NT")))
    return f"{OOM}/meters/{stored_registers()[0].pk}/"


def closings(*values):
    return {f"closing_{each.pk}": value for each, value in zip(stored_registers(), values, strict=True)}


def press_delete(client, page):
    form = html(page).get_element_by_id("delete")
    return client.post(form.action, {"seen": form.find(".//button").get("value")}, follow=True)


def test_new_terms_start_from_the_latest_and_the_tab_shows_both_with_the_prices(pds):
    add_tariff("BYT", price="0.0355")
    set_terms(breaker="3x25", capacity_kw="1,125", losses_percent="0,5 %")
    assert post(pds, NEW_TERMS, start_date="1.3.2026", breaker="3x32").url == TAB
    page = pds.get(TAB)
    assert table_rows(page, "//*[@id='terms']") == [
        ["1 Mar 2026 – …", "BYT", "3x32 A", "1.125 kW", "–", "0.5 %", "Correct"],
        ["1 Jan 2026 – 28 Feb 2026 today", "BYT", "3x25 A", "1.125 kW", "–", "0.5 %", "Correct"],
    ]
    assert "0.0355 €/kWh" in text_of(page)
    assert pds.get(html(page).xpath("//*[@id='terms']//a[text()='BYT']/@href")[0]).status_code == 200


def test_new_terms_do_not_overwrite_those_of_the_same_day(pds):
    set_terms()
    assert (
        "already has other terms"
        in errors(post(pds, NEW_TERMS, start_date="1.1.2026", breaker="25"))["start_date"]
    )
    assert stored_terms().get().breaker_amperes is None


def test_terms_with_a_warning_are_saved_only_when_confirmed(pds):
    add_tariff("FIRMA", "breaker", "A")
    warned = post(pds, NEW_TERMS, start_date="1.1.2026", tariff="FIRMA")
    assert ("bills by “Breaker”" in warnings(warned)[0], stored_terms().count()) == (True, 0)
    post(pds, NEW_TERMS, warned)
    assert stored_terms().get().tariff == "FIRMA"


def test_corrected_terms_move_to_their_new_day_in_either_language(client_of):
    add_tariff("BYT")
    set_terms(capacity_kw="5,5", breaker="3x25")
    url = f"{TAB}{stored_terms().get().pk}/"
    post(client_of("pds"), url, client_of("pds", language="sk").get(url), start_date="5.1.2026")
    assert [(str(each.start_date), each.capacity_kw) for each in stored_terms()] == [
        ("2026-01-05", Decimal("5.5"))
    ]


def test_a_stale_page_neither_overwrites_nor_deletes_terms(pds):
    set_terms(breaker="25")
    url = f"{TAB}{stored_terms().get().pk}/"
    page = pds.get(url)
    set_terms(breaker="3x25")
    assert "meanwhile to “3x25”" in errors(post(pds, url, page, breaker="32"))["breaker"]
    assert "nothing was done" in text_of(press_delete(pds, page))
    assert stored_terms().get().breaker_phases == 3
    assert "The terms are deleted" in text_of(press_delete(pds, pds.get(url)))
    assert (stored_terms().count(), post(pds, url, page).url) == (0, TAB)


def test_deleting_what_was_billed_says_that_the_invoices_stay(pds, meter):
    set_terms()
    send(an_invoice())
    for url in (meter, f"{TAB}{stored_terms().get().pk}/"):
        assert text_of(press_delete(pds, pds.get(url))).count("days that have invoices in force") == 1


def test_a_first_meter_starts_with_the_tariffs_registers_and_shares_its_multiplier(pds):
    add_tariff("BYT", unit="MWH")
    TariffItem.objects.update(register="VT")
    set_terms()
    typed = {"opening_1": "10,5", "register_3": "JD", "unit_3": "K3", "opening_3": "0"}
    assert post(pds, NEW_METER, meter="0042", start_date="1.1.2026", multiplier="40", **typed).url == TAB
    assert [(str(each), each.unit, each.opening, each.multiplier) for each in stored_registers()] == [
        ("0042 VT", "KWH", Decimal("10.5"), 40),
        ("0042 JD", "K3", 0, 40),
    ]


@pytest.mark.parametrize(
    ("typed", "fields"),
    [
        ({"register_1": "", "opening_1": ""}, ["register_1", "opening_1"]),
        ({"register_2": "NT"}, ["opening_2"]),
        ({"register_2": "vt", "opening_2": "1"}, ["register_2"]),
        ({"opening_1": "x", "multiplier": "0"}, ["multiplier", "opening_1"]),
        ({"digits": "2"}, ["opening_1"]),
        ({"meter": "555", "register_2": "NT", "opening_2": "1"}, ["meter"]),
        ({"meter": "007"}, ["register_1"]),
    ],
)
def test_a_meters_errors_stand_at_their_fields(pds, typed, fields):
    fit(register(), register(2, meter="555"))
    valid = {"meter": "008", "start_date": "1.1.2026", "register_1": "VT", "opening_1": "500"}
    assert list(errors(post(pds, NEW_METER, **valid | typed))) == fields
    assert stored_registers().count() == 1


def test_an_exchange_closes_the_old_meter_and_opens_the_new_one_on_the_next_day(pds, meter):
    url = f"{meter}exchange/"
    page = pds.get(url)
    typed = {"last_date": "20.1.2026", "new_meter": "008", "new_opening_1": "0", "new_opening_2": "3"}
    lacking = closings("150", "")
    assert list(errors(post(pds, url, **typed, **lacking))) == [[*lacking][1]]
    typed |= closings("150", "120")
    assert post(pds, url, page, **typed).url == TAB
    exchanged = [
        ("007 VT", "2026-01-01", "2026-01-20", 100, 150),
        ("007 NT", "2026-01-01", "2026-01-20", 100, 120),
        ("008 VT", "2026-01-21", None, 0, None),
        ("008 NT", "2026-01-21", None, 3, None),
    ]
    assert registers_of() == exchanged
    assert {(each.multiplier, each.digits) for each in stored_registers()} == {(40, 5)}

    assert post(pds, url, page, **typed | {"new_meter": "009"}).url == TAB
    assert registers_of() == exchanged


def test_a_meter_is_taken_out_and_a_correction_puts_it_back(pds, meter):
    post(pds, f"{meter}take-out/", last_date="20.1.2026", **closings("150", "120"))
    assert table_rows(pds.get(TAB), "//*[@id='meters']")[0] == [
        *("007taken out", "1 Jan 2026 – 20 Jan 2026", "VT (kWh)", "40", "5", "100", "150", "Correct")
    ]
    post(pds, meter, last_date="", closing_1="", closing_2="")
    assert [each[2:] for each in registers_of()] == [(None, 100, None)] * 2


def test_a_correction_renumbers_a_meter_and_drops_an_emptied_line(pds, meter):
    post(pds, meter, meter="0007", register_2="", opening_2="")
    assert registers_of() == [("0007 VT", "2026-01-01", None, 100, None)]
    press_delete(pds, pds.get(f"{OOM}/meters/{stored_registers().get().pk}/"))
    assert registers_of() == []


def test_a_correction_keeps_multipliers_that_differ_between_registers(pds, meter):
    fit(register(code="NT", multiplier="2"))
    post(pds, meter, opening_1="101")
    assert [(each.opening, each.multiplier) for each in stored_registers()] == [(101, 40), (100, 2)]


def test_a_stale_correction_does_not_put_an_exchanged_meter_back(pds, meter):
    page = pds.get(meter)
    post(pds, f"{meter}take-out/", last_date="20.1.2026", **closings("150", "120"))
    assert list(errors(post(pds, meter, page, multiplier="2"))) == ["last_date", "closing_1", "closing_2"]
    assert [(each.multiplier, each.closing) for each in stored_registers()] == [(40, 150), (40, 120)]


def test_a_meter_known_from_sent_readings_is_entered_where_they_end(pds):
    [sent] = (message := some_readings()).readings[:1]
    send(message)
    url = NEW_METER + f"?meter={sent.meter}"
    assert url in html(pds.get(TAB)).xpath("//*[@id='meters']//a/@href")
    assert form_values(pds.get(url), "change")["start_date"] == ["1.2.2026"]
    post(pds, url)
    first = stored_registers()[0]
    assert (first.meter, first.opening, first.multiplier) == (sent.meter, sent.closing, sent.multiplier)


def test_a_removal_is_checked_against_what_was_sent(market):
    [sent] = (message := some_readings()).readings[:1]
    send(message, an_invoice())
    same = {"meter": sent.meter, "code": sent.register, "opening": sent.opening}

    def warned(**cells):
        stored_registers().delete()
        fit(register(**same))
        return [cause for _severity, _column, cause in causes(fit(register(**same, **cells)))]

    assert warned(last_date="31.1.2026", closing=sent.closing) == []
    assert warned(last_date="5.2.2026", closing=sent.closing - 1) == ["meter-closing-below-latest"]
    assert warned(last_date="30.1.2026", closing=sent.closing) == [
        "meter-read-after-last-day",
        "change-of-billed-days",
    ]
    assert warned(multiplier="3") == ["change-of-billed-days"]
