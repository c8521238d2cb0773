from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from hypothesis import given, seed
from hypothesis import strategies as st

import tsvd
from messages_app.workbooks import INVOICES, READINGS, compose, read_workbook
from tests.spreadsheets.books import workbook
from tsvd import Period, Place, Reference
from tsvd.references import reference_number, serial_at

NOW = datetime(2026, 2, 3, 8, 15, 30, tzinfo=UTC)
SENDER, OTHER_POINT = "24X-DEMO-PDS---2", "24ZDM0000000003F"
ENVELOPE = {
    "document": "F1",
    "point": "24ZDM0000000001J",
    "recipient": "24X-DEMO-DOD-A-P",
    "first_date": "1.1.2026",
    "last_date": "31.1.2026",
}
LINE = ENVELOPE | {"transaction": "910", "item": "A", "quantity": "2,5", "unit": "MWh", "price": "10,01"}
READING = ENVELOPE | {
    "transaction": "810",
    "meter": "007",
    "register": "VT",
    "opening": "100",
    "closing": "150,5",
    "unit": "kWh",
}


def composed(*changes, layout=INVOICES):
    base = LINE if layout is INVOICES else READING
    rows = [
        layout.parse_row(base | change, place=lambda name, number=number: Place(row=number, header=name))
        for number, change in enumerate(changes, start=1)
    ]
    return compose(layout, rows, sender=SENDER, now=NOW)


def faults(composition):
    return [(found.place.row, found.place.header, found.cause) for found in composition.findings]


def keys(composition):
    return [(each.message.access_ref, each.message.point) for each in composition.messages]


def test_rows_with_one_key_make_one_message_wherever_they_stand():
    result = composed({}, {"document": "F2"}, {"point": OTHER_POINT}, {"item": "B"})
    assert [[row.place("item").row for row in each.rows] for each in result.messages] == [[1, 4], [2], [3]]
    assert [each.message.reference for each in result.messages] == [
        reference_number(serial_at(NOW) + step) for step in range(3)
    ]
    assert (result.findings, result.refused) == ((), 0)


def test_amounts_and_vat_are_computed():
    [only] = composed({"vat_rate": "23"}, {"item": "B", "quantity": "1", "vat_rate": "23 %"}).messages
    assert [line.amount for line in only.message.lines] == [Decimal("25.03"), Decimal("10.01")]
    assert (only.message.totals.net, only.message.totals.payable) == (Decimal("35.04"), Decimal("43.10"))


def test_a_message_spans_the_periods_of_its_lines_and_refers_to_its_original():
    later = {"first_date": "1.2.2026", "last_date": "28.2.2026", "original": "F0"}
    [only] = composed(later, {"original": "F0"}).messages
    assert only.message.period == Period(date(2026, 1, 1), date(2026, 3, 1))
    assert [line.period.days for line in only.message.lines] == [28, 31]
    assert only.message.references == (Reference("IVO", "F0"),)


@pytest.mark.parametrize(("typed", "code"), [("kW", "KWT"), ("KW", "KW"), ("MW", "MAW"), ("mesiac", "MON")])
def test_units_are_taken_as_people_write_them(typed, code):
    assert composed({"unit": typed}).messages[0].message.lines[0].unit == code


def test_a_given_amount_is_kept_and_warned_of_only_if_it_disagrees():
    [only] = composed({"amount": "25"}, {"item": "B", "amount": "25,025"}).messages
    assert [str(line.amount) for line in only.message.lines] == ["25.00", "25.03"]
    assert [(found.place.row, found.cause) for found in only.warnings] == [(1, "row-amount-differs")]


def test_a_repeated_row_and_a_missing_vat_rate_are_warned_of():
    result = composed({"vat_rate": "23"}, {"vat_rate": "23"}, {"item": "B"})
    assert faults(result) == [(2, "item", "row-repeated"), (3, "vat_rate", "row-vat-missing")]
    assert len(result.messages[0].message.lines) == 3


