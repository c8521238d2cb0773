"""Rows as sorting, filling and formulas leave them, and the shared files that have such traits."""

from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest

import tsvd
from messages_app.entry import sums
from messages_app.workbooks import READINGS, read_workbook
from tests.market import NOW
from tests.messages_app.workbooks.test_cases import read_case
from tests.messages_app.workbooks.test_intervals import AUTUMN, HEADER, ORDINARY, read, rows, times
from tests.spreadsheets.books import faults, workbook
from tests.tsvd.builders import POINT, RECIPIENT, SENDER

HEAD = "Typ správy;Číslo dokladu;EIC OOM;EIC dodávateľa;Obdobie od;Obdobie do;Pôvodný doklad"
READING = "Číslo elektromera;Register;Počiatočný stav;Konečný stav;Spotreba;Jednotka"
LINE = "Kód položky;Množstvo;Jednotka;Jednotková cena"


def one_row(code, headers, cells, original=""):
    text = f"{HEAD};{headers}\n{code};D1;{POINT};{RECIPIENT};1.1.2026;31.1.2026;{original};{cells}\n"
    return read_workbook("a.csv", text.encode(), sender=SENDER, now=NOW)


def values(result):
    [composed] = result.messages
    return list(composed.message.series[0].values)


def filled(first, count, drift):
    """Quarter-hours of the clock, each ``drift`` further off; the hour that spring skips is left out."""
    clock = (first + index * tsvd.QUARTER_HOUR for index in range(count))
    starts = [each for each in clock if (each.date(), each.hour) != (date(2026, 3, 29), 2)]
    return [[890, "P1", POINT, RECIPIENT, "PS15", at + n * drift, n + 1, "kW"] for n, at in enumerate(starts)]


@pytest.mark.parametrize(("code", "original"), [("810", ""), ("860", "D0")])
def test_a_negative_consumption_is_an_error(code, original):
    result = one_row(code, READING, "1;VT;99870;215;-99655;kWh", original)
    assert (faults(result), result.messages) == ([("L2", "row-negative-consumption")], ())


def test_a_negative_consumption_that_was_sent_can_still_be_cancelled():
    [composed] = one_row("870", READING, "1;VT;99870;215;-99655;kWh", "D0").messages
    assert composed.message.readings[0].consumption == -99655


def test_negative_quarter_hours_are_warned_of_once():
    result = read(
        [line.replace(";9", ";-9") if ";9;" in line or ";90;" in line else line for line in rows(ORDINARY)]
    )
    assert (faults(result), min(values(result))) == ([("G10", "row-negative-values")], -90)


def test_a_descending_sort_leaves_summer_time_first_and_is_warned_of():
    def clock(line):
        return [int(part) for part in line.split(" ")[1].split(";")[0].split(":")]

    result = read(sorted(rows(AUTUMN), key=clock, reverse=True))
    assert (values(result), faults(result)) == (list(range(1, 101)), [("F86", "row-summer-time-assumed")])


@pytest.mark.parametrize("days_fall", [True, False])
def test_the_autumn_hour_follows_its_own_rows_and_not_the_order_of_the_days(days_fall):
    lines = rows([*AUTUMN, *times("26.10.2026")])
    mixed = lines[100:] + lines[:100]
    result = read(mixed if days_fall else mixed[::-1])
    assert (values(result), result.findings) == (list(range(1, 197)), ())


@pytest.mark.parametrize(("milliseconds", "step"), [(-5, 1), (5, 1), (-5, -1), (-500, 1)])
def test_times_that_drift_row_by_row_are_their_quarter_hours(milliseconds, step):
    lines = filled(datetime.fromisoformat("2026-03-27"), 3 * 96, timedelta(milliseconds=milliseconds))
    result = read_workbook("a.xlsx", workbook(HEADER.split(";"), *lines[::step]), sender=SENDER, now=NOW)
    assert (result.findings, values(result)) == ((), list(range(1, 285)))


def test_a_time_that_jumps_off_the_quarter_hour_is_no_drift():
    result = read(rows([*ORDINARY[:8], "15.1.2026 2:00:30", *ORDINARY[9:]]))
    assert faults(result) == [("F10", "row-off-the-quarter-hour")]


