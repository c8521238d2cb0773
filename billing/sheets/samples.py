"""What the sampled values of a column say about it, beside the operator's meters and their last states."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any

from billing.sheets import meanings
from billing.sheets.headers import Heading
from spreadsheets.cells import shown
from tsvd import InvalidInputError
from tsvd.findings import NOWHERE

# For each sampled row, the last known state of each register that the row can be about.
Previous = Sequence[Mapping[str, Decimal]]

# A month's step may be this large even on a meter that has hardly run yet.
_SMALL_STEP = Decimal(1_000)
_CLEAR_MAJORITY = 0.7
_LIKE_A_DAY = re.compile(r"\d\d?([./-]) ?\d\d?\1|20\d\d-\d")
_RECENT = timedelta(days=400)


@dataclass(frozen=True)
class SampledColumn:
    heading: Heading
    cells: Sequence[object]

    @cached_property
    def texts(self) -> list[str]:
        """The filled cells, as they show."""
        return [text for text in map(shown, self.cells) if not meanings.is_blank(text)]

    @cached_property
    def numbers(self) -> list[Decimal | None]:
        return [_parsed(meanings.STATE, cell) for cell in self.cells]

    @cached_property
    def days(self) -> list[date]:
        """The cells that can only be dates. A number could be a date's serial, but is more likely a state."""
        others = (cell for cell, number in zip(self.cells, self.numbers, strict=True) if number is None)
        return [day for cell in others if (day := _parsed(meanings.DAY, cell))]

    @property
    def holds_numbers(self) -> bool:
        return 2 * sum(number is not None for number in self.numbers) >= len(self.texts) > 0

    @property
    def holds_days(self) -> bool:
        """Whether most cells are dates, or are meant to be, as “31.1.” and “01/31/2026” are."""
        alike = sum(bool(_LIKE_A_DAY.match(text)) for text in self.texts)
        return 2 * max(alike, len(self.days)) >= len(self.texts) > 0

    def holds_serials(self, *, near: date) -> bool:
        """Return whether all cells are recent dates, though they may show as a spreadsheet's numbers."""
        days = (_parsed(meanings.DAY, text) for text in self.texts)
        return all(day and abs(day - near) < _RECENT for day in days)

    @property
    def total(self) -> Decimal:
        return sum((number for number in self.numbers if number), Decimal(0))

    def count(self, is_known: Callable[[str], bool]) -> int:
        """Return how many cells are known, or 0 if most are not."""
        count = sum(map(is_known, self.texts))
        return count if 2 * count >= len(self.texts) else 0


class Fit:
    """How the numbers of a column lie to the last states of one register, or else of the nearest one."""

    def __init__(self, column: SampledColumn, previous: Previous, register: str | None = None) -> None:
        self._compared = self._below = self._risen = self._near = self._of_several = 0
        self._nearest: Counter[str] = Counter()
        for number, states in zip(column.numbers, previous, strict=True):
            own = {name: state for name, state in states.items() if register in (None, name)}
            if number is not None and own:
                self._add(number, own)

    def _add(self, number: Decimal, states: Mapping[str, Decimal]) -> None:
        self._compared += 1
        self._of_several += len(states) > 1
        passed = {name: state for name, state in states.items() if state <= number}
        if not passed:
            self._below += 1
            return
        name = max(passed, key=passed.__getitem__)
        self._nearest[name] += 1
        self._risen += number > passed[name]
        self._near += number - passed[name] <= max(passed[name], _SMALL_STEP)

    @property
    def is_below(self) -> bool:
        """Whether most numbers are below the last states, as consumptions and older states are."""
        return 2 * self._below > self._compared

    @property
    def has_risen(self) -> bool:
        return 2 * self._risen > self._compared

    @property
    def looks_like_states(self) -> bool:
        return self.has_risen and self._near >= _CLEAR_MAJORITY * self._compared

    @property
    def register(self) -> str | None:
        """The register that the numbers clearly follow, where the meters have several."""
        if 2 * self._of_several <= self._compared or not self._nearest:
            return None
        [(name, count)] = self._nearest.most_common(1)
        return name if count >= _CLEAR_MAJORITY * self._compared else None


def _parsed(meaning: str, cell: object) -> Any:
    with suppress(InvalidInputError):
        return meanings.COLUMNS[meaning].parse(cell, NOWHERE)
    return None
