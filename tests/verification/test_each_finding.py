"""Each kind of finding is planted through the intake. Its euros are worked out from the rules alone."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

import tsvd
from billing.models import BillingSettings
from portal.demo.parties import actor
from tariffs.models import TariffItem, TariffVersion
from tariffs.pricing.inputs import DayCount
from tests.billing.runs.billing_month import (
    ENERGY,
    FEBRUARY,
    JANUARY,
    MARCH,
    A,
    B,
    change_supplier,
    days,
    set_tariff,
    set_terms,
)
from tests.market import send
from tests.tsvd.builders import a_reading
from tests.verification.planting import (
    LOSSES,
    add_points,
    amendment,
    bill,
    cancellation,
    correction,
    energy,
    fee,
    found,
    invoice,
    line,
    measured,
    reread,
    unsettled,
)

pytestmark = pytest.mark.usefixtures("market")


def only(finding, amount):
    return [f"{finding} {amount}"] if amount else []


def on_tariff(*serials, **terms):
    set_tariff()
    set_terms(*serials or [1], **terms)


class TestBilledNotMeasured:
    @pytest.mark.parametrize(
        ("kwh", "amount"),
        [(1001, None), (999, None), ("1001.1", "0.11"), ("998.9", "-0.11"), (2000, "100.00")],
    )
    def test_one_kwh_is_let_pass(self, kwh, amount):
        send(measured("R1", 1000), bill("F1", kwh))
        assert found() == only("F1 billed-not-measured", amount)

    def test_the_excess_counts_at_every_energy_price_in_its_own_unit(self):
        send(measured("R1", 1000), invoice("F1", energy(1500), line(LOSSES, "1.5", "MWH", "20"), fee()))
        assert found() == ["F1 billed-not-measured 60.00"]  # 500 * 0.10 + 0.5 * 20

    @pytest.mark.parametrize(("low", "amount"), [(400, None), (600, "8.00")])
    def test_each_rate_has_its_own_price_and_feed_in_does_not_count(self, low, amount):
        kwh = {"CINNY_ODBER_VT": 1000, "CINNY_ODBER_NT": 400, "CINNA_DODAVKA": 70}
        rows = tuple(a_reading(register, 0, each, 1) for register, each in kwh.items())
        charges = energy(1000, item="CC916.0"), energy(low, "0.04", item="CC917.0")
        send(measured("R1", readings=rows), invoice("F1", *charges))
        assert found() == only("F1 billed-not-measured", amount)

    @pytest.mark.parametrize(
        ("kwh", "amount"), [(1040, None), (1041, None), (1042, "0.20"), (1039, None), (1000, "-4.00")]
    )
    def test_the_terms_add_their_losses(self, kwh, amount):
        on_tariff(losses_percent=Decimal(4))
        send(measured("R1", 1000), bill("F1", kwh))
        assert found() == only("F1 billed-not-measured", amount)

    @pytest.mark.parametrize(
        ("january", "february", "amounts"),
        [
            (1040, 2080, ("4.00", None)),
            (1060, 2120, ("6.00", None)),
            (1062, 2124, ("6.20", "12.40")),
            (1040, 2100, ("4.00", "10.00")),
            (1000, 2080, (None, "8.00")),
            (960, 1920, ("-4.00", "-8.00")),
        ],
    )
    def test_with_no_terms_six_per_cent_pass_if_the_previous_invoice_had_that_share(
        self, january, february, amounts
    ):
        send(measured("R1", 1000), bill("F1", january))
        send(measured("R2", 2000, FEBRUARY, opening=1000), bill("F2", february, FEBRUARY))
        first, second = amounts
        assert found() == only("F1 billed-not-measured", first) + only("F2 billed-not-measured", second)

    def test_terms_without_losses_allow_none_whatever_the_previous_invoice_had(self):
        on_tariff()
        send(measured("R1", 1000), bill("F1", 1040))
        send(measured("R2", 1000, FEBRUARY, opening=1000), bill("F2", 1040, FEBRUARY))
        assert found() == ["F1 billed-not-measured 4.00", "F2 billed-not-measured 4.00"]

    @pytest.mark.parametrize(("kwh", "amount"), [(310, None), (155, "15.50")])
    def test_items_for_different_days_add_up(self, kwh, amount):
        charges = energy(100, period=days(1, 10)), energy(210, period=days(11, 31), item="CC916.0")
        send(measured("R1", kwh), invoice("F1", *charges))
        assert found() == only("F1 billed-not-measured", amount)

    def test_several_readings_add_up_once_they_cover_the_invoice(self):
        send(bill("F1", 400), measured("R1", 100, days(1, 10)))
        assert found() == []
        send(measured("R2", 210, days(11, 31), opening=100))
        assert found() == ["F1 billed-not-measured 9.00"]

    def test_readings_or_an_invoice_alone_are_no_finding(self):
        on_tariff(1, 3)
        send(measured("R1"), bill("F3", serial=3))
        assert found() == []


class TestPriceByTariff:
    @pytest.mark.parametrize(
        ("price", "amount"), [("0.1000", None), ("1.00", "900.00"), ("0.1001", "0.10"), ("0.09", "-10.00")]
    )
    def test_any_other_price_is_found(self, price, amount):
        on_tariff()
        send(measured("R1", 1000), bill("F1", 1000, price=price))
        assert found() == only("F1 price", amount)

    @pytest.mark.parametrize(("price", "amount"), [("100", None), ("110", "20.00")])
    def test_a_price_in_another_unit_is_converted(self, price, amount):
        on_tariff()
        send(invoice("F1", line(ENERGY, 2, "MWH", price), fee()))
        assert found() == only("F1 price", amount)

    @pytest.mark.parametrize(
        ("months", "period", "amount"),
        [(2, JANUARY, "3.10"), ("0.322581", days(1, 10), None), (1, days(1, 10), "2.10")],
    )
    def test_the_months_are_those_of_the_period(self, months, period, amount):
        on_tariff()
        send(invoice("F1", energy(period=period), fee(months, period=period)))
        assert found() == only("F1 price", amount)

    def test_an_operator_may_count_a_day_as_a_365th_of_the_year(self):
        on_tariff()
        BillingSettings.unscoped.create(operator=actor("pds").participant, day_count=DayCount.OF_YEAR)
        send(invoice("F1", energy(period=days(1, 10)), fee("0.328767", period=days(1, 10))))
        assert found() == []

    @pytest.mark.parametrize(("amperes", "amount"), [(75, None), (96, "4.20"), (25, "-10.00")])
    def test_the_breaker_is_that_of_the_terms(self, amperes, amount):
        on_tariff(breaker_phases=3, breaker_amperes=Decimal(25))
        charge = {"item": "CC965.6", "unit": "A", "price": Decimal("0.20"), "vat_rate": Decimal(23)}
        TariffItem.objects.create(version=TariffVersion.objects.get(), basis="breaker", **charge)
        send(invoice("F1", energy(), fee(), line("CC965.6", amperes, "A", "0.20")))
        assert found() == only("F1 price", amount)

    def test_a_line_that_ignores_a_new_version_is_wrong_for_its_days(self):
        on_tariff()
        set_tariff(since=date(2026, 1, 17), kwh="0.08")
        send(measured("R1", 310), bill("F1", 310))
        assert found() == ["F1 price 3.00"]  # 150 kWh * 0.02

    def test_the_terms_of_another_suppliers_days_are_not_used(self):
        on_tariff()
        change_supplier(1, B, FEBRUARY.start_date)
        set_terms(1, since=FEBRUARY.start_date, losses_percent=Decimal(4))
        send(measured("R1", 1000, FEBRUARY), bill("F1", 1000, FEBRUARY))
        [finding] = unsettled()
        assert (finding.kind, finding.amount) == ("not-supplied", Decimal("103.10"))


class TestPriceByOtherPoints:
    """F1's OOM has no terms. It paid 0.10 a kWh in January, and pays 0.30 for 100 kWh in February."""

    @staticmethod
    def send_two_months(others, *, january="0.10"):
        serials, _of_b = add_points(len(others))
        send(bill("J1"), *(bill(f"J{each}", price=january, serial=each) for each in serials))
        prices = {1: "0.30", **dict(zip(serials, others, strict=True))}
        send(*(bill(f"F{each}", 100, FEBRUARY, price=price, serial=each) for each, price in prices.items()))

    @pytest.mark.parametrize(("count", "amount"), [(19, None), (20, "20.00")])
    def test_it_takes_twenty_others(self, count, amount):
        self.send_two_months(["0.10"] * count)
        assert found() == only("F1 price", amount)

    @pytest.mark.parametrize(("count", "expected"), [(40, []), (41, ["F1 price 20.00", "F13 price 20.00"])])
    def test_under_five_per_cent_of_them_may_have_the_new_price(self, count, expected):
        """The count includes the two that have it."""
        self.send_two_months(["0.30"] + ["0.10"] * (count - 2))
        assert found() == expected

    def test_the_difference_is_to_their_commonest_price_now(self):
        self.send_two_months(["0.12"] * 12 + ["0.10"] * 8)
        assert found() == ["F1 price 18.00"]

    def test_a_price_that_was_always_its_own_is_no_finding(self):
        self.send_two_months(["0.11"] * 20, january="0.11")
        assert found() == []

    def test_a_price_that_stays_while_all_others_fall_is_found(self):
        serials, _of_b = add_points(20)
        send(*(bill(f"J{each}", serial=each) for each in (1, *serials)), bill("F1", 100, FEBRUARY))
        assert found() == []
        send(*(bill(f"F{each}", 100, FEBRUARY, price="0.07", serial=each) for each in serials))
        assert found() == ["F1 price 3.00"]

    def test_terms_overrule_the_others(self):
        on_tariff()
        set_tariff(since=FEBRUARY.start_date, kwh="0.30")
        self.send_two_months(["0.10"] * 20)
        assert found() == []


