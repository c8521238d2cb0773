"""Finds the register that each of an OOM's states belongs to."""

from collections.abc import Sequence
from datetime import date

from billing.states import causes, dials
from billing.states.causes import a_number
from billing.states.facts import Installation, Key
from billing.states.given import MeterState
from billing.states.matching import meters_called
from consumers.services.plans import day_in_words
from core.search import searchable
from tsvd import Finding, InvalidInputError
from tsvd.periods import ONE_DAY

# By register and boundary.
Placed = dict[tuple[Key, date], MeterState]


def place(
    states: Sequence[MeterState], installations: Sequence[Installation], *, eic: str
) -> tuple[Placed, list[Finding]]:
    """Return the states by their register and boundary, and an error for each that has none or is doubled."""
    placed: Placed = {}
    findings: list[Finding] = []
    for state in states:
        try:
            installation = _installation_of(state, installations, eic)
            _check_against(installation, state, eic)
        except InvalidInputError as error:
            findings += error.findings
            continue
        first = placed.setdefault(
            (installation.key, min(state.day + ONE_DAY, installation.period.end_date)), state
        )
        if first is not state:
            cell = first.place("value").cell
            shown = {
                "meter": installation.meter,
                "register": installation.register,
                "day": day_in_words(state.day),
            }
            where = state.place(state.identifying_field)
            findings.append(causes.DOUBLED.error(where, where=f" ({cell})" if cell else "", **shown))
    return placed, findings


def _installation_of(state: MeterState, installations: Sequence[Installation], eic: str) -> Installation:
    if state.meter:
        numbers = meters_called(state.meter, {each.meter for each in installations})
        installations = [each for each in installations if each.meter in numbers]
    candidates = _fitted(state, installations)
    if not candidates:
        cause = causes.NOT_FITTED_THEN if state.meter else causes.NO_METER_THEN
        shown = {"meter": state.meter, "point": eic, "day": day_in_words(state.day)}
        raise InvalidInputError(cause.error(state.place("day"), **shown))
    register = searchable(state.register or "")
    named = (
        _fitted(state, [each for each in installations if each.key[1] == register])
        if register
        else candidates
    )
    if len({each.key for each in named}) == 1:
        return named[0]
    meters = ", ".join(dict.fromkeys(each.meter for each in named or candidates))
    registers = ", ".join(dict.fromkeys(each.register for each in candidates))
    if not named:
        shown = {"meter": meters, "register": state.register, "registers": registers}
        raise InvalidInputError(causes.UNKNOWN_REGISTER.error(state.place("register"), **shown))
    if len({each.key[0] for each in named}) > 1:
        where = state.place(state.identifying_field)
        raise InvalidInputError(causes.SEVERAL_METERS.error(where, point=eic, meters=meters))
    raise InvalidInputError(
        causes.SEVERAL_REGISTERS.error(state.place("value"), meter=meters, registers=registers)
    )


def _fitted(state: MeterState, installations: Sequence[Installation]) -> list[Installation]:
    """Return those that measured on the state's day, or else those whose opening or closing it may be."""
    return (
        [each for each in installations if each.period.start_date <= state.day < each.period.end_date]
        or [each for each in installations if each.period.start_date == state.day + ONE_DAY]
        # A sheet with one date for all its rows may still list a removed meter with its last state.
        or [each for each in installations if each.period.end_date <= state.day and _is_last(state, each)]
    )


def _is_last(state: MeterState, installation: Installation) -> bool:
    return bool(state.meter) and installation.is_registered and installation.closing == state.value


def _check_against(installation: Installation, state: MeterState, eic: str) -> None:
    if not dials.fits(state.value, installation.digits):
        shown = {"value": a_number(state.value), "meter": installation.meter, "digits": installation.digits}
        raise InvalidInputError(causes.TOO_MANY_DIGITS.error(state.place("value"), **shown))
    ends = {
        installation.period.start_date: installation.opening,
        installation.period.end_date: installation.closing,
    }
    known = ends.get(state.day + ONE_DAY) if installation.is_registered else None
    if known is not None and known != state.value:
        shown = {"meter": installation.meter, "register": installation.register, "point": eic}
        values = {"known": a_number(known), "value": a_number(state.value)}
        raise InvalidInputError(causes.AGAINST_METER.error(state.place("value"), **shown, **values))
