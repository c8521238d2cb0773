"""``read_states``: from uploaded files to meter states, with the mapping that was used."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.utils import timezone

from billing.sheets import causes, grid, memory
from billing.sheets.known import Known
from billing.sheets.mapping import MappedTables, faults_of_pairs, map_tables
from billing.sheets.options import Options
from billing.sheets.rows import RowReader
from billing.sheets.tables import Table, find_table
from billing.states.given import MeterState
from participants.actors import Actor
from spreadsheets.files.opening import open_sheets
from spreadsheets.files.sheet import MAX_ROWS, OWN_SHEETS
from spreadsheets.importers import Progress, Upload, no_progress
from spreadsheets.reader.causes import TOO_MANY_ROWS
from tsvd import Finding, InvalidInputError, Place, has_errors


@dataclass(kw_only=True)
class SheetStates:
    """The states read from an upload. A row with an error gives none."""

    states: list[MeterState] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    # The EICs of the OOM that have such a row. Their other states must not be sent either.
    refused: set[str] = field(default_factory=set)
    # JSON for the mapping panel, which looks for it under "sheet" in the job's summary.
    summary: dict[str, Any] = field(default_factory=dict)
    layouts: list[dict[str, str | None]] = field(default_factory=list)
    options: Options

    def note_sent(self, actor: Actor) -> None:
        """Take what is sent out of the grid, and remember the columns. Call it in the sending transaction."""
        if self.options.is_typed and self.options.month:
            grid.clear_sent(actor, self.options.month)
        else:
            grid.clear_replaced(actor, self.states, today=timezone.localdate())
            for layout in self.layouts:
                memory.remember(layout, actor=actor, now=timezone.now())


def read_states(
    uploads: Sequence[Upload], options: Mapping[str, Any], *, actor: Actor, progress: Progress = no_progress
) -> SheetStates:
    """Read the states from XLSX and CSV files. Whatever is wrong with them comes as findings."""
    sheet = SheetStates(options=Options.of(options))
    if uploads:
        try:
            _Reading(sheet, actor, progress).run(uploads)
        except InvalidInputError as error:
            # What was read so far may be only a part of what belongs together.
            sheet.states, sheet.findings = [], list(error.findings)
    return sheet


class _Reading:
    def __init__(self, sheet: SheetStates, actor: Actor, progress: Progress) -> None:
        self._sheet, self._options, self._actor, self._progress = sheet, sheet.options, actor, progress
        self._known, self._today = Known(actor), timezone.localdate()
        self._rows_done = self._rows = 0
        self._undated: list[Place] = []
        self._days_given: set[date | None] = set()

    def run(self, uploads: Sequence[Upload]) -> None:
        sheet, options, known = self._sheet, self._options, self._known
        files: list[str] = []
        tables = list(self._tables(uploads, opened=files))
        if not known.registers:
            sheet.findings.append(causes.NO_METERS.error())
        sheet.findings += faults_of_pairs(tables, options, known)
        mapped = map_tables(tables, options, known, memory.Memory(self._actor), today=self._today)
        sheet.layouts = [each.to_remember() for each in mapped if each.wanted and each.is_complete]
        sheet.summary = {
            "layouts": [each.summary(known.registers) for each in mapped],
            "registers": list(known.registers),
        }
        for file in files:
            self._read_file(file, mapped)
        if None in self._days_given:
            sheet.findings.append(causes.NO_DAY.error(self._undated[0], count=len(self._undated)))
        day = next(iter(self._days_given)) if len(self._days_given) == 1 else options.day
        sheet.summary |= {"undated": len(self._undated), "day": day.isoformat() if day else None}

    def _tables(self, uploads: Sequence[Upload], *, opened: list[str]) -> Iterator[Table]:
        for name, data in uploads:
            try:
                sheets = open_sheets(name, data)
            except InvalidInputError as error:
                self._sheet.findings += error.findings
                continue
            opened.append(name)
            for each in sheets:
                self._rows += each.height
                if self._rows > MAX_ROWS:
                    raise InvalidInputError(TOO_MANY_ROWS.error(Place(file=name, sheet=each.name)))
                if each.name not in OWN_SHEETS and (table := find_table(name, each, self._known)):
                    yield table

    def _read_file(self, file: str, mapped: Sequence[MappedTables]) -> None:
        """Read the file's tables. One that cannot be mapped is an error only if no other can."""
        wanted = [(table, each) for each in mapped for table in each.wanted if table.origin.file == file]
        has_a_mapping = any(each.is_complete for _table, each in wanted)
        findings: list[Finding] = []
        counts = (len(self._sheet.states), len(self._undated))
        for table, each in wanted:
            if has_a_mapping and not each.is_complete:
                findings.append(causes.SHEET_NOT_READ.warning(table.origin))
            else:
                findings += list(each.faults(table)) or [*each.doubts(table), *self._read_table(table, each)]
        if counts == (len(self._sheet.states), len(self._undated)) and not has_errors(findings):
            findings.append(causes.NO_STATES.error(Place(file=file)))
        self._sheet.findings += findings

    def _read_table(self, table: Table, mapped: MappedTables) -> list[Finding]:
        day = self._day_for(mapped)
        reader = RowReader(table, mapped.meanings, self._known, day=day)
        for number in reader.run():
            self._progress((self._rows_done + number) / self._rows)
        self._rows_done += table.sheet.height
        self._sheet.states += reader.states
        self._sheet.refused |= reader.refused
        self._undated += reader.undated
        if reader.undated:
            self._days_given.add(day)
        return reader.findings

    def _day_for(self, mapped: MappedTables) -> date | None:
        """Return the day of rows that have none: the clerk's, the headers', or else the month's last."""
        last = self._options.month.last_date if self._options.month else None
        return (
            self._options.day or mapped.named_day(near=last or self._today, takes_months=bool(last)) or last
        )
