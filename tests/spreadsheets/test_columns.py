from datetime import date, datetime, time
from decimal import Decimal

import pytest
from hypothesis import given, seed
from hypothesis import strategies as st

from spreadsheets.columns import DateColumn, DecimalColumn, EicColumn, TextColumn
from tests.spreadsheets.books import GOODS, described
from tsvd import InvalidInputError, Place

CODE, DAY, QUANTITY, UNIT, RATE = GOODS.columns
EIC = EicColumn(**described("eic", "EIC"))
REGISTER = TextColumn(**described("register", "Register"), max_length=35)
PLACE = Place(row=2, column=3)


def cause_of(column, value):
    with pytest.raises(InvalidInputError) as raised:
        column.parse(value, PLACE)
    [finding] = raised.value.findings
    assert finding.place == PLACE
    return finding.cause


@pytest.mark.parametrize(
    ("value", "number"),
    [
        ("22,06", "22.06"),
        ("0,059", "0.059"),
        ("9,024", "9.024"),
        ("9.024", "9.024"),
        ("129\u00a0084,15", "129084.15"),
        ("1\u202f234", "1234"),
        ("1.234,50", "1234.5"),
        ("1,234.50", "1234.5"),
        ("1.234.567", "1234567"),
        ("\u22125,5 €", "-5.5"),
        (",5", "0.5"),
        ("88,-", "88"),
        ("1.234,\u2013 €", "1234"),
        ("22,06-", "-22.06"),
        ("1.234,56-", "-1234.56"),
        ("5-", "-5"),
        ("-0", "0"),
        ("1,5E-05", "0.000015"),
        ("1.3999999999999999", "1.4"),
        (0.1 + 0.2, "0.3"),
        (100000.1 - 100000, "0.1"),
        (100.0, "100"),
    ],
)
def test_a_number_is_read_however_it_is_written(value, number):
    assert str(QUANTITY.parse(value, PLACE)) == number


@pytest.mark.parametrize(
    "value",
    ["veľa", "1 2", "12,34,5", "1,234,5", "NaN", "1_0", "-", "5 %", "1,2E+11", True, date(2026, 6, 22)],
)
def test_what_only_resembles_a_number_is_refused(value):
    assert cause_of(QUANTITY, value) == "cell-not-a-number"


@pytest.mark.parametrize("value", ["-5-", "5-6", "5-6-", "5.-", "1,5,-"])
def test_a_dash_that_is_neither_a_sign_nor_whole_euros_is_refused(value):
    assert cause_of(QUANTITY, value) == "cell-not-a-number"


def test_a_number_is_never_cut_to_fit():
    assert cause_of(QUANTITY, 1 / 3) == "cell-too-many-places"
    assert cause_of(QUANTITY, "1234567890,12345") == "cell-too-many-digits"
    assert cause_of(QUANTITY, 1e300) == "cell-too-many-digits"


def test_a_column_that_rounds_goes_half_away_from_zero():
    amount = DecimalColumn(**described("amount", "Suma"), places=2, rounds=True)
    assert [amount.parse(value, PLACE) for value in (2.675, "-0,125")] == [Decimal("2.68"), Decimal("-0.13")]


def test_a_rate_is_in_percent_and_a_bare_fraction_is_refused():
    assert [RATE.parse(value, PLACE) for value in (23.0, "23 %", "0,5%", "0")] == [23, 23, Decimal("0.5"), 0]
    assert cause_of(RATE, 0.23) == "cell-ambiguous-rate"
    assert cause_of(RATE, "230") == "cell-not-a-rate"


@pytest.mark.parametrize(
    "value",
    [
        "1. 2. 2026",
        "01.02.2026",
        "1.2.2026.",
        "1. február 2026",
        "nedeľa, 1. februára 2026",
        "01-Feb-2026",
        "2026-02-01",
        "20260201",
        "1.2.2026 13:45",
        "31.1.2026 24:00",
        "2026-01-31T23:00:00Z",
        46054.0,
        "46054",
        datetime.fromisoformat("2026-02-01T13:45"),
    ],
)
def test_a_day_is_read_however_it_is_written(value):
    assert DAY.parse(value, PLACE) == date(2026, 2, 1)


def test_every_slovak_month_is_known_by_its_name():
    first_half = ["januára", "februára", "marca", "apríla", "mája", "júna"]
    second_half = ["júla", "augusta", "septembra", "októbra", "novembra", "decembra"]
    days = [DAY.parse(f"5. {name} 2026", PLACE) for name in first_half + second_half]
    assert days == [date(2026, month, 5) for month in range(1, 13)]


