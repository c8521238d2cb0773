"""From findings of the real check to complaints, and through the operator's answer to their settling."""

from dataclasses import replace
from decimal import Decimal
from functools import partial

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

import tsvd
from complaints.lines import DisputedLine
from complaints.models import Complaint, Notice
from complaints.selectors.answering_messages import changed_amount
from complaints.services import filing, remedies
from messages_app.services import drafts, intake
from participants.models import User
from portal.demo.parties import actor
from tests.billing.runs.billing_month import (
    ENERGY,
    FEBRUARY,
    FEE,
    JANUARY,
    B,
    clerk_cancels,
    days,
    reread,
    run,
)
from tests.complaints import desk
from tests.market import NOW, at_once, html, point, send, words
from tests.verification import planting
from tests.verification.planting import bill, energy, fee, found, invoice, measured, unsettled
from tests.verification.stored import PAGE, press, shown
from verification.models import InvoiceFinding
from verification.selectors import disputes
from verification.selectors.totals import total_of
from verification.services import disputing
from verification.services.accepting import ChangedError

FILE, ALL_FOUND = "File the complaint", "Dispute all found"


@pytest.fixture
def dod(market, client_of):
    User.objects.filter(username="dod").update(email="dod@demo.example")
    return client_of("dod")


def with_tariff(*serials):
    planting.upload_prices()
    planting.upload_terms(*serials)


def click(client, finding, page=None):
    page = page or client.get(f"/check/{finding.month:%Y-%m}/")
    return press(client, shown(page, finding), FILE)


def confirm(client, page, label="File the complaints", **typed):
    form = html(page).get_element_by_id("confirmation")
    form.set("action", f"{page.request['PATH_INFO']}?{page.request.get('QUERY_STRING', '')}")
    return press(client, form, label, **typed)


def open_confirmation(client, **typed):
    return press(client, html(client.get(PAGE)).get_element_by_id("selection"), ALL_FOUND, **typed)


def facts(page):
    return [words(each) for each in html(page).get_element_by_id("confirmation").iter("dd")]


def expected(complaint):
    lines = (DisputedLine.from_json(each).expected for each in complaint.stored_lines)
    return {each.item: (each.quantity, each.price, each.vat_rate) for each in lines}


def claims():
    return {each.message.access_ref: each.claimed_amount for each in Complaint.unscoped.all()}


def issue_the_correction(complaint):
    complaint = desk.move(complaint, "pds:uphold")
    draft = remedies.start_correction(complaint, actor=actor("pds"), now=NOW)
    clerk = {"actor": actor("pds"), "now": NOW}
    [preview] = intake.review([drafts.read(draft, **clerk).submission], actor=actor("pds"))
    assert drafts.send(draft, version=draft.version, remarks=preview.remarks_digest, **clerk).stored_pk
    desk.work()


def test_one_click_files_one_complaint_for_all_the_invoices_findings_and_its_correction_settles_them(dod):
    with_tariff(1)
    references = (tsvd.Reference("VS", "20260001"),)
    send(measured("R1"), invoice("F1", energy(200, "1.00"), fee(price="2.10"), references=references))
    assert found() == ["F1 billed-not-measured 100.00", "F1 price 89.00"]

    page = click(dod, unsettled()[0])

    complaint = Complaint.unscoped.get()
    assert page.request["PATH_INFO"] == complaint.get_absolute_url()
    assert expected(complaint) == {ENERGY: (100, Decimal("0.10"), 23), FEE: (1, Decimal("3.10"), 23)}
    assert (complaint.claimed_amount, complaint.variable_symbol) == (-189, "20260001")
    assert complaint.reply_address == "dod@demo.example"
    assert complaint.description.startswith("Billed energy is not the measured one: 100.00 € too much")
    assert all(line.en in complaint.description for each in unsettled() for line in each.proof)
    assert [each.complaint for each in unsettled()] == [complaint, complaint]

    issue_the_correction(complaint)
    assert found() == []
    page = dod.get(complaint.get_absolute_url())
    assert "does not match the claim" not in page.text
    assert words(html(page).get_element_by_id("findings")).count("Settled") == 2


