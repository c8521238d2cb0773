"""Finds the OOM of each meter state, and the meters that a sheet leaves out."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from billing.states import causes
from billing.states.causes import a_number
from billing.states.given import MeterState
from billing.states.meter_index import IndexedPoint, MeterIndex
from consumers.models import MeteringPoint, Supply
from consumers.services.plans import day_in_words
from participants.actors import Actor
from tsvd import Finding, InvalidInputError, Period

_LISTED_POINTS = 5


class MissingMeter(NamedTuple):
    eic: str
    name: str
    meter: str


@dataclass(slots=True)
class Resolved:
    """A sheet's states by the EIC of their OOM, in the order of the EICs."""

    by_point: dict[str, list[MeterState]] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    # The OOM that have a bad row. None of their states is used, since the others would make other periods.
    refused: set[str] = field(default_factory=set)
    # The meters that are due on the sheet's last day, at OOM for which it has no row.
    missing: list[MissingMeter] = field(default_factory=list)


def resolve(
    states: Iterable[MeterState], *, actor: Actor, today: date, refused: Iterable[str] = ()
) -> Resolved:
    """Return the states by their OOM, with an error at each row that fits no OOM, or several.

    ``refused`` are the EICs of the OOM that have a row which could not be read.
    """
    index = MeterIndex(actor)
    resolved, by_point = Resolved(refused=set(refused)), dict[str, list[MeterState]]()
    for state in states:
        try:
            eic = _point_of(state, index)
        except InvalidInputError as error:
            resolved.findings += error.findings
            resolved.refused |= _points_meant(state, index)
            continue
        by_point.setdefault(eic, []).append(state)
        if faults := _faults(state, index.points[eic], today):
            resolved.findings += faults
            resolved.refused.add(eic)
    # The registers of one row share its faults.
    resolved.findings = list(dict.fromkeys(resolved.findings))
    resolved.by_point = {eic: by_point[eic] for eic in sorted(by_point.keys() - resolved.refused)}
    if days := [state.day for own in resolved.by_point.values() for state in own]:
        unlisted = _supplied(actor, Period.month_of(max(days))) - by_point.keys() - resolved.refused
        resolved.missing = _missing(index, unlisted, max(days))
    return resolved


def _points_meant(state: MeterState, index: MeterIndex) -> set[str]:
    return _named_points(state, index) | _points_of_meter(state, index)


def _named_points(state: MeterState, index: MeterIndex) -> set[str]:
    if state.eic:
        return {state.eic.upper()} if index.has_eic(state.eic) else set()
    return index.points_named(state.name or "")


def _points_of_meter(state: MeterState, index: MeterIndex) -> set[str]:
    """Return the OOM that had the meter on the state's day, or else all that ever had it."""
    registers = index.registers_of(state.meter) if state.meter else []
    then = {each.eic for each in registers if each.period.start_date <= state.day < each.period.end_date}
    return then or {each.eic for each in registers}


def _point_of(state: MeterState, index: MeterIndex) -> str:
    named, where = _named_points(state, index), state.place
    if not (state.meter or state.eic or state.name):
        raise InvalidInputError(causes.NOT_IDENTIFIED.error(where("value")))
    # Beside a meter, a name that fits no OOM is only the clerk's own label.
    if not named and (state.eic or not state.meter):
        column = "eic" if state.eic else "name"
        raise InvalidInputError(causes.UNKNOWN_POINT.error(where(column), point=state.eic or state.name))
    points = named
    if state.meter:
        having = _points_of_meter(state, index)
        if not having:
            raise InvalidInputError(causes.UNKNOWN_METER.error(where("meter"), meter=state.meter))
        points = having & named if named else having
        if not points:
            shown = {"meter": state.meter, "points": _listed(having), "point": state.eic or state.name}
            raise InvalidInputError(causes.METER_ELSEWHERE.error(where("meter"), **shown))
    if len(points) > 1:
        shown = {"value": state.meter or state.name, "points": _listed(points)}
        raise InvalidInputError(causes.SEVERAL_POINTS.error(where(state.identifying_field), **shown))
    return next(iter(points))


def _listed(eics: Collection[str]) -> str:
    return ", ".join(sorted(eics)[:_LISTED_POINTS]) + ("…" if len(eics) > _LISTED_POINTS else "")


def _faults(state: MeterState, point: IndexedPoint, today: date) -> Sequence[Finding]:
    faults = []
    if point.is_unmetered:
        faults.append(causes.UNMETERED.error(state.place(state.identifying_field), point=point.eic))
    if state.day > today:
        faults.append(causes.IN_THE_FUTURE.error(state.place("day"), day=day_in_words(state.day)))
    if state.value < 0:
        faults.append(causes.NEGATIVE.error(state.place("value"), value=a_number(state.value)))
    return faults


def _supplied(actor: Actor, month: Period) -> set[str]:
    supplies = Supply.visible_to(actor).filter(start_date__lt=month.end_date)
    return set(supplies.exclude(end_date__lte=month.start_date).values_list("point__eic", flat=True))


def _missing(index: MeterIndex, unlisted: Collection[str], day: date) -> list[MissingMeter]:
    missing = {
        MissingMeter(each.eic, index.points[each.eic].name, each.meter)
        for each in index.registers
        if each.eic in unlisted
        and each.period.start_date <= day < each.period.end_date
        and is_due(index.points[each.eic], day)
        # Readings up to a day of the same month will do.
        and index.read_to.get(each.eic, date.min) <= day.replace(day=1)
    }
    return sorted(missing)


def is_due(point: IndexedPoint | MeteringPoint, day: date) -> bool:
    """Return whether the OOM is to be read in the month of this day."""
    is_monthly = point.billing_cycle == MeteringPoint.BillingCycle.MONTHLY
    return not point.is_unmetered and (is_monthly or point.reading_month == day.month)
