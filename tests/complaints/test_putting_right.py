"""When an upheld complaint has been put right, and what is said when the answer is not what was claimed."""

from datetime import timedelta
from decimal import Decimal

import pytest

from complaints.lines import DisputedLine
from complaints.models import Complaint
from complaints.services import filing, tracking
from messages_app.models import Handover, Message, Way
from portal.demo.parties import SUPPLIER_B, actor
from tests.complaints import desk
from tests.complaints.desk import errors, fresh, move, reply, thread, work
from tests.consumers.registry import load
from tests.gateway import systems
from tests.market import NOW, form_values, html, send, table_rows, text_of, words
from tests.messages_app import forms
from tests.messages_app.cycle import bill, in_sequence, readings
from tests.reports.figures import days, keep_only, set_point
from tests.tsvd.builders import POINT

pytestmark = pytest.mark.usefixtures("clock")

LATER = NOW + timedelta(days=11)
YEARLY = {"billing_cycle": "yearly", "reading_month": 1}
TO_THE_12TH, TO_THE_30TH = days("2025-01-13", "2026-01-12"), days("2026-01-01", "2026-01-30")


def both(period):
    return [readings("810", "O1", 5, period=period), bill("910", "F1", 5, period=period)]


def claim(expected_kwh="33.30"):
    """Of 100 kWh at one euro, so that 33.30 is a claim of -66.70."""
    [invoice] = send(bill("910", "F1", 100))
    line = DisputedLine.expecting(invoice.body.read().lines[0], quantity=Decimal(expected_kwh), price=None)
    dispute = filing.Dispute(invoice=invoice, known_message_id=invoice.pk, lines=[line])
    [complaint] = filing.dispute_invoices([dispute], desk.STATEMENT, actor=actor("dod"), now=NOW)
    return move(complaint, "pds:uphold")


def answer(*messages):
    for message in in_sequence(bill("910", "F1", 100), *messages)[1:]:
        send(message)
        work()


def warnings(client, complaint):
    return [
        words(each) for each in html(client.get(complaint.get_absolute_url())).find_class("alert-warning")
    ]


@pytest.mark.parametrize(
    ("registry", "sent", "is_complete"),
    [
        pytest.param({}, both(days("2026-01-01", "2026-01-31")), True, id="monthly"),
        pytest.param({}, both(TO_THE_30TH), False, id="a day short"),
        pytest.param({}, [readings("810", "O1", 5), bill("911", "E1", 5)], False, id="an estimate"),
        pytest.param({}, [bill("910", "F1", 5)], False, id="no readings"),
        pytest.param({"is_unmetered": True}, [bill("910", "F1", 5)], True, id="unmetered"),
        pytest.param({"is_unmetered": True}, [], False, id="unmetered and not billed"),
        pytest.param({"has_individual_contract": True}, [readings("810", "O1", 5)], True, id="individual"),
        pytest.param(YEARLY, both(TO_THE_12TH), True, id="yearly, read on the 12th"),
        pytest.param(YEARLY, both(TO_THE_12TH)[:1], False, id="yearly and not billed"),
        pytest.param(YEARLY, both(days("2025-02-01", "2025-12-31")), False, id="yearly, read too early"),
    ],
)
def test_a_complaint_about_a_gap_is_put_right_just_when_the_report_drops_the_gap(
    dod, registry, sent, is_complete
):
    keep_only(1)
    set_point(1, **{"billing_cycle": "monthly"} | registry)
    [form] = html(dod.get("/reports/completeness/gaps/")).xpath("//tbody//form")
    dod.post(form.action, dict(form.form_values()))
    complaint = move(Complaint.unscoped.get(), "okte:pass", "pds:uphold")
    for message in sent:
        send(message)
    work()
    has_left_the_report = not table_rows(dod.get("/reports/completeness/gaps/"))
    assert (fresh(complaint).turn == "complainant", has_left_the_report) == (is_complete, is_complete)


@pytest.mark.parametrize(
    ("registry", "sent"),
    [
        ({"is_unmetered": True}, [bill("910", "F1", 5)]),
        ({"has_individual_contract": True}, [readings("810", "O1", 5)]),
        ({"is_unmetered": True, "has_individual_contract": True}, []),
    ],
    ids=["unmetered", "individual contract", "both"],
)
def test_a_complaint_about_both_kinds_of_data_waits_only_for_those_that_the_oom_has(market, registry, sent):
    set_point(1, **registry)
    complaint = move(desk.missing("both"), "okte:pass", "pds:uphold")
    for message in sent:
        send(message)
    work()
    assert fresh(complaint).turn == "complainant"


def test_the_days_after_a_change_of_supplier_are_not_owed(pds):
    complaint = move(desk.missing(), "okte:pass", "pds:uphold")
    load(pds, "points", (POINT, None, SUPPLIER_B, None, "31.1.2026", None))
    send(*both(TO_THE_30TH))
    work()
    assert fresh(complaint).turn == "complainant"


def test_data_that_the_report_does_not_expect_are_owed_for_every_day(market):
    set_point(1, billing_cycle="yearly", reading_month=6)
    complaint = move(desk.missing("invoice"), "okte:pass", "pds:uphold")
    assert complaint.turn == "operator"
    send(bill("910", "F1", 5))
    work()
    assert fresh(complaint).turn == "complainant"


