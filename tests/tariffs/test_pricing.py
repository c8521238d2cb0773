"""Pricing, against the INVOIC guide's printed invoices and figures worked out separately."""

import json
from decimal import Decimal
from string import Formatter

import pytest

import tsvd
from tariffs.pricing import Basis, DayCount, Unpriced, intervals_needed, reasons
from tests.tariffs.pricing_inputs import (
    ENERGY,
    EXCESS,
    JANUARY,
    MONTH,
    amounts,
    curve,
    days,
    item,
    january,
    priced,
    quantities,
    reading,
    terms,
    the_guides_invoice_with_losses,
    version,
)

TWO_SPANS = (version(ENERGY), version(ENERGY, since=12))


def causes(result):
    assert isinstance(result, Unpriced), result
    return [each.cause for each in result.reasons]


class TestTheGuidesInvoices:
    def test_the_first(self):
        tariff = version(
            *(item(Basis.ENERGY, "MWH", each) for each in ("373.72", "127.95", "88", "293")),
            item(Basis.CAPACITY, "MAW", "129084.15"),
            item(Basis.TRANSFORMER, "KVA", "6.55"),
        )
        readings = [reading("VT", 17827), reading("NT", 4233)]
        result = priced(tariff, readings=readings, history=[terms(capacity_kw=59, transformer_kva=62)])
        assert quantities(result) == ["22.06"] * 4 + ["0.059", "62"]
        assert amounts(result) == ["8244.26", "2822.58", "1941.28", "6463.58", "7615.96", "406.10"]
        assert result.net == Decimal("27493.76")

    def test_the_one_with_losses_and_reactive_energy(self):
        result = the_guides_invoice_with_losses()
        assert quantities(result) == ["11.105"] * 4 + ["0.055", "20"]
        assert amounts(result) == ["3591.36", "1239.98", "1410.34", "3585.47", "8519.55", "12.00"]
        assert result.net == Decimal("18358.70")
        assert json.loads(json.dumps(result.explanation)) == result.explanation


class TestSpans:
    def test_a_change_of_price_gives_each_item_a_line_a_span(self):
        def prices(energy, breaker, **options):
            return version(item(Basis.ENERGY, "MWH", energy), item(Basis.BREAKER, "A", breaker), **options)

        result = priced(
            prices("26.6864", "0.2514"),
            prices("39.9481", "0.2467", since=12),
            readings=[reading("VT", 98), reading("NT", 1914)],
            history=[terms(amperes=32)],
        )
        # 11 of 31 days: 35 + 679 kWh, and 32 x 11/31 amperes.
        assert quantities(result) == ["0.714", "11.354839", "1.298", "20.645161"]
        assert amounts(result) == ["19.05", "2.85", "51.85", "5.09"]
        assert [line.period for line in result.lines] == [january(1, 11)] * 2 + [january(12, 31)] * 2

    def test_a_change_of_tariff_takes_the_new_tariffs_price_and_vat_rate(self):
        other = version(item(Basis.ENERGY, "KWH", "2", vat="19"))
        result = priced(version(ENERGY), others={"U": [other]}, history=[terms(), terms(17, "U")])
        assert amounts(result) == ["52.00", "96.00"]
        assert [line.vat_rate for line in result.lines] == [23, 19]

    def test_terms_that_repeat_the_previous_ones_cut_nothing(self):
        [line] = priced(version(ENERGY), history=[terms(), terms(10)]).lines
        assert line.period is None

    def test_a_version_holds_from_its_first_day_and_no_earlier(self):
        versions = [version(item(Basis.ENERGY, "KWH", str(day)), since=day) for day in (1, 10, 21)]
        assert amounts(priced(*versions, period=january(10, 20))) == ["1000.00"]


