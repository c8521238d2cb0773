"""``RegisterStates``: every state of an OOM's registers that is known, and which source holds."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from billing.states.facts import Installation, Key, PointFacts, Sent, has_states, key_of
from billing.states.placing import Placed
from tsvd import Place

# Stands for the cell that says whose state it is.
ROW = "row"


class RegisterStates:
    """Looks states up: a registered meter's own first, then the clerk's new ones, then those sent."""

    def __init__(self, facts: PointFacts, given: Placed) -> None:
        self.given = given
        rows = [(key_of(row.meter, row.register), row) for each in facts.sent for row in each.rows]
        rows = [(key, row) for key, row in rows if has_states(row)]
        self._sent: dict[tuple[Key, date], Decimal | None] = {
            **{(key, row.period.start_date): row.opening for key, row in rows},
            **{(key, row.period.end_date): row.closing for key, row in rows},
        }

    def at(self, installation: Installation, boundary: date, *, within: Sent | None = None) -> Decimal | None:
        """Return the state at a boundary. If two sets of readings disagree on it, ``within`` holds."""
        return next(
            (each for each in self._sources(installation, boundary, within) if each is not None), None
        )

    def boundaries(self, installation: Installation) -> list[date]:
        """Return the boundaries at which the installation has a state, in order."""
        first, last = installation.period.start_date, installation.period.end_date
        days = {first, last, *(day for key, day in (*self.given, *self._sent) if key == installation.key)}
        return sorted(day for day in days if first <= day <= last and self.at(installation, day) is not None)

    def place(self, installation: Installation | None, *boundaries: date, field: str = "value") -> Place:
        """Return the cell of the given state that is nearest to this register and these boundaries."""
        key = installation.key if installation else ("", "")

        def distance(each: tuple[Key, date]) -> tuple[int, bool, bool]:
            (meter, register), day = each
            rank = boundaries.index(day) if day in boundaries else len(boundaries) + (day < boundaries[0])
            return rank, meter != key[0], register != key[1]

        if not self.given:
            return Place()
        state = self.given[min(self.given, key=distance)]
        return state.place(state.identifying_field if field == ROW else field)

    def _sources(
        self, installation: Installation, boundary: date, within: Sent | None
    ) -> Iterator[Decimal | None]:
        ends = {
            installation.period.start_date: installation.opening,
            installation.period.end_date: installation.closing,
        }
        if installation.is_registered:
            yield ends.get(boundary)
        if state := self.given.get((installation.key, boundary)):
            yield state.value
        yield ends.get(boundary)
        for row in within.rows_of(installation.key) if within else ():
            yield {row.period.start_date: row.opening, row.period.end_date: row.closing}.get(boundary)
        yield self._sent.get((installation.key, boundary))