class TestBilledTwice:
    def test_each_later_invoice_is_at_stake_whole_and_once(self):
        send(measured("R1"), bill("F3"), bill("F2"), bill("F1"))
        assert found() == ["F1 billed-twice 13.10", "F2 billed-twice 13.10"]

    @pytest.mark.parametrize(
        ("first", "amount"),
        [(date(2026, 1, 22), "10.00"), (date(2026, 1, 31), "1.00"), (date(2026, 2, 1), None)],
    )
    def test_only_the_shared_days_count(self, first, amount):
        period = tsvd.Period.inclusive(first, date(2026, 2, 10))
        send(bill("F1"), invoice("F2", energy(10 * period.days, period=period)))
        assert found() == only("F2 billed-twice", amount)

    def test_other_items_an_estimate_and_another_point_are_no_finding(self):
        send(measured("R1"), invoice("F1", energy()), invoice("F2", fee()))
        send(bill("E1", transaction="911"), bill("F3", serial=3))
        assert found() == []


class TestBrokenChain:
    @pytest.mark.parametrize(("opening", "amount"), [(100, None), (60, "4.00"), (99, "0.10"), (130, "-3.00")])
    def test_any_step_is_found_on_the_readings(self, opening, amount):
        send(measured("R1"), measured("R2", 200, FEBRUARY, opening=opening), bill("F2", 200, FEBRUARY))
        assert found() == only("R2 broken-chain", amount)
        assert [each.invoice.access_ref for each in unsettled()] == ["F2"] * bool(amount)

    def test_the_step_is_multiplied_and_counts_at_every_energy_price(self):
        rows = a_reading("VT", 0, 100, 40), a_reading("VT", 95, 195, 40, period=FEBRUARY)
        charges = energy(4000, period=FEBRUARY), line(LOSSES, 4, "MWH", "20", FEBRUARY)
        send(measured("R1", readings=rows[:1]), measured("R2", period=FEBRUARY, readings=rows[1:]))
        send(invoice("F2", *charges))
        assert found() == ["R2 broken-chain 24.00"]  # 5 * 40 kWh * 0.12

    def test_it_moves_to_the_810_if_that_comes_after_its_correction(self):
        original = measured("R2", 180, FEBRUARY, opening=100)
        mended = reread("R3", original, 200, opening=60)
        send(measured("R1"), mended, bill("F2", 200, FEBRUARY))
        assert found() == ["R3 broken-chain 4.00"]
        send(original)
        assert found() == ["R2 broken-chain 4.00"]

    def test_it_gets_its_euros_when_the_invoice_comes(self):
        send(measured("R1"), measured("R2", 200, FEBRUARY, opening=60))
        assert found() == ["R2 broken-chain 0.00"]
        send(bill("F2", 200, FEBRUARY))
        assert found() == ["R2 broken-chain 4.00"]

    @pytest.mark.parametrize(
        ("meter", "register", "period"), [("M2", "VT", FEBRUARY), ("M1", "NT", FEBRUARY), ("M1", "VT", MARCH)]
    )
    def test_another_meter_register_or_day_starts_anew(self, meter, register, period):
        row = a_reading(register, 60, 160, 1, meter=meter, period=period)
        send(measured("R1"), measured("R2", period=period, readings=(row,)), bill("F2", 100, period))
        assert found() == []


