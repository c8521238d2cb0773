"""The typed messages and the small values they are made of."""

import json
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest

import tsvd
from tests.tsvd.builders import JANUARY, a_line, an_invoice
from tsvd import Cause, Finding, Period, Place, Reference, Text, eic, references

CAUSE = Cause("example", "100", en="Bad {value}.", sk="Zlé {value}.")


@pytest.mark.parametrize(
    ("quantity", "price", "amount"),
    [
        ("0.5", "0.05", "0.03"),
        ("-0.5", "0.05", "-0.03"),
        ("-0.001", "1", "0.00"),
        ("999999999999999", "999999999999999", "999999999999998000000000000001.00"),
    ],
)
def test_a_line_amount_is_exact_and_rounds_half_away_from_zero(quantity, price, amount):
    assert str(tsvd.line_amount(Decimal(quantity), Decimal(price))) == amount


def test_vat_is_rounded_once_per_rate():
    totals = tsvd.totals_of([a_line(quantity="1", price="0.02", vat_rate=Decimal(23))] * 10)

    assert (totals.net, totals.vat[0].tax, totals.payable) == tuple(map(Decimal, ("0.20", "0.05", "0.25")))


def test_only_the_differences_of_a_correction_are_billed():
    lines = [a_line(kind=kind) for kind in tsvd.BILLING_KINDS]

    assert [line.kind for line in tsvd.billed_lines(lines)] == ["DIF"]


def test_a_message_knows_its_document_number_and_file_name():
    assert an_invoice().document_number == "24X-DEMO-PDS---2.OKT00000000001"
    assert an_invoice().file_name == "24ZDM0000000001J-OKT00000000001.xml"


def test_a_slash_in_the_reference_does_not_make_the_file_name_a_path():
    assert an_invoice(reference="1/2026\\a").file_name == "24ZDM0000000001J-1_2026_a.xml"


def test_the_original_is_taken_from_the_preferred_reference():
    assert an_invoice(references=(Reference("ACW", "1"), Reference("IVO", "2"))).original == "2"
    assert an_invoice(references=(Reference("MSC", "1"),)).original is None


def test_a_period_is_half_open_but_shown_with_its_last_day():
    assert Period.inclusive(date(2026, 1, 1), date(2026, 1, 31)) == JANUARY
    assert (JANUARY.days, str(JANUARY)) == (31, "1. 1. 2026 – 31. 1. 2026")
    assert not JANUARY.overlaps(Period.month_of(date(2026, 2, 1)))
    assert JANUARY.overlaps(Period(date(2026, 1, 31), date(2026, 2, 2)))


@pytest.mark.parametrize("last_date", [date(2024, 2, 29), date(2026, 2, 28), date(2026, 12, 31)])
def test_a_month_ends_on_its_last_day(last_date):
    assert Period.month_of(last_date.replace(day=9)) == Period.inclusive(last_date.replace(day=1), last_date)


def test_a_period_must_hold_a_day():
    with pytest.raises(ValueError, match="must hold a day"):
        Period(date(2026, 1, 1), date(2026, 1, 1))


@pytest.mark.parametrize("code", [eic.OKTE, "10XSK-SEPS-GRIDB"])
def test_a_real_eic_has_no_fault(code):
    assert eic.fault(code) is None


@pytest.mark.parametrize("code", ["", "24X-OT-SK-----V", "10xsk-seps-gridb", "10XSK-SEPS-GRIDB\n"])
def test_a_code_of_another_shape_is_no_eic(code):
    assert eic.fault(code).cause == "eic-malformed"


def test_reference_numbers_have_fourteen_characters_and_sort_by_time():
    moment = datetime(2026, 2, 3, tzinfo=UTC)
    moments = (moment, moment + timedelta(microseconds=1), moment.replace(year=2200))

    first, second, third = (references.reference_number(references.serial_at(each)) for each in moments)

    assert first < second < third
    assert references.reference_number(36 + 35) == "OKT0000000001Z"


def test_only_units_of_active_energy_convert_to_kilowatt_hours():
    convertible = {code: unit.kilowatt_hours for code, unit in tsvd.UNITS.items() if unit.kilowatt_hours}

    assert convertible == {"KWH": 1, "MWH": 1000, "GWH": 1_000_000}


def test_relayed_codes_narrow_to_a_content_and_a_side():
    codes = tsvd.relayed_codes(content=tsvd.Content.INVOICE, sent_by=tsvd.Side.OPERATOR)

    assert "910" in codes
    assert "810" not in codes
    assert "910" not in tsvd.relayed_codes(sent_by=tsvd.Side.SUPPLIER)


def test_a_finding_survives_being_stored_as_json():
    finding = CAUSE.warning(Place(sheet="Hárok", row=2, column=3), value=1).in_file("a.xlsx")

    assert Finding.from_json(json.loads(json.dumps(finding.to_json()))) == finding
    assert not tsvd.has_errors([finding])


@pytest.mark.parametrize(
    ("value", "en", "sk"),
    [
        ("a\x00{b}", "Bad a<U+0000>{b}.", "Zlé a<U+0000>{b}."),
        ("x" * 201, f"Bad {'x' * 200}….", f"Zlé {'x' * 200}…."),
        (Text(en="number", sk="číslo"), "Bad number.", "Zlé číslo."),
    ],
    ids=["invisible", "long", "translated"],
)
def test_a_quoted_value_is_fit_to_show(value, en, sk):
    text = CAUSE.error(value=value).text

    assert (text.in_language("en-gb"), text.in_language(None)) == (en, sk)


@pytest.mark.parametrize(
    ("place", "shown"),
    [
        (Place(path="/INVOIC/UNH", line=3), "/INVOIC/UNH:3"),
        (Place(sheet="Data", row=2, column=27, header="EIC OOM"), "Data!AA2 (EIC OOM)"),
        (Place(row=7), "7:7"),
    ],
)
def test_a_place_is_shown_as_its_kind_of_file_names_it(place, shown):
    assert str(place) == shown


def test_a_period_without_others_leaves_the_runs_between_them():
    def days(first, last):
        return Period.inclusive(date(2026, 1, first), date(2026, 1, last))

    assert JANUARY.without([days(20, 31), days(3, 10), days(4, 5)]) == [days(1, 2), days(11, 19)]
    assert (days(4, 5).without([JANUARY]), days(4, 5).without([days(6, 7)])) == ([], [days(4, 5)])
