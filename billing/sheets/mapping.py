"""Settles which tables are read and what their columns mean: by the clerk's choice, memory or a guess."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import chain, islice
from typing import Any

from billing.sheets import causes, meanings, memory
from billing.sheets.guessing import Guess, guess
from billing.sheets.headers import Heading
from billing.sheets.known import Known
from billing.sheets.options import Options
from billing.sheets.samples import SampledColumn
from billing.sheets.tables import Table
from spreadsheets.cells import folded, shown
from spreadsheets.free_tables import SAMPLED_ROWS, letter
from tsvd import Finding, Place

_SHOWN_ROWS, _LONGEST_SHOWN = 4, 40


@dataclass(frozen=True, kw_only=True)
class MappedTables:
    """The tables that have the same headers, and the meanings of their columns."""

    tables: Sequence[Table]
    # Those that are to be read, if the meanings are complete.
    wanted: Sequence[Table]
    columns: Sequence[SampledColumn]
    guess: Guess
    chosen: Mapping[int, str]
    remembered: Mapping[int, str]
    # What would have been read without the clerk's choice.
    proposed: Sequence[str]

    @property
    def meanings(self) -> Sequence[str]:
        return self.guess.meanings

    @property
    def is_complete(self) -> bool:
        return meanings.is_complete(self.meanings)

    def named_day(self, *, near: date, takes_months: bool) -> date | None:
        """Return the one day that the headers of the states name, as “Stav k 28.1.” does."""
        days = set()
        for column, meaning in zip(self.columns, self.meanings, strict=True):
            if meanings.is_state(meaning) and (month := column.heading.month(near=near)):
                days.add(column.heading.day(near=near) or (month.last_date if takes_months else None))
        return days.pop() if len(days) == 1 else None

    def faults(self, table: Table) -> Iterator[Finding]:
        """Yield the errors that keep the table from being read."""
        row = replace(table.origin, row=table.header_row or None)
        if not any(meaning in self.meanings for meaning in meanings.IDENTIFYING):
            yield causes.NO_IDENTITY.error(row)
        if not any(map(meanings.is_state, self.meanings)):
            yield causes.NO_STATE_COLUMN.error(row)
        for index, meaning in enumerate(self.meanings):
            if meaning and (first := self.meanings.index(meaning)) < index:
                yield causes.MEANING_TWICE.error(
                    _cell(table, index),
                    first=letter(first),
                    second=letter(index),
                    meaning=meanings.label(meaning),
                )

    def doubts(self, table: Table) -> Iterator[Finding]:
        for index in sorted(self.guess.by_values):
            label = meanings.label(self.meanings[index])
            yield causes.BY_VALUES.warning(_cell(table, index), column=letter(index), meaning=label)
        for index in sorted(self.guess.unexplained):
            yield causes.UNEXPLAINED.warning(_cell(table, index), column=letter(index))

    def to_remember(self) -> dict[str, str | None]:
        """Return the meanings to keep. That a column is not read is kept only if the clerk has seen to it."""
        settled = {
            index: meaning
            for index, meaning in enumerate(self.meanings)
            if meaning
            or self.proposed[index]
            or index in self.remembered
            or self.columns[index].holds_numbers
        }
        return memory.by_key(self.tables[0].headers, settled)

    def summary(self, registers: Sequence[str]) -> dict[str, Any]:
        """Return what the preview shows of these tables, as JSON."""
        headers = self.tables[0].headers
        as_in_template = [meanings.by_template_header(header, registers) or "" for header in headers]
        is_recalled = bool(self.remembered) and all(
            self.remembered.get(index, meanings.NOT_READ) == meaning
            for index, meaning in enumerate(self.meanings)
        )
        return {
            "key": self.tables[0].layout_key,
            "is_complete": self.is_complete,
            "is_wanted": bool(self.wanted),
            "is_recalled": is_recalled and not self.chosen,
            "is_guessed": not (is_recalled or self.chosen or list(self.meanings) == as_in_template),
            "tables": [
                {
                    "key": table.key,
                    "file": table.origin.file,
                    "sheet": table.origin.sheet,
                    "is_wanted": table in self.wanted,
                }
                for table in self.tables
            ],
            "columns": [
                {
                    "letter": letter(index),
                    "header": headers[index],
                    "meaning": self.meanings[index],
                    "is_empty": not (headers[index] or column.texts),
                    "samples": [_shortened(cell) for cell in column.cells[:_SHOWN_ROWS]],
                }
                for index, column in enumerate(self.columns)
            ],
        }


def map_tables(
    tables: Sequence[Table], options: Options, known: Known, recalled: memory.Memory, *, today: date
) -> list[MappedTables]:
    alike: defaultdict[str, list[Table]] = defaultdict(list)
    for table in tables:
        alike[table.layout_key].append(table)
    of_other_months = _of_other_months(tables, options)
    offered = meanings.offered(known.registers)
    mapped = []
    for group in alike.values():
        headers = group[0].headers
        wanted = [table for table in group if options.tables.get(table.key, table.key not in of_other_months)]
        sample = list(islice(chain.from_iterable(table.sample for table in wanted or group), SAMPLED_ROWS))
        columns = [
            SampledColumn(Heading(header), [cells[index] for cells in sample])
            for index, header in enumerate(headers)
        ]
        recall = {} if options.is_typed else recalled.recall(headers)
        remembered = {index: meaning for index, meaning in recall.items() if meaning in offered}
        chosen = _chosen(group[0], options, known)
        found = proposal = guess(columns, known, today=today, month=options.month, remembered=remembered)
        if chosen:
            found = guess(
                columns, known, today=today, month=options.month, remembered=remembered, chosen=chosen
            )
        mapped.append(
            MappedTables(
                tables=group,
                wanted=wanted,
                columns=columns,
                guess=found,
                chosen=chosen,
                remembered=remembered,
                proposed=proposal.meanings,
            )
        )
    return mapped


def faults_of_pairs(tables: Sequence[Table], options: Options, known: Known) -> Iterator[Finding]:
    """Yield an error for each pair from the command line that names no column, or no meaning."""
    for header, target in options.mapped:
        if not any(_columns_named(header, table) for table in tables):
            yield causes.NO_SUCH_HEADER.error(value=header)
        if _meaning_named(target, known) is None:
            choices = [meanings.template_header(each) for each in meanings.offered(known.registers) if each]
            yield causes.NO_SUCH_MEANING.error(value=target, choices=", ".join([*choices, "-"]))


def _chosen(table: Table, options: Options, known: Known) -> dict[int, str]:
    chosen = {
        index: meaning
        for header, target in options.mapped
        if (meaning := _meaning_named(target, known)) is not None
        for index in _columns_named(header, table)
    }
    return chosen | dict(enumerate(options.columns.get(table.layout_key, ())))


def _columns_named(name: str, table: Table) -> list[int]:
    by_header = [
        index for index, header in enumerate(table.headers) if header and folded(header) == folded(name)
    ]
    return by_header or [index for index in range(len(table.headers)) if letter(index) == name.strip()]


def _meaning_named(name: str, known: Known) -> str | None:
    if meanings.is_blank(name.strip()):
        return meanings.NOT_READ
    return meanings.by_template_header(name, known.registers)


def _of_other_months(tables: Sequence[Table], options: Options) -> set[str]:
    """Return the keys of the sheets that are named after other months, in files that have one for this."""
    day = options.month.last_date if options.month else options.day
    if day is None:
        return set()
    named = [(table, month) for table in tables if (month := Heading(table.origin.sheet).month(near=day))]
    current = [table for table, month in named if month.start_date <= day < month.end_date]
    files = {table.origin.file for table in current}
    return {table.key for table, _month in named if table.origin.file in files and table not in current}


def _cell(table: Table, index: int) -> Place:
    return replace(table.origin, row=table.header_row or 1, column=index + 1, header=table.headers[index])


def _shortened(cell: object) -> str:
    text = "".join(filter(str.isprintable, shown(cell)))
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}…"
