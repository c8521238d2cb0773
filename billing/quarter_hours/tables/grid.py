"""A sheet's cells, addressed from 0, with the places and the parsing that both shapes of table need."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import islice

from billing.quarter_hours.tables import causes
from billing.quarter_hours.tables.curves import Curve
from messages_app.workbooks import INTERVALS
from messages_app.workbooks.intervals import NEGATIVE_VALUES
from spreadsheets.cells import Notation, folded, shown
from spreadsheets.columns import DecimalColumn
from spreadsheets.columns.numbers import could_be_thousands, proven_decimal_mark
from spreadsheets.files.sheet import Sheet
from spreadsheets.reader.causes import MARK_ASSUMED
from tsvd import Finding, InvalidInputError, Place
from tsvd.findings import NOWHERE

# A row and a column.
Address = tuple[int, int]

_TEMPLATE_VALUE = INTERVALS.column("value")
# Values worked out by a formula come with all of a spreadsheet's digits.
_VALUE = DecimalColumn(
    name="value",
    header=_TEMPLATE_VALUE.header,
    label=_TEMPLATE_VALUE.label,
    help=_TEMPLATE_VALUE.help,
    places=6,
    rounds=True,
)
# A gigawatt. Below it, a month's sum fits into a message.
_TOO_LARGE = 1_000_000
_MOST_BAD_CELLS = 200
_TOTAL = re.compile(r"(spolu|celkom|celkovo|sucet|suma|total|sum|max|maximum|min|minimum|priemer|average)\b")
_DASHES = ("-", "\N{EN DASH}", "\N{EM DASH}")


class Grid:
    """The cells of one sheet. ``findings`` gathers warnings about how its numbers were read."""

    def __init__(self, file: str, sheet: Sheet, *, decimal_mark: str = "", is_turned: bool = False) -> None:
        self.sheet, self.origin = sheet, Place(file=file, sheet=sheet.name)
        self.findings: list[Finding] = []
        self.notation = Notation(decimal_marks=lambda: self._marks[0], epoch=sheet.epoch)
        rows = list(islice(sheet.rows(), sheet.height))
        width = max(map(len, rows), default=0)
        self.rows: Sequence[Sequence[object]] = rows
        if is_turned:
            self.rows = [[row[at] if at < len(row) else "" for row in rows] for at in range(width)]
        self.width = len(rows) if is_turned else width
        self._is_turned, self._implied_mark = is_turned, sheet.decimal_mark or decimal_mark
        self._numbers: dict[tuple[type, object], Decimal | None] = {}

    def cell(self, row: int, column: int) -> object:
        cells = self.rows[row] if row < len(self.rows) else ()
        return cells[column] if column < len(cells) else ""

    def text(self, row: int, column: int) -> str:
        return shown(self.cell(row, column))

    def place(self, row: int, column: int | None = None, header: str = "") -> Place:
        numbers = (row + 1, None if column is None else column + 1)
        if self._is_turned:
            return replace(self.origin, row=numbers[1] or 1, column=numbers[0], header=header)
        return replace(self.origin, row=numbers[0], column=numbers[1], header=header)

    def titles(self, *, above: int) -> tuple[str, ...]:
        """Return the sheet's name and the texts of its first rows."""
        texts = (shown(cell) for row in self.rows[:above] for cell in row)
        return tuple(filter(None, (self.sheet.name, *texts)))

    def is_blank(self, row: int, column: int) -> bool:
        return self.text(row, column) in ("", *_DASHES)

    def is_shifted(self, row: int, width: int) -> bool:
        """Return whether a CSV row has values beyond ``width``, as unquoted decimal commas leave them."""
        return bool(self.sheet.delimiter) and any(map(shown, self.rows[row][width:]))

    def is_filler(self, row: int, column: int) -> bool:
        """Return whether the cell has what programs write for a quarter-hour that the day lacks."""
        return self.is_blank(row, column) or self.number(row, column) == 0

    def number(self, row: int, column: int) -> Decimal | None:
        """Return the cell's value, or None if it is empty or cannot be one."""
        cell = self.cell(row, column)
        # The type is in the key, since True equals 1.
        key = (type(cell), cell)
        if key not in self._numbers:
            try:
                self._numbers[key] = self._parsed(cell, NOWHERE)
            except InvalidInputError:
                self._numbers[key] = None
        return self._numbers[key]

    def read_day(self, curve: Curve, day: date | None, cells: Iterable[Address]) -> None:
        """Add the cells to the curve as that day's values, or else their faults.

        With no day, which is so when the times have errors, the cells are only checked.
        """
        addresses = list(cells)
        values = [number for at in addresses if (number := self.number(*at)) is not None]
        header = curve.place.header
        if len(values) < len(addresses):
            self._note_faults(curve, day, [at for at in addresses if self.number(*at) is None])
        elif day:
            curve.days[day] = values
        if values and min(values) < 0:
            negative = [at for at in addresses if (self.number(*at) or 0) < 0]
            curve.note(day, NEGATIVE_VALUES.warning(self.place(*negative[0], header), count=len(negative)))
        if not self.findings and self._is_mark_assumed:
            self._warn_of_the_mark(addresses)

    def _note_faults(self, curve: Curve, day: date | None, addresses: Sequence[Address]) -> None:
        header = curve.place.header
        blank = [at for at in addresses if self.is_blank(*at)]
        if blank and day:
            place = self.place(*blank[0], header)
            curve.note(day, causes.EMPTY_CELLS.error(place, day=shown(day), count=len(blank)))
        # Each day keeps at least one, so that none passes for whole.
        room = max(1, _MOST_BAD_CELLS - sum(map(len, curve.findings.values())))
        for at in islice((at for at in addresses if not self.is_blank(*at)), room):
            try:
                self._parsed(self.cell(*at), self.place(*at, header))
            except InvalidInputError as error:
                curve.note(day, *error.findings)

    def _parsed(self, cell: object, place: Place) -> Decimal | None:
        value: Decimal | None = _VALUE.parse(cell, place, notation=self.notation)
        if value is not None and abs(value) >= _TOO_LARGE:
            raise InvalidInputError(causes.VALUE_TOO_LARGE.error(place, value=shown(cell)))
        return value

    @cached_property
    def _marks(self) -> tuple[str, bool]:
        """The decimal mark, and whether it is only assumed, since none of the numbers proves it."""
        texts = {cell for row in self.rows for cell in row if isinstance(cell, str)}
        if proven := set(map(proven_decimal_mark, texts)) - {""}:
            return proven.pop() if len(proven) == 1 else "", False
        return self._implied_mark, bool(self._implied_mark)

    @property
    def _is_mark_assumed(self) -> bool:
        # The mark is worked out only once a number has needed it.
        return "_marks" in vars(self) and self._marks[1]

    def _warn_of_the_mark(self, addresses: Sequence[Address]) -> None:
        for at in addresses:
            if isinstance(self.cell(*at), str) and self.number(*at) and could_be_thousands(self.text(*at)):
                self.findings.append(MARK_ASSUMED.warning(self.place(*at), value=self.text(*at)))
                return


def names_a_total(text: str) -> bool:
    return bool(_TOTAL.match(" ".join(map(folded, text.split()))))