@pytest.mark.parametrize(
    ("lines", "claim"),
    [
        pytest.param([energy(60), fee()], "4.00", id="underbilled"),
        pytest.param([energy(amount="15.00"), fee()], "-5.00", id="a line's arithmetic"),
        pytest.param([energy(200, amount="25.00"), fee()], "-15.00", id="arithmetic and energy"),
        pytest.param([energy(), fee(2)], "-3.10", id="a fixed quantity"),
        pytest.param(
            [energy(), fee(), planting.line("CC999.0", 1, "MON", "7.00")], "-7.00", id="no such item"
        ),
        pytest.param([energy(40), energy(60, "0.50"), fee()], "-24.00", id="one of an item's two prices"),
    ],
)
def test_the_operators_correction_settles_the_finding(dod, lines, claim):
    with_tariff(1)
    send(measured("R1"), invoice("F1", *lines))
    click(dod, unsettled()[0])
    assert claims() == {"F1": Decimal(claim)}
    issue_the_correction(Complaint.unscoped.get())
    assert found() == []


def test_a_line_that_a_bare_difference_has_changed_is_corrected_as_one(dod):
    with_tariff(1)
    original = bill("F1")
    lines = (replace(energy(50, "0.30", amount="20.00"), kind=tsvd.LineKind.DIFFERENCE),)
    more = planting.amendment("915", "O1", original, lines=lines, totals=tsvd.totals_of(lines))
    send(measured("R1"), original, more)
    click(dod, unsettled()[0])
    assert claims() == {"F1": -20}
    issue_the_correction(Complaint.unscoped.get())
    assert found() == []


def wrong_total():
    right = bill("F1")
    return replace(right, totals=tsvd.totals_of((*right.lines, energy(50))))


@pytest.mark.parametrize(
    ("messages", "claim", "shown_text"),
    [
        pytest.param([bill("F1", vat=20)], 0, "VAT 23", id="VAT rate"),
        pytest.param([bill("F0", 90), bill("F1")], Decimal("-13.10"), "-10.00", id="billed twice"),
        pytest.param(
            [invoice("F0", fee(period=days(1, 10))), invoice("F1", fee())], -1, "-1.00", id="some days twice"
        ),
        pytest.param([wrong_total()], -5, "In the totals, outside the lines-5.00", id="a wrong total"),
    ],
)
def test_what_no_correction_can_mend_asks_for_the_cancellation(dod, client_of, messages, claim, shown_text):
    send(*messages)
    page = click(dod, unsettled()[0])
    assert claims() == {"F1": claim}
    assert shown_text in words(html(page).find_class("disputed")[0])

    complaint, pds = desk.move(Complaint.unscoped.get(), "pds:uphold"), client_of("pds")
    text = pds.get(complaint.get_absolute_url()).text
    assert ("Issue the cancellation" in text, "Issue the correction" in text) == (True, False)
    refused = pds.post(reverse("complaints:correct", args=[complaint.pk]), follow=True)
    assert "No correction can put this invoice right" in refused.text
    clerk_cancels(complaint.message)
    desk.work()
    assert found() == []


def test_days_without_supply_are_claimed_and_the_new_invoice_meets_the_claim(dod):
    [message] = send(bill("F1", 310))
    planting.upload_supply(1, B, "22.1.2026")
    click(dod, unsettled()[0])
    complaint = desk.move(Complaint.unscoped.get(), "pds:uphold")
    assert (complaint.claimed_amount, complaint.asks_for_cancellation) == (-11, True)
    clerk_cancels(message)
    send(invoice("F2", energy(210, period=days(1, 21)), fee("0.677419", period=days(1, 21))))
    desk.work()
    assert (found(), changed_amount(desk.fresh(complaint))) == ([], -11)


def test_a_broken_chain_is_settled_by_correcting_the_readings_and_the_invoice(dod, client_of):
    february = measured("R2", 130, FEBRUARY, opening=70)
    _, readings, _ = send(measured("R1"), february, bill("F2", 130, FEBRUARY))
    click(dod, unsettled()[0])
    assert claims() == {"F2": -3}
    issue_the_correction(complaint := Complaint.unscoped.get())
    page = html(client_of("pds").get(complaint.get_absolute_url()))
    assert page.xpath("//a[.='Correct the readings']/@href") == [
        reverse("messages:correct", args=[readings.pk])
    ]
    send(planting.reread("R2-O1", february, 100, opening=100))
    assert found() == []


def test_an_invoice_of_the_run_leads_to_the_run_which_settles_it(dod, client_of):
    with_tariff(1)
    [readings] = send(measured("R1", 200))
    run(JANUARY)
    reread(readings, 100)
    click(dod, unsettled()[0])
    complaint = desk.move(Complaint.unscoped.get(), "pds:uphold")
    page = client_of("pds").get(complaint.get_absolute_url())
    assert html(page).xpath("//a[.='Issue the correction']/@href") == [f"/billing/2026-01/?text={point(1)}"]
    assert "Correct by hand" in page.text
    run(JANUARY)
    desk.work()
    assert (found(), desk.fresh(complaint).has_remedy) == ([], True)