class TestMonths:
    @pytest.mark.parametrize(
        ("period", "day_count", "months"),
        [
            (JANUARY, DayCount.OF_MONTH, "1"),
            (JANUARY, DayCount.OF_YEAR, "1"),
            (january(17, 31), DayCount.OF_MONTH, "0.483871"),
            (january(17, 31), DayCount.OF_YEAR, "0.493151"),
            # 15/31 + 1 + 10/31, and 1 + 25 x 12/365.
            (days((17, 1), (10, 3)), DayCount.OF_MONTH, "1.806452"),
            (days((17, 1), (10, 3)), DayCount.OF_YEAR, "1.821918"),
            (days((1, 1), (31, 12)), DayCount.OF_YEAR, "12"),
        ],
    )
    def test_an_unmetered_point_is_billed_for_its_months(self, period, day_count, months):
        result = priced(version(MONTH), period=period, day_count=day_count, readings=[], is_unmetered=True)
        assert quantities(result) == [months]

    def test_the_spans_of_a_wholly_billed_month_add_up_to_one_with_either_day_count(self):
        versions = version(MONTH), version(MONTH, since=12)
        result = priced(*versions, day_count=DayCount.OF_YEAR, readings=[], is_unmetered=True)
        assert quantities(result) == ["0.354839", "0.645161"]

    def test_months_are_not_rounded_before_they_are_multiplied(self):
        tariff = version(ENERGY, item(Basis.CAPACITY, "KWT"), item(Basis.TRANSFORMER, "MVA"))
        result = priced(tariff, period=january(1, 11), history=[terms(capacity_kw=3100, transformer_kva=620)])
        assert quantities(result)[1:] == ["1100", "0.22"]


class TestEnergy:
    @pytest.mark.parametrize(
        ("registers", "energy"),
        [
            ({"1.8.0": 30, "1.8.1": 10, "1.8.2": 20}, "30"),
            ({"1.8.0": 30, "2.8.0": 7}, "30"),
            ({"VT": 30, "CINNA_DODAVKA": 7}, "30"),
        ],
    )
    def test_feed_in_and_a_total_beside_its_rates_are_not_billed(self, registers, energy):
        readings = [reading(*each) for each in registers.items()]
        assert quantities(priced(version(ENERGY), readings=readings)) == [energy]

    def test_a_total_counts_until_a_meter_with_rates_replaces_it(self):
        new = [reading(name, 5, period=january(11, 31), meter="M2") for name in ("1.8.1", "1.8.2")]
        readings = [reading("1.8.0", 40, period=january(1, 10)), *new]
        assert quantities(priced(version(ENERGY), readings=readings)) == ["50"]
        assert tsvd.registers.energy_kwh(readings) == 50

    def test_an_item_for_the_total_bills_its_rates_too(self):
        readings = [reading("1.8.0", 30), reading("1.8.1", 10), reading("1.8.2", 20)]
        assert quantities(
            priced(version(item(Basis.ENERGY, "KWH", register="1.8.0")), readings=readings)
        ) == ["30"]

    def test_readings_in_different_units_add_up(self):
        readings = [reading("VT", "1.5", unit="MWH"), reading("NT", 250), reading("MAX", 9, unit="KWT")]
        assert quantities(priced(version(ENERGY), readings=readings)) == ["1750"]

    def test_losses_are_rounded_for_each_register_and_spare_feed_in(self):
        items = [item(Basis.ENERGY, "KWH", register=name) for name in ("", "VT", "2.8.0")]
        readings = [reading("VT", 25), reading("NT", 25), reading("2.8.0", 100)]
        result = priced(version(*items), readings=readings, history=[terms(losses_percent=2)])
        assert quantities(result) == ["52", "26", "100"]

    def test_losses_are_of_a_registers_meters_together_and_only_in_their_span(self):
        readings = [
            reading("VT", 100, period=january(1, 10)),
            reading("VT", 15, period=january(11, 20)),
            reading("VT", 15, period=january(21, 31), meter="M2"),
        ]
        result = priced(version(ENERGY), readings=readings, history=[terms(), terms(11, losses_percent=2)])
        assert quantities(result) == ["100", "31"]

    @pytest.mark.parametrize(("price", "amount"), [("0.00125", "0.13"), ("-0.00125", "-0.13")])
    def test_half_a_cent_rounds_away_from_zero(self, price, amount):
        assert amounts(priced(version(item(Basis.ENERGY, "KWH", price)))) == [amount]

    def test_the_amount_is_of_the_rounded_quantity(self):
        result = priced(version(item(Basis.ENERGY, "GWH", "1000000")), readings=[reading("VT", "2.5")])
        assert (quantities(result), amounts(result)) == (["0.000003"], ["3.00"])


