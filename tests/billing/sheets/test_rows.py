"""Which rows and sheets of a clerk's own file give states, and where their faults are reported."""

import io

import openpyxl
import pytest

from tests.billing.sheets.meters import found, read, states

pytestmark = pytest.mark.usefixtures("meters")

HEADERS = ("Elektromer", "Dátum", "Stav VT", "Stav NT")
FIRST = ("0450260", "30.1.2026", 17927, 4283)
OF_FIRST = [("0450260", "VT", "30.01.", "17927"), ("0450260", "NT", "30.01.", "4283")]


def book(**sheets):
    made, stream = openpyxl.Workbook(), io.BytesIO()
    made.remove(made.active)
    for name, rows in sheets.items():
        sheet = made.create_sheet(name)
        for row in rows:
            sheet.append(row)
    made.save(stream)
    return stream.getvalue()


def test_headings_totals_notes_and_unread_meters_give_no_states():
    sheet = read(
        HEADERS,
        ("Budova A",),
        FIRST,
        HEADERS,
        ("0450261", None, "-", "–"),
        ("Spolu", None, 17927, 4283),
        (None, None, 17927, 4283),
        ("Odpísal:", None, "Novák"),
    )
    assert states(sheet) == OF_FIRST
    assert found(sheet) == [
        ("warning", "table-totals-row", "6:6"),
        ("warning", "table-totals-row", "7:7"),
        ("warning", "sheet-note-row", "8:8"),
    ]


def test_each_fault_stands_at_its_cell_under_the_clerks_header():
    sheet = read(HEADERS, FIRST, ("0450261", "32.1.2026", 41985, "pokazený"), (None, None, 5, 6))
    assert found(sheet) == [
        ("error", "cell-no-such-date", "B3"),
        ("error", "cell-not-a-number", "D3"),
        ("error", "sheet-state-without-meter", "4:4"),
    ]
    assert sheet.findings[1].place.header == "Stav NT"
    assert [sheet.states[1].place(field).cell for field in ("meter", "day", "value")] == ["A2", "B2", "D2"]


def test_an_unknown_meter_is_passed_on_and_not_taken_for_a_note():
    assert states(read(HEADERS, ("999", "30.1.2026", 1), FIRST))[0] == ("999", "VT", "30.01.", "1")


def test_a_row_for_a_further_register_takes_the_meter_and_the_date_from_above():
    rows = ("0450260", "30.1.2026", "VT", 17927), (None, None, "NT", 4283)
    assert states(read(("Elektromer", "Dátum", "Tarifa", "Stav"), *rows)) == OF_FIRST


@pytest.mark.parametrize(
    ("header", "options", "day"),
    [
        ("Stav", {"month": "2026-01"}, "31.01."),
        ("Stav k 28.1.", {"month": "2026-01"}, "28.01."),
        ("Stav k 28.1.", {"month": "2026-01", "date": "2026-01-29"}, "29.01."),
        ("Stav december", {"month": "2026-01"}, "31.12."),
        ("Stav k 28.1.2026", {}, "28.01."),
    ],
)
def test_a_row_without_a_date_gets_the_clerks_or_the_headers_or_the_months_last(header, options, day):
    assert states(read(("Elektromer", header), ("E-77", 610), options=options)) == [
        ("E-77", None, day, "610")
    ]


def test_without_any_date_nothing_is_guessed():
    sheet = read(HEADERS, FIRST, ("0450261", None, 41985, 9437), options={})
    assert (states(sheet), found(sheet)) == (OF_FIRST, [("error", "sheet-no-day", "B3")])


def test_every_sheet_with_states_is_read_and_any_other_is_named():
    data = book(
        Hala=[HEADERS, FIRST],
        Dvor=[("Názov", "Stav"), ("Vrátnica", 610)],
        Ceny=[("Položka", "Cena"), ("a", 1)],
    )
    sheet = read(data=data)
    assert states(sheet) == [*OF_FIRST, ("Vrátnica", None, "31.01.", "610")]
    assert [(each.cause, each.place.sheet) for each in sheet.findings] == [("sheet-not-read", "Ceny")]


def test_of_a_sheet_for_each_month_only_this_months_is_read():
    values = {"December": 500, "Január": 610, "Február": 700}
    data = book(**{name: [("Elektromer", "Stav"), ("E-77", value)] for name, value in values.items()})
    assert states(read(data=data)) == [("E-77", None, "31.01.", "610")]


def test_a_csv_from_slovak_excel_is_read_and_a_shifted_row_is_refused():
    text = "Odpočty\r\nElektromer;Konečný stav\r\nE-77;1 610,5\r\n0450260;17;927\r\n"
    sheet = read(data=text.encode("cp1250"), name="a.csv")
    assert states(sheet) == [("E-77", None, "31.01.", "1610.5")]
    assert found(sheet) == [("error", "csv-shifted-row", "4:4")]


def test_a_file_that_cannot_be_opened_is_a_finding():
    assert found(read(data=b"<html></html>")) == [("error", "workbook-other-format", "")]


def test_an_operator_without_meters_is_told_to_add_them():
    assert read(HEADERS, FIRST, user="mds").findings[0].cause == "sheet-no-meters"
