"""Makes the rows of one message: a reading for each meter and register of its days."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from itertools import pairwise

from billing.states import causes, dials
from billing.states.causes import a_number
from billing.states.facts import Installation, PointFacts, Sent
from billing.states.register_states import ROW, RegisterStates
from consumers.services.plans import day_in_words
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

    def rows(
        self, installations: Sequence[Installation], period: Period, *, within: Sent | None = None
    ) -> Rows:
        """Return the rows for these days. ``within`` is the set of readings that has them so far."""
        rows = Rows()
        for installation in installations:
            for days in _parts(installation, period, within):
                opening = self._state(installation, days.start_date, within, rows)
                closing = self._state(installation, days.end_date, within, rows)
                if opening is not None and closing is not None:
                    self._add(rows, installation, days, opening=opening, closing=closing, within=within)
        return rows

    def _state(
        self, installation: Installation, boundary: date, within: Sent | None, rows: Rows
    ) -> Decimal | None:
        state = self._states.at(installation, boundary, within=within)
        if state is not None:
            return state
        known = self._states.boundaries(installation)
        around = next((Period(a, b) for a, b in pairwise(known) if a < boundary < b), None)
        if around and boundary in self.supply_boundaries:
            return self._at_change_of_supplier(installation, boundary, around, rows)
        place = self._states.place(installation, boundary, field=ROW)
        rows.errors.append(
            causes.LACKING.error(place, day=day_in_words(boundary - ONE_DAY), **self._names(installation))
        )
        return None

    def _at_change_of_supplier(
        self, installation: Installation, boundary: date, around: Period, rows: Rows
    ) -> Decimal | None:
        """Return the state between the two ``around`` it, if they are equal or the step may be split."""
        opening = self._states.at(installation, around.start_date) or Decimal(0)
        closing = self._states.at(installation, around.end_date) or Decimal(0)
        moved = self._step(rows, installation, around, opening, closing)
        if not moved:
            return None if moved is None else opening
        place = self._states.place(installation, around.end_date, field=ROW)
        shown = {"day": day_in_words(boundary - ONE_DAY), **self._names(installation)}
        if not self.splits_by_days:
            rows.errors.append(causes.LACKING_AT_CHANGE.error(place, **shown))
            return None
        rows.warnings.append(causes.SPLIT_BY_DAYS.warning(place, **shown))
        days = (boundary - around.start_date).days
        return dials.advanced(opening, moved, days=days, of_days=around.days, digits=installation.digits)

    def _add(
        self,
        rows: Rows,
        installation: Installation,
        days: Period,
        *,
        opening: Decimal,
        closing: Decimal,
        within: Sent | None,
    ) -> None:
        row = Reading(
            meter=installation.meter,
            register=installation.register,
            unit=installation.unit,
            period=days,
            opening=_plain(opening),
            closing=_plain(closing),
            multiplier=_plain(installation.multiplier),
            consumption=Decimal(0),
        )
        # A row whose states stand keeps its consumption, which a clerk may have typed.
        for sent in within.rows_of(installation.key) if within else ():
            if replace(row, meter=sent.meter, register=sent.register, consumption=sent.consumption) == sent:
                rows.readings.append(sent)
                return
        moved = self._step(rows, installation, days, opening, closing)
        if moved is None:
            return
        with exact():
            consumption = _plain(moved * installation.multiplier)
        rows.readings.append(replace(row, consumption=consumption))
        for value in (row.closing, consumption):
            if value and len(f"{value:f}") > QUANTITY_LENGTH:
                shown = {"meter": installation.meter, "value": a_number(value), "limit": QUANTITY_LENGTH}
                rows.errors.append(
                    causes.TOO_LONG.error(self._states.place(installation, days.end_date), **shown)
                )
                return
        if closing < opening:
            shown = {"opening": a_number(opening), "closing": a_number(closing), **self._names(installation)}
            place = self._states.place(installation, days.end_date, days.start_date)
            rows.warnings.append(
                causes.ROLLED_OVER.warning(place, consumption=a_number(consumption), **shown)
            )

    def _step(
        self, rows: Rows, installation: Installation, days: Period, opening: Decimal, closing: Decimal
    ) -> Decimal | None:
        moved = dials.step(opening, closing, installation.digits)
        if moved is None:
            error = causes.LOWER.error(
                self._states.place(installation, days.end_date, days.start_date),
                opening=a_number(opening),
                closing=a_number(closing),
                before=day_in_words(days.start_date - ONE_DAY),
                day=day_in_words(days.last_date),
                **self._names(installation),
            )
            rows.errors.append(error)
        return moved

    def _names(self, installation: Installation) -> dict[str, str]:
        return {"meter": installation.meter, "register": installation.register, "point": self._eic}


def _parts(installation: Installation, period: Period, within: Sent | None) -> Iterator[Period]:
    """Yield the installation's days in the period, divided wherever the sent readings divide them."""
    days = installation.period.shared_with(period)
    if days is None:
        return
    sent = [row.period for row in within.rows_of(installation.key)] if within else []
    joints = {each.start_date for each in sent} & {each.end_date for each in sent}
    inner = sorted(day for day in joints if days.start_date < day < days.end_date)
    yield from (Period(*pair) for pair in pairwise([days.start_date, *inner, days.end_date]))


def _plain(number: Decimal) -> Decimal:
    """Return the number without trailing zeros or an exponent."""
    with exact():
        return Decimal(f"{number.normalize():f}")
