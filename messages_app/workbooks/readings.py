"""Builds a message of meter readings from rows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from messages_app.workbooks.grouping import Group
from messages_app.workbooks.layouts import AMOUNT_LENGTH, QUANTITY_LENGTH
from messages_app.workbooks.parts import Recipe, check_length, in_words, period_of, span
from spreadsheets.columns import Row
from tsvd import TRANSACTIONS, Cause, Finding, Period, Reading, Readings, consumption_of
from tsvd.arithmetic import exact

_ONE = Decimal(1)

RAN_BACKWARDS = Cause(
    "row-closing-below-opening",
    "100",
    en="The closing reading {closing} is below the opening one, {opening}. "
    "Check both; if the register ran over, fill in the consumption.",
    sk="Konečný stav {closing} je nižší ako počiatočný ({opening}). "
    "Skontrolujte oba; ak sa register pretočil, vyplňte spotrebu.",
)
NEGATIVE_CONSUMPTION = Cause(
    "row-negative-consumption",
    "100",
    en="The consumption {given} is negative. Check the readings; if the register ran over, "
    "enter what was really consumed.",
    sk="Spotreba {given} je záporná. Skontrolujte stavy; ak sa register pretočil, zadajte skutočnú spotrebu.",
)
NOTHING_MEASURED = Cause(
    "row-nothing-measured",
    "107",
    en="Fill in both readings, or the consumption.",
    sk="Vyplňte oba stavy alebo spotrebu.",
)
CONSUMPTION_DIFFERS = Cause(
    "row-consumption-differs",
    "100",
    en="The consumption {given} is not what the readings give, which is {computed}.",
    sk="Spotreba {given} nezodpovedá stavom, z ktorých vychádza {computed}.",
)
READ_TWICE = Cause(
    "row-register-read-twice",
    "118",
    en="Register {register} of meter {meter} has two readings for the same days, and both count.",
    sk="Register {register} elektromera {meter} má za tie isté dni dva odpočty a započítavajú sa oba.",
)


def _reading(row: Row, period: Period | None, findings: list[Finding]) -> Reading | None:
    values = row.values
    consumption = _consumption(row, findings)
    if not row.is_valid or period is None or consumption is None:
        return None
    return Reading(
        meter=values["meter"],
        register=values["register"],
        unit=values["unit"],
        period=period,
        opening=values["opening"],
        closing=values["closing"],
        multiplier=values["multiplier"] or _ONE,
        consumption=consumption,
    )


def _consumption(row: Row, findings: list[Finding]) -> Decimal | None:
    values = row.values
    given: Decimal | None = values.get("consumption")
    if given is not None and given < 0 and not _is_cancellation(row):
        findings.append(NEGATIVE_CONSUMPTION.error(row.place("consumption"), given=in_words(given)))
        return None
    if not {"opening", "closing", "multiplier", "consumption"} <= values.keys():
        return None
    opening, closing = values["opening"], values["closing"]
    if opening is None or closing is None:
        if given is None:
            findings.append(NOTHING_MEASURED.error(row.place("consumption")))
        return given
    if given is None and closing < opening:
        findings.append(
            RAN_BACKWARDS.error(row.place("closing"), opening=in_words(opening), closing=in_words(closing))
        )
        return None
    computed = consumption_of(opening=opening, closing=closing, multiplier=values["multiplier"] or _ONE)
    with exact():
        computed = Decimal(f"{computed.normalize():f}")
    if given is None:
        check_length(computed, row, "consumption", limit=QUANTITY_LENGTH, findings=findings)
        return computed
    if given != computed:
        place = row.place("consumption")
        findings.append(
            CONSUMPTION_DIFFERS.warning(place, given=in_words(given), computed=in_words(computed))
        )
    return given


def _is_cancellation(row: Row) -> bool:
    """Return whether the row is part of a cancellation, which repeats what was sent, however wrong."""
    transaction = TRANSACTIONS.get(row.values.get("transaction", ""))
    return bool(transaction and transaction.cancels)


def _content(group: Group, findings: list[Finding]) -> dict[str, Any] | None:
    rows = group.rows
    readings = tuple(filter(None, (_reading(row, period_of(row, findings), findings) for row in rows)))
    if len(readings) < len(rows):
        return None
    findings += _read_twice(rows, readings)
    # The message carries a control total of all the numbers in each unit.
    sums: defaultdict[str, Decimal] = defaultdict(Decimal)
    with exact():
        for reading in readings:
            sums[reading.unit] += (reading.opening or 0) + (reading.closing or 0) + reading.consumption
    for total in sums.values():
        check_length(total, rows[-1], "closing", limit=AMOUNT_LENGTH, findings=findings)
    return {"period": span(reading.period for reading in readings), "readings": readings}


def _read_twice(rows: Sequence[Row], readings: Sequence[Reading]) -> Iterator[Finding]:
    """Warn of each register that is read twice for the same days. An exact copy has a warning of its own."""
    last: dict[tuple[str | None, str], Reading] = {}
    for row, reading in sorted(zip(rows, readings, strict=True), key=lambda pair: pair[1].period):
        earlier = last.get((reading.meter, reading.register))
        if (
            earlier
            and earlier != reading
            and earlier.period.overlaps(reading.period)
            and (earlier.closing is None or earlier.closing != reading.opening)
        ):
            yield READ_TWICE.warning(
                row.place("register"), register=reading.register, meter=reading.meter or "–"
            )
        last[reading.meter, reading.register] = reading


RECIPE = Recipe(Readings, _content, line_column="register")
