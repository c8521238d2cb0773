"""The month's grid: a row for each meter and day of reading, with a field for each register."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from billing.histories import POINTS_PER_SLICE, Histories, PointHistory
from billing.sheets import typed
from billing.sheets.tables import digest
from billing.states import dials
from billing.states.given import MeterState
from billing.states.known import LatestState, latest_states_in
from billing.states.meter_index import MeterIndex
from billing.states.resolving import resolve
from core.batches import batched
from core.search import searchable
from pages import formats
from participants.actors import Actor
from tsvd import InvalidInputError, Period
from tsvd.arithmetic import exact
from tsvd.periods import ONE_DAY

_FIELD_PREFIX = "state_"


class Outcome(NamedTuple):
    """What a typed text comes to. All is empty for an empty field."""

    value: Decimal | None = None
    consumption: str = ""
    error: str = ""


@dataclass(kw_only=True)
class Field:
    key: typed.Key
    # The register's last state before the month.
    previous: LatestState
    # Its last state within the month, if one has been sent.
    sent: LatestState | None
    text: str
    is_lacking: bool = False

    @cached_property
    def name(self) -> str:
        return f"{_FIELD_PREFIX}{self.key.eic}_{digest(list(map(str, self.key)))}"

    @property
    def outcome(self) -> Outcome:
        try:
            value = typed.value_of(self.text)
        except InvalidInputError as error:
            return Outcome(error=formats.text(error.findings[0].text))
        if value is None:
            return Outcome(error=_("Fill in this state too.") if self.is_lacking else "")
        previous = self.previous
        if not dials.fits(value, previous.digits):
            return Outcome(error=_("The meter has only %(digits)s digits.") % {"digits": previous.digits})
        step = dials.step(previous.value, value, previous.digits) if value >= 0 else None
        if step is None:
            return Outcome(error=_("This is less than the previous state."))
        with exact():
            consumption = formats.measure((step * previous.multiplier, previous.unit))
        if value < previous.value:
            consumption = _("%(consumption)s, rolled over") % {"consumption": consumption}
        return Outcome(value, consumption)


@dataclass(kw_only=True)
class GridRow:
    eic: str
    name: str
    meter: str
    day: date
    # The day is not the month's last, but the last of a supplier.
    is_at_change: bool
    fields: dict[str, Field] = field(default_factory=dict)


def metered_points(actor: Actor, month: Period, *, search: str = "", only_empty: bool = False) -> list[str]:
    """Return the EICs of the OOM that have a meter in the month, in the grid's order.

    ``only_empty`` leaves out those with a typed state, and those read to the month's end.
    """
    index, words = MeterIndex(actor), searchable(search).split()
    meters: defaultdict[str, set[str]] = defaultdict(set)
    for each in index.registers:
        if each.period.overlaps(month) and not index.points[each.eic].is_unmetered:
            meters[each.eic].add(each.meter)
    done: set[str] = set()
    if only_empty:
        done = {
            *typed.points(actor, month),
            *(eic for eic, end in index.read_to.items() if end >= month.end_date),
        }

    def is_found(eic: str) -> bool:
        text = searchable(" ".join([eic, index.points[eic].name, *meters[eic]]))
        return all(word in text for word in words)

    return sorted(filter(is_found, meters.keys() - done))


def rows_of(actor: Actor, month: Period, eics: Iterable[str]) -> list[GridRow]:
    """Return the rows of these OOM, with what has been typed into them."""
    return [row for batch in batched(sorted(eics), POINTS_PER_SLICE) for row in _rows(actor, month, batch)]


def fields_of(rows: Iterable[GridRow]) -> list[Field]:
    return [each for row in rows for each in row.fields.values()]


def mark_lacking(fields: Sequence[Field]) -> None:
    """Mark the fields that have no state, although another of the same OOM and day is typed."""
    begun = {(each.key.eic, each.key.day) for each in fields if each.text}
    for each in fields:
        each.is_lacking = (each.key.eic, each.key.day) in begun and not each.text and not each.sent


def type_into(texts: Mapping[str, str], *, actor: Actor, month: Period) -> list[Field]:
    """Keep the texts, given by their fields' names, and return those fields. Other names are ignored."""
    eics = {name.split("_")[1] for name in texts if name.startswith(_FIELD_PREFIX) and name.isprintable()}
    fields = [each for each in fields_of(rows_of(actor, month, eics)) if each.name in texts]
    for each in fields:
        each.text = typed.cleaned(texts[each.name])
    typed.save({each.key: each.text for each in fields}, actor=actor)
    return fields


def typed_fields(actor: Actor, month: Period) -> list[Field]:
    """Return all the fields of the OOM for which something is typed."""
    return fields_of(rows_of(actor, month, typed.points(actor, month)))


def clear_sent(actor: Actor, month: Period) -> None:
    """Clear the fields whose states are now in readings. Those left out or retyped meanwhile are kept."""
    sent = (
        each for each in typed_fields(actor, month) if each.sent and each.sent.value == each.outcome.value
    )
    typed.save({each.key: "" for each in sent}, actor=actor)


def clear_replaced(actor: Actor, states: Sequence[MeterState], *, today: date) -> None:
    """Clear the fields for which a sheet's states have been sent, so that the grid does not undo them."""
    months = [
        month
        for month in {Period.month_of(day) for day in {state.day for state in states}}
        if typed.of_month(actor, month).exists()
    ]
    if not months:
        return
    by_point = resolve(states, actor=actor, today=today).by_point
    given = {(eic, state.day, state.value) for eic, own in by_point.items() for state in own}
    replaced = (
        each.key
        for month in months
        for each in typed_fields(actor, month)
        if each.sent and (each.key.eic, each.key.day, each.sent.value) in given
    )
    typed.save(dict.fromkeys(replaced, ""), actor=actor)


def _rows(actor: Actor, month: Period, eics: Sequence[str]) -> Iterator[GridRow]:
    histories, texts = Histories(actor, eics), typed.texts(actor, month, eics)
    previous: defaultdict[str, list[LatestState]] = defaultdict(list)
    for state in latest_states_in(histories, before=month.start_date):
        previous[state.eic].append(state)
    days = {eic: _days_of_reading(histories[eic], month) for eic in previous}
    latest = {
        typed.Key(state.eic, state.meter, state.register, day): state
        for day in set().union(*days.values())
        for state in latest_states_in(histories, before=day + ONE_DAY)
    }
    for eic, states in previous.items():
        for day in sorted(days[eic]):
            rows: dict[str, GridRow] = {}
            for state in states:
                # The states of a meter's fitting and removal are known already.
                if state.day < day < (state.last_date or date.max):
                    blank = GridRow(
                        eic=eic,
                        name=state.name,
                        meter=state.meter,
                        day=day,
                        is_at_change=day < month.last_date,
                    )
                    key = typed.Key(eic, state.meter, state.register, day)
                    sent = latest[key] if key in latest and latest[key].day > state.day else None
                    rows.setdefault(state.meter, blank).fields[state.register] = Field(
                        key=key, previous=state, sent=sent, text=texts.get(key, "")
                    )
            yield from rows.values()


def _days_of_reading(history: PointHistory, month: Period) -> set[date]:
    ends = (supply.period.end_date for supply in history.supplies)
    return {month.last_date, *(end - ONE_DAY for end in ends if month.start_date < end < month.end_date)}
