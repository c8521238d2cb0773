"""Reads the rows of an operator's table as a ``OperatorList``."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from core.search import searchable
from spreadsheets.cells import shown
from spreadsheets.columns import Layout, Row
from spreadsheets.free_tables import letter
from spreadsheets.importers import Progress
from spreadsheets.reader import causes as table_causes
from spreadsheets.reader.headers import Header
from spreadsheets.reader.packed import unpacked
from spreadsheets.reader.rows import TOTAL, RowParser
from spreadsheets.reader.tables import MAX_FINDINGS
from summaries.invoice import NO_MONEY
from summaries.reconciliation import causes, columns
from summaries.reconciliation.columns import Meaning
from summaries.reconciliation.listing import Listed, OperatorList
from summaries.reconciliation.tables import Mapped, OperatorTable
from tsvd import Finding, InvalidInputError, Period, Place, Text, has_errors

_ROWS_PER_REPORT = 2_000
_INCLUDES_VAT: dict[str, bool] = {Meaning.NET: False, Meaning.GROSS: True}


def read_rows(mapped: Mapped, progress: Progress) -> tuple[OperatorList, list[Finding]]:
    """Return the listing and the warnings. Raises ``InvalidInputError`` if any row cannot be read."""
    amount = columns.amount_among(mapped.meanings)
    if amount is None or Meaning.NUMBER not in mapped.meanings:
        raise InvalidInputError(causes.WHICH_COLUMNS.error(mapped.chosen.origin))
    reader = _Reader(mapped.meanings, amount=amount)
    for table in mapped.to_read:
        reader.read(table, progress)
    findings = [*reader.findings, *mapped.warnings]
    if has_errors(findings):
        raise InvalidInputError(*findings)
    if not reader.rows:
        raise InvalidInputError(table_causes.NO_ROWS.error(mapped.chosen.origin), *findings)
    number = next(iter(reader.summaries)) if len(reader.summaries) == 1 else ""
    listing = OperatorList(
        rows=reader.rows, total=reader.total, includes_vat=_INCLUDES_VAT.get(amount), number=number
    )
    return listing, findings


class _Reader:
    def __init__(self, meanings: Sequence[str], *, amount: str) -> None:
        self.rows: list[Listed] = []
        self.findings: list[Finding] = []
        self.summaries: set[str] = set()
        self.total = NO_MONEY
        self._amount = amount
        self._positions = {meaning: index for index, meaning in enumerate(meanings) if meaning}
        # The running total at the start of each sheet and at each row of totals. A subtotal counts from one.
        self._starts: set[Decimal] = set()

    def read(self, table: OperatorTable, progress: Progress) -> None:
        parser = RowParser(table.sheet, self._header(table), table.origin, header_row=table.header_row)
        self._starts.add(self.total)
        hidden = []
        for number, cells in table.rows():
            if number % _ROWS_PER_REPORT == 0:
                progress(number / table.sheet.height)
            if len(self.findings) >= MAX_FINDINGS:
                stop = table_causes.TOO_MANY_ERRORS.error(_row_of(table, number), limit=MAX_FINDINGS)
                raise InvalidInputError(stop, *self.findings)
            self._read_row(parser, table, number, cells)
            if number in table.sheet.hidden_rows:
                hidden.append(number)
        if hidden:
            self.findings.append(
                table_causes.HIDDEN_ROWS.warning(_row_of(table, hidden[0]), count=len(hidden))
            )

    def _header(self, table: OperatorTable) -> Header:
        parsers = (
            columns.parser(name, header=table.headers[index]) for name, index in self._positions.items()
        )
        layout = Layout(name="list", title=Text(en="Documents", sk="Doklady"), columns=tuple(parsers))
        cells = [shown(cell) or letter(index) for index, cell in enumerate(table.header_cells[0])]
        return Header(layout, cells, self._positions, ())

    def _text(self, cells: Sequence[object], meaning: str) -> str:
        index = self._positions[meaning]
        return shown(cells[index]) if index < len(cells) else ""

    def _read_row(self, parser: RowParser, table: OperatorTable, number: int, cells: list[object]) -> None:
        name = self._text(cells, Meaning.NUMBER)
        if not self._text(cells, self._amount) and _is_note(name, cells):
            text = next(filter(None, map(shown, cells)))
            self.findings.append(causes.NOTE.warning(_row_of(table, number), value=text))
            return
        packed = parser.quickly(number, cells)
        row = unpacked(packed) if packed else parser.carefully(number, cells)
        amount = row.values.get(self._amount)
        if amount is not None and self._is_row_of_totals(name, amount, cells):
            self._check_total(amount, row.place(self._amount))
            if not any(_is_total(shown(cell)) for cell in cells):
                # It may also be a document that lacks its number.
                self.findings.append(
                    table_causes.TOTALS_ROW.warning(_row_of(table, number), value=_money(amount))
                )
            return
        self.findings += [*row.findings, *parser.remarks(number, cells)]
        if row.is_valid:
            self._keep(row, number)

    def _is_row_of_totals(self, name: str, amount: Decimal, cells: Sequence[object]) -> bool:
        if name:
            # A count may stand in the number's place, but only beside the bare word: a name may begin alike.
            is_counted = name.isdigit() and TOTAL.fullmatch(searchable(shown(cells[0])).rstrip(": "))
            return bool(is_counted) or _is_total(name)
        return self.total - amount in self._starts or any(_is_total(shown(cell)) for cell in cells)

    def _check_total(self, amount: Decimal, place: Place) -> None:
        if self.rows and self.total - amount not in self._starts and not has_errors(self.findings):
            stated, expected = (_money(each) for each in (amount, self.total))
            self.findings.append(causes.TOTAL_DIFFERS.warning(place, value=stated, expected=expected))
        self._starts.add(self.total)

    def _keep(self, row: Row, number: int) -> None:
        values: Mapping[str, Any] = row.values
        first, last = values.get(Meaning.FIRST_DAY), values.get(Meaning.LAST_DAY)
        if first and last and last < first:
            self.findings.append(causes.BACKWARD_PERIOD.error(row.place(Meaning.LAST_DAY)))
            return
        self.total += values[self._amount]
        self.summaries.add(values.get(Meaning.SUMMARY) or "")
        self.rows.append(
            Listed(
                number=values[Meaning.NUMBER],
                amount=values[self._amount],
                point=values.get(Meaning.POINT) or "",
                period=Period.inclusive(first, last) if first and last else None,
                message_id=values.get(Meaning.MESSAGE_ID) or "",
                position=number,
            )
        )


def _is_note(name: str, cells: Sequence[object]) -> bool:
    """Return whether a row that lacks an amount is a remark, judging by the text in the number's place."""
    is_alone = sum(bool(shown(cell)) for cell in cells) == 1
    return not any(map(str.isdigit, name)) or (is_alone and " " in name)


def _is_total(text: str) -> bool:
    """Return whether a cell labels a total. “SUM-17” is a document's number."""
    return bool(TOTAL.match(searchable(text))) and not any(map(str.isdigit, text.split()[0]))


def _row_of(table: OperatorTable, number: int) -> Place:
    return replace(table.origin, row=number)


def _money(amount: Decimal) -> Text:
    spaced = f"{amount:,.2f}".replace(",", " ")
    return Text(en=spaced, sk=spaced.replace(".", ","))
