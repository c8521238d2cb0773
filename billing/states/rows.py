"""Makes the rows of one message: a reading for each meter and register of its days."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from itertools import pairwise

from billing.states import causes, dials
from billing.states.causes import a_day, a_number
from billing.states.facts import Fitting, PointFacts, Sent
from billing.states.register_states import ROW, RegisterStates
from messages_app.workbooks.layouts import QUANTITY_LENGTH
from tsvd import Finding, Period, Reading
from tsvd.arithmetic import exact
from tsvd.periods import ONE_DAY


@dataclass(slots=True)
class Rows:
    """The rows that could be made. The warnings travel with their message."""

    readings: list[Reading] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
    errors: list[Finding] = field(default_factory=list)


class RowMaker:
    def __init__(self, facts: PointFacts, states: RegisterStates, *, splits_by_days: bool) -> None:
        self._eic = facts.eic
        self._states = states
        self.splits_by_days = splits_by_days
        self.supply_boundaries = {
            day for _supplier, period in facts.supplies for day in (period.start_date, period.end_date)
        }

    def rows(self, fittings: Sequence[Fitting], period: Period, *, within: Sent | None = None) -> Rows:
        """Return the rows for these days. ``within`` is the set of readings that has them so far."""
        rows = Rows()
        for fitting in fittings:
            for days in _parts(fitting, period, within):
                opening = self._state(fitting, days.start_date, within, rows)
                closing = self._state(fitting, days.end_date, within, rows)
                if opening is not None and closing is not None:
                    self._add(rows, fitting, days, opening=opening, closing=closing, within=within)
        return rows

    def _state(self, fitting: Fitting, boundary: date, within: Sent | None, rows: Rows) -> Decimal | None:
        state = self._states.at(fitting, boundary, within=within)
        if state is not None:
            return state
        known = self._states.boundaries(fitting)
        around = next((Period(a, b) for a, b in pairwise(known) if a < boundary < b), None)
        if around and boundary in self.supply_boundaries:
            return self._at_change_of_supplier(fitting, boundary, around, rows)
        place = self._states.place(fitting, boundary, field=ROW)
        rows.errors.append(causes.LACKING.error(place, day=a_day(boundary - ONE_DAY), **self._names(fitting)))
        return None

    def _at_change_of_supplier(
        self, fitting: Fitting, boundary: date, around: Period, rows: Rows
    ) -> Decimal | None:
        """Return the state between the two ``around`` it, if they are equal or the step may be split."""
        opening = self._states.at(fitting, around.start_date) or Decimal(0)
        closing = self._states.at(fitting, around.end_date) or Decimal(0)
        moved = self._step(rows, fitting, around, opening, closing)
        if not moved:
            return None if moved is None else opening
        place = self._states.place(fitting, around.end_date, field=ROW)
        shown = {"day": a_day(boundary - ONE_DAY), **self._names(fitting)}
        if not self.splits_by_days:
            rows.errors.append(causes.LACKING_AT_CHANGE.error(place, **shown))
            return None
        rows.warnings.append(causes.SPLIT_BY_DAYS.warning(place, **shown))
        days = (boundary - around.start_date).days
        return dials.advanced(opening, moved, days=days, of_days=around.days, digits=fitting.digits)

    def _add(
        self,
        rows: Rows,
        fitting: Fitting,
        days: Period,
        *,
        opening: Decimal,
        closing: Decimal,
        within: Sent | None,
    ) -> None:
        row = Reading(
            meter=fitting.meter,
            register=fitting.register,
            unit=fitting.unit,
            period=days,
            opening=_plain(opening),
            closing=_plain(closing),
            multiplier=_plain(fitting.multiplier),
            consumption=Decimal(0),
        )
        # A row whose states stand keeps its consumption, which a clerk may have typed.
        for sent in within.rows_of(fitting.key) if within else ():
            if replace(row, meter=sent.meter, register=sent.register, consumption=sent.consumption) == sent:
                rows.readings.append(sent)
                return
        moved = self._step(rows, fitting, days, opening, closing)
        if moved is None:
            return
        with exact():
            consumption = _plain(moved * fitting.multiplier)
        rows.readings.append(replace(row, consumption=consumption))
        for value in (row.closing, consumption):
            if value and len(f"{value:f}") > QUANTITY_LENGTH:
                shown = {"meter": fitting.meter, "value": a_number(value), "limit": QUANTITY_LENGTH}
                rows.errors.append(causes.TOO_LONG.error(self._states.place(fitting, days.end_date), **shown))
                return
        if closing < opening:
            shown = {"opening": a_number(opening), "closing": a_number(closing), **self._names(fitting)}
            place = self._states.place(fitting, days.end_date, days.start_date)
            rows.warnings.append(
                causes.ROLLED_OVER.warning(place, consumption=a_number(consumption), **shown)
            )

    def _step(
        self, rows: Rows, fitting: Fitting, days: Period, opening: Decimal, closing: Decimal
    ) -> Decimal | None:
        moved = dials.step(opening, closing, fitting.digits)
        if moved is None:
            error = causes.LOWER.error(
                self._states.place(fitting, days.end_date, days.start_date),
                opening=a_number(opening),
                closing=a_number(closing),
                before=a_day(days.start_date - ONE_DAY),
                day=a_day(days.last_date),
                **self._names(fitting),
            )
            rows.errors.append(error)
        return moved

    def _names(self, fitting: Fitting) -> dict[str, str]:
        return {"meter": fitting.meter, "register": fitting.register, "point": self._eic}


def _parts(fitting: Fitting, period: Period, within: Sent | None) -> Iterator[Period]:
    """Yield the fitting's days in the period, divided wherever the sent readings divide them."""
    days = fitting.period.shared_with(period)
    if days is None:
        return
    sent = [row.period for row in within.rows_of(fitting.key)] if within else []
    joints = {each.start_date for each in sent} & {each.end_date for each in sent}
    inner = sorted(day for day in joints if days.start_date < day < days.end_date)
    yield from (Period(*pair) for pair in pairwise([days.start_date, *inner, days.end_date]))


def _plain(number: Decimal) -> Decimal:
    """Return the number without trailing zeros or an exponent."""
    with exact():
        return Decimal(f"{number.normalize():f}")
