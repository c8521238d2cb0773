"""Works out who supplies one point when, as rows of an upload are laid over its stored supplies."""

from collections.abc import Callable, Collection, Iterator, Mapping
from datetime import date, timedelta
from itertools import zip_longest
from typing import NamedTuple

from consumers.models import BalanceGroup, Supply
from participants.models import Participant


class State(NamedTuple):
    """A point's supplier and balance group on a day. A day without a supply has neither."""

    supplier: Participant | None = None
    group: BalanceGroup | None = None


class SupplyChange(NamedTuple):
    day: date
    before: State
    after: State


class SupplyHistory:
    """A point's supplier and balance group over time. Each state holds from its day until the next."""

    def __init__(self, states: Mapping[date, State]) -> None:
        self._states = dict(sorted(states.items()))

    def on(self, day: date) -> State:
        return next((state for start, state in reversed(self._states.items()) if start <= day), State())

    def next_change(self, day: date) -> date | None:
        return next((start for start in self._states if start > day), None)

    def next_change_of_supplier(self, day: date) -> date | None:
        supplier = self.on(day).supplier
        later = ((start, state) for start, state in self._states.items() if start > day)
        return next((start for start, state in later if state.supplier != supplier), None)

    def supplies(self) -> Iterator[Supply]:
        """Yield its periods as rows that are not saved and have no point yet."""
        days = list(self._states)
        for day, next_day in zip_longest(days, days[1:]):
            supplier, group = self._states[day]
            if supplier:
                yield Supply(supplier=supplier, balance_group=group, start_date=day, end_date=next_day)

    def with_rows(
        self, days: Collection[date], state_of_row: Callable[[date, State, State], State]
    ) -> tuple["SupplyHistory", list[SupplyChange]]:
        """Return the history after the rows of ``days``, and what those rows change.

        ``state_of_row`` takes a row's day, what would hold on it without the row, and what holds the day
        before. Neighbours that say the same become one period.
        """
        states, changes, previous = {}, [], State()
        for day in sorted({*self._states, *days}):
            state = self.on(day) if self._takes_effect(day, over=previous) else previous
            if day in days and (stated := state_of_row(day, state, previous)) != state:
                changes.append(SupplyChange(day, state, stated))
                state = stated
            if state != previous:
                states[day] = previous = state
        return SupplyHistory(states), changes

    def _takes_effect(self, day: date, *, over: State) -> bool:
        """Return whether the stored change on ``day`` still applies after the state ``over``.

        A change of supplier always does; a change of group only if its supplier is still there.
        """
        before, after = self.on(day - timedelta(days=1)), self.on(day)
        return after.supplier != before.supplier or (after != before and after.supplier == over.supplier)
