from datetime import date
from decimal import Decimal

import pytest
import time_machine

import tsvd
from consumers.models import Supply
from messages_app.entry.copying import following
from messages_app.models import Draft, Message
from portal.demo import parties
from tests.market import at_once, form_values, html, point, send, table_rows, text_of
from tests.messages_app.forms import LINE, READING, enter, marked_fields, press_send, preview, typed
from tests.tsvd.builders import an_invoice, some_readings

NEW = "/messages/new/invoices/"


def test_a_typed_invoice_becomes_xml_for_the_supplier_of_the_period(pds):
    message = enter(pds, typed(LINE | {"vat_rate": "23"}, {}, LINE | {"price": "127,95", "vat_rate": "23 %"}))
    invoice = tsvd.read(message.body.xml)
    assert (invoice.sender, invoice.recipient, invoice.access_ref) == (parties.PDS, parties.SUPPLIER_A, "F1")
    assert [line.amount for line in invoice.lines] == [Decimal("8244.26"), Decimal("2822.58")]
    # 11066.84 and 23 % of it, 2545.3732.
    assert invoice.totals.payable == Decimal("13612.21")


def test_typed_readings_keep_the_meters_zero_and_get_their_consumption(pds):
    message = enter(pds, typed(READING | {"multiplier": "2"}, transaction="810"), "/messages/new/readings/")
    [reading] = tsvd.read(message.body.xml).readings
    assert (reading.meter, reading.consumption) == ("0450261", 7230)


@time_machine.travel("2026-03-02 10:00 +0100")
def test_a_new_form_is_for_last_month(pds):
    values = form_values(pds.get(NEW), "entry")
    assert (values["first_date"], values["last_date"]) == (["1.2.2026"], ["28.2.2026"])


def test_errors_stand_at_their_fields_and_what_was_typed_is_kept(pds):
    response = preview(
        pds, typed(LINE, LINE | {"quantity": "<b>veľa</b>"}, last_date="31.2.2026", document="")
    )
    assert set(marked_fields(response)) >= {"last_date", "document", "line-quantity"}
    assert form_values(response, "entry")["line-quantity"][:2] == ["22,060", "<b>veľa</b>"]
    assert "“<b>veľa</b>” is not a number" in text_of(response)
    assert not Message.unscoped.exists()


@pytest.mark.parametrize(
    ("fields", "marked", "reason"),
    [
        (typed(LINE, recipient=parties.SUPPLIER_B), ["recipient"], "does not supply"),
        (typed(LINE, point=point(2, "24ZMD"), recipient=parties.SUPPLIER_A), ["point"], "another operator"),
        (typed(LINE | {"last_date": "1.2.2026"}), ["line-last_date"], "within the message's period"),
        (typed(), [], "at least one line"),
    ],
)
def test_the_form_refuses_what_the_hub_would(pds, fields, marked, reason):
    response = preview(pds, fields)
    assert marked_fields(response) == marked
    assert reason in text_of(response)


def test_a_double_click_sends_once_and_leads_to_the_message(pds):
    page = preview(pds, typed(LINE))
    first, second = press_send(pds, page), press_send(pds, page)
    assert (
        first.request["PATH_INFO"] == second.request["PATH_INFO"] == Message.unscoped.get().get_absolute_url()
    )
    assert "had already been sent" in text_of(second)


@pytest.mark.django_db(transaction=True)
def test_two_clerks_who_send_their_own_copies_at_once_bill_once(client_of):
    clients = [client_of("pds"), client_of("pds-admin")]
    pages = [preview(client, typed(LINE)) for client in clients]
    at_once(lambda: press_send(clients[0], pages[0]), lambda: press_send(clients[1], pages[1]))
    assert Message.unscoped.count() == 1


def test_the_preview_of_a_bill_that_was_sent_offers_no_sending(pds):
    enter(pds, typed(LINE))
    response = preview(pds, typed(LINE))
    assert "already been sent" in text_of(response)
    assert not html(response).xpath("//form[contains(@action, '/send/')]")


def test_a_half_typed_draft_waits_for_a_colleague_and_can_be_deleted(pds, client_of):
    pds.post(NEW, typed({"item": "CC9"}, last_date="31.") | {"action": "save"})
    colleague, draft = client_of("pds-admin"), Draft.unscoped.get()
    assert [row[0] for row in table_rows(colleague.get("/drafts/"))] == ["F1"]
    values = form_values(colleague.get(draft.get_absolute_url()), "entry")
    assert (values["last_date"], values["line-item"][0]) == (["31."], "CC9")
    colleague.post(f"/drafts/{draft.pk}/delete/")
    assert not Draft.unscoped.exists()


