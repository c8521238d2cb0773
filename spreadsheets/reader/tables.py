"""Walks through a file's sheets and gathers their tables."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from spreadsheets.columns import Layout, Row
from spreadsheets.files.opening import open_sheets
from spreadsheets.files.sheet import MAX_ROWS, OWN_SHEETS, Sheet
from spreadsheets.reader import causes
from spreadsheets.reader.headers import Header, HeaderFinder
from spreadsheets.reader.packed import KeptRow, unpacked
from spreadsheets.reader.rows import RowParser
from tsvd import Finding, InvalidInputError, Place, Text, has_errors

MAX_FINDINGS = 10_000
_ROWS_PER_REPORT = 2_000


@dataclass(frozen=True, slots=True)
class Table:
    """The rows under one header, valid or not."""

    layout: Layout
    sheet: str
    kept_rows: Sequence[KeptRow]

    @property
    def rows(self) -> tuple[Row, ...]:
        return tuple(map(unpacked, self.kept_rows))


@dataclass(frozen=True, slots=True, kw_only=True)
class Contents:
    """The tables read from a file, with all findings in file order, the rows' own included.

    Unless it ``is_complete``, an error kept some rows from being read, and those in ``tables``
    must not be acted on: they may be only a part of what belongs together.
    """

    tables: tuple[Table, ...] = ()
    findings: tuple[Finding, ...]
    is_complete: bool
    sheet_names: tuple[str, ...] = ()

    def rows(self, layout: Layout) -> list[Row]:
        return list(map(unpacked, self.kept_rows(layout)))

    def kept_rows(self, layout: Layout) -> list[KeptRow]:
        return [row for table in self.tables if table.layout is layout for row in table.kept_rows]


def read_tables(
    name: str,
    data: bytes,
    layouts: Iterable[Layout],
    *,
    progress: Callable[[int, int], None] | None = None,
    most_rows: int = MAX_ROWS,
) -> Contents:
    """Reads XLSX or CSV. Whatever is wrong with the file comes as findings, never as an exception.

    ``progress`` is told now and then how many rows have been read, and of how many.
    ``most_rows`` is what the upload's earlier files have left of its limit.
    """
    try:
        sheets = open_sheets(name, data)
    except InvalidInputError as error:
        return Contents(findings=error.findings, is_complete=False)
    wanted = tuple(layouts)
    report = progress or (lambda _done, _total: None)
    done, total = 0, sum(sheet.height for sheet in sheets)
    tables: list[Table] = []
    findings: list[Finding] = []
    is_complete = True
    for sheet in sheets:
        walk = _SheetWalk(
            name, sheet, wanted, findings_left=MAX_FINDINGS - len(findings), rows_left=most_rows
        )
        try:
            for number in walk.run():
                report(done + number, total)
        except InvalidInputError as error:
            return Contents(findings=error.findings, is_complete=False)
        done, most_rows = done + sheet.height, walk.rows_left
        tables += (Table(layout, sheet.name, rows) for layout, rows in walk.tables)
        findings += sorted(walk.findings, key=lambda found: (found.place.row or 0, found.place.column or 0))
        is_complete &= walk.is_complete
        if walk.gave_up:
            break
    report(total, total)
    if is_complete and not any(table.kept_rows for table in tables):
        fault = causes.NO_ROWS.error(Place(file=name)) if tables else _no_table(name, wanted)
        return Contents(findings=(fault, *findings) if tables else (fault,), is_complete=False)
    return Contents(
        tables=tuple(tables),
        findings=tuple(findings),
        is_complete=is_complete,
        sheet_names=tuple(sheet.name for sheet in sheets),
    )


def _no_table(name: str, layouts: Sequence[Layout]) -> Finding:
    titles = [layout.title for layout in layouts]
    listed = Text(en=", ".join(title.en for title in titles), sk=", ".join(title.sk for title in titles))
    return causes.NO_TABLE.error(Place(file=name), layouts=listed)


class _SheetWalk:
    """Reads one sheet from top to bottom. Each header starts a table, which lasts until the next."""

    def __init__(
        self, name: str, sheet: Sheet, layouts: Sequence[Layout], *, findings_left: int, rows_left: int
    ) -> None:
        self.tables: list[tuple[Layout, list[KeptRow]]] = []
        self.findings: list[Finding] = []
        self.is_complete = True
        self.gave_up = False
        self.rows_left = rows_left
        self._sheet, self._findings_left = sheet, findings_left
        self._origin = Place(file=name, sheet=sheet.name)
        self._finder = HeaderFinder(layouts)
        self._parser: RowParser | None = None
        self._has_header = self._has_content = False
        self._hidden_rows: list[int] = []
        self._data_above_header: Place | None = None
        self._cells_of_data = max(3, min(sum(c.required for c in layout.columns) for layout in layouts))

    def run(self) -> Iterator[int]:
        """Reads the sheet, giving the number of the current row now and then."""
        for number, cells in enumerate(islice(self._sheet.rows(), self._sheet.height), start=1):
            if number % _ROWS_PER_REPORT == 0:
                yield number
            if not any(cells) and cells.count("") == len(cells):
                continue
            if self._parser and (row := self._parser.quickly(number, cells)):
                self._keep(row, number)
                self.findings += self._parser.remarks(number, cells)
            elif len(self.findings) < self._findings_left:
                self._look_closely(number, cells)
            else:
                self._note(
                    causes.TOO_MANY_ERRORS.error(replace(self._origin, row=number), limit=MAX_FINDINGS)
                )
                self.gave_up = True
                break
            if self.rows_left < 0:
                self._note(causes.TOO_MANY_ROWS.error(replace(self._origin, row=number)))
                self.gave_up = True
                break
        self._note_surprises()

    def _note(self, *findings: Finding) -> None:
        """Keeps findings that belong to no row. An error among them means that rows went unread."""
        self.findings += findings
        self.is_complete &= not has_errors(findings)

    def _keep(self, row: KeptRow, number: int) -> None:
        self.tables[-1][1].append(row)
        self.rows_left -= 1
        if number in self._sheet.hidden_rows:
            self._hidden_rows.append(number)

    def _look_closely(self, number: int, cells: list[object]) -> None:
        self._has_content = True
        place = replace(self._origin, row=number)
        if header := self._finder.find(cells, place):
            self._start_table(header, number)
        elif self._parser:
            self._read_awkward_row(self._parser, number, cells)
        elif not self._has_header and len(cells) - cells.count("") >= self._cells_of_data:
            self._data_above_header = self._data_above_header or place

    def _start_table(self, header: Header, number: int) -> None:
        self._has_header = True
        self._note(*header.findings)
        # The rows under a faulty header would only repeat its fault.
        self._parser = (
            None
            if has_errors(header.findings)
            else RowParser(self._sheet, header, self._origin, header_row=number)
        )
        if self._parser:
            self.tables.append((header.layout, []))

    def _read_awkward_row(self, parser: RowParser, number: int, cells: list[object]) -> None:
        if parser.is_blank(cells):
            self.findings += parser.unread(number, cells)
            return
        row = parser.carefully(number, cells)
        self.findings += parser.remarks(number, cells)
        if not row.is_valid and (label := parser.total_label(cells)):
            self._note(causes.TOTALS_ROW.warning(replace(self._origin, row=number), value=label))
        else:
            self.findings += row.findings
            self._keep(parser.packed(number, row), number)

    def _note_surprises(self) -> None:
        if not self._has_header:
            if self._has_content and self._sheet.name not in OWN_SHEETS:
                self._note(causes.SKIPPED_SHEET.warning(self._origin))
            return
        if self._sheet.is_hidden:
            self._note(causes.HIDDEN_SHEET.warning(self._origin))
        if hidden := self._hidden_rows:
            self._note(causes.HIDDEN_ROWS.warning(replace(self._origin, row=hidden[0]), count=len(hidden)))
        if self._data_above_header:
            self._note(causes.ROW_ABOVE_HEADER.warning(self._data_above_header))
