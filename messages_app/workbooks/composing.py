"""Composes whole messages from rows. A message with a bad row is left out, never sent in part."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from typing import Any

from messages_app.workbooks import intervals, invoices, readings
from messages_app.workbooks.grouping import PackedGroup, grouped
from messages_app.workbooks.layouts import INTERVALS, INVOICES, LAYOUTS, READINGS
from messages_app.workbooks.parts import Recipe
from messages_app.workbooks.units import in_coded_units
from spreadsheets.columns import Layout, Row
from spreadsheets.files.sheet import MAX_ROWS
from spreadsheets.reader import read_tables
from spreadsheets.reader.packed import KeptRow
from tsvd import MARKET_ZONE, TRANSACTIONS, Cause, Finding, Message, Reference, has_errors
from tsvd.references import reference_number, serial_at

_RECIPES: Mapping[str, Recipe] = {
    INVOICES.name: invoices.RECIPE,
    READINGS.name: readings.RECIPE,
    INTERVALS.name: intervals.RECIPE,
}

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
NO_ORIGINAL = Cause(
    "row-no-original",
    "107",
    en="A message of type {transaction} must name the document that it corrects or cancels. Fill it in.",
    sk="Správa typu {transaction} musí uvádzať pôvodný doklad, ktorý opravuje alebo stornuje. Vyplňte ho.",
)
REPEATED_ROW = Cause(
    "row-repeated",
    "118",
    en="Two lines of the message are exactly the same, and both count.",
    sk="Dva riadky správy sú úplne rovnaké a započítavajú sa oba.",
)
TOO_MANY_ROWS = Cause(
    "row-too-many",
    "118",
    en="A message can have at most {limit} rows. Split it into several documents.",
    sk="Správa môže mať najviac {limit} riadkov. Rozdeľte ju na viac dokladov.",
)


@dataclass(frozen=True, slots=True, kw_only=True)
class Composed:
    """A message composed from rows, with its warnings.

    ``rows`` are parallel to the message's lines or readings, so that later checks can point at cells.
    """

    message: Message
    warnings: tuple[Finding, ...]
    rows: tuple[Row, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Composition:
    """The messages composed from a workbook or a form.

    ``findings`` are all errors and warnings in file order; ``refused`` counts the messages left out.
    """

    messages: tuple[Composed, ...]
    findings: tuple[Finding, ...]
    refused: int


@dataclass(frozen=True, slots=True)
class Outline:
    """The rows of one message. It takes a small part of the memory that the composed message does."""

    recipe: Recipe
    group: PackedGroup


@dataclass(frozen=True, slots=True, kw_only=True)
class Outlines:
    """What is known of a file's messages before they are composed.

    Unless it ``is_complete``, a part of it could not be read, and no message is known to be whole.
    """

    outlines: Sequence[Outline]
    # How many messages the rows stand for, whether or not they can be composed.
    count: int
    # The findings from reading the file, before any message is composed.
    findings: Sequence[Finding]
    is_complete: bool
    sheet_names: Sequence[str]


def compose(layout: Layout, rows: Iterable[Row], *, sender: str, now: datetime) -> Composition:
    every_row = list(rows)
    outlines, expected = _outlined(layout, every_row)
    found = Outlines(
        outlines=outlines,
        count=expected,
        findings=[finding for row in every_row for finding in row.findings],
        is_complete=True,
        sheet_names=[row.place("document").sheet for row in every_row],
    )
    return _composition(found, Composer(sender=sender, now=now))


def read_workbook(name: str, data: bytes, *, sender: str, now: datetime) -> Composition:
    """Compose all the messages of a workbook at once.

    For a file of any size, compose those of ``outline_workbook`` one by one instead.
    """
    return _composition(outline_workbook(name, data), Composer(sender=sender, now=now))


def outline_workbook(
    name: str, data: bytes, *, progress: Callable[[int, int], None] | None = None, most_rows: int = MAX_ROWS
) -> Outlines:
    contents = read_tables(name, data, LAYOUTS.values(), progress=progress, most_rows=most_rows)
    parts = [_outlined(layout, contents.kept_rows(layout)) for layout in LAYOUTS.values()]
    return Outlines(
        outlines=[outline for outlines, _expected in parts for outline in outlines],
        count=sum(expected for _outlines, expected in parts),
        findings=contents.findings,
        is_complete=contents.is_complete,
        sheet_names=contents.sheet_names,
    )


def _outlined(layout: Layout, rows: Sequence[KeptRow]) -> tuple[list[Outline], int]:
    groups, expected = grouped(rows)
    return [Outline(_RECIPES[layout.name], group) for group in groups], expected


def _composition(found: Outlines, composer: "Composer") -> Composition:
    findings = list(found.findings)
    whole = tuple(composer.whole_messages(found, findings))
    return Composition(
        messages=whole,
        findings=in_sheet_order(findings, sheets=found.sheet_names),
        refused=found.count - len(whole),
    )


class Composer:
    def __init__(self, *, sender: str, now: datetime) -> None:
        self._sender = sender
        # A message states its time to the minute.
        self._created_at = now.astimezone(MARKET_ZONE).replace(second=0, microsecond=0)
        self._serials = count(serial_at(now))

    def whole_messages(self, found: Outlines, all_findings: list[Finding]) -> Iterator[Composed]:
        """Yield the valid messages. A file not read whole yields none, though its faults are found."""
        for outline in found.outlines:
            if (composed := self.compose(outline, all_findings)) and found.is_complete:
                yield composed

    def compose(self, outline: Outline, all_findings: list[Finding]) -> Composed | None:
        """Return the message of an outline, or None if it has an error.

        What it finds is added to ``all_findings``, but the rows' own findings are not.
        """
        findings: list[Finding] = []
        recipe, group = outline.recipe, in_coded_units(outline.group.unpacked(), findings)
        rows = group.rows
        if len(rows) > 1 and group.has_key:
            findings += _faults_between(rows, recipe)
        transaction = TRANSACTIONS.get(rows[0].values.get("transaction", ""))
        if transaction and transaction.amends and rows[0].values.get("original", "unreadable") is None:
            findings.append(NO_ORIGINAL.error(rows[0].place("original"), transaction=transaction.code))
        content = recipe.content(group, findings)
        all_findings += findings
        if content is None or not group.is_whole or has_errors(findings):
            return None
        message = recipe.message_type(**self._envelope(rows[0]), **content)
        return Composed(message=message, warnings=tuple(findings), rows=tuple(rows))

    def _envelope(self, row: Row) -> dict[str, Any]:
        values = row.values
        return {
            "transaction": values["transaction"],
            "reference": reference_number(next(self._serials)),
            "access_ref": values["document"],
            "created_at": self._created_at,
            "sender": self._sender,
            "recipient": values["recipient"],
            "point": values["point"],
            "references": (Reference("IVO", values["original"]),) if values["original"] else (),
        }


def _faults_between(rows: Sequence[Row], recipe: Recipe) -> Iterator[Finding]:
    for column, cause in (("recipient", OTHER_RECIPIENT), ("original", OTHER_ORIGINAL)):
        if len({row.values.get(column) for row in rows}) == 1:
            continue
        readable = [row for row in rows if column in row.values]
        for row in readable:
            value, first = row.values[column], readable[0].values[column]
            if value != first:
                yield cause.error(row.place(column), value=value or "", first=first or "")
    seen = set()
    for row in rows:
        cells = tuple(row.values.values())
        if cells in seen and row.is_valid and recipe.line_column:
            yield REPEATED_ROW.warning(row.place(recipe.line_column))
        seen.add(cells)
    if len(rows) > recipe.most_rows:
        yield TOO_MANY_ROWS.error(rows[recipe.most_rows].place("document"), limit=recipe.most_rows)


def in_sheet_order(findings: Sequence[Finding], *, sheets: Iterable[str]) -> tuple[Finding, ...]:
    """Return the findings sorted by sheet, row and column, each once.

    The rows of a form share the cells above its lines, and so would repeat their faults.
    """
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