class TestSplitting:
    def test_each_meter_is_split_by_its_own_days(self):
        readings = [
            reading("VT", 200, period=january(1, 20)),
            reading("VT", 77, period=january(21), meter="M2"),
        ]
        assert quantities(priced(*TWO_SPANS, readings=readings)) == ["110", "167"]

    def test_the_last_part_takes_the_rest_with_its_decimals(self):
        versions = [version(ENERGY, since=day) for day in (1, 11, 21)]
        readings = [reading("VT", "100.4", period=january(1, 30))]
        assert quantities(priced(*versions, period=january(1, 30), readings=readings)) == ["33", "33", "34.4"]

    def test_a_reading_in_mwh_is_split_into_whole_kwh(self):
        # 30 of 31 days of 1,600 kWh are 1,548.39.
        versions = [version(ENERGY, since=day) for day in (1, 31)]
        assert quantities(priced(*versions, readings=[reading("VT", "1.6", unit="MWH")])) == ["1548", "52"]

    def test_no_part_is_negative_when_the_others_round_up(self):
        versions = [version(ENERGY, since=day) for day in (1, 9, 17, 25)]
        assert quantities(priced(*versions, readings=[reading("VT", 2)])) == ["1", "1", "0", "0"]

    def test_quarter_hours_give_the_proportion_whatever_their_own_sum_and_unit(self):
        # 11 days of 20 kW are 5,280 kWh, and 20 days of 2.75 kWh a quarter-hour are as much.
        intervals = [curve(january(1, 11), "20", unit="KWT"), curve(january(12, 31), "2.75")]
        assert quantities(priced(*TWO_SPANS, intervals=intervals)) == ["50", "50"]

    def test_a_registers_own_curve_comes_first_and_a_later_series_replaces_an_earlier(self):
        intervals = [curve(), curve(register="VT"), curve(january(1, 11), "0", register="VT")]
        assert quantities(priced(*TWO_SPANS, intervals=intervals)) == ["0", "100"]

    @pytest.mark.parametrize(
        "series",
        [curve(january(1, 30), peaks={0: 9999}), curve(value="0"), curve(register="2.8.0", peaks={0: 9999})],
        ids=["incomplete", "zeros", "feed-in"],
    )
    def test_days_decide_where_the_quarter_hours_cannot(self, series):
        assert quantities(priced(*TWO_SPANS, intervals=[series])) == ["35", "65"]

    def test_reactive_energy_does_not_follow_the_active_curve(self):
        reactive = item(Basis.ENERGY, "K3", register="JD")
        versions, readings = (version(reactive), version(reactive, since=12)), [reading("JD", 31, unit="K3")]
        assert quantities(priced(*versions, readings=readings, intervals=[curve(peaks={0: 9999})])) == [
            "11",
            "20",
        ]


class TestExcess:
    TARIFF, RESERVED = version(ENERGY, EXCESS), (terms(capacity_kw=50),)

    def excess(self, *intervals, versions=(TARIFF,), history=RESERVED, **options):
        result = priced(*versions, history=history, intervals=intervals, **options)
        return [(line.quantity, line.amount) for line in result.lines if line.item == EXCESS.item]

    @pytest.mark.parametrize(("unit", "peak"), [("KWH", "13.25"), ("KWT", "53"), ("MAW", "0.053")])
    def test_it_is_the_highest_mean_power_above_the_capacity(self, unit, peak):
        assert self.excess(curve(value="0.01", unit=unit, peaks={100: peak})) == [(3, 30)]

    def test_within_the_capacity_the_line_is_zero(self):
        assert self.excess(curve()) == [(0, 0)]

    def test_a_month_with_two_prices_has_it_once_at_the_price_of_the_peaks_day(self):
        dearer = version(ENERGY, item(Basis.EXCESS, "KWT", "20", code="CC9"), since=12)
        assert self.excess(curve(peaks={0: 15, 2000: 14}), versions=(self.TARIFF, dearer)) == [(10, 100)]

    def test_each_day_is_held_against_its_own_capacity(self):
        history = [terms(capacity_kw=100), terms(12, capacity_kw=50)]
        assert self.excess(curve(peaks={0: 26, 2000: 14}), history=history) == [(6, 60)]

    def test_of_a_suppliers_two_invoices_in_a_month_the_later_bills_the_whole_months(self):
        series, supplied = curve(peaks={0: 15, 2000: 14}), [days((1, 1), (31, 12))]
        assert self.excess(series, period=january(1, 15), supplied=supplied) == []
        assert self.excess(series, period=january(16, 31), supplied=supplied) == [(10, 100)]

    def test_another_suppliers_days_do_not_count(self):
        own = january(16, 31)
        assert self.excess(curve(peaks={0: 15, 2000: 14}), period=own, supplied=[own]) == [(6, 60)]

    def test_a_long_period_has_it_for_each_month_across_the_change_of_clocks(self):
        period = days((1, 3), (30, 4))
        # March has 31 x 96 - 4 quarter-hours.
        assert self.excess(curve(period, peaks={2971: 13, 2972: 14}), period=period) == [(2, 20), (6, 60)]

    def test_rates_add_up_but_other_registers_must_be_named(self):
        assert self.excess(curve(value="7", register="VT"), curve(value="6", register="NT")) == [(2, 20)]
        both = [curve(value="13"), curve(value="60", register="VYKON", unit="KWT")]
        assert causes(priced(self.TARIFF, history=self.RESERVED, intervals=both)) == [
            reasons.SEVERAL_CURVES.name
        ]
        named = version(ENERGY, item(Basis.EXCESS, "KWT", "10", code="CC9", register="VYKON"))
        assert self.excess(*both, versions=[named]) == [(10, 100)]

    @pytest.mark.parametrize(
        ("versions", "needed"),
        [([version(ENERGY)], None), ([TARIFF], JANUARY), ([TARIFF, version(ENERGY, since=2)], january(1, 1))],
    )
    def test_quarter_hours_are_asked_for_only_where_they_matter(self, versions, needed):
        given = {"terms": self.RESERVED, "price_list": {"T": versions}, "supplied": [JANUARY]}
        assert intervals_needed(period=january(16, 31), **given) == needed

    def test_quarter_hours_are_asked_for_to_split_a_reading(self):
        assert intervals_needed(period=JANUARY, terms=[terms()], price_list={"T": TWO_SPANS}) == JANUARY


