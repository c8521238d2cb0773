"""Guesses what the columns of a table hold, from their headers and from their values."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from re import Pattern

from billing.sheets import headers, meanings
from billing.sheets.known import Known
from billing.sheets.meanings import DAY, EIC, METER, NAME, NOT_READ, REGISTER, STATE
from billing.sheets.samples import Fit, Previous, SampledColumn
from spreadsheets.cells import folded, shown
from tsvd import Period


@dataclass(frozen=True, slots=True)
class Guess:
    """A meaning for each column. Columns are counted from 0."""

    meanings: tuple[str, ...]
    # Only their values made them closing states, or those of this register.
    by_values: frozenset[int]
    # They hold numbers, and nothing says that those are not states.
    unexplained: frozenset[int]


def guess(
    columns: Sequence[SampledColumn],
    known: Known,
    *,
    today: date,
    month: Period | None = None,
    chosen: Mapping[int, str] | None = None,
    remembered: Mapping[int, str] | None = None,
) -> Guess:
    """Return the likeliest meanings. What the clerk has ``chosen`` stands.

    What is ``remembered`` goes before any guess, but several columns can share one memory, as “Stav január”
    and “Stav február” do. The best of them is read.
    """
    guesser = _Guesser(columns, known, near=month.last_date if month else today, month=month)
    return guesser.guess(chosen or {}, remembered or {})


class _Guesser:
    def __init__(
        self, columns: Sequence[SampledColumn], known: Known, *, near: date, month: Period | None
    ) -> None:
        self._columns, self._known, self._near, self._month = columns, known, near, month
        # The columns that could have each meaning.
        self._claims: defaultdict[str, list[int]] = defaultdict(list)
        self._free = dict(enumerate(columns))
        self._by_values: set[int] = set()

    def guess(self, chosen: Mapping[int, str], remembered: Mapping[int, str]) -> Guess:
        for index, column in enumerate(self._columns):
            as_in_template = meanings.by_template_header(column.heading.text, self._known.registers)
            meaning = chosen.get(index, remembered.get(index, as_in_template))
            if meaning is not None:
                self._claim(index, meaning)
        self._find_identities()
        self._find_by_values(REGISTER, self._known.has_register)
        self._find_day()
        for index, column in list(self._free.items()):
            if meaning := self._as_states(index, column):
                self._claim(index, meaning)
        found = dict(chosen)
        for meaning, rivals in self._claims.items():
            if meaning and meaning not in chosen.values():
                found[self._best(rivals, meaning)] = meaning
        return Guess(
            meanings=tuple(found.get(index, NOT_READ) for index in range(len(self._columns))),
            by_values=frozenset(self._by_values & found.keys()),
            unexplained=frozenset(
                index
                for index, column in self._free.items()
                if column.holds_numbers and not _is_something_else(column)
            ),
        )

    def _claim(self, index: int, meaning: str) -> None:
        self._claims[meaning].append(index)
        del self._free[index]

    def _find_identities(self) -> None:
        known = self._known
        for meaning, is_known in ((EIC, known.has_eic), (METER, known.has_meter), (NAME, known.has_name)):
            self._find_by_values(meaning, is_known)
        # Unknown meters are better reported row by row than as a column that is missing.
        for meaning, words in ((METER, headers.METER), (EIC, headers.EIC), (NAME, headers.NAME)):
            if not any(each in self._claims for each in meanings.IDENTIFYING):
                self._find_by_header(meaning, words)

    def _find_by_values(self, meaning: str, is_known: Callable[[str], bool]) -> None:
        counts = {
            index: (count, column.heading.says(headers.METER))
            for index, column in self._free.items()
            if not column.heading.says(headers.OTHER) and (count := column.count(is_known))
        }
        if counts and meaning not in self._claims:
            self._claim(max(counts, key=counts.__getitem__), meaning)

    def _find_by_header(self, meaning: str, words: Pattern[str]) -> None:
        for index, column in self._free.items():
            says = column.heading.says
            is_unused = column.cells and not column.texts
            if says(words) and not is_unused and not says(headers.STATE) and not says(headers.OTHER):
                self._claim(index, meaning)
                return

    def _find_day(self) -> None:
        if DAY in self._claims:
            return
        for index, column in list(self._free.items()):
            # A column of mistyped dates is still the date: its rows must not get another day unnoticed.
            says = column.heading.says
            is_named = says(headers.DATE) or (says(headers.DAY) and column.holds_serials(near=self._near))
            if (column.holds_days or (is_named and column.texts)) and not _is_something_else(column):
                self._claim(index, DAY)

    @cached_property
    def _previous(self) -> Previous:
        height = len(self._columns[0].cells)
        meaning = next((each for each in meanings.IDENTIFYING if each in self._claims), None)
        if meaning is None:
            return [{}] * height
        texts = [shown(cell) for cell in self._columns[self._claims[meaning][0]].cells]
        previous = self._known.last_states(meaning, texts, before=self._start_of_month())
        if REGISTER not in self._claims:
            return previous
        registers = self._columns[self._claims[REGISTER][0]].cells
        return [
            {name: state for name, state in states.items() if folded(name) == folded(register)}
            for states, register in zip(previous, registers, strict=True)
        ]

    def _start_of_month(self) -> date | None:
        """Return the day before which the previous states lie, so that a sheet sent again reads the same."""
        if self._month:
            return self._month.start_date
        days = [day for index in self._claims.get(DAY, ()) for day in self._columns[index].days]
        return max(days).replace(day=1) if days else None

    def _as_states(self, index: int, column: SampledColumn) -> str | None:
        """Return the meaning that the column has if it holds closing states, or None if it does not."""
        heading = column.heading
        register = heading.register(self._known.registers)
        says_state = heading.says(headers.STATE) or heading.says(headers.CLOSING)
        # Under “Stav VT”, whatever is not a number is reported at its cell.
        holds_words = column.texts and not column.holds_numbers and not (register and says_state)
        if holds_words or _is_something_else(column):
            return None
        fit = Fit(column, self._previous, register)
        is_dated = heading.month(near=self._near) is not None
        if fit.is_below and not says_state:
            return None
        if register:
            return meanings.state_of(register)
        if not (says_state or is_dated or fit.looks_like_states):
            return None
        if fit.register or not (says_state or is_dated):
            self._by_values.add(index)
        return meanings.state_of(fit.register) if fit.register else STATE

    def _best(self, rivals: Sequence[int], meaning: str) -> int:
        """Return the column with the best header, and among equals the one with the best values."""
        ranks = {index: self._rank_by_header(self._columns[index]) for index in rivals}
        equals = [index for index in rivals if ranks[index] == max(ranks.values())]
        if len(equals) == 1:
            return equals[0]
        best = max(equals, key=lambda index: self._rank_by_values(self._columns[index], meaning))
        if meanings.is_state(meaning):
            self._by_values.add(best)
        return best

    def _rank_by_header(self, column: SampledColumn) -> tuple[bool, bool, bool, date]:
        heading = column.heading
        month = heading.month(near=self._near)
        return (
            month is not None and month == self._month,
            heading.says(headers.CLOSING),
            bool(column.texts),
            heading.day(near=self._near) or (month.last_date if month else date.min),
        )

    def _rank_by_values(self, column: SampledColumn, meaning: str) -> tuple[bool | date | Decimal, ...]:
        if meaning == DAY:
            return column.heading.says(headers.DAY), max(column.days, default=date.min)
        fit = Fit(column, self._previous, meanings.register_of(meaning))
        says_state = column.heading.says(headers.STATE)
        return not fit.is_below, fit.has_risen, says_state, fit.looks_like_states, column.total


def _is_something_else(column: SampledColumn) -> bool:
    """Return whether the header speaks of the previous reading, a consumption, a price or the like."""
    says = column.heading.says
    return says(headers.OTHER) or (says(headers.PREVIOUS) and not says(headers.CLOSING))
