"""Each row of "Running again" in docs/billing.md. After each, one more run must find nothing."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

import tsvd
from billing.runs.services import hand_over
from billing.services import month_states
from messages_app.models import Message, Validity
from portal.demo.parties import actor
from tariffs.models import TariffItem
from tests.billing.runs.billing_month import (
    ENERGY,
    FEBRUARY,
    FEE,
    JANUARY,
    A,
    B,
    bill,
    change_supplier,
    clerk_cancels,
    clerk_sends,
    days,
    last,
    messages_of,
    oom,
    outcome,
    plans,
    read,
    reread,
    run,
    set_point,
    set_tariff,
    set_terms,
    set_unmetered,
)
from tests.market import html, words
from tests.tsvd.builders import a_line, an_invoice


def settle(month=JANUARY, **options):
    sent = bill(month, **options)
    assert not Message.unscoped.filter(channel="run", warning_count__gt=0).exclude(net_amount=None).exists()
    assert bill(month, **options) == []
    return sent


def balance(supplier=A):
    in_force = Message.unscoped.filter(Validity.IN_FORCE.condition, recipient_eic=supplier)
    return f"{sum(each.net_amount or 0 for each in in_force):.2f}"


def hand(period=JANUARY, by="pds"):
    return hand_over(actor=actor(by), periods=[(oom(1).eic, period)], now=timezone.now())


def clerks_invoice(kwh="90", **changes):
    line = a_line(ENERGY, kwh, "KWH", "0.10", vat_rate=Decimal(23), period=changes.get("period", JANUARY))
    return clerk_sends(an_invoice(**{"access_ref": "OWN-1", "lines": (line,), **changes}))[0]


def clerks_correction(number="OWN-2", **changes):
    line = a_line(ENERGY, "-10", "KWH", "0.10", vat_rate=Decimal(23), kind=tsvd.LineKind.DIFFERENCE)
    references = (tsvd.Reference("IVO", last("910").access_ref),)
    return clerks_invoice(
        transaction="915", access_ref=number, lines=(line,), references=references, **changes
    )


def test_no_difference_sends_nothing(january):
    assert (outcome(), bill()) == (["nothing"], [])


def test_other_quantities_give_a_correction_of_only_what_changed(january):
    reread(january, 130)
    [planned] = plans()
    assert (planned.is_stale, planned.billed_net, planned.net) == (True, Decimal("13.10"), Decimal("16.10"))
    assert settle() == [("915", A, JANUARY, "3.00")]
    correction = last("915").body.read()
    assert (correction.access_ref, correction.original) == ("F2026000002", "F2026000001")
    assert [(line.kind, line.item, line.quantity, line.amount) for line in correction.lines] == [
        ("ORG", ENERGY, -100, -10),
        ("NEW", ENERGY, 130, 13),
        ("DIF", ENERGY, 30, 3),
    ]


def test_a_second_correction_builds_on_the_first(january):
    reread(january, 130)
    bill()
    set_tariff(kwh="0.20")
    assert settle() == [("915", A, JANUARY, "13.00")]
    assert balance() == "29.10"


def test_a_new_version_within_the_month_is_corrected_span_by_span(january):
    set_tariff(since=date(2026, 1, 22), month="6.20")
    assert settle() == [("915", A, JANUARY, "1.00")]


def test_an_item_that_the_tariff_has_lost_is_corrected_to_zero(january):
    set_tariff(month=None)
    assert settle() == [("915", A, JANUARY, "-3.10")]
    assert {line.item for line in last("915").body.read().lines} == {FEE}


def test_another_vat_rate_cancels_the_corrections_and_the_invoice_and_bills_anew(january):
    for kwh in (110, 130):
        reread(january, kwh)
        bill()
    set_tariff(vat=19)
    assert [(code, amount) for code, *_, amount in settle()] == [
        ("975", "-2.00"),
        ("975", "-1.00"),
        ("970", "-13.10"),
        ("910", "16.10"),
    ]
    assert balance() == "16.10"


def test_another_period_cancels_the_invoice_even_if_the_new_one_ends_in_the_next_month(january):
    both = tsvd.Period(JANUARY.start_date, FEBRUARY.end_date)
    clerk_cancels(january)
    read(1, 200, both)
    assert settle() == [("970", A, JANUARY, "-13.10"), ("910", A, both, "26.20")]
    assert bill(FEBRUARY) == []


def test_another_supplier_gets_its_days_and_the_old_one_a_cancellation(january):
    change_supplier(1, B, date(2026, 1, 11))
    clerk_cancels(january)
    read(1, 40, days(1, 10))
    read(1, 60, days(11, 31), opening=40, to=B)
    assert settle() == [
        ("970", A, JANUARY, "-13.10"),
        ("910", A, days(1, 10), "5.00"),
        ("910", B, days(11, 31), "8.10"),
    ]


def test_nothing_is_cancelled_while_one_of_the_new_invoices_cannot_be_priced(january):
    clerk_cancels(january)
    read(1, 40, days(1, 10))
    read(1, 60, days(11, 31), opening=40)
    set_terms(1, tariff="UNKNOWN", since=date(2026, 1, 20))
    assert (outcome(), bill(), balance()) == (["cannot_reprice"] * 2, [], "13.10")


def test_an_invoice_that_the_intake_refuses_keeps_its_cancellation_back_and_leaves_no_gap(january):
    set_tariff("ODD", vat=19)
    TariffItem.objects.filter(version__name="ODD", item=FEE).update(item="not\x01XML")
    set_terms(1, tariff="ODD")
    read(2)
    job = run()
    assert [(each.transaction, each.access_ref) for each in messages_of(job)] == [("910", "F2026000002")]
    assert (job.summary["preview"]["omissions"]["refused"], balance()) == (1, "13.10")


def test_readings_cut_by_a_change_of_supplier_wait_for_a_state_or_a_split_by_days(priced, pds):
    read(1, 310)
    bill()
    change_supplier(1, B, date(2026, 1, 11))
    job = run()
    assert (plans()[0].is_stale, job.change_count, job.warning_count) == (True, 0, 0)
    page = html(pds.get(job.get_absolute_url()))
    assert page.xpath("//details[@open]//input[@name='split_by_days']")
    assert "There is nothing to send." in words(page)
    assert settle(split_by_days=True) == [
        ("870", A, JANUARY, None),
        ("810", A, days(1, 10), None),
        ("810", B, days(11, 31), None),
        ("970", A, JANUARY, "-34.10"),
        ("910", A, days(1, 10), "11.00"),
        ("910", B, days(11, 31), "23.10"),
    ]


def test_an_unmetered_oom_follows_its_supplies_back(priced):
    set_unmetered(5)
    bill()
    change_supplier(5, B, JANUARY.start_date)
    assert settle() == [("970", A, JANUARY, "-3.10"), ("910", B, JANUARY, "3.10")]
    change_supplier(5, None, JANUARY.start_date)
    assert settle() == [("970", B, JANUARY, "-3.10")]


@pytest.fixture
def metered_since(priced):
    """Gives the fifth OOM, whose January is billed as unmetered, a meter's tariff from a day."""
    set_unmetered(5)
    bill()
    set_point(5, is_unmetered=False)
    return lambda day: set_terms(5, since=day)


