"""Builds a message of quarter-hour values from rows."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from itertools import islice, pairwise
from typing import Any

import tsvd
from messages_app.workbooks.grouping import Group
from messages_app.workbooks.layouts import AMOUNT_LENGTH
from messages_app.workbooks.parts import Recipe, check_length, span
from messages_app.workbooks.starts import Start, Timeline, is_repeated, timeline_of
from spreadsheets.columns import Row
from tsvd import (
    MARKET_ZONE,
    QUARTER_HOUR,
    UNITS,
    Cause,
    Finding,
    Intervals,
    Series,
    has_errors,
    quarter_hours,
)
from tsvd.causes import TOO_MANY_FINDINGS

# Hourly values by mistake would otherwise give an error in every row of a year.
_MOST_FAULTS = 200

OFF_THE_QUARTER = Cause(
    "row-off-the-quarter-hour",
    "116",
    en="{time} is not the start of a quarter-hour. The minutes must be 00, 15, 30 or 45.",
    sk="{time} nie je začiatok štvrťhodiny. Minúty musia byť 00, 15, 30 alebo 45.",
)
DOUBLE = Cause(
    "row-quarter-hour-repeated",
    "118",
    en="The quarter-hour from {time} is already in row {other}. Keep only one of the two.",
    sk="Štvrťhodina od {time} už je v riadku {other}. Ponechajte len jeden z nich.",
)
GAP = Cause(
    "row-quarter-hours-missing",
    "102",
    en="Values are missing before this row, from {start} to {end} (quarter-hours: {count}). Add them.",
    sk="Pred týmto riadkom chýbajú hodnoty od {start} do {end} (počet štvrťhodín: {count}). Doplňte ich.",
)
OTHER_UNIT = Cause(
    "row-other-unit",
    "100",
    en="The unit differs from that in row {other} of the same register. Give a register one unit.",
    sk="Jednotka sa líši od jednotky v riadku {other} toho istého registra. Register má mať jednu jednotku.",
)
PART_OF_A_DAY = Cause(
    "row-part-of-a-day",
    "116",
    en="The values run from {start} to {end}, which is not whole days. Check that none is missing and that "
    "each row gives the start of its quarter-hour, not the end.",
    sk="Hodnoty sú od {start} do {end}, teda nie za celé dni. Skontrolujte, či žiadna nechýba a či je "
    "v riadkoch začiatok štvrťhodiny, nie jej koniec.",
)
SUMMER_ASSUMED = Cause(
    "row-summer-time-assumed",
    "116",
    en="The order of the rows does not tell which hour from 2:00 is summer time. Of two rows with the same "
    "time, the upper was read as summer time. If it is not, write CEST or CET after these times.",
    sk="Z poradia riadkov nevyplýva, ktorá hodina od 2:00 je v letnom čase. Z dvoch riadkov s rovnakým časom "
    "sa horný načítal ako letný čas. Ak to tak nie je, dopíšte za tieto časy SELČ alebo SEČ.",
)
NEGATIVE_VALUES = Cause(
    "row-negative-values",
    "100",
    en="The register has negative values ({count} in all, this is the first). "
    "Check them: a register counts energy in one direction.",
    sk="Register má záporné hodnoty (spolu {count}, toto je prvá). "
    "Skontrolujte ich: register meria energiu v jednom smere.",
)


def _content(group: Group, findings: list[Finding]) -> dict[str, Any] | None:
    registers = defaultdict(list)
    for row in group.rows:
        registers[row.values.get("register")].append(row)
    # A row that could not be placed may be the very one that seems missing.
    knows_all_rows = group.is_whole and None not in registers
    series = []
    for register, rows in registers.items():
        if not register:
            continue
        timeline = timeline_of(rows)
        faults = list(islice(_faults(rows, timeline.starts, finds_gaps=knows_all_rows), _MOST_FAULTS + 1))
        findings += faults[:_MOST_FAULTS]
        if len(faults) > _MOST_FAULTS:
            findings.append(TOO_MANY_FINDINGS.error(faults[-1].place, most=_MOST_FAULTS))
        if knows_all_rows and not faults and all(row.is_valid for row in rows):
            series.append(_series(timeline, findings))
    if len(series) < len(registers) or has_errors(findings):
        return None
    total = sum(value for each in series for value in map(abs, each.values))
    check_length(Decimal(total), group.rows[-1], "value", limit=AMOUNT_LENGTH, findings=findings)
    return {"period": span(each.period for each in series), "series": tuple(series)}


def _series(timeline: Timeline, findings: list[Finding]) -> Series:
    timed = timeline.starts
    findings += (SUMMER_ASSUMED.warning(row.place("start")) for row in timeline.guessed)
    if negative := [row for _, row in timed if row.values["value"] < 0]:
        findings.append(NEGATIVE_VALUES.warning(negative[0].place("value"), count=len(negative)))
    start_at, first = timed[0]
    values = tuple(row.values["value"] for _, row in timed)
    series = Series(
        register=first.values["register"], unit=first.values["unit"], start_at=start_at, values=values
    )
    whole_days = quarter_hours(series.period)
    if len(values) < len(whole_days):
        row = first if start_at != whole_days[0] else timed[-1][1]
        findings.append(
            PART_OF_A_DAY.warning(row.place("start"), start=clock(start_at), end=clock(series.end_at))
        )
    return series


def _faults(rows: Sequence[Row], starts: Sequence[Start], *, finds_gaps: bool) -> Iterator[Finding]:
    with_unit = [row for row in rows if "unit" in row.values]
    for row in with_unit:
        unit, first = row.values["unit"], with_unit[0].values["unit"]
        # The kilowatt has two codes.
        if unit != first and UNITS[unit].symbol != UNITS[first].symbol:
            yield OTHER_UNIT.error(row.place("unit"), other=with_unit[0].place("unit").row)
    timed = []
    for start_at, row in starts:
        if start_at.minute % 15 or start_at.second:
            yield OFF_THE_QUARTER.error(row.place("start"), time=clock(start_at))
        else:
            timed.append((start_at, row))
    finds_gaps = finds_gaps and len(timed) == len(rows)
    for (earlier_at, earlier), (start_at, row) in pairwise(timed):
        if start_at == earlier_at:
            yield DOUBLE.error(row.place("start"), time=clock(start_at), other=earlier.place("start").row)
        elif finds_gaps and (missing := (start_at - earlier_at) // QUARTER_HOUR - 1):
            start, end = clock(earlier_at + QUARTER_HOUR), clock(start_at)
            yield GAP.error(row.place("start"), start=start, end=end, count=missing)


def clock(moment: datetime) -> str:
    """Format a time for the text of a finding. The zone is named only in the repeated autumn hour."""
    local = moment.astimezone(MARKET_ZONE)
    seconds, zone = f":{local:%S}" if local.second else "", f" {local:%Z}" if is_repeated(local) else ""
    return f"{local.day}. {local.month}. {local.year} {local:%H:%M}{seconds}{zone}"


RECIPE = Recipe(Intervals, _content, line_column=None, most_rows=150_000)


# A year with its leap day.
LONGEST_PERIOD_DAYS = 366


def quarter_hour_rows(period: tsvd.Period, cells: Mapping[str, str]) -> Iterator[dict[str, object]]:
    """Yield a template row for each quarter-hour, with ``cells``, by column name, repeated in each."""
    for start_at in tsvd.quarter_hours(period):
        yield {"transaction": tsvd.Code.INTERVALS, **cells, "start": start_at}
