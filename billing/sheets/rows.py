"""Reads the meter states from the rows of a table whose columns are known."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from billing.sheets import causes, meanings
from billing.sheets.known import Known
from billing.sheets.meanings import DAY, EIC, IDENTIFYING, METER, NAME, REGISTER, STATE
from billing.sheets.tables import Table
from billing.states.given import MeterState
from core.search import searchable
from spreadsheets.cells import shown
from spreadsheets.columns import Layout, Row
from spreadsheets.free_tables import Cells, letter
from spreadsheets.reader import causes as table_causes
from spreadsheets.reader.headers import Header
from spreadsheets.reader.packed import unpacked
from spreadsheets.reader.rows import TOTAL, RowParser
from spreadsheets.reader.tables import MAX_FINDINGS
from tsvd import Finding, InvalidInputError, Place, Text

_ROWS_PER_REPORT = 2_000


class RowReader:
    """Reads one table. Rows without a date get ``day``."""

    def __init__(self, table: Table, columns: Sequence[str], known: Known, *, day: date | None) -> None:
        self.states: list[MeterState] = []
        self.findings: list[Finding] = []
        self.undated: list[Place] = []
        # The EICs of the OOM that have a row which gave no states because of an error.
        self.refused: set[str] = set()
        self._table, self._known, self._day = table, known, day
        self._positions = {meaning: index for index, meaning in enumerate(columns) if meaning}
        self._state_columns = [meaning for meaning in columns if meanings.is_state(meaning)]
        self._parser = RowParser(
            table.sheet, _header(table, self._positions), table.origin, header_row=table.header_row
        )
        self._sums: defaultdict[str, Decimal] = defaultdict(Decimal)
        self._hidden: list[Place] = []
        self._above: tuple[int, Cells] = (0, [])

    def run(self) -> Iterator[int]:
        """Reads the table, giving the number of the current row now and then.

        Raises ``InvalidInputError`` if it has so many faults that the rest is not read.
        """
        for number, cells in self._table.rows():
            if number % _ROWS_PER_REPORT == 0:
                yield number
            place = replace(self._table.origin, row=number)
            if len(self.findings) >= MAX_FINDINGS:
                stop = table_causes.TOO_MANY_ERRORS.error(place, limit=MAX_FINDINGS)
                raise InvalidInputError(stop, *self.findings)
            self._read(number, self._completed(number, cells), place)
        if self._table.sheet.is_hidden and self.states:
            self.findings.append(table_causes.HIDDEN_SHEET.warning(self._table.origin))
        if self._hidden:
            self.findings.append(table_causes.HIDDEN_ROWS.warning(self._hidden[0], count=len(self._hidden)))

    def _text(self, cells: Cells, meaning: str) -> str:
        index = self._positions.get(meaning, len(cells))
        return shown(cells[index]) if index < len(cells) else ""

    def _completed(self, number: int, cells: Cells) -> Cells:
        """Return the row without dashes for “nothing”, and with what it leaves to the row above.

        With a row for each register, people write the meter and the date only beside the first.
        """
        cells = ["" if meanings.is_blank(shown(cell)) else cell for cell in cells]
        above_number, above = self._above
        goes_on = above_number == number - 1 and self._known.has_register(self._text(cells, REGISTER))
        if goes_on and not any(self._text(cells, meaning) for meaning in IDENTIFYING):
            for meaning, index in self._positions.items():
                is_left_out = index < min(len(cells), len(above)) and not shown(cells[index])
                if is_left_out and meaning in (*IDENTIFYING, DAY):
                    cells[index] = above[index]
        # A name is often the clerk's own, so it counts only where nothing else says whose the state is.
        if self._text(cells, NAME) and (self._text(cells, METER) or self._text(cells, EIC)):
            cells[self._positions[NAME]] = ""
        self._above = (number, cells)
        return cells

    def _read(self, number: int, cells: Cells, place: Place) -> None:
        filled = [meaning for meaning in self._state_columns if self._text(cells, meaning)]
        names = [text for meaning in IDENTIFYING if (text := self._text(cells, meaning))]
        is_known = any(map(self._known.identifies, names))
        if not filled and not is_known:
            return
        packed = self._parser.quickly(number, cells)
        row = unpacked(packed) if packed else self._parser.carefully(number, cells)
        given = {meaning: value for meaning in filled if (value := row.values.get(meaning)) is not None}
        if not is_known and (aside := self._as_total_or_note(cells, names, given, row, place)):
            self.findings.append(aside)
        elif filled or not row.values:
            self.findings += [*row.findings, *self._parser.remarks(number, cells)]
            if not names:
                self.findings.append(causes.NOBODYS_STATE.error(place))
            elif not (row.is_valid and self._keep(row, given, place)):
                for meaning in IDENTIFYING:
                    self.refused |= self._known.points_of(meaning, self._text(cells, meaning))
            for meaning, value in given.items():
                self._sums[meaning] += value

    def _as_total_or_note(
        self, cells: Cells, names: Sequence[str], given: Mapping[str, Decimal], row: Row, place: Place
    ) -> Finding | None:
        """Return the warning for a row that is no meter's, or None if it may be an unknown meter's."""
        texts = [text for text in map(shown, cells) if text]
        # A total's label stands first, or in the meter's place; elsewhere the word may begin a remark.
        label = next((text for text in [*names, texts[0]] if TOTAL.match(searchable(text))), None)
        if label and set(names) <= {label}:
            return table_causes.TOTALS_ROW.warning(place, value=label)
        if given and not names and all(self._sums[meaning] == value for meaning, value in given.items()):
            return table_causes.TOTALS_ROW.warning(place, value=texts[0])
        is_misshapen = not row.values
        return None if given or is_misshapen else causes.NOTE.warning(place, value=texts[0])

    def _keep(self, row: Row, given: Mapping[str, Decimal], place: Place) -> bool:
        """Keep the row's states, and return whether it had a day for them."""
        values: Mapping[str, Any] = row.values
        if place.row in self._table.sheet.hidden_rows:
            self._hidden.append(place)
        if not values.get(DAY):
            self.undated.append(row.place(DAY))
        if day := values.get(DAY) or self._day:
            self.states += (
                MeterState(
                    meter=values.get(METER),
                    eic=values.get(EIC),
                    name=values.get(NAME),
                    register=meanings.register_of(meaning) or values.get(REGISTER),
                    day=day,
                    value=value,
                    place=partial(_place, row.place, meaning),
                )
                for meaning, value in given.items()
            )
        return day is not None


def _header(table: Table, positions: Mapping[str, int]) -> Header:
    texts = [text or letter(index) for index, text in enumerate(table.headers)]
    width = max(map(len, table.header_cells or table.sample), default=0)
    columns = tuple(meanings.parser(name, header=table.headers[index]) for name, index in positions.items())
    layout = Layout(name="own-sheet", title=Text(en="Meter states", sk="Stavy elektromerov"), columns=columns)
    return Header(layout, [*texts, *map(letter, range(len(texts), width))], positions, ())


def _place(cell_of: Callable[[str], Place], column: str, field: str) -> Place:
    """Return the cell of a state's field. A register that is named by a column is at the state itself."""
    is_the_state = field == STATE or (field == REGISTER and column != STATE)
    return cell_of(column if is_the_state else field)