def test_an_oom_that_gets_a_meter_keeps_its_unmetered_months_and_their_corrections(metered_since):
    metered_since(FEBRUARY.start_date)
    assert (outcome(5), outcome(5, FEBRUARY)) == (["nothing"], ["no_reading"])
    set_tariff("FLAT", kwh=None, month="6.20")
    assert settle() == [("915", A, JANUARY, "3.10")]


def test_a_meter_installed_within_a_billed_month_leaves_the_days_before_it_billed(metered_since):
    metered_since(date(2026, 1, 21))
    read(5, 100, days(21, 31))
    assert settle() == [
        ("970", A, JANUARY, "-3.10"),
        ("910", A, days(1, 20), "2.00"),
        ("910", A, days(21, 31), "11.10"),
    ]


def test_cancelled_readings_give_the_cancellations_alone_and_new_ones_a_new_invoice(january):
    reread(january, 130)
    bill()
    clerk_cancels(january)
    assert settle() == [("975", A, JANUARY, "-3.00"), ("970", A, JANUARY, "-13.10")]
    assert (outcome(), balance()) == (["no_reading"], "0.00")
    read(1, 50)
    assert settle() == [("910", A, JANUARY, "8.10")]


def test_days_skipped_between_two_readings_are_listed_until_they_are_read(priced):
    read(1, 10, days(1, 10))
    read(1, 10, days(21, 31), opening=30)
    assert outcome() == ["invoice", "no_reading", "invoice"]
    assert plans()[1].period == days(11, 20)
    assert len(bill()) == 2
    read(1, 20, days(11, 20), opening=10)
    assert settle() == [("910", A, days(11, 20), "3.00")]
    assert outcome() == ["nothing"] * 3


