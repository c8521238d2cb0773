from datetime import date, datetime, time, timedelta
from decimal import Decimal

import pytest

from billing.quarter_hours.options import Options
from billing.quarter_hours.tables import read_file
from spreadsheets.importers import Upload
from tests.billing.quarter_hours.wide_tables import (
    AUTUMN,
    ENDS,
    SPRING,
    STARTS,
    USUAL,
    counting,
    labels,
    text,
)
from tests.spreadsheets.books import workbook

GAP, ZEROS = [""] * 4, [0] * 4


def read(*rows, as_workbook=False, delimiter=";", **options):
    """The tables, and all the findings as cells with their causes."""
    data = workbook(*rows) if as_workbook else text(*rows, delimiter=delimiter).encode()
    tables, findings = read_file(Upload("a", data), Options(**options))
    for table in tables:
        findings += table.findings
        findings += (each for curve in table.curves for day in curve.findings.values() for each in day)
    return tables, list(dict.fromkeys((each.place.cell, each.cause) for each in findings))


def values(*rows, **options):
    """What the times were taken for, and each curve's values in the order of time."""
    [table], findings = read(*rows, **options)
    assert findings == []
    return table.times, [[each for day in sorted(c.days) for each in c.days[day]] for c in table.curves]


def around(filler, count, at=8):
    """The values from 1 to `count`, with cells that are none among them."""
    return [*counting(at), *filler, *counting(count - at, at + 1)]


