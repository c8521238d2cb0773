"""The rules' edge cases, on messages in memory."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

import tsvd
from messages_app import charges
from messages_app.cases import links
from messages_app.cases.documents import Document
from tariffs import pricing
from tariffs.pricing import Basis, DayCount
from tests.messages_app.cycle import in_sequence
from tests.tariffs.pricing_inputs import EXCESS, curve, days, item, january, reading, terms, version
from tests.tsvd.builders import JANUARY, a_line, an_invoice, some_intervals, some_readings
from verification import rules
from verification.rules import PriceTally, SupplyAndTerms

FEBRUARY = days((1, 2), (28, 2))
ALWAYS = [tsvd.Period(date(2000, 1, 1), date.max)]
DIF = tsvd.LineKind.DIFFERENCE
UNKNOWN = SupplyAndTerms()


def faults(*messages, facts=UNKNOWN):
    contents = {Document.of_message(each): each for each in in_sequence(*messages)}
    links.resolve(contents)
    subjects = rules.subjects_of(list(contents), facts)
    return [fault for each in subjects for fault in rules.judge(each, facts, contents.__getitem__)]


def found(*messages, **options):
    return sorted(
        f"{each.message.access_ref} {each.kind} {each.amount}" for each in faults(*messages, **options)
    )


def line(code, quantity, price, unit="KWH", **changes):
    return a_line(code, str(quantity), unit, str(price), **{"period": None} | changes)


def invoice(*lines, number="F1", **changes):
    return an_invoice(access_ref=number, lines=lines, **changes)


def correction(*lines):
    return invoice(*lines, number="C1", transaction="915", references=(tsvd.Reference("IVO", "F1"),))


def read(number="O1", period=JANUARY, **kwh):
    rows = tuple(reading(name, each, period=period) for name, each in kwh.items())
    return some_readings(access_ref=number, period=period, readings=rows)


def states(number, period, opening, closing, *, register="VT", multiplier=1, **changes):
    consumption = (closing - opening) * multiplier
    row = reading(register, consumption, period=period, states=(opening, closing, multiplier), **changes)
    return some_readings(access_ref=number, period=period, readings=(row,))


def tariff(*versions, supplied=ALWAYS, history=None, **sizes):
    return SupplyAndTerms(supplied=supplied, terms=history or [terms(**sizes)], price_list={"T": versions})


KWH, FEE = item(Basis.ENERGY, "KWH", "0.1", code="E"), item(Basis.MONTH, "MON", "31", code="M")


class TestWhatTheRunBills:
    VERSIONS = (
        version(item(Basis.ENERGY, "MWH", "33.333", "VT", "V"), replace(KWH, register="NT"), FEE, EXCESS),
        version(
            KWH, item(Basis.CAPACITY, "MAW", "5000", code="K"), replace(EXCESS, price=Decimal(7)), since=20
        ),
    )

    @pytest.mark.parametrize("day_count", DayCount)
    @pytest.mark.parametrize("period", [JANUARY, january(7), january(25)])
    @pytest.mark.parametrize("peak", [3, -3])
    def test_it_is_clean(self, day_count, period, peak):
        history = [terms(capacity_kw=55, losses_percent=4), terms(11, capacity_kw=60, losses_percent=6)]
        facts, readings = tariff(*self.VERSIONS, history=history), read(period=period, VT=7231, NT=3247)
        series = curve(peaks={peak % (31 * 96): 500})
        priced = pricing.price(
            period=period,
            terms=history,
            price_list=facts.price_list,
            readings=readings.readings,
            intervals=[series],
            day_count=day_count,
            supplied=ALWAYS,
        )
        messages = (readings, some_intervals(series=(series,)), invoice(*priced.lines, period=period))
        assert found(*messages, facts=facts) == []


class TestEnergy:
    @pytest.mark.parametrize(("kwh", "expected"), [(101, None), (99, None), (102, "0.20"), (50, "-5.00")])
    def test_one_kwh_is_allowed(self, kwh, expected):
        assert found(read(VT=100), invoice(line("E", kwh, "0.1"))) == (
            [f"F1 billed-not-measured {expected}"] if expected else []
        )

    def test_only_the_item_that_differs_is_counted(self):
        billed = invoice(line("A", "0.2", 100, "MWH"), line("B", 100, 1), line("HALF", 50, 1))
        assert found(read(VT=100), billed) == ["F1 billed-not-measured 10.00"]

    def test_each_rate_is_put_right_at_its_own_price(self):
        billed = invoice(line("CC916.0", 70, 3), line("CC917.0", 90, 1), line("ALL", 160, 10))
        assert found(read(VT=70, NT=30), billed) == ["F1 billed-not-measured 660.00"]
        billed = invoice(line("CC916.0", 80, 3), line("CC917.0", 35, 1))
        assert found(read(VT=70, NT=30), billed) == ["F1 billed-not-measured 35.00"]

    def test_rates_under_codes_of_their_own_and_feed_in_are_clean(self):
        assert found(read(VT=70, NT=30), invoice(line("X", 70, 1), line("Y", 30, 1))) == []
        assert found(read(VT=70, DODAVKA=900), invoice(line("X", 70, 1), line("Y", 900, 1))) == []

    def test_a_rate_that_is_left_out_is_underbilled(self):
        assert found(read(VT=70, NT=30), invoice(line("X", 70, 1))) == ["F1 billed-not-measured -30.00"]

    def test_items_on_an_unknown_base_are_as_wrong_as_the_largest(self):
        billed = invoice(line("ALL", 200, 10), line("PART", 50, 1))
        assert found(read(VT=70, NT=30), billed) == ["F1 billed-not-measured 1025.00"]

    def test_the_tariff_tells_swapped_rates_apart(self):
        facts = tariff(
            version(item(Basis.ENERGY, "KWH", 3, "VT", "V"), item(Basis.ENERGY, "KWH", 1, "NT", "N"))
        )
        billed = invoice(line("V", 70, 3), line("N", 30, 1))
        assert found(read(VT=30, NT=70), billed, facts=facts) == ["F1 billed-not-measured 80.00"]

    def test_readings_must_cover_the_invoices_days_and_no_others(self):
        billed, halves = (
            invoice(line("E", 100, 1)),
            (read("O1", january(1, 15), VT=40), read("O2", january(16), VT=50)),
        )
        assert found(halves[0], billed) == []
        assert found(read(period=days((1, 1), (5, 2)), VT=40), billed) == []
        assert found(read(VT=40), *halves, billed) == []
        assert found(*halves, billed) == ["F1 billed-not-measured 10.00"]

    @pytest.mark.parametrize(
        ("january_kwh", "february_kwh", "expected"),
        [
            (1040, 2080, None),
            (1060, 2120, None),
            (1040, 2100, "100.00"),
            (1070, 2140, "140.00"),
            (1000, 2080, "80.00"),
        ],
    )
    def test_losses_without_terms_need_the_same_share_before(self, january_kwh, february_kwh, expected):
        result = found(
            read(VT=1000),
            invoice(line("E", january_kwh, 1)),
            read("O2", FEBRUARY, VT=2000),
            invoice(line("E", february_kwh, 1), number="F2", period=FEBRUARY),
        )
        assert [each.split()[-1] for each in result if each.startswith("F2")] == [expected] * bool(expected)

    def test_a_first_invoice_with_losses_and_no_terms_says_what_they_may_be(self):
        [fault] = faults(read(VT=7230, NT=3246), invoice(line("E", "11.105", 100, "MWH")))
        assert [each.sk.replace("\xa0", " ")[:66] for each in fault.proof] == [
            "E: účtuje sa 11 105 kWh, ale z odpočtu O1 vychádza 10 476 kWh.",
            "Rozdiel 6 % oproti odpočtu môžu byť straty transformátora, ale tak",
        ]

    def test_the_terms_losses_hold_without_a_price_list(self):
        facts = tariff(losses_percent=6)
        assert found(read(VT=7230, NT=3246), invoice(line("E", 11105, 1)), facts=facts) == []


class TestTariff:
    FACTS = tariff(version(KWH, FEE))

    def test_a_price_is_compared_across_units_and_without_readings(self):
        assert found(invoice(line("E", 2, 100, "MWH")), facts=self.FACTS) == []
        assert found(invoice(line("E", 2, 110, "MWH")), facts=self.FACTS) == ["F1 price 20.00"]

    def test_an_item_that_the_tariff_lacks_counts_whole(self):
        billed = invoice(line("M", 1, 31, "MON"), line("X", 2, 5), line("FREE", 3, 0))
        assert found(billed, facts=self.FACTS) == ["F1 price 10.00"]

    @pytest.mark.parametrize(
        ("months", "expected"), [("0.484", []), ("0.493", []), ("1", ["F1 price 16.00"])]
    )
    def test_a_part_of_a_month_may_be_rounded_and_counted_either_way(self, months, expected):
        assert (
            found(invoice(line("M", months, 31, "MON"), period=january(1, 15)), facts=self.FACTS) == expected
        )

    def test_one_line_across_a_change_of_price_is_held_to_the_mean(self):
        facts = tariff(version(FEE), version(replace(FEE, price=Decimal(62)), since=22))
        assert found(invoice(line("M", 1, 41, "MON")), facts=facts) == []
        assert found(invoice(line("M", 1, 62, "MON")), facts=facts) == ["F1 price 21.00"]

    def test_an_item_in_another_kind_of_unit_is_judged_by_its_amount(self):
        facts = tariff(version(item(Basis.BREAKER, "A", "0.2", code="B")), amperes=75)
        assert found(invoice(line("B", 1, 15, "MON")), facts=facts) == []
        assert found(invoice(line("B", 1, 18, "MON")), facts=facts) == ["F1 price 3.00"]

    def test_an_individual_contract_has_no_prices_to_compare(self):
        assert found(invoice(line("E", 2, 9)), facts=replace(self.FACTS, has_individual_contract=True)) == []

    def test_the_terms_of_another_suppliers_days_change_nothing(self):
        def result(later):
            facts = tariff(version(KWH, FEE), supplied=[january(1, 21)], history=[terms(), later])
            billed = invoice(line("E", 310, "0.2"), line("M", 1, 31, "MON"))
            return [
                (each.kind, each.amount, each.proof) for each in faults(read(VT=310), billed, facts=facts)
            ]

        assert result(terms(22, "OTHER", losses_percent=6)) == result(terms(22))
        assert [each[:2] for each in result(terms(22))] == [("not-supplied", 30), ("price", 21)]

    def test_a_correction_of_the_amount_alone_puts_a_price_right(self):
        billed = invoice(line("E", 1000, 1))
        whole, half = (line("E", 0, 1, kind=DIF, amount=Decimal(each)) for each in (-900, -450))
        assert found(billed, correction(whole), facts=self.FACTS) == []
        assert found(billed, correction(half), facts=self.FACTS) == ["F1 price 450.00"]


class TestDays:
    def test_only_a_shared_item_is_billed_twice_and_the_later_issued_has_it(self):
        first = invoice(line("E", 10, 1), period=days((22, 1), (28, 2)))
        assert found(first, invoice(line("X", 31, 1), number="F2")) == []
        assert found(first, invoice(line("E", 31, 1), number="F2")) == ["F2 billed-twice 10.00"]

    def test_an_invoice_corrected_to_zero_bills_nothing(self):
        twice = (invoice(line("E", 10, 1)), invoice(line("E", 10, 1), number="F2"))
        assert found(*twice, correction(line("E", -10, 1, kind=DIF))) == []

    def test_each_line_is_shared_by_its_own_days(self):
        billed = invoice(line("E", 100, 1, period=january(1, 21)), line("E", 10, 2, period=january(22)))
        assert found(billed, facts=SupplyAndTerms(supplied=[january(1, 26)])) == ["F1 not-supplied 10.00"]

    @pytest.mark.parametrize("code", ["911", "940"])
    def test_estimates_and_services_are_not_compared_with_readings_prices_or_each_other(self, code):
        billed = invoice(line("E", 310, 1), transaction=code)
        facts = tariff(version(KWH), supplied=[january(1, 30)])
        assert found(read(VT=1), billed, replace(billed, access_ref="F2"), facts=facts) == [
            "F1 not-supplied 10.00",
            "F2 not-supplied 10.00",
        ]


class TestChain:
    def test_the_step_is_multiplied_and_priced_by_the_items_of_its_register(self):
        february = states("O2", FEBRUARY, 90, 140, multiplier=2)
        february = replace(february, readings=(*february.readings, reading("NT", 30, period=FEBRUARY)))
        lines = (line("CC916.0", 100, 3), line("CC917.0", 30, 1), line("ALL", 130, 10))
        billed = invoice(*lines, period=FEBRUARY)
        assert found(states("O1", JANUARY, 0, 100), february, billed) == ["O2 broken-chain 260.00"]

    @pytest.mark.parametrize("other", [{"meter": "M2"}, {"register": "NT"}])
    def test_another_meter_or_register_starts_anew(self, other):
        assert found(states("O1", JANUARY, 0, 100), states("O2", FEBRUARY, 0, 5, **other)) == []

    def test_a_gap_and_a_register_of_power_are_no_break(self):
        assert found(states("O1", january(1, 30), 0, 100), states("O2", FEBRUARY, 0, 5)) == []
        assert found(states("O1", JANUARY, 0, 9, unit="KWT"), states("O2", FEBRUARY, 0, 5, unit="KWT")) == []


@pytest.mark.parametrize(
    ("first", "last", "rate", "is_found"),
    [
        ("2024-12-01", "2024-12-31", 20, False),
        ("2024-12-01", "2024-12-31", 23, True),
        ("2024-12-15", "2025-01-14", 20, False),
        ("2024-12-15", "2025-01-14", 23, False),
        ("2025-01-01", "2025-01-31", 20, True),
        ("2025-01-01", "2025-01-31", 19, False),
        ("2025-01-01", "2025-01-31", 0, False),
        ("2007-12-01", "2007-12-31", 19, False),
    ],
)
def test_vat_rates(first, last, rate, is_found):
    period = tsvd.Period.inclusive(date.fromisoformat(first), date.fromisoformat(last))
    assert (
        found(invoice(line("E", 1, 1, vat_rate=Decimal(rate)), period=period))
        == ["F1 vat-rate 0.00"] * is_found
    )


class TestArithmetic:
    TAXED = invoice(line("E", 100, 1, vat_rate=Decimal(23)))

    @pytest.mark.parametrize(("amount", "expected"), [("10.01", []), ("10.02", ["F1 arithmetic 0.02"])])
    def test_a_cent_is_allowed(self, amount, expected):
        assert found(invoice(line("E", 10, 1, amount=Decimal(amount)))) == expected

    @pytest.mark.parametrize(
        ("totals", "expected"),
        [
            ({"net": 105}, "5.00"),
            ({"net": 105, "payable": 128}, "5.00"),
            ({"payable": 130}, "7.00"),
            (
                {
                    "payable": 130,
                    "vat": (tsvd.VatTotal(rate=Decimal(23), base=Decimal(100), tax=Decimal(30)),),
                },
                "0.00",
            ),
            ({"payable": 103, "advances": 30, "surcharges": 10}, None),
            ({"vat": ()}, None),
        ],
    )
    def test_totals(self, totals, expected):
        numbers = {name: each if name == "vat" else Decimal(each) for name, each in totals.items()}
        billed = replace(self.TAXED, totals=replace(self.TAXED.totals, **numbers))
        assert found(billed) == [f"F1 arithmetic {expected}"] * bool(expected)

    def test_a_correction_settles_a_wrong_amount_unless_its_dif_is_not_its_parts(self):
        billed = invoice(line("E", 10, 1, amount=Decimal(15), period=JANUARY))
        *parts, difference = charges.correcting_lines(billed.lines, [line("E", 10, 2, period=JANUARY)])
        assert found(billed, correction(*parts, difference)) == []
        assert found(billed, correction(*parts, replace(difference, amount=Decimal(8)))) == [
            "F1 arithmetic 3.00"
        ]


def test_the_euros_of_several_faults_add_up_to_what_is_overbilled():
    """Right would be 28 days' 80 kWh at 0.10 €. A quarter of the days is another supplier's."""
    billed = invoice(line("E", 200, 1, amount=Decimal(240)), period=FEBRUARY)
    facts = tariff(version(KWH), supplied=[days((1, 1), (21, 2))])
    assert found(states("O1", JANUARY, 0, 100), states("O2", FEBRUARY, 80, 180), billed, facts=facts) == [
        "F1 arithmetic 30.00",
        "F1 billed-not-measured 75.00",
        "F1 not-supplied 60.00",
        "F1 price 54.00",
        "O2 broken-chain 15.00",
    ]


def test_an_illegible_correction_or_reading_leaves_the_invoice_unjudged():
    def illegible(message):
        return tsvd.Message(**{name: getattr(message, name) for name in tsvd.Message.__slots__})

    readings, billed = read(VT=1), invoice(line("E", 100, 1))
    assert found(readings, billed) == ["F1 billed-not-measured 99.00"]
    assert found(illegible(readings), billed) == []
    assert found(readings, billed, illegible(correction(line("E", -99, 1, kind=DIF)))) == []


class TestUsualPrices:
    @staticmethod
    def usual_for(own, counts):
        tally = PriceTally()
        for prices, count in counts.items():
            tally.add({"E": ["1"]}, {"E": prices.split()}, count=count)
        return [each.usual for each in tally.outliers({"E": ["1"]}, {"E": own.split()})]

    def test_under_five_per_cent_is_unusual(self):
        assert self.usual_for("9", {"9": 1, "1": 19}) == []
        assert self.usual_for("9", {"9": 1, "1": 20}) == ["1"]

    def test_a_price_that_stays_while_all_others_change_is_unusual(self):
        assert self.usual_for("1", {"1": 1, "2": 15, "3": 10}) == ["2"]

    def test_after_a_change_within_the_month_the_missing_price_is_the_usual_one(self):
        assert self.usual_for("1 20", {"1 20": 1, "1 2": 30, "2": 1}) == ["2"]
        assert self.usual_for("1 20", {"1 20": 1, "1 2": 30}) == ["2"]

    def test_prices_that_all_differ_have_no_usual_one(self):
        assert self.usual_for("7", {str(each): 1 for each in range(30)}) == []
