from datetime import date, datetime, timedelta

import pytest

import tsvd
from messages_app.workbooks import read_workbook
from tests.market import NOW
from tests.tsvd.builders import POINT, RECIPIENT, SENDER

HEADER = "Typ správy;Číslo dokladu;EIC OOM;EIC dodávateľa;Register;Začiatok periódy;Hodnota;Jednotka"


def times(day, hours=range(24)):
    return [f"{day} {hour}:{minute:02}" for hour in hours for minute in (0, 15, 30, 45)]


ORDINARY = times("15.1.2026")
SPRING = times("29.3.2026", [0, 1, *range(3, 24)])
AUTUMN = times("25.10.2026", [0, 1, 2, *range(2, 24)])


def rows(starts, register="PS15", unit="kW"):
    return [
        f"890;P1;{POINT};{RECIPIENT};{register};{start};{value};{unit}"
        for value, start in enumerate(starts, 1)
    ]


def read(lines):
    return read_workbook("a.csv", "\n".join([HEADER, *lines]).encode(), sender=SENDER, now=NOW)


def faults(result):
    return [(finding.place.row, finding.cause) for finding in result.findings]


@pytest.mark.parametrize(("starts", "count"), [(ORDINARY, 96), (SPRING, 92), (AUTUMN, 100)])
@pytest.mark.parametrize("step", [1, -1], ids=["oldest first", "newest first"])
def test_a_day_has_as_many_values_as_the_clock_gives_it(starts, count, step):
    result = read(rows(starts)[::step])
    [series] = result.messages[0].message.series
    assert (series.values, series.period.days, result.findings) == (tuple(range(1, count + 1)), 1, ())


def test_rows_sorted_by_a_spreadsheet_keep_summer_time_first():
    by_the_clock = sorted(
        rows(AUTUMN), key=lambda row: [int(part) for part in row.split(" ")[1].split(";")[0].split(":")]
    )
    assert read(by_the_clock).messages[0].message.series[0].values == tuple(range(1, 101))


@pytest.mark.parametrize(
    ("starts", "expected", "text"),
    [
        (ORDINARY[:8] + ORDINARY[10:], [(10, "row-quarter-hours-missing")], "02:00 to 15. 1. 2026 02:30"),
        (ORDINARY[:9] + ORDINARY[8:], [(11, "row-quarter-hour-repeated")], "already in row 10"),
        ([*ORDINARY[:8], "15.1.2026 2:05", *ORDINARY[9:]], [(10, "row-off-the-quarter-hour")], "02:05"),
        ([*ORDINARY[:8], "kedy", *ORDINARY[9:]], [(10, "cell-not-a-time")], "kedy"),
        (times("29.3.2026"), [(row, "cell-time-skipped") for row in (10, 11, 12, 13)], "does not exist"),
        (times("25.10.2026"), [(14, "row-quarter-hours-missing")], "02:00 CET"),
        ([*AUTUMN[:16], AUTUMN[8], *AUTUMN[16:]], [(18, "row-quarter-hour-repeated")], "02:00 CET"),
    ],
)
def test_a_fault_in_the_times_is_named_by_its_row_and_nothing_is_composed(starts, expected, text):
    result = read(rows(starts))
    assert (faults(result), result.messages) == (expected, ())
    assert text in result.findings[0].text.en


def test_a_bad_value_does_not_also_count_as_a_gap():
    lines = rows(ORDINARY)
    lines[4] = lines[4].replace(";5;", ";#N/A;")
    assert faults(read(lines)) == [(6, "cell-error-value")]


def test_times_that_mark_the_ends_of_quarter_hours_draw_a_warning():
    result = read(rows([*ORDINARY[1:], "15.1.2026 24:00"]))
    assert (faults(result), len(result.messages)) == ([(2, "row-part-of-a-day")], 1)


def test_each_register_is_a_series_with_one_unit():
    message = read([*rows(ORDINARY), *rows(ORDINARY, "E15", "kWh")]).messages[0].message
    assert [(series.register, series.unit) for series in message.series] == [("PS15", "KWT"), ("E15", "KWH")]
    assert faults(read([*rows(ORDINARY[:95]), *rows(ORDINARY[95:], unit="kWh")])) == [(97, "row-other-unit")]


def test_hourly_values_give_a_bounded_list_of_errors():
    hours = (datetime.fromisoformat("2026-01-01") + timedelta(hours=hour) for hour in range(31 * 24))
    assert len(read(rows(f"{hour:%d.%m.%Y %H:%M}" for hour in hours)).findings) == 201


def test_a_year_goes_into_one_message_and_back():
    days = (date(2026, 1, 1) + timedelta(days=number) for number in range(365))
    special = {date(2026, 3, 29): SPRING, date(2026, 10, 25): AUTUMN}
    result = read(rows(start for day in days for start in special.get(day) or times(f"{day:%d.%m.%Y}")))
    [series] = tsvd.read(tsvd.write(result.messages[0].message)).series
    assert (series.values, result.findings) == (tuple(range(1, 35_041)), ())
