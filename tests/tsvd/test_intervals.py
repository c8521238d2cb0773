"""Quarter-hour values (MSCONS 890)."""

import re
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest
from lxml import etree

import tsvd
from tests.outside import shared_file
from tests.tsvd.builders import JANUARY, a_series, some_intervals, some_readings
from tests.tsvd.documents import (
    READINGS,
    causes_in,
    dtm,
    mended_sample,
    recounted,
    segment,
    swap,
    without,
)
from tsvd import Inspection, Period

SPRING, AUTUMN = (Period.inclusive(day, day) for day in (date(2026, 3, 29), date(2026, 10, 25)))
LINE = "/MSCONS/NAD[3]/LOC/LIN"


def written(period):
    return tsvd.write(some_intervals(period=period)).decode()


def local(document):
    return re.sub(r"CES?T(</DATUM>\s*<FORMAT>)303", r"\g<1>203", document)


def value(document, number):
    """The builder's values count from 1, so this is also the value's position."""
    return segment(document, "QTY", f"<QUANTITY>{number}<")


def dropped(document, *numbers):
    for number in numbers:
        document = swap(document, value(document, number), "")
    return document


def repeated(document, number):
    return swap(document, value(document, number), value(document, number) * 2)


def retimed(document, number, old, new):
    return swap(document, value(document, number), swap(value(document, number), old, new))


def starting(*clock, values=(1, 2)):
    return replace(a_series(values=values), start_at=datetime(*clock, tzinfo=UTC))


DAY = tsvd.write(some_intervals()).decode()
MARCH, OCTOBER = written(SPRING), written(AUTUMN)


def test_the_spring_day_has_92_values_and_the_autumn_day_100():
    spring, autumn = (
        etree.fromstring(document.encode()).xpath("//QTY/DTM[DATUMQUALIFIER=158]/DATUM/text()")
        for document in (MARCH, OCTOBER)
    )

    assert (len(spring), spring[7], spring[8]) == (92, "202603290145CET", "202603290300CEST")
    assert (len(autumn), autumn[8], autumn[12]) == (100, "202610250200CEST", "202610250200CET")


def test_a_year_is_one_series_with_a_control_total():
    message = some_intervals(period=Period(date(2025, 1, 1), date(2026, 1, 1)))
    data = tsvd.write(message)

    assert tsvd.inspect(data) == Inspection(message, ())
    assert f"<CONTROL_VALUE>{35_040 * 35_041 // 2}<".encode() in data


def test_the_real_sample_reads_as_three_registers_of_one_day():
    inspection = tsvd.inspect(mended_sample())

    assert inspection.findings == ()
    assert inspection.message.period == Period(date(2026, 5, 1), date(2026, 5, 2))
    series = inspection.message.series
    assert [(each.register, len(each.values)) for each in series] == [
        ("PS15", 96),
        ("CPS15", 96),
        ("SHA15", 96),
    ]
    assert series[0].start_at == datetime(2026, 4, 30, 22, tzinfo=UTC)
    assert series[0].values[:3] == tuple(map(Decimal, ("0.004", "0.004", "0.008")))


def test_a_line_is_written_in_the_shape_of_the_real_sample():
    def shape(data):
        line = etree.fromstring(data).find(".//LIN")
        kept = line.xpath(
            "*[not(CHARACTERISTIC_ID = 'Z10' or CHARACTERISTIC_ID = 'Z11')]/descendant-or-self::*"
        )
        return [(each.tag, (each.text or "").strip()) for each in kept]

    sample = shared_file("samples/mscons-790.xml").read_bytes()

    assert shape(tsvd.write(tsvd.read(mended_sample()))) == shape(sample)


