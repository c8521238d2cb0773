"""The rules from states to readings, without a database. Every figure here is worked out from the rules."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from billing.states import dials
from billing.states.facts import Installation, PointFacts, Sent
from billing.states.given import MeterState
from billing.states.rules import conclude
from tsvd import Period, Place, Reading


def day(text):
    number, month = map(int, text.split("."))
    return date(2026, month, number)


def days(text):
    first, last = text.split("-")
    return Period.inclusive(day(first), day(last)) if last else Period(day(first), date.max)


JANUARY = days("1.1-31.1")
CHANGE = {"A": "1.1-16.1", "B": "17.1-"}


def meter(number="M1", register="VT", fitted="1.1-", opening=100, closing=None, multiplier=1, digits=None):
    return Installation(
        meter=number,
        register=register,
        unit="KWH",
        period=days(fitted),
        opening=Decimal(opening),
        closing=closing and Decimal(closing),
        multiplier=Decimal(multiplier),
        digits=digits,
    )


def row(period, opening, closing, number="M1", register="VT", multiplier=1, consumption=None):
    return Reading(
        meter=number,
        register=register,
        unit="KWH",
        period=days(period),
        opening=opening and Decimal(opening),
        closing=closing and Decimal(closing),
        multiplier=Decimal(multiplier),
        consumption=Decimal((closing - opening) * multiplier if consumption is None else consumption),
    )


def sent(period, *rows, supplier="A", **more):
    return Sent(name="810 O1", supplier=supplier, period=days(period), rows=rows, **more)


def state(when, value, number="M1", register="VT", line=2):
    return MeterState(
        meter=number,
        register=register,
        day=day(when),
        value=Decimal(value),
        place=lambda field: Place(row=line, column=1, header=field),
    )


def run(*states, meters=None, history=(), supplies=None, **options):
    facts = PointFacts(
        eic="OOM",
        supplies=[(supplier, days(text)) for supplier, text in (supplies or {"A": "1.1-"}).items()],
        registered=[meter()] if meters is None else meters,
        sent=history,
    )
    return conclude(facts, states, **options)


def spelled(period):
    first, last = period.start_date, period.last_date
    return f"{first.day}.{first.month}-{last.day}.{last.month}"


def messages(conclusion):
    return [
        (
            "810" if not each.amends else "860" if each.rows else "870",
            each.supplier,
            spelled(each.period),
            *((r.meter, r.opening, r.closing, r.consumption) for r in each.rows),
        )
        for each in conclusion.drafts
    ]


def found(conclusion):
    travelling = [warning for each in conclusion.drafts for warning in each.warnings]
    return [each.cause for each in (*conclusion.findings, *travelling)]


def refusal(conclusion):
    [error] = conclusion.findings
    assert error.is_error
    assert not conclusion.drafts
    return error.cause, error.place.row, error.place.header


SENT_JANUARY = sent("1.1-31.1", row("1.1-31.1", 100, 410))
SENT_FEBRUARY = sent("1.2-28.2", row("1.2-28.2", 410, 700))


class TestNewReadings:
    def test_the_first_begin_when_the_meter_was_fitted_and_use_its_multiplier(self):
        result = run(state("31.1", "130.5"), meters=[meter(fitted="5.1-", multiplier=40)])
        assert messages(result) == [("810", "A", "5.1-31.1", ("M1", 100, Decimal("130.5"), 1220))]

    def test_the_next_begin_on_the_day_after_the_previous_reading(self):
        result = run(state("28.2", 700), history=[SENT_JANUARY])
        assert messages(result) == [("810", "A", "1.2-28.2", ("M1", 410, 700, 290))]
        assert found(result) == []

    def test_two_days_in_one_sheet_make_two_readings_whatever_their_order(self):
        assert messages(run(state("28.2", 700), state("31.1", 410))) == [
            ("810", "A", "1.1-31.1", ("M1", 100, 410, 310)),
            ("810", "A", "1.2-28.2", ("M1", 410, 700, 290)),
        ]

    def test_a_meter_that_sent_readings_name_needs_no_row(self):
        history = [sent("1.1-31.1", row("1.1-31.1", 100, 410, multiplier=2))]
        result = run(state("28.2", 700), meters=[], history=history)
        assert messages(result) == [("810", "A", "1.2-28.2", ("M1", 410, 700, 580))]

    def test_a_meter_that_sent_readings_show_as_exchanged_is_not_asked_for(self):
        history = [sent("1.1-31.1", row("1.1-20.1", 100, 300), row("21.1-31.1", 1, 90, "M2"))]
        result = run(state("28.2", 350, "M2"), meters=[], history=history)
        assert messages(result) == [("810", "A", "1.2-28.2", ("M2", 90, 350, 260))]

    def test_a_meter_registered_in_the_middle_of_a_month_loses_none_of_its_days(self):
        result = run(state("28.2", 700), meters=[meter(fitted="11.2-", opening=500)], history=[SENT_JANUARY])
        assert messages(result) == [("810", "A", "1.2-28.2", ("M1", 410, 500, 90), ("M1", 500, 700, 200))]

    @pytest.mark.parametrize(
        "repeated", [[], [state("20.1", 300), state("20.1", 5, "M2")], [state("31.1", 300)]]
    )
    def test_an_exchange_gives_one_reading_with_a_row_for_each_meter(self, repeated):
        meters = [
            meter(fitted="1.1-20.1", closing=300),
            meter("M2", fitted="21.1-", opening=5, multiplier=10),
        ]
        result = run(*repeated, state("31.1", 12, "M2"), meters=meters)
        assert messages(result) == [("810", "A", "1.1-31.1", ("M1", 100, 300, 200), ("M2", 5, 12, 70))]
        assert [spelled(each.period) for each in result.drafts[0].rows] == ["1.1-20.1", "21.1-31.1"]

    def test_the_month_of_the_last_meters_removal_needs_no_state(self):
        result = run(meters=[meter(fitted="1.1-20.1", closing=300)], month=JANUARY)
        assert messages(result) == [("810", "A", "1.1-20.1", ("M1", 100, 300, 200))]

    def test_cancelled_readings_are_made_again_between_their_neighbours(self):
        assert messages(run(state("31.1", 400), history=[SENT_FEBRUARY])) == [
            ("810", "A", "1.1-31.1", ("M1", 100, 400, 300)),
            ("860", "A", "1.2-28.2", ("M1", 400, 700, 300)),
        ]

    def test_the_days_of_a_sum_of_quarter_hours_are_not_sent_twice(self):
        history = [sent("1.1-31.1", row("1.1-31.1", None, None, None, consumption=310))]
        assert refusal(run(state("28.2", 700), history=history))[0] == "state-lacking"
        result = run(state("31.1", 410), state("28.2", 700), history=history)
        assert messages(result) == [("810", "A", "1.2-28.2", ("M1", 410, 700, 290))]
        assert found(result) == ["state-for-readings-without-states"]

    @pytest.mark.parametrize(
        ("closing", "is_unusual"), [(1_810, False), (1_811, True), (466, False), (465, True)]
    )
    def test_five_times_more_or_less_a_day_than_before_is_a_warning(self, closing, is_unusual):
        result = run(state("28.2", closing), history=[SENT_JANUARY])
        assert found(result) == ["state-unusual-consumption"] * is_unusual
        assert len(result.drafts) == 1


class TestWhoseStateItIs:
    @pytest.mark.parametrize(
        ("number", "register"), [("450", "vt"), ("0450", None), (None, None), ("0 450", "VT")]
    )
    def test_what_is_unambiguous_is_enough(self, number, register):
        result = run(state("31.1", 110, number, register), meters=[meter("0450")])
        assert messages(result) == [("810", "A", "1.1-31.1", ("0450", 100, 110, 10))]

    @pytest.mark.parametrize(
        ("meters", "given", "cause", "field"),
        [
            ([meter(), meter("M2")], state("31.1", 110, None), "state-several-meters", "name"),
            (
                [meter(), meter(register="NT")],
                state("31.1", 110, register=None),
                "state-several-registers",
                "value",
            ),
            ([meter()], state("31.1", 110, register="NT"), "state-unknown-register", "register"),
            ([meter(fitted="5.2-")], state("31.1", 110), "state-meter-not-fitted-then", "day"),
            (
                [meter(fitted="1.1-20.1", closing=105)],
                state("31.1", 110),
                "state-meter-not-fitted-then",
                "day",
            ),
            ([], state("31.1", 110, None), "state-no-meter-then", "day"),
            ([meter(fitted="1.1-31.1", closing=105)], state("31.1", 110), "state-against-meter", "value"),
            ([meter(digits=3)], state("31.1", 1_000), "state-too-many-digits", "value"),
            ([meter(multiplier=1_000)], state("31.1", 10**13), "state-too-long", "value"),
            ([meter(), meter(register="NT")], state("31.1", 110), "state-lacking", "meter"),
            ([meter(), meter("M2")], state("31.1", 110), "state-lacking", "meter"),
        ],
    )
    def test_a_state_that_does_not_fit_is_an_error_at_its_cell(self, meters, given, cause, field):
        assert refusal(run(given, meters=meters)) == (cause, 2, field)

    def test_a_doubled_meter_is_an_error_at_its_second_row_even_with_the_same_state(self):
        result = run(state("31.1", 110), state("31.1", 110, line=7))
        assert refusal(result) == ("state-doubled", 7, "meter")
        assert "(A2)" in result.findings[0].text.en


class TestALowerState:
    @pytest.mark.parametrize(
        ("opening", "closing", "digits", "moved"),
        [
            (99_870, 215, 5, 345),
            (99_870, 215, None, None),
            (95_000, 4_999, 5, 9_999),
            (95_000, 5_000, 5, None),
        ],
    )
    def test_it_is_a_rollover_only_under_a_tenth_of_a_known_dial(self, opening, closing, digits, moved):
        assert dials.step(Decimal(opening), Decimal(closing), digits) == moved

    def test_a_rollover_is_sent_with_a_warning(self):
        result = run(state("31.1", 215), meters=[meter(opening=99_870, digits=5, multiplier=2)])
        assert messages(result) == [("810", "A", "1.1-31.1", ("M1", 99_870, 215, 690))]
        assert found(result) == ["state-rolled-over"]

    def test_any_other_is_an_error(self):
        assert refusal(run(state("31.1", 99), meters=[meter(digits=5)])) == ("state-lower", 2, "value")

    def test_so_is_a_correction_above_the_following_state(self):
        result = run(state("31.1", 701), history=[SENT_JANUARY, SENT_FEBRUARY])
        assert refusal(result) == ("state-lower", 2, "value")


class TestADayAlreadySent:
    def test_the_same_state_sends_nothing(self):
        result = run(state("31.1", "410.0"), history=[SENT_JANUARY, SENT_FEBRUARY], month=JANUARY)
        assert (result.drafts, result.findings) == ([], [])

    def test_another_state_corrects_its_readings_and_the_following(self):
        assert messages(run(state("31.1", 400), history=[SENT_JANUARY, SENT_FEBRUARY])) == [
            ("860", "A", "1.1-31.1", ("M1", 100, 400, 300)),
            ("860", "A", "1.2-28.2", ("M1", 400, 700, 300)),
        ]

    def test_a_correction_keeps_the_other_rows_as_a_clerk_wrote_them(self):
        others = (
            row("1.1-15.1", 10, 20, register="NT", consumption=11),
            row("16.1-31.1", 20, 25, register="NT"),
            row("1.1-31.1", None, None, None, "LOSS", consumption=7),
        )
        history = [sent("1.1-31.1", row("1.1-31.1", 100, 410), *others, is_from_states=False)]
        [draft] = run(state("31.1", 400), meters=[], history=history).drafts
        assert list(draft.rows) == [row("1.1-31.1", 100, 400), *others]

    def test_of_two_readings_of_the_same_days_only_that_of_the_meter_is_corrected(self):
        other = sent("1.1-31.1", row("1.1-31.1", 1, 9, "M2"))
        result = run(state("31.1", 8, "M2"), history=[SENT_JANUARY, other])
        assert messages(result) == [("860", "A", "1.1-31.1", ("M2", 1, 8, 7))]
        assert found(result) == []

    def test_a_day_inside_its_period_is_an_error(self):
        result = run(state("30.1", 400), history=[SENT_JANUARY])
        assert refusal(result) == ("state-inside-sent-readings", 2, "day")


class TestAChangeOfSupplier:
    def test_each_supplier_gets_its_own_days(self):
        assert messages(run(state("16.1", 150), state("31.1", 410), supplies=CHANGE)) == [
            ("810", "A", "1.1-16.1", ("M1", 100, 150, 50)),
            ("810", "B", "17.1-31.1", ("M1", 150, 410, 260)),
        ]

    def test_it_needs_a_state_on_the_old_suppliers_last_day(self):
        result = run(
            state("31.1", 410),
            state("31.1", 120, register="NT"),
            supplies=CHANGE,
            meters=[meter(), meter(register="NT")],
        )
        assert refusal(result) == ("state-lacking-at-change-of-supplier", 2, "meter")

    def test_a_meter_that_has_not_moved_needs_none(self):
        result = run(state("31.1", 100), supplies=CHANGE)
        assert [each[3] for each in messages(result)] == [("M1", 100, 100, 0)] * 2

    @pytest.mark.parametrize(
        ("opening", "closing", "between", "first", "second"),
        # 16 of 31 days: of 100 that is 51.6, and of 10.5 it is 5.42.
        [(100, 200, 152, 52, 48), (100, "110.5", "105.4", "5.4", "5.1"), (99_960, 60, 12, 52, 48)],
    )
    def test_the_clerk_may_split_by_days(self, opening, closing, between, first, second):
        meters = [meter(opening=opening, digits=5)]
        result = run(state("31.1", closing), meters=meters, supplies=CHANGE, splits_by_days=True)
        assert [each[3][1:] for each in messages(result)] == [
            tuple(map(Decimal, (opening, between, first))),
            tuple(map(Decimal, (between, closing, second))),
        ]
        assert found(result).count("state-split-by-days") == 2

    def test_a_split_counts_the_days_of_the_meter_that_was_there(self):
        meters = [meter(fitted="1.1-20.1", closing=300), meter("M2", fitted="21.1-", opening=5)]
        result = run(state("31.1", 12, "M2"), meters=meters, supplies=CHANGE, splits_by_days=True)
        assert messages(result) == [
            ("810", "A", "1.1-16.1", ("M1", 100, 260, 160)),
            ("810", "B", "17.1-31.1", ("M1", 260, 300, 40), ("M2", 5, 12, 7)),
        ]

    @pytest.mark.parametrize(
        ("states", "options"), [([state("16.1", 260)], {}), ([], {"month": JANUARY, "splits_by_days": True})]
    )
    def test_readings_that_it_cuts_are_cancelled_and_sent_anew(self, states, options):
        assert messages(run(*states, history=[SENT_JANUARY], supplies=CHANGE, **options)) == [
            ("870", "A", "1.1-31.1"),
            ("810", "A", "1.1-16.1", ("M1", 100, 260, 160)),
            ("810", "B", "17.1-31.1", ("M1", 260, 410, 150)),
        ]

    def test_without_a_state_or_a_split_they_are_not_even_cancelled(self):
        result = run(history=[SENT_JANUARY], supplies=CHANGE, month=JANUARY)
        assert refusal(result)[0] == "state-lacking-at-change-of-supplier"

    def test_readings_that_went_wholly_to_the_wrong_supplier_need_no_state(self):
        history = [replace(SENT_JANUARY, has_quarter_hours=True)]
        result = run(history=history, supplies={"B": "1.1-"}, month=JANUARY)
        assert messages(result) == [("870", "A", "1.1-31.1"), ("810", "B", "1.1-31.1", ("M1", 100, 410, 310))]
        assert found(result) == ["readings-cancelled-with-quarter-hours"]

    def test_a_consumption_without_states_is_divided_only_by_choice(self):
        history = [sent("1.1-31.1", row("1.1-31.1", None, None, None, consumption=100))]
        assert (
            refusal(run(history=history, supplies=CHANGE, month=JANUARY))[0] == "readings-cannot-be-divided"
        )
        result = run(history=history, supplies=CHANGE, month=JANUARY, splits_by_days=True)
        assert [each[3][3] for each in messages(result)[1:]] == [52, 48]

    def test_days_without_a_supplier_go_to_nobody(self):
        supplies = {"A": "1.1-10.1", "B": "21.1-"}
        result = run(state("10.1", 150), state("20.1", 155), state("31.1", 410), supplies=supplies)
        assert messages(result) == [
            ("810", "A", "1.1-10.1", ("M1", 100, 150, 50)),
            ("810", "B", "21.1-31.1", ("M1", 155, 410, 255)),
        ]
        assert found(result) == ["state-days-without-supplier"]


class TestAChangedMeter:
    @pytest.mark.parametrize(
        ("changed", "expected"),
        [
            (meter(multiplier=3), ("M1", 100, 410, 930)),
            (meter(opening=90), ("M1", 90, 410, 320)),
            (meter(fitted="1.1-31.1", closing=420), ("M1", 100, 420, 320)),
            (meter(fitted="3.1-"), ("M1", 100, 410, 310)),
        ],
    )
    def test_it_corrects_the_months_readings_with_no_new_state(self, changed, expected):
        result = run(meters=[changed], history=[SENT_JANUARY], month=JANUARY)
        assert messages(result) == [("860", "A", "1.1-31.1", expected)]

    def test_a_later_months_state_leaves_them_alone(self):
        result = run(state("28.2", 700), meters=[meter(multiplier=3)], history=[SENT_JANUARY])
        assert messages(result) == [("810", "A", "1.2-28.2", ("M1", 410, 700, 870))]

    def test_a_clerks_own_readings_are_not_overruled(self):
        history = [replace(SENT_JANUARY, is_from_states=False)]
        result = run(state("31.1", 410), meters=[meter(multiplier=3)], history=history, month=JANUARY)
        assert (result.drafts, found(result)) == ([], ["readings-differ-from-meters"])

    def test_a_backdated_exchange_needs_the_new_meters_state(self):
        meters = [meter(fitted="1.1-20.1", closing=300), meter("M2", fitted="21.1-", opening=5)]
        assert refusal(run(meters=meters, history=[SENT_JANUARY], month=JANUARY))[0] == "state-lacking"
        result = run(state("31.1", 12, "M2"), meters=meters, history=[SENT_JANUARY])
        assert messages(result) == [("860", "A", "1.1-31.1", ("M1", 100, 300, 200), ("M2", 5, 12, 7))]

    def test_an_exchange_moved_to_a_later_day_counts_no_day_twice(self):
        history = [sent("1.1-31.1", row("1.1-20.1", 100, 300), row("21.1-31.1", 5, 12, "M2"))]
        meters = [meter(fitted="1.1-22.1", closing=300), meter("M2", fitted="23.1-", opening=6)]
        [draft] = run(meters=meters, history=history, month=JANUARY).drafts
        assert list(draft.rows) == [row("1.1-22.1", 100, 300), row("23.1-31.1", 6, 12, "M2")]

    def test_a_renumbered_meter_does_not_double_the_consumption(self):
        result = run(state("31.1", 410, "M9"), meters=[meter("M9")], history=[SENT_JANUARY])
        assert refusal(result)[0] == "readings-meter-beside-unregistered"

    def test_readings_of_days_after_the_last_meters_removal_are_cancelled(self):
        meters = [meter(fitted="1.1-31.1", closing=410)]
        result = run(meters=meters, history=[SENT_JANUARY, SENT_FEBRUARY], month=days("1.2-28.2"))
        assert messages(result) == [("870", "A", "1.2-28.2")]