def test_without_an_address_the_click_opens_the_complaint_filled_in_and_asks_once(market, client_of):
    dod = client_of("dod")
    first, _ = send(bill("F1", vat=20), bill("F3", vat=20, serial=3))
    page = click(dod, unsettled()[0], dod.get(first.get_absolute_url()))
    assert (claims(), desk.errors(page)) == ({}, [])
    assert "VAT is billed at 20" in page.text
    page = confirm(dod, page)
    assert desk.errors(page) == ["This field is required."]
    confirm(dod, page, reply_address="Hlavná 1", description="Please hurry.", uploads=[desk.file()])
    assert Complaint.unscoped.get().description.endswith("\n\nPlease hurry.")
    assert Complaint.unscoped.get().events.get().attachments.get().name == "scan.pdf"
    click(dod, unsettled()[1])
    assert [each.reply_address for each in Complaint.unscoped.all()] == ["Hlavná 1", "Hlavná 1"]


def test_a_second_click_leads_to_the_complaint_of_the_first(dod):
    send(bill("F1", vat=20))
    [finding], page = unsettled(), dod.get(PAGE)
    first, second = click(dod, finding, page), click(dod, finding, page)
    assert (
        first.request["PATH_INFO"]
        == second.request["PATH_INFO"]
        == Complaint.unscoped.get().get_absolute_url()
    )


def test_a_finding_that_has_changed_since_it_was_shown_is_shown_again(dod):
    readings, _ = send(measured("R1"), bill("F1", 200))
    [finding], page = unsettled(), dod.get(PAGE)
    reread(readings, 150)
    planting.run_worker()
    confirmation = click(dod, finding, page)
    assert ("have changed since" in confirmation.text, claims()) == (True, {})
    assert facts(confirmation) == ["1", "1", "5.00 €", "0.00 €"]
    confirm(dod, confirmation)
    assert claims() == {"F1": -5}


@pytest.mark.parametrize(
    ("is_checked", "said"), [(True, "none of these findings is open"), (False, "is being checked again")]
)
def test_an_invoice_that_has_been_corrected_since_is_not_disputed(dod, is_checked, said):
    send(measured("R1"), original := bill("F1", 200))
    [finding], page = unsettled(), dod.get(PAGE)
    send(planting.correction("O1", original, energy(200), energy(100)))
    if is_checked:
        planting.run_worker()
    assert (said in click(dod, finding, page).text, claims()) == (True, {})


def test_an_accepted_finding_stays_out_of_its_invoices_complaint(dod):
    with_tariff(1)
    send(measured("R1"), bill("F1", 200, price="1.00"))
    of_energy, of_price = unsettled()
    press(dod, shown(dod.get(PAGE), of_energy), "Accept", note="Agreed.")
    click(dod, of_price)
    assert expected(Complaint.unscoped.get()) == {ENERGY: (200, Decimal("0.10"), 23)}
    assert (claims(), unsettled()[0].complaint) == ({"F1": -180}, None)


def mixed_month():
    """F1 and F3 are overbilled, F5 is underbilled, F7 is disputed already, and R9 has no invoice."""
    for serial, kwh in ((1, 200), (3, 150), (5, 70), (7, 110)):
        _, last = send(measured(f"R{serial}", serial=serial), bill(f"F{serial}", kwh, serial=serial))
    send(measured("R8", 100, days(1, 10), serial=9), measured("R9", 100, days(11, 31), serial=9))
    earlier = desk.disputed(last)
    planting.run_worker()
    return earlier


def test_all_found_are_filed_after_one_confirmation_and_nothing_refuses_the_rest(dod):
    earlier = mixed_month()
    page = open_confirmation(dod)
    assert facts(page) == ["3", "1", "4", "16.00 €", "3.00 €"]
    assert "R9</a>: No invoice bills these readings yet." in page.text
    assert html(page).xpath(f"//a[.='{earlier}']/@href") == [earlier.get_absolute_url()]
    assert claims() == {"F7": None}

    done = confirm(dod, page, description="See the scan.", uploads=[desk.file()])

    assert claims() == {"F1": -10, "F3": -5, "F5": 3, "F7": None}
    assert "Complaints filed: 3." in done.text
    comment = earlier.events.get(type="comment")
    assert ("110" in comment.text, comment.text.endswith("\n\nSee the scan.")) == (True, True)
    assert comment.attachments.get().name == "scan.pdf"
    assert [each.message.access_ref for each in unsettled() if not each.complaint] == ["R9"]
    assert "Nothing was filed." in confirm(dod, page).text
    assert (Complaint.unscoped.count(), desk.thread(earlier)) == (4, ["filed", "comment"])


