"""Composes whole messages from rows. A message with a bad row is left out, never sent in part."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import count

from messages_app.workbooks import invoices, readings
from messages_app.workbooks.grouping import Group, grouped
from messages_app.workbooks.layouts import INVOICES, LAYOUTS, READINGS
from messages_app.workbooks.parts import Recipe, period_of
from spreadsheets.columns import Layout, Row
from spreadsheets.reader import read_tables
from tsvd import MARKET_ZONE, Cause, Finding, Message, Period, Reference, has_errors
from tsvd.references import reference_number, serial_at

_RECIPES: Mapping[str, Recipe] = {INVOICES.name: invoices.RECIPE, READINGS.name: readings.RECIPE}
_MOST_ROWS = 99_999

OTHER_RECIPIENT = Cause(
    "row-other-recipient",
    "100",
    en="The supplier “{value}” differs from “{first}” in an earlier row of the same message. "
    "Use one supplier, or give the rows different document numbers.",
    sk="Dodávateľ „{value}“ sa líši od „{first}“ v skoršom riadku tej istej správy. "
    "Uveďte jedného dodávateľa alebo dajte riadkom rôzne čísla dokladu.",
)
OTHER_ORIGINAL = Cause(
    "row-other-original",
    "100",
    en="The original document “{value}” differs from “{first}” in an earlier row of the same message. "
    "Give all its rows the same one.",
    sk="Pôvodný doklad „{value}“ sa líši od „{first}“ v skoršom riadku tej istej správy. "
    "Vo všetkých jej riadkoch uveďte ten istý.",
)
REPEATED_ROW = Cause(
    "row-repeated",
    "118",
    en="The row exactly repeats an earlier one of the same message, and both will be sent. "
    "Delete it if it is there by mistake.",
    sk="Riadok presne opakuje skorší riadok tej istej správy a odošlú sa oba. Ak je tu omylom, vymažte ho.",
)
TOO_MANY_ROWS = Cause(
    "row-too-many",
    "118",
    en="A message can have at most {limit} rows. Split it into several documents.",
    sk="Správa môže mať najviac {limit} riadkov. Rozdeľte ju na viac dokladov.",
)


@dataclass(frozen=True, slots=True, kw_only=True)
class Composed:
    """``rows`` are parallel to the message's lines or readings, so that later checks can point at cells."""

    message: Message
    warnings: tuple[Finding, ...]
    rows: tuple[Row, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Composition:
    """``findings`` are all errors and warnings in file order; ``refused`` counts the messages left out."""

    messages: tuple[Composed, ...]
    findings: tuple[Finding, ...]
    refused: int


def compose(layout: Layout, rows: Iterable[Row], *, sender: str, now: datetime) -> Composition:
    every_row = list(rows)
    composer = _Composer(sender=sender, now=now)
    composer.add(layout, every_row)
    findings = [*(finding for row in every_row for finding in row.findings), *composer.findings]
    return Composition(
        messages=tuple(composer.messages),
        findings=_in_file_order(findings, sheets=(row.place("document").sheet for row in every_row)),
        refused=composer.refused,
    )


def read_workbook(
    name: str, data: bytes, *, sender: str, now: datetime, progress: Callable[[int, int], None] | None = None
) -> Composition:
    """If an error keeps a part of the file from being read, no message is known to be whole."""
    contents = read_tables(name, data, LAYOUTS.values(), progress=progress)
    composer = _Composer(sender=sender, now=now)
    for layout in LAYOUTS.values():
        composer.add(layout, contents.rows(layout))
    whole = composer.messages if contents.is_complete else []
    return Composition(
        messages=tuple(whole),
        findings=_in_file_order([*contents.findings, *composer.findings], sheets=contents.sheet_names),
        refused=composer.refused + len(composer.messages) - len(whole),
    )


class _Composer:
    """``findings`` are those of composing alone, without the rows' own."""

    def __init__(self, *, sender: str, now: datetime) -> None:
        self.messages: list[Composed] = []
        self.findings: list[Finding] = []
        self.refused = 0
        self._sender = sender
        # A message states its time to the minute.
        self._created_at = now.astimezone(MARKET_ZONE).replace(second=0, microsecond=0)
        self._serials = count(serial_at(now))

    def add(self, layout: Layout, rows: Iterable[Row]) -> None:
        groups, expected = grouped(rows)
        composed = [found for group in groups if (found := self._compose(_RECIPES[layout.name], group))]
        self.messages += composed
        self.refused += expected - len(composed)

    def _compose(self, recipe: Recipe, group: Group) -> Composed | None:
        rows = group.rows
        findings = list(_faults_between(rows, recipe)) if len(rows) > 1 and group.has_key else []
        parts = tuple(recipe.part(row, period_of(row, findings), findings) for row in rows)
        message = None
        if group.is_whole and all(parts) and not has_errors(findings):
            message = recipe.message(
                rows, parts, self._envelope(rows[0], [p.period for p in parts]), findings
            )
        self.findings += findings
        if message is None or has_errors(findings):
            return None
        return Composed(message=message, warnings=tuple(findings), rows=tuple(rows))

    def _envelope(self, row: Row, periods: Sequence[Period]) -> dict[str, object]:
        values = row.values
        return {
            "transaction": values["transaction"],
            "reference": reference_number(next(self._serials)),
            "access_ref": values["document"],
            "created_at": self._created_at,
            "sender": self._sender,
            "recipient": values["recipient"],
            "point": values["point"],
            "period": Period(min(p.start_date for p in periods), max(p.end_date for p in periods)),
            "references": (Reference("IVO", values["original"]),) if values["original"] else (),
        }


def _faults_between(rows: Sequence[Row], recipe: Recipe) -> Iterator[Finding]:
    for column, cause in (("recipient", OTHER_RECIPIENT), ("original", OTHER_ORIGINAL)):
        readable = [row for row in rows if column in row.values]
        for row in readable:
            value, first = row.values[column], readable[0].values[column]
            if value != first:
                yield cause.error(row.place(column), value=value or "", first=first or "")
    seen = set()
    for row in rows:
        cells = tuple(row.values.values())
        if cells in seen and row.is_valid:
            yield REPEATED_ROW.warning(row.place(recipe.line_column))
        seen.add(cells)
    if len(rows) > _MOST_ROWS:
        yield TOO_MANY_ROWS.error(rows[_MOST_ROWS].place("document"), limit=_MOST_ROWS)


def _in_file_order(findings: Sequence[Finding], *, sheets: Iterable[str]) -> tuple[Finding, ...]:
    """Each finding once: the rows of a form share the cells above its lines, and so their faults."""
    order = {name: index for index, name in enumerate(dict.fromkeys(sheets))}
    return tuple(
        sorted(
            dict.fromkeys(findings),
            key=lambda found: (
                order.get(found.place.sheet, -1),
                found.place.row or 0,
                found.place.column or 0,
            ),
        )
    )
