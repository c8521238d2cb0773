"""A supplier's complaint about an invoice, from the form to the correction that answers it."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

import tsvd
from complaints.models import Complaint
from consumers.models import Supply
from messages_app.models import Channel, Draft, Message
from participants.models import Participant
from portal.demo import parties
from tests.complaints import desk
from tests.complaints.desk import CONTACT, attached, errors, fresh, move, work
from tests.market import form_values, html, point, send, table_rows, text_of, words
from tests.messages_app import forms
from tests.messages_app.cycle import bill, in_sequence, readings
from tests.tsvd.builders import a_line, an_invoice

pytestmark = pytest.mark.usefixtures("clock")

URL = "/complaints/new/invoice/"
FEBRUARY = tsvd.Period(date(2026, 2, 1), date(2026, 3, 1))


def open_form(client, *messages):
    return client.post(URL, {"selected": [message.pk for message in messages]})


def submit(client, page, expected=None, **fields):
    """`expected` is `{item: (quantity, price)}`."""
    data = form_values(page, "complaint") | CONTACT | {"description": "It is wrong."} | fields
    for row in html(page).xpath("//table[contains(@class, 'lines')]/tbody/tr[.//input]"):
        if values := (expected or {}).get(words(row[1]).split()[0]):
            data |= dict(zip(row.xpath(".//input/@name"), ("on", *values), strict=True))
    return client.post(URL, data, follow=True)


def test_it_holds_all_that_the_decree_asks_and_the_operator_sees_it(dod, pds):
    [invoice] = send(an_invoice(references=(tsvd.Reference("VS", "20260001"),)))
    link = html(dod.get(invoice.get_absolute_url())).xpath("//a[.='Dispute the invoice']/@href")[0]
    expected = {"CC911.0": ("20", ""), "CC924.0": ("", "6,05")}
    submit(dod, dod.get(link), expected, contact_phone="041 111 222", uploads=[desk.file()])
    complaint = Complaint.unscoped.get()
    page = pds.get(complaint.get_absolute_url())
    # 20 * 373.72 = 7474.40 against 8244.26, and 62 * 6.05 = 375.10 against 406.10.
    assert [row[1:] for row in table_rows(page, "//section[1]")[:2]] == [
        ["8 244.26 22.06 MWh × 373.72", "7 474.40 20 MWh × 373.72", "-769.86"],
        ["406.10 62 kVA × 6.55", "375.10 62 kVA × 6.05", "-31.00"],
    ]
    assert complaint.claimed_amount == Decimal("-800.86")
    for fact in (
        *("Demo Dodávateľ A, a.s.", "Billing desk", "041 111 222", "Hlavná 1, 010 01 Žilina"),
        *("910 F2026-0001", "20260001", "24ZDM0000000001J", "It is wrong.", "scan.pdf"),
        *("Filed on3 Feb 2026 09:15", "Decide by5 Mar 2026", f"R2026-{complaint.pk:06}"),
    ):
        assert fact in text_of(page)
    assert complaint.number in text_of(pds.get(invoice.get_absolute_url()))


@pytest.mark.parametrize(
    ("expected", "fields", "error"),
    [
        (("", ""), {}, "other than the one billed"),
        (("22.06", "373.72"), {}, "other than the one billed"),
        (("many", ""), {}, "is not a number"),
        (("1,234", ""), {}, "could be a decimal number or thousands"),
        (("999999999999999", "999999999999999"), {}, "too large to be real"),
        (("20", ""), {"description": ""}, "required"),
        (("20", ""), {"reply_address": " "}, "required"),
        (("20", ""), {"contact_name": "a\0b"}, "Null characters"),
    ],
)
def test_a_fault_is_named_and_what_was_typed_stays(dod, expected, fields, error):
    response = submit(dod, open_form(dod, *send(an_invoice())), {"CC911.0": expected}, **fields)
    [shown] = errors(response)
    assert error in shown
    assert (html(response).xpath("//input[starts-with(@name, 'quantity-')]")[0].value or "") == expected[0]
    assert not Complaint.unscoped.exists()


def test_a_variable_symbol_is_digits(dod):
    [invoice] = send(an_invoice())
    response = submit(dod, open_form(dod, invoice), **{f"symbol-{invoice.pk}": "F2026"})
    assert errors(response) == ["A variable symbol has up to 10 digits."]


def test_readings_void_invoices_and_disputed_ones_are_left_out_with_the_reason(dod):
    sent = send(
        readings("810", "O1", 5), bill("910", "F1", 5), bill("970", "S1", -5, "F1"), bill("910", "F2", 7)
    )
    complaint = desk.disputed(sent[3])
    text = text_of(open_form(dod, *sent))
    assert "810 O1: Only an invoice can be disputed, not readings alone." in text
    assert "910 F1: The invoice is not in force." in text
    assert f"910 F2: The invoice is already disputed. {complaint}" in text
    assert "There is no invoice to dispute." in text
    assert "Dispute the invoice" not in text_of(dod.get(sent[0].get_absolute_url()))


def test_disputing_a_correction_disputes_the_values_in_force(dod):
    invoice, correction = send(bill("910", "F1", 100), bill("915", "O1", -10, "F1"))
    submit(dod, open_form(dod, correction, invoice), {"CC911.0": ("85", "")})
    work()
    complaint = Complaint.unscoped.get()
    assert (complaint.message, complaint.claimed_amount, attached(complaint)) == (invoice, -5, [])


def test_a_correction_that_comes_while_the_form_is_open_is_shown_first(dod):
    page = open_form(dod, *send(bill("910", "F1", 100)))
    send(bill("915", "O1", -10, "F1"))
    response = submit(dod, page, {"CC911.0": ("85", "")})
    assert "have changed since you opened this form" in errors(response)[0]
    submit(dod, response)
    assert Complaint.unscoped.get().claimed_amount == -5


def test_an_invoice_whose_original_never_came_is_disputed_as_a_whole(dod):
    response = submit(dod, open_form(dod, *send(bill("915", "O1", 10, "F0"))))
    assert "The invoice is disputed as a whole." in text_of(response)


def test_a_former_supplier_disputes_its_own_period(dod):
    [invoice] = send(an_invoice())
    supplies = Supply.unscoped.filter(point__eic=invoice.point_eic)
    supplies.update(end_date=date(2026, 2, 1))
    successor = Participant.objects.get(eic=parties.SUPPLIER_B)
    Supply.unscoped.create(point=supplies.get().point, supplier=successor, start_date=date(2026, 2, 1))
    assert "has been filed" in text_of(submit(dod, open_form(dod, invoice)))


@pytest.fixture
def three(market):
    def invoice(serial, kwh, price):
        line = a_line(quantity=kwh, unit="KWH", price=price)
        return an_invoice(access_ref=f"F{serial}", point=point(serial), lines=(line,))

    return send(invoice(1, "100", "2"), invoice(3, "300", "2"), invoice(5, "500", "3"))


def claims():
    return {each.message.access_ref: each.claimed_amount for each in Complaint.unscoped.all()}


def test_many_invoices_are_disputed_in_one_go_each_with_its_own_amount(dod, three):
    response = submit(dod, open_form(dod, *three[:2]), {"CC911.0": ("", "1.5")}, uploads=[desk.file()])
    assert "Complaints filed: 2." in text_of(response)
    assert claims() == {"F1": -50, "F3": -150}
    assert all("scan.pdf" in text_of(dod.get(each.get_absolute_url())) for each in Complaint.unscoped.all())


def test_an_invoice_that_the_expected_values_do_not_touch_must_be_unticked(dod, three):
    response = submit(dod, open_form(dod, *three[::2]), {"CC911.0": ("", "2")})
    assert errors(response) == ["Enter a quantity or a price other than the one billed."]
    page = open_form(dod, *three[::2])
    price_of_f5 = html(page).xpath("//tr[td='3.00']//input[starts-with(@name, 'price-')]/@name")[0]
    assert errors(submit(dod, page, **{price_of_f5: "2"}))[0].endswith("untick them: 910 F1")
    assert errors(submit(dod, page, selected=three[0].pk, **{price_of_f5: "2"}))[0].endswith("910 F1")
    submit(dod, page, selected=three[2].pk, **{price_of_f5: "2"})
    assert claims() == {"F5": -500}


def test_none_is_filed_if_a_colleague_has_just_disputed_one(dod, three):
    page = open_form(dod, *three)
    desk.disputed(three[0], by="dod-admin")
    response = submit(dod, page)
    assert (list(claims()), "have just been left out" in errors(response)[0]) == (["F1"], True)
    submit(dod, response)
    assert sorted(claims()) == ["F1", "F3", "F5"]


def test_the_operator_issues_the_correction_from_the_complaint_and_it_attaches_itself(dod, pds):
    submit(dod, open_form(dod, *send(an_invoice())), {"CC911.0": ("20", ""), "CC924.0": ("", "6.05")})
    complaint = Complaint.unscoped.get()
    url = f"/complaints/{complaint.pk}/correct/"
    assert "needs an upheld complaint" in text_of(pds.post(url, follow=True))
    assert move(complaint, "pds:uphold").turn == "operator"
    assert pds.post(url).url == pds.post(url).url
    draft = Draft.unscoped.get().get_absolute_url()
    landing = forms.press_send(pds, forms.preview(pds, form_values(pds.get(draft), "entry"), draft))
    assert landing.request["PATH_INFO"] == complaint.get_absolute_url()
    work()
    work()
    assert attached(complaint) == ["915 F2026-0001-O1"]
    assert Message.unscoped.get(transaction="915").net_amount == Decimal("-800.86")
    assert (fresh(complaint).turn, desk.told("arrived")) == ("complainant", ["dod", "pds"])


def test_the_operator_issues_the_cancellation_from_the_complaint(pds):
    complaint = move(desk.disputed(), "pds:uphold")
    [button] = html(pds.get(complaint.get_absolute_url())).xpath("//button[.='Issue the cancellation']")
    page = pds.post(
        "/messages/cancel/", {**dict(button.getparent().form_values()), "selected": button.get("value")}
    )
    assert (
        pds.post("/messages/cancel/", form_values(page, "cancellation")).url == complaint.get_absolute_url()
    )
    work()
    assert attached(complaint) == ["970 F2026-0001-S1"]


@pytest.mark.parametrize("back", ["https://elsewhere.example/", "//elsewhere.example/", "logout", ""])
def test_cancelling_leads_back_only_within_the_portal(pds, back):
    [invoice] = send(an_invoice())
    response = pds.post("/messages/cancel/", forms.cancellation_form(pds, invoice) | {"back": back})
    assert response.url == invoice.get_absolute_url()


@pytest.mark.parametrize("channel", Channel.values)
def test_only_what_amends_or_replaces_this_invoice_attaches_itself_by_any_channel(market, channel):
    invoice, other, *later = in_sequence(
        bill("910", "F1", 100),
        bill("910", "F2", 100, period=FEBRUARY),
        bill("915", "OTHER", -1, "F2", period=FEBRUARY),
        readings("810", "READ", 100),
        bill("915", "O1", -10, "F1"),
        bill("975", "S1", 10, "O1"),
        bill("970", "S2", -100, "F1"),
        bill("910", "F3", 90),
    )
    complaint = desk.disputed(send(invoice, other)[0])
    for message in later:
        send(message, channel=Channel(channel))
        work()
    assert attached(complaint) == ["915 O1", "975 S1", "970 S2", "910 F3"]
    assert fresh(complaint).state == "new"


def test_a_delivery_sends_the_task_only_while_the_supplier_has_a_complaint(market, monkeypatch):
    sent = []
    monkeypatch.setattr(
        "complaints.services.arrivals.send_on_commit", lambda *task, **options: sent.append(task)
    )
    desk.disputed()
    assert sent == []
    send(bill("915", "O1", -10, "F2026-0001"))
    assert sent == [("complaints.tasks.note_arrivals", parties.SUPPLIER_A)]


def test_a_correction_from_before_the_reopening_does_not_answer_the_new_round(market):
    complaint = move(desk.disputed(), "pds:uphold", "dod:close")
    send(bill("915", "O1", -10, "F2026-0001"))
    move(complaint, "dod:reopen", "pds:uphold")
    work()
    assert (attached(complaint), fresh(complaint).turn) == (["915 O1"], "operator")


def test_a_correction_of_another_line_is_no_remedy(dod, pds):
    [invoice] = send(an_invoice())
    submit(dod, open_form(dod, invoice), {"CC911.0": ("20", "")})
    complaint, turns = move(Complaint.unscoped.get(), "pds:uphold"), []
    for number, line in enumerate(an_invoice().lines[1::-1]):
        less = replace(line, kind=tsvd.LineKind("DIF"), quantity=Decimal(-1), amount=-line.price)
        references = (tsvd.Reference("IVO", invoice.access_ref),)
        send(an_invoice(transaction="915", access_ref=f"O{number}", references=references, lines=(less,)))
        work()
        turns.append(fresh(complaint).turn)
    assert turns == ["operator", "complainant"]
