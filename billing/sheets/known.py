"""``Known``: the operator's real meters, as the guess of a sheet's columns asks about them."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from billing.sheets.meanings import EIC, METER
from billing.states.known import LatestState, latest_states
from billing.states.meter_index import MeterIndex
from participants.actors import Actor
from spreadsheets.cells import folded


class Known:
    def __init__(self, actor: Actor) -> None:
        self._actor, self._index = actor, MeterIndex(actor)
        self.registers: Sequence[str] = self._index.register_names
        self._folded_registers = set(map(folded, self.registers))
        self.has_meter, self.has_name = self._index.has_meter, self._index.has_name

    def has_eic(self, text: str) -> bool:
        return self._index.has_eic(text.replace(" ", ""))

    def has_register(self, text: str) -> bool:
        return bool(text) and folded(text) in self._folded_registers

    def identifies(self, text: str) -> bool:
        """Return whether the text is a meter's number, or an OOM's EIC or name."""
        return bool(text) and (self.has_meter(text) or self.has_eic(text) or self.has_name(text))

    def points_of(self, meaning: str, text: str) -> set[str]:
        """Return the EICs of the OOM that a meter number, an EIC or a name can mean."""
        return {eic for eic, _meter in self._named(meaning, text)} if text else set()

    def last_states(
        self, meaning: str, texts: Sequence[str], *, before: date | None
    ) -> list[dict[str, Decimal]]:
        """Return the states by register for each of these meter numbers, EICs or names."""
        named = [self._named(meaning, text) for text in texts]
        by_point: defaultdict[str, list[LatestState]] = defaultdict(list)
        for state in latest_states(
            self._actor, eics={eic for own in named for eic, _meter in own}, before=before
        ):
            by_point[state.eic].append(state)
        return [
            {
                state.register: state.value
                for eic, meter in own
                for state in by_point[eic]
                if meter in (None, state.meter)
            }
            for own in named
        ]

    def _named(self, meaning: str, text: str) -> list[tuple[str, str | None]]:
        """Return the EICs that the text can mean, each with the meter if the text names one."""
        if meaning == METER:
            return [(each.eic, each.meter) for each in self._index.registers_of(text)]
        if meaning == EIC:
            return [(text.replace(" ", "").upper(), None)] if self.has_eic(text) else []
        return [(eic, None) for eic in sorted(self._index.points_named(text))]