@pytest.mark.parametrize(
    ("change", "column", "cause"),
    [
        ({"quantity": "x"}, "quantity", "cell-not-a-number"),
        ({"recipient": "24X-DEMO-DOD-B-M"}, "recipient", "row-other-recipient"),
        ({"recipient": OTHER_POINT}, "recipient", "cell-eic-not-of-participant"),
        ({"original": "F0"}, "original", "row-other-original"),
        ({"kind": "DIF"}, "kind", "row-kind-not-new"),
        ({"last_date": "31.12.2025"}, "last_date", "row-reversed-period"),
        ({"quantity": "9" * 15, "price": "9" * 15}, "amount", "row-result-too-long"),
    ],
)
def test_a_bad_row_takes_out_its_whole_message_and_no_other(change, column, cause):
    result = composed({}, change, {"document": "F2"})
    assert faults(result) == [(2, column, cause)]
    assert (keys(result), result.refused) == ([("F2", LINE["point"])], 1)


@pytest.mark.parametrize(
    ("change", "left", "refused"),
    [
        ({"point": "x"}, [("F2", LINE["point"])], 2),
        ({"document": ""}, [("F1", OTHER_POINT)], 2),
        ({"transaction": "91O"}, [("F1", OTHER_POINT), ("F2", LINE["point"])], 1),
        ({"document": "", "point": ""}, [], 3),
        (
            {"document": "F3", "point": "x"},
            [("F1", LINE["point"]), ("F1", OTHER_POINT), ("F2", LINE["point"])],
            1,
        ),
    ],
)
def test_a_row_with_an_unreadable_key_takes_out_every_message_it_might_belong_to(change, left, refused):
    result = composed({}, {"point": OTHER_POINT}, {"document": "F2"}, change)
    assert (keys(result), result.refused) == (left, refused)
    assert {found.place.row for found in result.findings} == {4}


def test_consumption_is_computed_with_the_multiplier():
    [only] = composed({}, {"register": "NT", "multiplier": "20"}, layout=READINGS).messages
    assert [str(reading.consumption) for reading in only.message.readings] == ["50.5", "1010"]


def test_a_register_that_ran_over_needs_its_consumption():
    assert faults(composed({"closing": "5"}, layout=READINGS)) == [
        (1, "closing", "row-closing-below-opening")
    ]
    [only] = composed({"closing": "5", "consumption": "905"}, layout=READINGS).messages
    assert only.message.readings[0].consumption == 905
    assert [found.cause for found in only.warnings] == ["row-consumption-differs"]


NUMBERS = st.builds(
    lambda digits, places: f"{Decimal(digits).scaleb(-places):f}", st.integers(0, 10**15), st.integers(0, 8)
)


@seed(1)
@given(st.lists(st.tuples(NUMBERS, NUMBERS, st.text(min_size=1, max_size=36)), min_size=1, max_size=3))
def test_whatever_composes_can_be_written_and_read_back(rows):
    lines = [{"quantity": f"-{a}", "price": b, "item": text, "vat_rate": "23"} for a, b, text in rows]
    readings = [{"opening": "0", "closing": a, "consumption": b, "meter": text} for a, b, text in rows]
    for result in (composed(*lines), composed(*readings, layout=READINGS)):
        assert len(result.messages) + result.refused == 1
        for each in result.messages:
            assert tsvd.read(tsvd.write(each.message)) == each.message


def table(layout, *rows):
    return [[c.header for c in layout.columns], *([row.get(c.name) for c in layout.columns] for row in rows)]


def read_sheets(first, second):
    def add_sheet(sheet):
        added = sheet.parent.create_sheet("Druhý")
        for row in second:
            added.append(row)

    return read_workbook("a.xlsx", workbook(*first, change=add_sheet), sender=SENDER, now=NOW)


def test_one_workbook_holds_both_kinds_and_its_findings_come_in_file_order():
    result = read_sheets(
        table(READINGS, READING, READING | {"document": "F2", "closing": "1"}),
        table(INVOICES, LINE | {"document": "F2", "price": "x"}, LINE),
    )
    assert sorted(each.message.transaction for each in result.messages) == ["810", "910"]
    assert len({each.message.reference for each in result.messages}) == 2
    assert [(found.place.sheet, found.place.cell) for found in result.findings] == [
        ("Sheet", "K3"),
        ("Druhý", "M2"),
    ]


def test_no_message_is_whole_while_a_sheet_cannot_be_read():
    result = read_sheets(table(INVOICES, LINE), [row[1:] for row in table(INVOICES, LINE | {"item": "B"})])
    assert (result.messages, result.refused) == ((), 1)