class TestNotSupplied:
    @pytest.mark.parametrize(
        ("successor", "since", "amount"),
        [
            (B, date(2026, 2, 1), None),
            (B, date(2026, 1, 31), "1.10"),
            (None, date(2026, 1, 22), "11.00"),
            (B, date(2026, 1, 1), "34.10"),
        ],
    )
    def test_the_days_after_the_supply_count(self, successor, since, amount):
        send(measured("R1", 310), bill("F1", 310))
        change_supplier(1, successor, since)
        assert found() == only("F1 not-supplied", amount)

    def test_each_line_counts_by_its_own_days(self):
        change_supplier(2, A, date(2026, 1, 6))
        send(invoice("F1", energy(500, period=days(1, 10)), energy(period=days(11, 31)), serial=2, to=A))
        assert found() == ["F1 not-supplied 25.00"]


class TestVatRate:
    DECEMBER = tsvd.Period.month_of(date(2024, 12, 1))
    NEW_YEAR = tsvd.Period.month_of(date(2025, 1, 1))

    @pytest.mark.parametrize(
        ("period", "right", "wrong"), [(DECEMBER, (20, None), (23, 19)), (NEW_YEAR, (23, 19, None), (20, 5))]
    )
    def test_each_year_has_its_rates(self, period, right, wrong):
        rates = enumerate((*right, *wrong))
        send(*(bill(f"F{rate}", period=period, vat=rate, serial=2 * index + 1) for index, rate in rates))
        assert found() == sorted(f"F{rate} vat-rate 0.00" for rate in wrong)

    @pytest.mark.parametrize(("old", "new", "amount"), [(20, 23, None), (23, 23, None), (20, 20, "0.00")])
    def test_over_new_year_a_line_has_the_rate_of_its_days_or_of_the_last_day(self, old, new, amount):
        send(invoice("F1", energy(period=self.DECEMBER, vat=old), energy(period=self.NEW_YEAR, vat=new)))
        assert found() == only("F1 vat-rate", amount)

    def test_amendments_sent_years_later_keep_their_originals_rate(self):
        original, other = (bill(f"F{each}", period=self.DECEMBER, vat=20, serial=each) for each in (1, 3))
        mended = correction("O1", original, original.lines[0], energy(90, period=self.DECEMBER, vat=20))
        send(original, mended, other, cancellation("S3", other))
        assert found() == []

    def test_a_wrong_rate_is_one_finding_however_often_it_is_amended(self):
        original = bill("F1", vat=20)
        send(original, correction("O1", original, original.lines[0], energy(90, vat=20)))
        assert found() == ["F1 vat-rate 0.00"]