@pytest.mark.parametrize("unit", ["Mvarh", "MVArh"])
def test_megavar_hours_are_billed_as_kilovar_hours_for_the_same_amount(unit):
    result = one_row("910", LINE, f"CC940.0;0,020;{unit};600,00")
    assert result.findings == ()
    [line] = tsvd.read(tsvd.write(result.messages[0].message)).lines
    assert (line.quantity, line.unit, line.price, line.amount) == (20, "K3", Decimal("0.6"), 12)


def test_megavar_hours_are_converted_in_readings_and_quarter_hours():
    [reading] = one_row("810", READING, "1;Q;1,5;2,25;;Mvarh").messages[0].message.readings
    assert (reading.opening, reading.closing, reading.consumption, reading.unit) == (1500, 2250, 750, "K3")
    assert values(read(rows(ORDINARY, unit="Mvarh"))) == list(range(1000, 96_001, 1000))


def test_both_codes_of_the_kilowatt_are_one_unit():
    lines = rows(ORDINARY)
    result = read([*lines[:-1], lines[-1].replace(";kW", ";KW")])
    assert (result.findings, result.messages[0].message.series[0].unit) == ((), "KWT")


def test_a_type_in_scientific_notation_is_read_unless_it_lost_a_digit():
    assert one_row("9,10E+02", LINE, "A;1;kWh;1").messages[0].message.transaction == "910"
    assert faults(one_row("9,1E+02", LINE, "A;1;kWh;1")) == [("A2", "cell-unknown-choice")]


def test_a_quantity_that_its_conversion_makes_too_long_is_an_error():
    assert faults(one_row("910", LINE, "A;1234567890123;Mvarh;1")) == [("I2", "row-result-too-long")]


def test_a_forms_live_total_leaves_megavar_hours_out_of_the_energy():
    unit = READINGS.column("unit").parse("Mvarh", tsvd.Place())
    energy = {"consumption": Decimal(7), "unit": "KWH"}
    both = sums.of_readings([energy, {"consumption": Decimal(2), "unit": unit}])
    assert both.totals_html == sums.of_readings([energy]).totals_html
    assert sums.of_quarter_hours([{"value": Decimal(2), "unit": unit}]) == sums.of_quarter_hours([])


@pytest.mark.parametrize(
    ("name", "warnings"),
    [
        ("identifier-shown-by-format", []),
        ("dates-shifted-to-utc", [("E2", "cell-day-assumed"), ("F2", "cell-day-assumed")]),
        ("huge-duration", [("", "table-sheet-skipped")]),
        ("workbook-part-renamed", []),
        ("macro-sheet-without-part", []),
        ("zip-times-differ", []),
    ],
)
def test_a_shared_file_gives_januarys_reading(name, warnings):
    result = read_case(f"files/{name}.xlsx")
    assert faults(result) == warnings
    [message] = (composed.message for composed in result.messages)
    assert (message.transaction, message.access_ref) == ("810", "O2026-0001")
    assert message.period == tsvd.Period(date(2026, 1, 1), date(2026, 2, 1))
    assert [(each.meter, each.consumption) for each in message.readings] == [("0450261", 7230)]


@pytest.mark.parametrize(
    ("name", "cells"), [("negative-consumption.xlsx", ["M2"]), ("null-words.csv", ["G2", "H2"])]
)
def test_a_shared_file_is_refused_at_its_cells(name, cells):
    result = read_case(f"files/{name}")
    assert ([found.place.cell for found in result.findings if found.is_error], result.messages) == (cells, ())


@pytest.mark.parametrize(("name", "count"), [("autumn-sorted-descending", 100), ("fill-handle-drift", 192)])
def test_a_shared_file_gives_its_quarter_hours_in_order(name, count):
    assert values(read_case(f"files/{name}.xlsx")) == list(range(1, count + 1))


def test_the_shared_invoice_in_megavar_hours_gives_its_total():
    assert [each.message.totals.payable for each in read_case("files/mvarh.csv").messages] == [
        Decimal("12122.91")
    ]
