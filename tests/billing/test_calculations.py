"""The sums by which an invoice is explained."""

from django.utils import translation

from billing.previews.calculations import calculation_steps
from tariffs.pricing import Basis, DayCount
from tests.tariffs.pricing_inputs import (
    ENERGY,
    EXCESS,
    MONTH,
    curve,
    days,
    item,
    january,
    priced,
    reading,
    terms,
    the_guides_invoice_with_losses,
    version,
)


def steps(result):
    with translation.override("en"):
        spans = calculation_steps(result.explanation)
    rows = (row for span in spans for row in (*span.registers, *span.lines))
    return [" ".join(step.split()) for row in rows for step in row.steps]


def test_the_guides_invoice_shows_its_states_multiplier_and_losses():
    assert steps(the_guides_invoice_with_losses()) == [
        "Meter 0450261: (41 985 − 38 370) × 2 = 7 230 kWh",
        "Plus the transformer's losses: 7 230 × 6 % ≈ 434 kWh",
        "Meter 0450261: (9 437 − 7 814) × 2 = 3 246 kWh",
        "Plus the transformer's losses: 3 246 × 6 % ≈ 195 kWh",
        "Meter 0450261: (414 − 404) × 2 = 20 kVArh",
        *["VT 7 664 + NT 3 441 = 11 105 kWh"] * 4,
        "Reserved capacity 55 kW × 1 mo.",
        "JD 20 kVArh",
    ]


def test_a_split_shows_each_share_and_an_exchange_both_meters():
    items = (ENERGY, item(Basis.BREAKER, "A"))
    readings = [
        reading("VT", 201, period=january(1, 20), states=(0, 201, 1)),
        reading("VT", 77, period=january(21), meter=None),
    ]
    result = priced(
        version(*items), version(*items, since=12), readings=readings, history=[terms(amperes=75)]
    )
    old_meter = "Meter M1 (1 Jan – 20 Jan 2026): (201 − 0) × 1 = 201 kWh"
    assert steps(result) == [
        old_meter,
        "Share by days: 201 × 11 ÷ 20 ≈ 111 kWh",
        "VT 111 kWh",
        "Breaker 75 A × 11/31 mo.",
        old_meter,
        "The rest after the earlier days: 201 − 111 = 90 kWh",
        "No meter (21 Jan – 31 Jan 2026): the readings state 77 kWh",
        "Together: 90 kWh + 77 kWh = 167 kWh",
        "VT 167 kWh",
        "Breaker 75 A × 20/31 mo.",
    ]


def test_a_split_by_quarter_hours_shows_their_sums():
    result = priced(version(ENERGY), version(ENERGY, since=12), intervals=[curve()])
    assert "Share by the sums of quarter-hours: 100 × 1 056 ÷ 2 976 ≈ 35 kWh" in steps(result)


def test_a_rollover_is_told_from_a_consumption_that_the_states_do_not_give():
    readings = [reading("VT", 345, states=(99870, 215, 1)), reading("NT", 9, states=(1, 2, 1))]
    rollover, other, _ = steps(priced(version(ENERGY), readings=readings))
    assert rollover == "Meter M1, rolled over: (100 000 + 215 − 99 870) × 1 = 345 kWh"
    assert "9 kWh, which does not follow from the states 1 and 2" in other


def test_whole_months_are_counted_together_and_parts_stay_fractions():
    options = {"readings": [], "is_unmetered": True, "day_count": DayCount.OF_YEAR}
    assert steps(priced(version(MONTH), period=days((17, 1), (31, 3)), **options)) == [
        "(2 + 15 × 12/365) mo."
    ]


def test_an_excess_names_its_quarter_hour():
    def excess(capacity_kw):
        history, intervals = [terms(capacity_kw=capacity_kw)], [curve(peaks={101: "13.25"})]
        return steps(priced(version(ENERGY, EXCESS), history=history, intervals=intervals))[-2:]

    assert excess(50) == [
        "The highest quarter-hour of 1 Jan – 31 Jan 2026: 53 kW from 2 Jan 2026 01:15",
        "Above the reserved capacity: 53 − 50 = 3 kW",
    ]
    assert excess(53)[1] == "Within the reserved capacity of 53 kW"