def test_midnight_at_the_end_of_a_period_belongs_to_its_last_day():
    last_day = DateColumn(**described("last", "Do"), ends_period=True)
    assert last_day.parse("31.1.2026 24:00", PLACE) == date(2026, 1, 31)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("01/02/2026", "cell-ambiguous-date"),
        ("1/31/2026", "cell-no-such-date"),
        ("31.02.2026", "cell-no-such-date"),
        ("30. februára 2026", "cell-no-such-date"),
        ("1. marka 2026", "cell-not-a-date"),
        ("február 2026", "cell-not-a-date"),
        ("1.2.26", "cell-not-a-date"),
        (2026.0, "cell-not-a-date"),
        (time(0), "cell-not-a-date"),
        ("1.2.2206", "cell-implausible-year"),
    ],
)
def test_a_doubtful_day_is_refused(value, cause):
    assert cause_of(DAY, value) == cause


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (12345.0, "12345"),
        ("12345.0", "12345"),
        (" 0450 ", "0450"),
        ("'0450", "0450"),
        ("F\u20131\u200b", "F-1"),
        ("Z\u030c1", "Ž1"),
    ],
)
def test_an_identifier_is_restored(value, text):
    assert CODE.parse(value, PLACE) == text


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (date(2026, 1, 1), "cell-not-text"),
        (2026.1, "cell-not-text"),
        (1.2345678901234568e17, "cell-not-text"),
        ("1,2346E+11", "cell-not-text"),
        ("jan.26", "cell-not-text"),
        ("A\x00", "cell-unprintable"),
        ("12345678901", "cell-text-too-long"),
        ("#NEDOSTUPNÝ", "cell-error-value"),
        ("#REF!", "cell-error-value"),
    ],
)
def test_an_identifier_that_may_have_changed_is_refused(value, cause):
    assert cause_of(CODE, value) == cause


@pytest.mark.parametrize("value", ["01.08.2001", "1.8.2000", "2. 8. 2002", "1,23E+11"])
def test_a_code_that_excel_saved_as_a_date_or_number_is_refused(value):
    assert cause_of(REGISTER, value) == "cell-not-text"


@pytest.mark.parametrize("value", ["1.8.1", "1-1:1.8.0", "1.8.2026", "JAN-26", "-1"])
def test_a_code_that_only_resembles_one_stays_as_it_is(value):
    assert REGISTER.parse(value, PLACE) == value


@pytest.mark.parametrize("dash", ["-", " \u2013 "])
def test_a_lone_dash_in_a_column_of_text_is_an_empty_cell(dash):
    assert REGISTER.parse(dash, PLACE) is None
    row = GOODS.parse_row({"code": dash, "day": "1.2.2026", "quantity": 1}, place=lambda name: PLACE)
    assert [finding.cause for finding in row.findings] == ["cell-required"]


@pytest.mark.parametrize(
    "value", ["24x-demo-pds---2 ", "24X\u2013DEMO\u2013PDS\u20142", "24X-DEMO-PDS\u2013-2"]
)
def test_an_eic_survives_lower_case_and_autocorrect(value):
    assert EIC.parse(value, PLACE) == "24X-DEMO-PDS---2"


def test_a_choice_is_found_by_value_or_label():
    assert [UNIT.parse(value, PLACE) for value in ("KWH", "kwh", "Mesiac", " ")] == [
        "KWH",
        "KWH",
        "MON",
        None,
    ]
    assert cause_of(UNIT, "MWh") == "cell-unknown-choice"


def test_a_row_reports_every_bad_cell_at_the_callers_places():
    row = GOODS.parse_row({"code": "A", "quantity": "x"}, place=lambda name: Place(path=name))
    assert not row.is_valid
    assert row.values == {"code": "A", "unit": None, "rate": None}
    assert [(f.place.path, f.cause) for f in row.findings] == [
        ("day", "cell-required"),
        ("quantity", "cell-not-a-number"),
    ]


@seed(1)
@given(st.text() | st.text("0123456789.,-/:% eETZ+") | st.floats() | st.datetimes())
def test_any_cell_gives_a_value_or_a_finding(value):
    row = GOODS.parse_row(
        {column.name: value for column in GOODS.columns}, place=lambda name: Place(path=name)
    )
    assert {*row.values, *(f.place.path for f in row.findings)} == {column.name for column in GOODS.columns}
