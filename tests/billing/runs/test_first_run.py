"""What a month's first run bills, and what it leaves out."""

from datetime import date
from decimal import Decimal

import pytest

import tsvd
from billing.models import RunMessage
from messages_app.models import Channel
from tests.billing.runs.billing_month import (
    FEBRUARY,
    JANUARY,
    MARCH,
    A,
    B,
    bill,
    change_supplier,
    clerk_sends,
    days,
    last,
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
from tests.tsvd.builders import a_series, some_intervals

pytestmark = pytest.mark.usefixtures("priced")


def test_each_set_of_readings_that_ends_in_the_month_gets_an_invoice():
    read(1, 40, days(1, 10))
    read(1, 60, days(11, 31), opening=40)
    read(1, 500, FEBRUARY, opening=100)
    read(2, 200)
    assert bill() == [
        ("910", A, days(1, 10), "5.00"),
        ("910", A, days(11, 31), "8.10"),
        ("910", B, JANUARY, "23.10"),
    ]


def test_an_invoice_is_stored_as_the_runs_with_its_explanation():
    read()
    bill()
    invoice = last("910")
    assert (invoice.channel, invoice.access_ref, invoice.warning_count) == (Channel.RUN, "F2026000001", 0)
    assert invoice.body.read().totals.payable == Decimal("16.11")
    [span] = RunMessage.unscoped.get(message=invoice).explanation["spans"]
    assert [line["amount"] for line in span["lines"]] == ["10.00", "3.10"]


def test_corrected_readings_are_billed_by_their_latest_correction():
    original = read()
    reread(original, 150)
    reread(original, 120)
    assert bill() == [("910", A, JANUARY, "15.10")]


def test_losses_draw_no_warning_that_billed_and_measured_differ():
    set_terms(1, losses_percent=Decimal(6))
    read()
    assert (run().warning_count, last("910").net_amount) == (0, Decimal("13.70"))


def test_quarter_hours_split_a_reading_that_crosses_a_change_of_price():
    set_tariff(since=date(2026, 1, 2), kwh="1")
    read(1, 96)
    only_on_the_first_day = a_series("VT", "KWH", JANUARY, [Decimal(1)] * 96 + [Decimal(0)] * 96 * 30)
    clerk_sends(some_intervals(period=JANUARY, series=(only_on_the_first_day,)))
    assert bill() == [("910", A, JANUARY, "12.70")]


def test_an_unmetered_oom_is_billed_for_each_suppliers_days():
    set_unmetered(5)
    change_supplier(5, B, date(2026, 1, 11))
    assert bill() == [("910", A, days(1, 10), "1.00"), ("910", B, days(11, 31), "2.10")]
    assert bill(FEBRUARY) == [("910", B, FEBRUARY, "3.10")]


def test_a_yearly_unmetered_oom_is_billed_in_its_month_and_when_a_supply_ends():
    set_unmetered(5, billing_cycle="yearly", reading_month=3)
    change_supplier(5, B, date(2026, 2, 1))
    assert bill() == [("910", A, tsvd.Period(date(2025, 4, 1), date(2026, 2, 1)), "31.00")]
    assert outcome(5, FEBRUARY) == ["not_due"]
    assert bill(MARCH) == [("910", B, tsvd.Period(date(2026, 2, 1), date(2026, 4, 1)), "6.20")]


def test_a_change_of_cycle_leaves_the_billed_months_alone():
    set_unmetered(5)
    bill()
    set_point(5, billing_cycle="yearly", reading_month=12)
    assert bill() == []
    rest = tsvd.Period(date(2026, 2, 1), date(2027, 1, 1))
    assert bill(tsvd.Period.month_of(date(2026, 12, 1))) == [("910", A, rest, "34.10")]


def test_a_yearly_oom_waits_for_a_reading_only_in_its_month_or_when_its_supply_ends():
    set_point(1, billing_cycle="yearly", reading_month=3)
    assert (outcome(), outcome(month=MARCH)) == (["not_due"], ["no_reading"])
    change_supplier(1, B, date(2026, 1, 21))
    assert [(each.reason, each.supplier, each.period) for each in plans()] == [("no_reading", A, days(1, 20))]


def test_readings_that_run_on_into_the_next_month_are_billed_there():
    both = tsvd.Period(JANUARY.start_date, FEBRUARY.end_date)
    read(1, 100, both)
    assert outcome() == ["not_due"]
    assert bill(FEBRUARY) == [("910", A, both, "16.20")]


def test_the_last_days_of_a_supply_still_need_their_reading():
    change_supplier(1, None, date(2026, 1, 21))
    read(1, 100, days(1, 15))
    assert [(each.reason, each.period) for each in plans()] == [
        (None, days(1, 15)),
        ("no_reading", days(16, 20)),
    ]
    assert outcome(month=FEBRUARY) == ["no_supplier"]


def test_what_cannot_be_billed_is_left_out_with_its_reason_and_takes_no_number():
    set_point(1, has_individual_contract=True)
    set_terms(2, tariff="UNKNOWN")
    set_terms(6, 7)
    for serial in (1, 2, 3, 5, 7):
        read(serial)
    read(3, 50, days(15, 31))
    read(4, to=A)
    assert {serial: outcome(serial) for serial in range(1, 7)} == {
        1: ["individual_contract"],
        2: ["cannot_price"],
        3: ["overlapping_readings"] * 2,
        4: ["other_supplier"],
        5: ["no_terms"],
        6: ["no_reading"],
    }
    assert "UNKNOWN has no prices" in plans(2)[0].detail.en
    assert [each for each in bill() if each[0] == "910" and each[1] == A] == [("910", A, JANUARY, "13.10")]
