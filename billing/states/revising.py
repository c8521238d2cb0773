"""Brings a sent set of readings in line with new states, and with today's meters and suppliers."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from billing.states import causes, dials
from billing.states.facts import Conclusion, Draft, Installation, PointFacts, Sent, has_states
from billing.states.register_states import ROW, RegisterStates
from billing.states.rows import RowMaker, Rows
from consumers.services.plans import day_in_words
from tsvd import Cause, Finding, Period, Reading


def supplied_parts(facts: PointFacts, period: Period) -> list[tuple[str, Period]]:
    """Return each supplier's days within the period."""
    return [(each, part) for each, days in facts.supplies if (part := days.shared_with(period))]


class Revision:
    """Finds what one set of readings takes: nothing, an 860, or an 870 and an 810 for each supplier."""

    def __init__(
        self,
        sent: Sent,
        facts: PointFacts,
        installations: Sequence[Installation],
        states: RegisterStates,
        maker: RowMaker,
    ) -> None:
        self._sent, self._facts, self._states, self._maker = sent, facts, states, maker
        self._unmetered = [row for row in sent.rows if not has_states(row)]
        self._is_metered = len(self._unmetered) < len(sent.rows)
        self._installations = [each for each in installations if self._is_metered and self._belongs(each)]

    def add_to(self, conclusion: Conclusion) -> None:
        parts = supplied_parts(self._facts, self._sent.period)
        if parts == [(self._sent.supplier, self._sent.period)]:
            self._correct(conclusion)
        else:
            self._send_anew(parts, conclusion)

    def _belongs(self, installation: Installation) -> bool:
        """Return whether the installation is of these days, and not in other readings of the same days."""
        period = self._sent.period
        others = (each for each in self._facts.sent if each.period.overlaps(period))
        return installation.period.overlaps(period) and bool(
            self._sent.rows_of(installation.key) or not any(each.rows_of(installation.key) for each in others)
        )

    def _correct(self, conclusion: Conclusion) -> None:
        sent = self._sent
        if not self._is_metered:
            if any(day == sent.period.end_date for _key, day in self._states.given):
                conclusion.findings.append(self._warning(causes.SENT_WITHOUT_STATES))
            return
        rows = self._maker.rows(self._installations, sent.period, within=sent)
        readings = [*rows.readings, *self._unmetered]
        if set(readings) == set(sent.rows) and not (rows.errors and self._has_new_state()):
            return
        if not sent.is_from_states and not self._has_new_state():
            conclusion.findings.append(self._warning(causes.DIFFERS_FROM_METERS))
            return
        conclusion.findings += (*rows.errors, *self._doubled_meters(rows))
        conclusion.drafts.append(
            Draft(
                supplier=sent.supplier, period=sent.period, rows=readings, amends=sent, warnings=rows.warnings
            )
        )

    def _send_anew(self, parts: Sequence[tuple[str, Period]], conclusion: Conclusion) -> None:
        sent = self._sent
        is_divided = any(days != sent.period for _supplier, days in parts)
        if (parts and not sent.rows) or (is_divided and self._unmetered and not self._maker.splits_by_days):
            conclusion.findings.append(self._error(causes.CANNOT_BE_DIVIDED))
            return
        conclusion.drafts.append(Draft(supplier=sent.supplier, period=sent.period, amends=sent))
        if sent.has_quarter_hours:
            conclusion.findings.append(self._warning(causes.QUARTER_HOURS_CANCELLED))
        for days in sent.period.without(days for _supplier, days in parts):
            conclusion.findings.append(self._warning(causes.NO_SUPPLIER, period=days))
        for supplier, days in parts:
            rows = self._maker.rows(self._installations, days, within=sent)
            conclusion.findings += (*rows.errors, *self._doubled_meters(rows))
            shares = [_share(row, part) for row in self._unmetered if (part := row.period.shared_with(days))]
            if readings := [*rows.readings, *shares]:
                draft = Draft(supplier=supplier, period=days, rows=readings, warnings=rows.warnings)
                conclusion.drafts.append(draft)

    def _has_new_state(self) -> bool:
        """Return whether the clerk gave a state for its days that it does not have."""
        period = self._sent.period
        for (key, day), state in self._states.given.items():
            rows = self._sent.rows_of(key)
            stated = {(row.period.start_date, row.opening) for row in rows}
            stated |= {(row.period.end_date, row.closing) for row in rows}
            is_of_its_days = period.start_date < day <= period.end_date or (rows and day == period.start_date)
            if is_of_its_days and (day, state.value) not in stated:
                return True
        return False

    def _doubled_meters(self, rows: Rows) -> list[Finding]:
        """Refuse to add a meter beside one that has no row of its own: it may be that one, renumbered."""
        made = {row.meter for row in rows.readings} - {row.meter for row in self._sent.rows}
        registered = {each.key for each in self._facts.registered}
        return [
            self._error(causes.BESIDE_UNREGISTERED, named=named.meter, meter=added.meter)
            for added in self._installations
            for named in self._installations
            if added.meter in made
            and named.key not in registered
            and named.key[1] == added.key[1]
            and named.period.overlaps(added.period)
        ]

    def _error(self, cause: Cause, **values: object) -> Finding:
        period = self._sent.period
        place = self._states.place(None, period.end_date, field=ROW)
        shown = {"document": self._sent.name, "point": self._facts.eic, "day": day_in_words(period.last_date)}
        return cause.error(place, **{"period": period, **shown, **values})

    def _warning(self, cause: Cause, **values: object) -> Finding:
        return causes.as_warning(self._error(cause, **values))


def _share(row: Reading, days: Period) -> Reading:
    """Return the part of a consumption without states that falls on these days. The parts add up exactly."""
    if days == row.period:
        return row
    before, through = (
        dials.advanced(
            Decimal(0), row.consumption, days=(day - row.period.start_date).days, of_days=row.period.days
        )
        for day in (days.start_date, days.end_date)
    )
    return replace(row, period=days, opening=None, closing=None, consumption=through - before)