# The day, its labels, its cells, and what the labels mark.
CHANGES_OF_CLOCK = {
    "spring, hour left out": (SPRING, labels(0, 7) + labels(12, 95), counting(92), "starts"),
    "spring, hour empty": (SPRING, STARTS, around(GAP, 92), "starts"),
    "spring, hour of zeros": (SPRING, STARTS, around(ZEROS, 92), "starts"),
    "spring, ends by the old clock": (SPRING, labels(1, 8) + labels(13, 96), counting(92), "ends"),
    "spring, ends by the new clock": (SPRING, labels(1, 7) + labels(12, 96), counting(92), "ends"),
    "spring, ends empty from 2:15": (SPRING, ENDS, around(GAP, 92), "ends"),
    "spring, ends empty from 2:00": (SPRING, ENDS, around(GAP, 92, at=7), "ends"),
    "autumn, hour repeated": (AUTUMN, labels(0, 11) + labels(8, 95), counting(100), "starts"),
    "autumn, hour starred": (
        AUTUMN,
        labels(0, 11) + [f"{each}*" for each in labels(8, 11)] + labels(12, 95),
        counting(100),
        "starts",
    ),
    "autumn, in pairs": (
        AUTUMN,
        labels(0, 7) + [each + mark for each in labels(8, 11) for mark in "AB"] + labels(12, 95),
        [*counting(8), 9, 13, 10, 14, 11, 15, 12, 16, *counting(84, 17)],
        "starts",
    ),
    "autumn, ends by the old clock": (AUTUMN, labels(1, 12) + labels(9, 96), counting(100), "ends"),
    "autumn, ends by the new clock": (AUTUMN, labels(1, 11) + labels(8, 96), counting(100), "ends"),
    "usual day, repeated hour empty": (
        USUAL,
        labels(0, 11) + labels(8, 95),
        around(GAP, 96, at=12),
        "starts",
    ),
    "usual day, last end at 0:00": (USUAL, [*labels(1, 95), "0:00"], counting(96), "ends"),
    "usual day, ranges": (
        USUAL,
        [f"{a}-{b}" for a, b in zip(STARTS, ENDS, strict=True)],
        counting(96),
        "starts",
    ),
}
SHAPES = {
    "a column an OOM": lambda day, times, cells: [
        ("Čas", "X"),
        *((f"{day} {at}", cell) for at, cell in zip(times, cells, strict=True)),
    ],
    "date and time apart": lambda day, times, cells: [
        ("Dátum", "Čas", "X"),
        *((day, at, cell) for at, cell in zip(times, cells, strict=True)),
    ],
    "a row a day": lambda day, times, cells: [("Dátum", *times), (day, *cells)],
    "a column a day": lambda day, times, cells: [("Čas", day), *zip(times, cells, strict=True)],
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("way", CHANGES_OF_CLOCK)
def test_each_way_to_write_a_day_gives_its_values_in_the_order_of_time(way, shape):
    day, times, cells, meaning = CHANGES_OF_CLOCK[way]
    count = {SPRING: 92, USUAL: 96, AUTUMN: 100}[day]
    assert values(*SHAPES[shape](day, times, cells)) == (meaning, [counting(count)])


@pytest.mark.parametrize("header", [STARTS, ENDS, labels(1, 100), counting(100), counting(96)])
@pytest.mark.parametrize(("day", "count"), [(SPRING, 92), (USUAL, 96), (AUTUMN, 100)])
def test_a_row_may_hold_its_values_from_the_left_whatever_their_number(header, day, count):
    assert values(("Deň", *header), (day, *counting(count, 7)))[1] == [counting(count, 7)]


def test_the_repeated_hour_may_have_its_columns_at_the_end():
    header = ("Deň", *STARTS, *(f"{each} SEČ" for each in labels(8, 11)), "Spolu")
    rows = [
        ("24.10.2026", *counting(96), *GAP, 1),
        (AUTUMN, *counting(12, 97), *counting(84, 113), *counting(4, 109), 1),
    ]
    assert values(header, *rows)[1] == [counting(196)]


def test_rows_may_number_their_quarter_hours_or_run_backwards():
    numbered = [(AUTUMN if number == 1 else "", number, number + 5) for number in counting(100)]
    assert values(("Dátum", "Perióda", "X"), *numbered)[1] == [counting(100, 6)]
    header, *rows = SHAPES["a column an OOM"](*CHANGES_OF_CLOCK["autumn, ends by the old clock"][:3])
    assert values(header, *reversed(rows)) == ("ends", [counting(100)])


def test_cells_of_dates_and_times_are_read_with_their_drift_under_a_title_and_two_headers():
    start = datetime(2026, 2, 2)  # noqa: DTZ001
    rows = [(n, start + n * timedelta(minutes=15, milliseconds=-30), n, 0.1 + 0.2, 9) for n in counting(96)]
    head = [("Profil",), ("Od", start), (), ("", "", "Hala", "Dielňa"), ("Č.", "Čas", "kW", "kW", "Spolu kW")]
    [table], findings = read(*head, *rows, ("", "Spolu", 1, 2), as_workbook=True)
    assert findings == [("E5", "wide-totals-column"), ("102:102", "table-totals-row")]
    assert [(curve.labels, curve.days) for curve in table.curves] == [
        (("Hala", "kW"), {date(2026, 2, 2): counting(96)}),
        (("Dielňa", "kW"), {date(2026, 2, 2): [Decimal("0.3")] * 96}),
    ]
    times = [*(time(n // 4, n % 4 * 15) for n in range(1, 96)), timedelta(days=1)]
    assert values(("Deň", *times), (start, *counting(96)), as_workbook=True) == ("ends", [counting(96)])


def test_the_rows_of_days_may_belong_to_several_oom():
    rows = [("A", "1.2.2026", *[1] * 96), ("", USUAL, *[2] * 96), ("B", USUAL, *[3] * 96)]
    assert values(("EIC OOM", "Deň", *STARTS), *rows)[1] == [[1] * 96 + [2] * 96, [3] * 96]


def day_by_point(**changes):
    """Row `n` of the sheet is changed by `rn`."""
    rows = [("Čas", "X", "Y"), *((f"{USUAL} {at}", 1, 2) for at in STARTS)]
    return list(filter(None, (changes.get(f"r{number}", row) for number, row in enumerate(rows, 1))))


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (day_by_point(r5=None), [("A5", "row-quarter-hours-missing")]),
        (day_by_point(r2=None), [("A2", "wide-part-of-a-day")]),
        (day_by_point(r97=None), [("A96", "wide-part-of-a-day")]),
        ([*day_by_point(), (f"{USUAL} 10:00", 1, 2)], [("A98", "row-quarter-hour-repeated")]),
        (day_by_point(r9=(f"{USUAL} 1:50", 1, 2)), [("A9", "row-off-the-quarter-hour")]),
        (day_by_point(r9=("ráno", "x", 2)), [("A9", "cell-not-a-time"), ("B9", "cell-not-a-number")]),
        (
            day_by_point(r9=(f"{USUAL} 1:45", "", "#N/A")),
            [("B9", "wide-values-missing"), ("C9", "cell-error-value")],
        ),
        (day_by_point(r9=(f"{USUAL} 1:45", 1, 5, 2)), [("9:9", "csv-shifted-row")]),
        (
            day_by_point(r9=(f"{USUAL} 1:45", -1, 10**6)),
            [("B9", "row-negative-values"), ("C9", "wide-value-too-large")],
        ),
        (SHAPES["a column an OOM"](SPRING, STARTS, around([0, 5, 0, 0], 92)), [("A11", "cell-time-skipped")]),
        (SHAPES["a column an OOM"](AUTUMN, STARTS, counting(96)), [("A14", "row-quarter-hours-missing")]),
        ([("Deň", *STARTS), (SPRING, *counting(96))], [("A2", "wide-day-other-count")]),
        ([("Deň", *STARTS), (USUAL, *counting(100))], [("A2", "wide-day-other-count")]),
        ([("Deň", *STARTS), (AUTUMN, *counting(96))], [("CT2", "wide-values-missing")]),
        ([("Deň", *STARTS), (USUAL, *around(GAP, 92))], [("J2", "wide-values-missing")]),
        ([("Deň", *STARTS), (USUAL, *[1] * 96), (USUAL, *[1] * 96)], [("A3", "wide-day-repeated")]),
        ([("Deň", *STARTS), (USUAL, *[1] * 96), ("5.2.2026", *[1] * 96)], [("A3", "wide-days-missing")]),
        ([("Deň", *STARTS[:40], *STARTS[41:]), (USUAL, *[1] * 95)], [("AP1", "wide-time-out-of-turn")]),
        ([("Deň", *STARTS, "Spolu"), (USUAL, *[1] * 98)], [("2:2", "csv-shifted-row")]),
        ([("Meno", "Stav"), ("Hala", 5)], [("", "wide-table-not-found")]),
    ],
)
def test_a_fault_is_found_at_its_cell(rows, expected):
    assert read(*rows)[1] == expected


def test_times_taken_for_what_they_are_not_leave_the_days_incomplete():
    assert read(*day_by_point(), times="ends")[1] == [
        ("A2", "wide-part-of-a-day"),
        ("A97", "wide-part-of-a-day"),
    ]
    assert read(("Deň", *ENDS), (USUAL, *[1] * 96), times="starts")[1] == [("B1", "wide-time-out-of-turn")]


def test_a_number_that_could_be_thousands_needs_proof_or_the_language_of_the_page():
    doubtful = day_by_point(r2=(f"{USUAL} 0:00", "1,250", 2))
    assert read(*doubtful, delimiter="\t")[1] == [("B2", "cell-ambiguous-number")]
    [table], findings = read(*doubtful, delimiter="\t", decimal_mark=",")
    assert (table.curves[0].days[date(2026, 2, 2)][0], findings) == (
        1.25,
        [("B2", "csv-decimal-mark-assumed")],
    )
    proven = day_by_point(r2=(f"{USUAL} 0:00", "1,250", "0,5"))
    assert values(*proven, delimiter="\t")[1][0][0] == 1.25


def test_empty_rows_and_a_column_of_remarks_are_passed_over():
    header, first, *others = ((*row, "OK") for row in day_by_point())
    [table], findings = read(header, first, (), *others)
    assert ([sum(*each.days.values(), 0) for each in table.curves], findings) == (
        [96, 192],
        [("D1", "wide-text-column")],
    )


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("day", "cause"),
    [
        ("01/02/2026", "cell-ambiguous-date"),
        ("1/31/2026", "cell-no-such-date"),
        ("1.2.26", "cell-not-a-date"),
    ],
)
def test_a_date_that_is_refused_is_an_error_at_its_cell_and_does_not_hide_the_table(day, cause, shape):
    [table], findings = read(*SHAPES[shape](day, STARTS, counting(96)))
    assert findings[0] == ("B1" if shape == "a column a day" else "A2", cause)
    assert not any(curve.days for curve in table.curves)


def test_a_column_before_the_times_has_values_only_if_an_eic_heads_it():
    rows = [(number, 1, f"{USUAL} {at}", 2) for number, at in enumerate(STARTS)]
    assert values(("Č.", "24ZDM0000000001J", "Čas", "Y"), *rows)[1] == [[1] * 96, [2] * 96]


def test_a_register_that_changes_from_row_to_row_does_not_name_the_whole_series():
    rows = [("NT" if at < "06:00" else "VT", f"{USUAL} {at}", 1) for at in STARTS]
    [table], findings = read(("Register", "Čas", "X"), *rows)
    assert ([curve.labels for curve in table.curves], findings) == ([("X",)], [])
