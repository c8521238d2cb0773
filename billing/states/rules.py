"""The rules by which one OOM's meter states become readings, as a pure function."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import pairwise

from billing.states import causes
from billing.states.causes import a_number
from billing.states.facts import Conclusion, Draft, Installation, PointFacts, Sent
from billing.states.given import MeterState
from billing.states.installations import installations_of
from billing.states.placing import place
from billing.states.register_states import ROW, RegisterStates
from billing.states.revising import Revision, supplied_parts
from billing.states.rows import RowMaker
from consumers.services.plans import day_in_words
from tsvd import Finding, Period, Reading, has_errors
from tsvd.periods import ONE_DAY
from tsvd.registers import energy_kwh

# A consumption is unusual if it is this many times more or less a day than before, and this many kWh.
_UNUSUAL_RATIO, _UNUSUAL_KWH = 5, 100


def conclude(
    facts: PointFacts,
    given: Sequence[MeterState],
    *,
    month: Period | None = None,
    splits_by_days: bool = False,
) -> Conclusion:
    """Return the messages that the states call for.

    The sent readings that they touch, and those that end in ``month``, are also compared with the OOM's
    meters and suppliers.
    """
    installations = installations_of(facts)
    placed, errors = place(given, installations, eic=facts.eic)
    states = RegisterStates(facts, placed)
    maker = RowMaker(facts, states, splits_by_days=splits_by_days)
    errors += _inside_sent_readings(facts, installations, states, maker)
    if errors:
        return Conclusion(findings=_each_once(errors))
    conclusion = Conclusion()
    for sent in facts.sent:
        if _is_touched(sent, states) or (month and sent.period.ends_in(month)):
            Revision(sent, facts, installations, states, maker).add_to(conclusion)
    for period in _unread_periods(facts, installations, _closing_boundaries(installations, states, month)):
        _add_new(conclusion, period, facts, installations, states, maker)
    if has_errors(conclusion.findings):
        return Conclusion(findings=_each_once(each for each in conclusion.findings if each.is_error))
    drafts = [replace(each, warnings=_each_once(each.warnings)) for each in conclusion.drafts]
    unusual = (finding for each in drafts for finding in _unusual(each, facts, states))
    # A cancellation goes first, so that what takes its place overlaps nothing.
    drafts.sort(key=lambda each: (bool(each.rows), each.period))
    return Conclusion(drafts, _each_once([*conclusion.findings, *unusual]))


def _is_touched(sent: Sent, states: RegisterStates) -> bool:
    return any(sent.period.start_date <= day <= sent.period.end_date for _key, day in states.given)


def _inside_sent_readings(
    facts: PointFacts, installations: Sequence[Installation], states: RegisterStates, maker: RowMaker
) -> Iterator[Finding]:
    """Refuse each state for a day inside sent readings, unless a supply, a meter or a row ends there."""
    for (key, day), state in states.given.items():
        for sent in facts.sent:
            if not sent.period.start_date < day < sent.period.end_date:
                continue
            periods = [each.period for each in installations if each.key == key]
            periods += (row.period for row in sent.rows_of(key))
            ends = {end for each in periods for end in (each.start_date, each.end_date)}
            if day not in ends | maker.supply_boundaries:
                shown = {"day": day_in_words(state.day), "document": sent.name, "period": sent.period}
                yield causes.INSIDE_SENT.error(state.place("day"), **shown)


def _closing_boundaries(
    installations: Sequence[Installation], states: RegisterStates, month: Period | None
) -> set[date]:
    """Return the boundaries at which readings end: the days of the states, and the OOM's last metered day."""
    registered = [each for each in installations if each.is_registered]
    exchanges = {
        (each.key, day) for each in registered for day in (each.period.start_date, each.period.end_date)
    }
    read = {day for key, day in states.given if (key, day) not in exchanges}
    # The states of an exchange only repeat what the meters say, if the month is read later anyway.
    exchanged = {
        day
        for key, day in states.given
        if any(each.key == key and each.period.end_date == day for each in registered)
        and not any(day < later <= Period.month_of(day - ONE_DAY).end_date for later in read)
    }
    last = max((each.period.end_date for each in installations), default=date.max)
    removed = {each.period.end_date for each in registered if month and each.period.ends_in(month)}
    return read | exchanged | (removed & {last})


def _unread_periods(
    facts: PointFacts, installations: Sequence[Installation], boundaries: set[date]
) -> Iterator[Period]:
    """Yield the period that ends at each boundary and begins after the reading before, unless it is sent."""
    if not boundaries:
        return
    sent = [each.period for each in facts.sent]
    first = installations[0].period.start_date
    for before, boundary in pairwise([first, *sorted(boundaries)]):
        if before < boundary:
            unread = Period(before, boundary).without(sent)
            if unread and unread[-1].end_date == boundary:
                yield unread[-1]


def _add_new(
    conclusion: Conclusion,
    period: Period,
    facts: PointFacts,
    installations: Sequence[Installation],
    states: RegisterStates,
    maker: RowMaker,
) -> None:
    parts = supplied_parts(facts, period)
    for supplier, days in parts:
        rows = maker.rows(installations, days)
        conclusion.findings += rows.errors
        if rows.readings:
            draft = Draft(supplier=supplier, period=days, rows=rows.readings, warnings=rows.warnings)
            conclusion.drafts.append(draft)
    for days in period.without(days for _supplier, days in parts):
        where = states.place(None, period.end_date, field=ROW)
        conclusion.findings.append(causes.NO_SUPPLIER.warning(where, point=facts.eic, period=days))


def _unusual(draft: Draft, facts: PointFacts, states: RegisterStates) -> Iterator[Finding]:
    """Warn if the draft's energy a day is far from that of the readings sent for the days before."""
    previous = next((each for each in facts.sent if each.period.end_date == draft.period.start_date), None)
    if not (previous and draft.rows and states.given):
        return
    now, before = _kwh(draft.rows) / draft.period.days, _kwh(previous.rows) / previous.period.days
    low, high = sorted((now, before))
    if high > low * _UNUSUAL_RATIO and (high - low) * draft.period.days > _UNUSUAL_KWH:
        yield causes.UNUSUAL.warning(
            states.place(None, draft.period.end_date, field=ROW),
            meter=", ".join(dict.fromkeys(row.meter for row in draft.rows if row.meter)),
            daily=a_number(round(now, 1)),
            previous=a_number(round(before, 1)),
            period=previous.period,
        )


def _kwh(rows: Sequence[Reading]) -> Decimal:
    return energy_kwh(rows) or Decimal(0)


def _each_once(findings: Iterable[Finding]) -> list[Finding]:
    """Drop the repeats that come of one row's several registers, or of a day that two messages share."""
    once: dict[tuple[object, ...], Finding] = {}
    for each in findings:
        once.setdefault((each.text, each.place.file, each.place.sheet, each.place.row), each)
    return list(once.values())
