from datetime import date
from decimal import Decimal

import pytest

import tsvd
from pages import charts
from tests.market import confirm, downloaded, html, point, send, sheet_rows, table_rows, text_of, upload
from tests.messages_app.forms import enter, marked_fields, preview, typed
from tests.spreadsheets.books import opened, saved
from tests.tsvd.builders import a_series, some_intervals

FORM = "/messages/new/intervals/"
AUTUMN = tsvd.Period(date(2026, 10, 24), date(2026, 10, 26))


def pasted(lines, day="25.10.2026"):
    values = "\r\n".join(map(str, lines)) + "\r\n"
    return typed(transaction="890", first_date=day, last_date=day, register="PS15", unit="kW", values=values)


@pytest.mark.parametrize(("day", "count"), [("29.3.2026", 92), ("30.3.2026", 96), ("25.10.2026", 100)])
def test_a_pasted_column_fills_the_day(pds, day, count):
    [series] = enter(pds, pasted(range(count), day), FORM).body.read().series
    assert (series.values, series.period.days) == (tuple(range(count)), 1)


def test_starts_may_be_pasted_beside_the_values(pds):
    lines = [f"15.1.2026 {index // 4}:{index % 4 * 15:02}\t{index},5" for index in range(96)]
    assert enter(pds, pasted(lines, "15.1.2026"), FORM).body.read().series[0].values[95] == Decimal("95.5")
    assert "cover 15. 1. 2026" in text_of(preview(pds, pasted(lines, "16.1.2026"), FORM))
    assert "Line 5: Values are missing" in text_of(
        preview(pds, pasted(lines[:4] + lines[5:], "15.1.2026"), FORM)
    )


@pytest.mark.parametrize(
    ("lines", "reason"),
    [
        ([1] * 96, "has 100 quarter-hours, but the number of values is 96"),
        ([1, 1, "x", *[1] * 97], "Line 3: “x” is not a number"),
        ([1, "", *[1] * 98], "Line 2: Fill this in"),
        ([], "Fill this in"),
    ],
)
def test_a_bad_column_is_refused_with_its_line(pds, lines, reason):
    response = preview(pds, pasted(lines), FORM)
    assert (marked_fields(response), reason in text_of(response)) == (["values"], True)


def test_the_form_counts_the_values_while_they_are_pasted(pds):
    answer = pds.post(f"{FORM}live/", pasted([2] * 96)).json()
    assert answer["valuesNote"] == "Values: 96. Quarter-hours in the period: 100."
    assert "48 kWh" in answer["totals"]


def two_days(unit):
    values = [Decimal(2)] * 196
    values[96 + 12] = Decimal(10)
    return some_intervals(period=AUTUMN, series=(a_series(unit=unit, period=AUTUMN, values=tuple(values)),))


@pytest.mark.parametrize(
    ("unit", "expected"),
    [
        ("KWT", [["96", "48 kWh", "2 kW", "00:00"], ["100", "52 kWh", "10 kW", "02:00"]]),
        ("KWH", [["96", "192 kWh", "8 kW", "00:00"], ["100", "208 kWh", "40 kW", "02:00"]]),
    ],
)
def test_the_detail_gives_daily_totals_and_the_peak_each_in_its_own_unit(dod, unit, expected):
    [row] = send(two_days(unit))
    response = dod.get(row.get_absolute_url())
    assert [cells[1:] for cells in table_rows(response, "//article")] == expected
    assert "25 Oct 2026 02:00 CET" in text_of(response)
    assert len(html(response).xpath("//svg/polygon")) == 1


def test_the_export_tells_the_two_october_hours_apart(dod):
    [row] = send(two_days("KWT"))
    rows = sheet_rows(downloaded(dod.get(f"/messages/{row.pk}/values.xlsx")))[1:]
    shown = [(f"{start:%d. %H:%M}", zone, value, unit) for _, start, zone, value, unit in rows]
    assert (len(shown), shown[104], shown[108]) == (
        196,
        ("25. 02:00", "CEST", 2, "kW"),
        ("25. 02:00", "CET", 10, "kW"),
    )


def test_a_single_peak_survives_in_the_curve_of_a_year():
    values = [Decimal(1)] * 35_040
    values[20_000] = Decimal(10)
    curve = charts.curve(values, labels=[])
    heights = {int(corner.split(",")[1]) for corner in curve.outline.split()}
    assert [tick.label for tick in curve.y_ticks] == ["0", "2", "4", "6", "8", "10"]
    assert min(heights) == curve.peak_y == curve.y_ticks[-1].position


def test_the_prefilled_template_needs_only_its_values(pds):
    asked = {"first_day": "24.10.2026", "last_day": "25.10.2026", "point": point(1), "document": "P1"}
    book = opened(
        downloaded(pds.get("/templates/intervals.xlsx", asked | {"register": "PS15", "unit": "kW"}))
    )
    for value, row in enumerate(book.worksheets[0].iter_rows(min_row=2)):
        row[7].value = value
    job = confirm(pds, upload(pds, {"a.xlsx": saved(book)}))
    # 0 + 1 + … + 195 kW, each for a quarter of an hour.
    assert (job.warning_count, job.summary["recipients"][0]["energy_kwh"]) == (0, "4777.5")


def test_a_template_for_a_reversed_period_is_refused_on_the_page(pds):
    response = pds.get("/templates/intervals.xlsx", {"first_day": "2.1.2026", "last_day": "1.1.2026"})
    assert "from one day to one year" in text_of(response)