def test_data_that_were_in_the_inbox_all_along_leave_nothing_owed(market):
    send(bill("910", "F1", 5))
    complaint = move(desk.missing("invoice"), "okte:uphold")
    tracking.track(now=LATER)
    assert (complaint.turn, thread(complaint)) == ("complainant", ["filed", "uphold"])


def test_okte_still_owes_data_in_the_inbox_that_it_fails_to_pass_on(market):
    systems.switch(Way.PULL)
    send(bill("910", "F1", 5))
    Handover.unscoped.update(is_parked=True)
    assert move(desk.missing("invoice"), "okte:uphold").turn == "okte"


def test_what_the_registry_no_longer_expects_is_not_escalated(market):
    complaint = move(desk.missing("readings"), "okte:pass", "pds:uphold")
    set_point(1, is_unmetered=True)
    tracking.track(now=LATER)
    assert (fresh(complaint).turn, thread(complaint)[-2:]) == ("complainant", ["uphold", "put_right"])


@pytest.mark.parametrize(("corrected", "turn"), [("-66.70", "complainant"), ("-0.08", "operator")])
def test_upheld_again_after_its_correction_it_is_owed_only_if_the_claim_is_not_met(market, corrected, turn):
    complaint = claim()
    answer(bill("915", "O1", corrected, "F1"))
    assert move(complaint, "dod:reopen", "pds:uphold").turn == turn


def test_the_handler_declares_it_put_right_with_a_reason(clock, pds, dod):
    complaint = move(desk.disputed(), "pds:uphold")
    assert "Declare put right" in text_of(pds.get(complaint.get_absolute_url()))
    assert "needs a text" in errors(reply(pds, complaint, "put_right", text=""))[0]
    clock.shift(timedelta(hours=1))
    reply(pds, complaint, "put_right", text="Credited in the summary invoice.")
    tracking.track(now=LATER)
    done = fresh(complaint)
    assert (done.state, done.turn, done.resolved_at) == ("upheld", "complainant", NOW)
    assert (thread(complaint)[-1], desk.told("put_right")) == ("put_right", ["dod"])
    assert "Credited in the summary invoice." in text_of(dod.get(complaint.get_absolute_url()))
    assert "Declare put right" not in text_of(pds.get(complaint.get_absolute_url()))


def test_the_handlers_word_holds_until_the_complaint_is_reopened(market):
    complaint = move(desk.missing(), "okte:pass", "pds:uphold", "pds:put_right")
    send(readings("810", "O1", 5, period=TO_THE_30TH))
    work()
    assert fresh(complaint).turn == "complainant"
    move(complaint, "dod:reopen", "pds:uphold")
    send(bill("910", "F1", 5))
    work()
    assert fresh(complaint).turn == "operator"


def test_both_parties_are_told_when_the_correction_is_not_the_amount_claimed(pds, dod):
    complaint = claim()
    assert warnings(dod, complaint) == []
    answer(bill("915", "O1", "-0.08", "F1"))
    said = (
        "The answer does not match the claim. The invoice has changed by -0.08 €, "
        "and the claim is -66.70 €, without VAT."
    )
    assert warnings(dod, complaint) == warnings(pds, complaint) == [said]
    assert "Difference from the claim66.62 €" in text_of(dod.get(complaint.get_absolute_url()))


@pytest.mark.parametrize(
    "answers",
    [
        [bill("915", "O1", "-66.70", "F1")],
        [bill("915", "O1", "-0.08", "F1"), bill("915", "O2", "-66.62", "F1")],
        [bill("970", "S1", -100, "F1"), bill("910", "F2", "33.30")],
        [bill("970", "S1", -100, "F1"), bill("910", "F2", 40), bill("915", "O1", "-6.70", "F2")],
    ],
    ids=["one correction", "two", "a new invoice", "a new invoice, corrected"],
)
def test_answers_that_add_up_to_the_claim_draw_no_warning(dod, answers):
    complaint = claim()
    answer(*answers)
    assert warnings(dod, complaint) == []
    assert "Changed so far-66.70 €" in text_of(dod.get(complaint.get_absolute_url()))


def test_a_closed_complaint_is_not_measured_by_later_corrections(dod):
    complaint = claim()
    first, second = in_sequence(bill("915", "O1", "-66.70", "F1"), bill("915", "O2", -5, "F1"))
    send(first)
    work()
    move(complaint, "dod:close")
    send(second)
    work()
    assert warnings(dod, complaint) == []


def test_a_second_correction_from_the_complaint_makes_up_the_rest_of_the_claim(pds):
    complaint = claim()
    answer(bill("915", "O1", "-0.08", "F1"))
    move(complaint, "dod:reopen", "pds:uphold")
    draft = pds.post(f"/complaints/{complaint.pk}/correct/").url
    forms.press_send(pds, forms.preview(pds, form_values(pds.get(draft), "entry"), draft))
    amounts = Message.unscoped.filter(transaction="915").order_by("pk").values_list("net_amount", flat=True)
    assert list(amounts) == [Decimal("-0.08"), Decimal("-66.62")]