def test_the_confirmation_and_the_months_page_add_up_alike(dod):
    mixed_month()
    billed = InvoiceFinding.unscoped.exclude(invoice=None)
    assert disputes.plan(billed, actor=actor("dod")).total == total_of(billed)


@pytest.mark.django_db(transaction=True)
def test_of_two_clerks_who_confirm_at_the_same_moment_one_files(market):
    earlier = mixed_month()

    def file(clerk, seen):
        findings = InvoiceFinding.visible_to(clerk)
        try:
            return len(disputing.dispute(findings, desk.STATEMENT, seen=seen, actor=clerk, now=NOW).filed)
        except ChangedError:
            return 0

    seen = disputing.digest_of_plan(disputes.plan(InvoiceFinding.unscoped.all(), actor=actor("dod")))
    assert sorted(at_once(*(partial(file, actor(name), seen) for name in ("dod", "dod-admin")))) == [0, 3]
    assert desk.thread(earlier) == ["filed", "comment"]


def test_the_underbilled_invoices_can_be_left_out(dod):
    mixed_month()
    confirm(dod, open_confirmation(dod), "(2) without the underbilled invoices")
    assert sorted(claims()) == ["F1", "F3", "F7"]


def test_only_the_ticked_are_filed_and_never_another_suppliers(dod):
    send(*(bill(f"F{serial}", vat=20, serial=serial) for serial in (1, 2, 3)))
    ticked = [unsettled()[1].pk, unsettled("dod-b")[0].pk]
    confirm(dod, open_confirmation(dod, selected=ticked))
    assert claims() == {"F3": 0}


def test_a_finding_that_came_after_the_confirmation_was_shown_is_not_filed_unseen(dod):
    send(bill("F1", vat=20))
    planting.run_worker()
    page = open_confirmation(dod)
    send(bill("F3", vat=20, serial=3))
    planting.run_worker()
    again = confirm(dod, page, description="Typed.")
    assert (claims(), facts(again)[0], "Typed." in again.text) == ({}, "2", True)


def test_more_invoices_than_one_go_takes_are_filed_the_largest_first(dod, monkeypatch):
    monkeypatch.setattr(disputes, "MOST_INVOICES", 2)
    mixed_month()
    assert "More invoices are left" in confirm(dod, open_confirmation(dod)).text
    assert sorted(claims()) == ["F1", "F3", "F7"]


def test_hundreds_are_filed_by_the_batch(dod):
    serials, _ = planting.add_points(210)
    send(*(bill(f"F{serial}", vat=20, serial=serial) for serial in serials))
    planting.run_worker()
    with CaptureQueriesContext(connection) as queries:
        confirm(dod, open_confirmation(dod))
    assert len(claims()) == Notice.unscoped.filter(user__username="pds").count() == 210
    assert len(queries) < 210


@pytest.mark.parametrize(
    ("values", "covered"),
    [
        (None, ["billed-not-measured", "price"]),
        ({"quantity": Decimal(120), "price": None}, ["billed-not-measured"]),
        ({"quantity": None, "price": Decimal("0.10")}, ["price"]),
    ],
)
def test_a_dispute_filed_by_hand_takes_the_findings_that_it_covers(dod, values, covered):
    with_tariff(1)
    _, message = send(measured("R1"), bill("F1", 200, price="1.00"))
    billed = unsettled()[0].lines[0].billed
    lines = [DisputedLine.expecting(billed, **values)] if values else []
    dispute = filing.Dispute(invoice=message, known_message_id=message.pk, lines=lines)
    filing.dispute_invoices([dispute], desk.STATEMENT, actor=actor("dod"), now=NOW)
    assert [each.kind for each in unsettled() if each.complaint] == covered


def test_a_finding_whose_complaint_was_withdrawn_can_be_disputed_again(dod):
    send(bill("F1", vat=20))
    click(dod, unsettled()[0])
    desk.move(Complaint.unscoped.get(), "dod:withdraw")
    click(dod, unsettled()[0])
    assert unsettled()[0].complaint == Complaint.unscoped.get(state="new")