class TestArithmetic:
    @pytest.mark.parametrize(
        ("stated", "amount"), [("10.01", None), ("9.99", None), ("10.02", "0.02"), ("9.98", "-0.02")]
    )
    def test_a_line_may_be_a_cent_out(self, stated, amount):
        on_tariff()
        send(measured("R1"), invoice("F1", energy(amount=stated), fee()))
        assert found() == only("F1 arithmetic", amount)

    @pytest.mark.parametrize(("net", "amount"), [("13.11", None), ("13.12", "0.02"), ("3.10", "-10.00")])
    def test_so_may_the_total(self, net, amount):
        send(bill("F1", vat=None, totals=tsvd.Totals(net=Decimal(net), payable=Decimal(net))))
        assert found() == only("F1 arithmetic", amount)

    def test_a_wrong_sum_to_pay_is_found(self):
        right = bill("F1", vat=None)
        send(replace(right, totals=replace(right.totals, payable=Decimal("18.10"))))
        assert found() == ["F1 arithmetic 5.00"]

    def test_a_wrong_line_and_a_wrong_total_add_up(self):
        totals = tsvd.Totals(net=Decimal(17), payable=Decimal(17))
        send(invoice("F1", energy(amount="15.00", vat=None), totals=totals))
        assert found() == ["F1 arithmetic 7.00"]

    def test_a_dif_line_need_not_be_quantity_times_price(self):
        original = bill("F1")
        send(original, correction("O1", original, energy(), energy(price="0.25")))
        assert found() == []

    def test_a_dif_line_must_be_the_sum_of_org_and_new(self):
        original = bill("F1")
        *parts, difference = correction("O1", original, energy(), energy(150)).lines
        lines = (*parts, replace(difference, amount=Decimal("8.00")))
        send(original, amendment("915", "O1", original, lines=lines, totals=tsvd.totals_of(lines)))
        assert found() == ["F1 arithmetic 3.00"]