def test_the_days_before_an_ooms_first_reading_are_not_asked_for(priced):
    read(1, 10, days(21, 31))
    assert outcome() == ["invoice"]


def test_last_months_total_loses_an_invoice_that_this_months_run_cancels(january):
    clerk_cancels(january)
    read(1, 200, tsvd.Period(JANUARY.start_date, FEBRUARY.end_date))
    total = run(FEBRUARY).summary["preview"]["total"]
    assert (total["last_month"], total["month"], total["difference"]) == ("0.00", "26.20", "13.10")


def test_a_correction_counts_in_the_month_of_its_invoice_whatever_period_it_states(january):
    clerks_correction(period=FEBRUARY)
    assert plans()[0].billed_net == Decimal("12.10")
    assert run().summary["preview"]["total"]["month"] == "12.10"


def test_an_invoice_from_elsewhere_is_left_alone_until_it_is_handed_over(priced):
    read()
    clerks_invoice()
    assert (outcome(), bill()) == (["foreign_invoice"], [])
    assert "910 OWN-1" in plans()[0].detail.en
    assert (hand(), hand()) == (1, 0)
    assert settle() == [("915", A, JANUARY, "4.10")]
    assert last("915").original_ref == "OWN-1"


def test_a_second_invoice_for_the_same_days_is_cancelled_once_it_is_handed_over(january):
    clerks_invoice(period=days(20, 31))
    assert bill() == []
    hand(days(20, 31))
    assert settle() == [("970", A, days(20, 31), "-9.00")]


def test_a_handed_invoice_that_never_had_readings_is_not_cancelled(priced):
    clerks_invoice()
    hand()
    assert (outcome(), bill()) == (["cannot_reprice"], [])


def test_a_clerks_correction_stands_until_it_is_handed_over_and_so_does_her_next(january):
    clerks_correction()
    assert (outcome(), bill()) == (["clerks_amendment"], [])
    hand()
    assert settle() == [("915", A, JANUARY, "1.00")]
    again = clerks_correction("OWN-3")
    assert outcome() == ["clerks_amendment"]
    clerk_cancels(again)
    assert outcome() == ["nothing"]


def test_an_invoice_that_a_clerk_cancelled_is_not_sent_again_until_she_says_so(january):
    clerk_cancels(last("910"))
    assert (outcome(), bill()) == (["clerks_amendment"], [])
    hand()
    assert settle() == [("910", A, JANUARY, "13.10")]


def test_a_correction_that_outlived_its_invoice_is_cancelled_before_billing_anew(january):
    invoice = last("910").body.read()
    reread(january, 130)
    bill()
    references = (tsvd.Reference("IVO", invoice.access_ref),)
    clerks_invoice("-131", transaction="970", references=references)
    hand()
    assert settle() == [("975", A, JANUARY, "-3.00"), ("910", A, JANUARY, "16.10")]


def test_only_the_operators_own_clerks_can_hand_a_period_over(january):
    clerks_correction()
    assert hand(by="mds") == 0
    with pytest.raises(PermissionDenied):
        hand(by="dod")
    assert outcome() == ["clerks_amendment"]


def test_an_invoice_that_can_no_longer_be_priced_stays(january):
    set_terms(1, tariff="UNKNOWN")
    assert (outcome(), bill()) == (["cannot_reprice"], [])


def test_an_individual_contract_cancels_nothing_that_was_billed_before(january):
    set_point(1, has_individual_contract=True)
    assert (outcome(), bill()) == (["individual_contract"], [])


@pytest.mark.parametrize("are_states_stored", [False, True])
def test_a_run_names_the_other_months_that_differ_now(january, are_states_stored):
    read(1, 200, FEBRUARY, opening=100)
    assert run(FEBRUARY).summary["preview"]["other_months"] == []
    month_states.refresh(actor("pds"), now=timezone.now())
    set_tariff(kwh="0.15")
    if are_states_stored:
        month_states.refresh(actor("pds"), now=timezone.now())
    named = run(FEBRUARY).summary["preview"]["other_months"]
    assert named == [{"month": "2026-01", "count": 1, "difference": "5.00"}]
    assert run().summary["preview"]["other_months"] == []