HIGH_RATE = item(Basis.ENERGY, "KWH", register="VT")


@pytest.mark.parametrize(
    ("cause", "items", "given"),
    [
        ("no-terms", [ENERGY], {"history": []}),
        ("no-terms", [ENERGY], {"history": [terms(2)]}),
        ("no-price", [ENERGY], {"history": [terms(tariff="Unknown")]}),
        ("no-price", [], {}),
        ("no-readings", [MONTH], {"readings": []}),
        ("no-readings", [ENERGY], {"readings": [reading("2.8.0", 5)]}),
        ("reading-outside-period", [ENERGY], {"readings": [reading("VT", 5, period=days((1, 2), (2, 2)))]}),
        ("unmetered-with-energy", [ENERGY], {"readings": [], "is_unmetered": True}),
        ("no-breaker", [ENERGY, item(Basis.BREAKER, "A")], {}),
        ("no-capacity", [ENERGY, item(Basis.CAPACITY, "KWT")], {}),
        ("no-capacity", [ENERGY, EXCESS], {"intervals": [curve()]}),
        ("no-transformer", [ENERGY, item(Basis.TRANSFORMER, "KVA")], {}),
        ("no-register", [ENERGY, item(Basis.ENERGY, "KWH", register="NT")], {}),
        ("register-not-priced", [HIGH_RATE], {"readings": [reading("VT", 1), reading("NT", 1)]}),
        ("register-not-priced", [MONTH], {}),
        ("unit-does-not-fit", [HIGH_RATE], {"readings": [reading("VT", 1, unit="K3")]}),
        ("unit-does-not-fit", [ENERGY, item(Basis.MONTH, "DAY")], {}),
        ("no-quarter-hours", [ENERGY, EXCESS], {"history": [terms(capacity_kw=1)]}),
        (
            "no-quarter-hours",
            [ENERGY, EXCESS],
            {"history": [terms(capacity_kw=1)], "intervals": [curve(january(1, 30))]},
        ),
        ("quantity-too-large", [ENERGY], {"readings": [reading("VT", "1234567890.123456")]}),
        ("quantity-too-large", [item(Basis.ENERGY, "KWH", "1e13")], {}),
    ],
)
def test_what_cannot_be_priced_is_left_out_with_its_reason(cause, items, given):
    assert causes(priced(version(*items), **given)) == [cause]


def test_a_reason_names_the_days_that_lack_a_price():
    [reason] = priced(version(ENERGY, since=12)).reasons
    assert "Sadzba T nemá ceny na obdobie 1. 1. 2026 – 11. 1. 2026" in reason.text.sk


def test_all_reasons_are_given_together_and_each_once():
    items = (item(Basis.BREAKER, "A"), item(Basis.ENERGY, "KWH", register="NT"))
    result = priced(version(*items), version(*items, since=12))
    assert causes(result) == ["no-breaker", "no-register", "register-not-priced"]


def test_both_languages_of_a_reason_quote_the_same_values():
    for cause in (each for each in vars(reasons).values() if isinstance(each, tsvd.Cause)):
        en, sk = ({part[1] for part in Formatter().parse(text)} - {None} for text in (cause.en, cause.sk))
        assert en == sk, cause.name
