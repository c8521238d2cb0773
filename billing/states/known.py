"""The operator's meter registers with their latest known states, for grids and prefilled sheets."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from billing.histories import POINTS_PER_SLICE, Histories
from billing.states import loading
from billing.states.facts import Installation, Key, PointFacts
from billing.states.installations import installations_of
from billing.states.register_states import RegisterStates
from consumers.models import MeteringPoint
from core.batches import batched
from participants.actors import Actor
from tsvd.periods import ONE_DAY


@dataclass(frozen=True, slots=True, kw_only=True)
class LatestState:
    """A register, and the ``value`` that it showed at the end of ``day``."""

    eic: str
    name: str
    meter: str
    register: str
    unit: str
    multiplier: Decimal
    digits: int | None
    value: Decimal
    day: date
    # False if only sent readings name it.
    is_registered: bool
    # The last day of a meter that has been removed since, and its state then.
    last_date: date | None = None
    closing: Decimal | None = None


def latest_states(
    actor: Actor, *, eics: Iterable[str] | None = None, before: date | None = None
) -> list[LatestState]:
    """Return the registers now at the actor's metered OOM, or at ``eics``, in the order of the EICs.

    With ``before`` they are those fitted on that day or later, each with its last state before that day, or
    with its opening state if it was fitted later.
    """
    if eics is None:
        points = MeteringPoint.visible_to(actor).filter(operator=actor.participant)
        eics = points.values_list("eic", flat=True)
    slices = (Histories(actor, batch) for batch in batched(sorted(eics), POINTS_PER_SLICE))
    return [state for histories in slices for state in latest_states_in(histories, before=before)]


def latest_states_in(histories: Histories, before: date | None = None) -> list[LatestState]:
    """Return ``latest_states`` for a slice that is loaded already."""
    boundary = before or date.max - ONE_DAY
    eics = (each.point.eic for each in histories if not each.point.is_unmetered)
    wanted = {
        eic: loading.around(loading.readings_among(histories.documents(eic)), (boundary, boundary))
        for eic in eics
    }
    return [
        state
        for eic, loaded in loading.load(histories, wanted).items()
        for state in _of_point(loaded.facts, histories[eic].point.name, boundary)
    ]


def _of_point(facts: PointFacts, name: str, boundary: date) -> Iterator[LatestState]:
    states = RegisterStates(facts, {})
    stays: dict[Key, list[Installation]] = {}
    for installation in installations_of(facts):
        if installation.period.end_date > boundary:
            stays.setdefault(installation.key, []).append(installation)
    for installations in stays.values():
        first, last = installations[0], installations[-1]
        known = states.boundaries(first)
        day = max((each for each in known if each <= boundary), default=known[0])
        end = last.period.end_date
        is_removed = end != date.max
        yield LatestState(
            eic=facts.eic,
            name=name,
            meter=first.meter,
            register=first.register,
            unit=first.unit,
            multiplier=first.multiplier,
            digits=first.digits,
            value=states.at(first, day) or Decimal(0),
            day=day - ONE_DAY,
            is_registered=last.is_registered,
            last_date=last.period.last_date if is_removed else None,
            closing=states.at(last, end) if is_removed else None,
        )
