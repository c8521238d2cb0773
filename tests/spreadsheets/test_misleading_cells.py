"""Cells that store something other than what their author meant."""

from dataclasses import replace
from datetime import date, datetime

import pytest

from renewables.layouts import SETTLEMENT
from spreadsheets.admin_formats import CSV, XLSX
from spreadsheets.columns import DateColumn, TextColumn
from spreadsheets.marking import marked
from spreadsheets.reader import read_tables
from tests.spreadsheets.books import GOODS, HEADERS, column, described, faults, read, workbook
from tsvd import InvalidInputError, Place

DAY = date(2026, 2, 1)
PERIODS = replace(
    GOODS,
    columns=tuple(DateColumn(**described(name, name), ends_period=name == "Do") for name in ("Od", "Do")),
)
at = datetime.fromisoformat


def with_format(cell, code, row):
    def change(sheet):
        sheet[cell].number_format = code

    return workbook(HEADERS, row, change=change)


@pytest.mark.parametrize(
    ("stored", "code", "expected"),
    [
        (1, '"O2026-"0000', "O2026-0001"),
        (450261, r"\0#", "0450261"),
        (7, r'000"/2026"', "007/2026"),
        (20260012, r"0000\-0000", "2026-0012"),
        (20260012, "00-00", "202600-12"),
        (12, '[Blue]"F"General', "F12"),
        (12, "#0000", "0012"),
        (12, '"F"@', "F12"),
        ("0001", '"F-"@', "F-0001"),
        (1234, '[<=999]"A"000;"B"0', "B1234"),
        (12, '[<=999]"A"000;"B"0', "A012"),
        (450261, "#,##0", "450261"),
        (450261, '#,##0.00 "€"', "450261"),
        (450261, '0" kWh"', "450261"),
        ("A1", '_-* #,##0_-;-* #,##0_-;_-* "-"_-;_-@_-', "A1"),
    ],
)
def test_an_identifier_is_what_its_cell_shows_also_in_the_marked_workbook(stored, code, expected):
    data = with_format("A2", code, [stored, DAY, 5])
    assert column(read(data), "code") == [expected]
    assert column(read(marked("goods.xlsx", data, [], language="en")), "code") == [expected]
    assert XLSX().create_dataset(data)["Kód"] == [expected]


def test_text_that_a_format_adds_does_not_change_a_quantity():
    assert column(read(with_format("C2", '"VT "0', ["A1", DAY, 5])), "quantity") == [5]


@pytest.mark.parametrize("word", ["NULL", "null", "nan", "NaN", "None", "<NA>", r"\N"])
def test_a_programs_word_for_no_value_is_an_error_in_a_file_a_form_and_the_admin(word):
    data = f"Kód;Deň dodania;Množstvo\n{word};1.2.2026;5\n".encode()
    assert faults(read(data)) == [("A2", "cell-null-word")]
    typed = GOODS.parse_row({"code": word, "day": "1.2.2026", "quantity": "5"}, place=lambda name: Place())
    assert [found.cause for found in typed.findings] == ["cell-null-word"]
    with pytest.raises(InvalidInputError, match=r"A2.*for a missing value"):
        CSV().create_dataset(data)


def test_an_error_value_in_a_csv_is_no_name_in_the_admin():
    with pytest.raises(InvalidInputError, match=r"B2.*holds the error"):
        CSV().create_dataset(b"eic;name\nA;#N/A\n")


@pytest.mark.parametrize("name", ["Null", "Nan", "NULL s.r.o."])
def test_a_name_that_resembles_such_a_word_is_kept(name):
    assert TextColumn(**described("name", "Názov"), max_length=20).parse(name, Place()) == name


@pytest.mark.parametrize(
    ("first", "last", "expected", "warned"),
    [
        (at("2025-12-31 23:00"), at("2026-01-30 23:00"), ("2026-01-01", "2026-01-31"), "AB"),
        (at("2026-06-30 22:00"), at("2026-07-14 22:00"), ("2026-07-01", "2026-07-15"), "AB"),
        ("31.12.2025 23:00", "2026-01-30 23:00:00", ("2026-01-01", "2026-01-31"), "AB"),
        (46022.958333333, "46052,958333", ("2026-01-01", "2026-01-31"), "AB"),
        (at("2025-12-31 23:59:59.995"), at("2026-01-30 23:59:59.995"), ("2026-01-01", "2026-01-31"), "AB"),
        (at("2025-12-31 23:59:16"), at("2026-01-30 23:59:16"), ("2026-01-01", "2026-01-31"), "AB"),
        ("2025-12-31T22:59:59.999Z", "2026-01-30T23:00:00Z", ("2026-01-01", "2026-01-31"), "A"),
        (at("2026-01-01 00:00"), at("2026-01-31 23:00"), ("2026-01-01", "2026-01-31"), "B"),
        (at("2026-01-01 00:00"), at("2026-01-15 23:59:59.997"), ("2026-01-01", "2026-01-15"), "B"),
        (at("2026-01-01 08:30"), at("2026-01-30 23:59:59"), ("2026-01-01", "2026-01-30"), ""),
    ],
)
def test_a_date_just_short_of_midnight_is_warned_of_once_in_its_column(first, last, expected, warned):
    contents = read_tables("a", workbook(["Od", "Do"], [first, last], [first, last]), [PERIODS])
    assert [tuple(map(str, row.values.values())) for row in contents.rows(PERIODS)] == [expected] * 2
    assert faults(contents) == [(f"{letter}2", "cell-day-assumed") for letter in warned]
    assert not any(found.is_error for found in contents.findings)


def test_a_form_and_the_admin_ask_for_the_day_since_they_cannot_warn():
    row = PERIODS.parse_row({"Od": "31.12.2025 23:00"}, place=lambda name: Place())
    assert [found.cause for found in row.findings] == ["cell-short-of-midnight"]
    with pytest.raises(InvalidInputError, match=r"A2 “31\. 12\. 2025 23:00” may be a midnight"):
        XLSX().create_dataset(workbook(["start_date"], [at("2025-12-31 23:00")]))


def test_an_evaluation_that_ends_at_24_00_ends_on_that_day():
    assert SETTLEMENT.column("last_date").parse("31.1.2026 24:00", Place()) == date(2026, 1, 31)