def test_a_draft_changed_after_its_preview_is_not_sent(pds):
    page = preview(pds, typed(LINE))
    pds.post(Draft.unscoped.get().get_absolute_url(), typed(LINE | {"price": "1"}) | {"version": 1})
    assert "Nothing was sent" in text_of(press_send(pds, page))
    assert not Message.unscoped.exists()


def test_two_clerks_who_save_one_draft_both_keep_their_work(pds):
    pds.post(NEW, typed(LINE) | {"action": "save"})
    url = Draft.unscoped.get().get_absolute_url()
    for document in ("MINE", "YOURS"):
        pds.post(url, typed(LINE, document=document) | {"action": "save", "version": 1})
    assert {draft.typed["head"]["document"] for draft in Draft.unscoped.all()} == {"MINE", "YOURS"}


def test_live_totals_count_the_lines_that_can_be_read(pds):
    answer = pds.post(f"{NEW}live/", typed(LINE, LINE | {"quantity": "x"})).json()
    assert (answer["computed"], answer["supplier"]) == (["8\xa0244.26", ""], parties.SUPPLIER_A)
    assert "8\xa0244.26 €" in answer["totals"]


def test_a_change_of_supplier_within_the_period_is_pointed_out(pds):
    Supply.unscoped.filter(point__eic=point(1)).update(end_date=date(2026, 1, 16))
    answer = pds.post(f"{NEW}live/", typed()).json()
    assert answer["supplier"] == ""
    assert "15\xa0Jan\xa02026" in answer["recipientNote"]


def test_the_form_tells_nothing_about_another_operators_point(pds):
    answer = pds.post(f"{NEW}live/", typed(point=point(2, "24ZMD"))).json()
    assert (answer["supplier"], answer["pointNote"]) == ("", "This OOM is not among those of your system.")


def test_copying_last_months_invoice_keeps_prices_but_not_measured_quantities(pds):
    send(an_invoice())
    response = pds.post(NEW, typed(first_date="1.2.2026", last_date="28.2.2026") | {"action": "copy"})
    values = form_values(response, "entry")
    assert values["line-price"][:6] == ["373.72", "127.95", "88", "293", "129084.15", "6.55"]
    assert values["line-quantity"][:6] == ["", "", "", "", "0.059", "62"]


def test_copied_readings_open_where_the_last_ones_closed(pds):
    [source] = send(some_readings())
    values = form_values(pds.get(f"/messages/{source.pk}/copy/"), "entry")
    assert (values["first_date"], values["recipient"]) == (["1.2.2026"], [parties.SUPPLIER_A])
    assert (values["line-opening"][:2], values["line-closing"][:2]) == (["41985", "9437"], ["", ""])


@pytest.mark.parametrize(
    ("first", "last", "next_last"),
    [
        (date(2025, 1, 1), date(2025, 12, 31), date(2026, 12, 31)),
        (date(2026, 1, 12), date(2026, 1, 31), date(2026, 2, 28)),
        (date(2026, 1, 1), date(2026, 1, 14), date(2026, 1, 31)),
    ],
)
def test_the_following_period_is_as_many_months_long_or_ends_with_the_month(first, last, next_last):
    assert following(tsvd.Period.inclusive(first, last)).last_date == next_last


def test_copying_adds_no_second_line_for_an_item_that_is_there(pds):
    send(an_invoice())
    fields = typed(LINE | {"item": "cc924.0"}, first_date="1.2.2026", last_date="28.2.2026")
    items = form_values(pds.post(NEW, fields | {"action": "copy"}), "entry")["line-item"]
    assert items[:7] == ["cc924.0", "CC911.0", "CC912.0", "CC914.0", "CC915.0", "CC923.0", ""]


@pytest.mark.parametrize(
    ("language", "quantity", "price", "amount"),
    [
        ("sk", "1,500", "2", "3.00"),
        ("en", "1.500", "2", "3.00"),
        ("sk", "1.500", "0.25", "0.38"),
        ("sk", "1.500", "0,25", None),
        ("sk", "1.500", "2", None),
        ("en", "1,500", "2.50", None),
    ],
)
def test_a_number_that_could_be_thousands_is_not_guessed(client_of, language, quantity, price, amount):
    client, fields = client_of("pds", language=language), typed(LINE | {"quantity": quantity, "price": price})
    if amount:
        assert enter(client, fields).net_amount == Decimal(amount)
    else:
        assert marked_fields(preview(client, fields)) == ["line-quantity"]


def test_a_warning_that_is_new_since_the_preview_brings_the_preview_back(pds, client_of):
    mine = preview(pds, typed(LINE))
    enter(client_of("pds-admin"), typed(LINE | {"quantity": "1"}))
    again = press_send(pds, mine)
    assert ("both are billed" in text_of(again), Message.unscoped.count()) == (True, 1)
    press_send(pds, again)
    assert Message.unscoped.count() == 2