class TestEachEuroCountsOnce:
    """The right invoice for 310 kWh is 34.10."""

    @pytest.fixture(autouse=True)
    def _measured(self, market):
        on_tariff()
        send(measured("R1", 310))

    def test_the_excess_takes_the_invoices_price_and_the_price_takes_the_rest(self):
        send(invoice("F1", energy(620, "1.00", amount="625.00"), fee()))
        assert found() == ["F1 arithmetic 5.00", "F1 billed-not-measured 310.00", "F1 price 279.00"]

    @pytest.mark.parametrize("faults", [{"kwh": 620}, {"price": "1.00"}, {"kwh": 620, "price": "1.00"}])
    def test_a_second_invoice_is_at_stake_for_no_more_than_its_amount(self, faults):
        second = bill("F2", **{"kwh": 310} | faults)
        send(bill("F1", 310), second)
        assert [each for each in found() if " 0.00" not in each] == [f"F2 billed-twice {second.totals.net}"]

    def test_all_the_findings_add_up_to_what_is_billed_beyond_the_right_amount(self):
        send(bill("F1", 620, price="1.00"), bill("F2", 310))
        change_supplier(1, B, date(2026, 1, 22))
        # 21 days at 1.10 are due, of 623.10 and 34.10 billed.
        assert sum(each.amount for each in unsettled()) == Decimal("634.10")

    def test_a_step_of_the_meter_at_a_wrong_price_counts_once(self):
        send(measured("R2", 140, FEBRUARY, opening=270), bill("F2", 140, FEBRUARY, price="1.00"))
        # 100 kWh at 0.10 are due, of 140 at 1.00 billed.
        assert found() == ["F2 price 90.00", "R2 broken-chain 40.00"]


def test_six_faults_in_one_month_are_all_that_either_party_is_shown():
    serials = (1, 3, 5, 7, 9, 11, 2)
    on_tariff(*serials)
    send(*(measured(f"P{each}", 1000, serial=each) for each in serials))
    send(*(bill(f"J{each}", 1000, serial=each) for each in serials))
    assert found("pds") == []

    read = {each: measured(f"R{each}", 500, FEBRUARY, opening=1000, serial=each) for each in serials}
    read[7] = measured("R7", 800, FEBRUARY, opening=700, serial=7)
    faults = {1: {"price": "1.00"}, 3: {"kwh": 1000}, 7: {"kwh": 800}, 9: {"vat": 20}}
    usual = {"kwh": 500, "period": FEBRUARY}
    send(*read.values(), *(bill(f"F{each}", serial=each, **usual | faults.get(each, {})) for each in serials))
    send(bill("F5a", serial=5, **usual), reread("R11a", read[11], 380, opening=1000))

    expected = [
        "F1 price 450.00",
        "F11 billed-not-measured 12.00",
        "F3 billed-not-measured 50.00",
        "F5a billed-twice 53.10",
        "F9 vat-rate 0.00",
        "R7 broken-chain 30.00",
    ]
    assert (found("dod"), found("pds"), found("dod-b")) == (expected, expected, [])
    assert {each.month for each in unsettled()} == {FEBRUARY.start_date}