SPELLINGS = {
    "local time": (SPRING, local(MARCH)),
    "the repeated hour in local time": (AUTUMN, local(OCTOBER)),
    "no period in the header": (AUTUMN, recounted(without(without(OCTOBER, "DTM", ">167<"), "DTM", ">168<"))),
    "an end at the skipped 02:00": (SPRING, local(retimed(MARCH, 8, "0300CEST", "0200CET"))),
    "an end in winter time": (SPRING, retimed(MARCH, 8, "0300CEST", "0200CET")),
    "an end in summer time": (AUTUMN, retimed(OCTOBER, 12, "0200CET", "0300CEST")),
    "an end by the wall clock": (AUTUMN, local(retimed(OCTOBER, 12, "0200CET", "0300CEST"))),
    "an offset": (AUTUMN, OCTOBER.replace("CEST", "+02").replace("CET", "+01")),
    "another order": (AUTUMN, swap(dropped(OCTOBER, 1), "<CCI>", value(OCTOBER, 1) + "<CCI>")),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_another_spelling_of_the_times_reads_the_same(spelling):
    period, document = SPELLINGS[spelling]

    assert tsvd.inspect(document.encode()) == Inspection(some_intervals(period=period), ())


@pytest.mark.parametrize(("hour", "count"), [(0, 9), (1, 9), (0, 2)])
def test_a_series_in_local_time_may_begin_in_either_repeated_hour(hour, count):
    message = some_intervals(series=(starting(2026, 10, 25, hour, 15, values=range(count)),))

    assert tsvd.read(local(tsvd.write(message).decode()).encode()) == message


ERRORS = [
    ("interval-gap", "QTY[5]", dropped(DAY, 5)),
    ("interval-gap", "QTY[5]", dropped(DAY, 5, 6, 7)),
    ("interval-gap", "QTY[13]", local(dropped(OCTOBER, 13, 14, 15, 16))),
    ("interval-gap", "QTY[13]", local(dropped(OCTOBER, 13))),
    ("interval-gap", "QTY[12]", local(dropped(OCTOBER, 12))),
    ("interval-double", "QTY[6]", repeated(DAY, 5)),
    ("interval-double", "QTY[11]", local(repeated(OCTOBER, 10))),
    ("interval-double", "QTY[15]", local(repeated(OCTOBER, 14))),
    ("time-off-quarter-hour", "QTY[2]/DTM[1]/DATUM", retimed(DAY, 2, "0015CET", "0017CET")),
    ("time-off-quarter-hour", "QTY[1]/DTM[2]/DATUM", swap(DAY, "0015CET", "0017CET", 2)),
    ("time-skipped", "QTY[9]/DTM[1]/DATUM", local(retimed(MARCH, 9, "0300CEST", "0200CET"))),
    ("time-skipped", "QTY[9]/DTM[2]/DATUM", local(swap(MARCH, "0315CEST", "0215CET", 2))),
    ("time-skipped", "QTY[10]/DTM[1]/DATUM", retimed(MARCH, 10, "0315CEST", "0215CET")),
    ("time-skipped", "QTY[10]/DTM[1]/DATUM", retimed(MARCH, 10, "0315CEST", "0215CEST")),
    ("time-skipped", "QTY[5]/DTM[2]/DATUM", local(retimed(MARCH, 5, "0115CET", "0215CET"))),
    ("no-summer-time", "QTY[2]/DTM[1]/DATUM", retimed(DAY, 2, "0015CET", "0115CEST")),
    ("date-invalid", "QTY[2]/DTM[1]/DATUM", retimed(DAY, 2, "0015CET", "2415CET")),
    ("interval-length", "QTY[2]/DTM[2]/DATUM", retimed(DAY, 2, "0030CET", "0015CET")),
    ("interval-length", "QTY[2]/DTM[2]/DATUM", retimed(DAY, 2, "0015CET", "0500CET")),
    ("interval-length", "QTY[2]/DTM[2]/DATUM", recounted(dropped(retimed(DAY, 2, "0030CET", "0045CET"), 3))),
    ("segment-missing", "QTY[1]", without(DAY, "DTM", ">159<")),
    ("number-malformed", "QTY[7]/QUANTITY", swap(DAY, ">7<", ">07<")),
    ("stray-text", "QTY[7]", swap(DAY, value(DAY, 7), value(DAY, 7) + "8")),
    ("code-not-allowed", "QTY[7]/QUANTITY_QUALIFIER", retimed(DAY, 7, ">136<", ">Z04<")),
    (
        "code-not-allowed",
        "QTY[1]/DTM[1]/FORMAT",
        swap(DAY, segment(DAY, "DTM", ">158<"), dtm("158", "20260115")),
    ),
    ("code-not-allowed", "CCI/MEA/MEASURMENT_VALUE", swap(DAY, "QHR", "HR")),
]


@pytest.mark.parametrize(("cause", "path", "document"), ERRORS, ids=[row[0] for row in ERRORS])
def test_a_fault_draws_one_error_at_its_element(cause, path, document):
    findings = tsvd.validate(document.encode())

    assert [(each.severity, each.cause, each.place.path) for each in findings] == [
        ("error", cause, f"{LINE}/{path}")
    ]


def test_after_a_gap_the_message_reads_as_several_series():
    inspection = tsvd.inspect(dropped(DAY, 3, 4, 90).encode())

    assert "from 202601150030CET to 202601150100CET. Add the missing quarter-hours: 2." in (
        inspection.findings[0].text.en
    )
    assert inspection.message.series == (
        starting(2026, 1, 14, 23, 0, values=[1, 2]),
        starting(2026, 1, 15, 0, 0, values=range(5, 90)),
        starting(2026, 1, 15, 21, 30, values=range(91, 97)),
    )


def test_a_double_leaves_the_message_readable_only_if_both_values_agree():
    assert tsvd.inspect(repeated(DAY, 5).encode()).message == some_intervals()
    assert tsvd.inspect(swap(repeated(DAY, 5), ">5<", ">5.5<").encode()).message is None


@pytest.mark.parametrize(("day", "found"), [("16", ["interval-double"] * 2), ("17", ["interval-gap"])])
def test_the_lines_of_one_register_are_checked_against_each_other(day, found):
    series = (starting(2026, 1, 16, 10), replace(starting(2026, 1, int(day), 10), register="OTHER"))

    assert causes_in(swap(tsvd.write(some_intervals(series=series)).decode(), "OTHER", "PS15")) == found


def test_a_changed_value_shows_in_the_control_total():
    assert causes_in(swap(DAY, ">7<", ">700<")) == ["control-total-differs"]


def test_values_outside_the_stated_period_draw_a_warning():
    message = some_intervals(period=JANUARY, series=(a_series(period=SPRING),))

    (finding,) = tsvd.validate(tsvd.write(message))

    assert (finding.severity, finding.cause) == ("warning", "values-outside-period")
    assert finding.place.path == "/MSCONS/DTM[3]/DATUM"


def test_a_reading_cannot_end_at_a_skipped_time_either():
    document = swap(READINGS, segment(READINGS, "DTM", ">159<"), dtm("159", "202603290230", "203"))

    assert causes_in(document) == ["time-skipped"]


ON_TIME = starting(2026, 1, 15, 10)
REFUSALS = [
    ("time-off-quarter-hour", (starting(2026, 1, 15, 10, 7),)),
    ("time-off-quarter-hour", (replace(ON_TIME, start_at=ON_TIME.start_at + timedelta(seconds=1)),)),
    ("interval-gap", (ON_TIME, starting(2026, 1, 15, 11))),
    ("interval-double", (ON_TIME, starting(2026, 1, 15, 10, 15))),
    ("year-out-of-range", (starting(9999, 12, 31, 23),)),
    ("number-malformed", (a_series(values=["1", "NaN"]),)),
    ("segment-missing", (a_series(values=[]),)),
    ("segment-missing", ()),
]


@pytest.mark.parametrize(
    ("cause", "message"),
    [(cause, replace(some_intervals(), series=series)) for cause, series in REFUSALS]
    + [
        ("code-not-allowed", some_intervals(transaction="810")),
        ("code-not-allowed", some_readings(transaction="890")),
    ],
)
def test_what_would_not_read_back_is_not_written(cause, message):
    with pytest.raises(tsvd.InvalidInputError) as refusal:
        tsvd.write(message)

    assert [finding.cause for finding in refusal.value.findings] == [cause]
