"""Turns what was typed into a submission, or into findings at the form's fields.

A place in a form has a column's name as its ``header``, and a ``row`` if it is in the grid.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import tsvd
from consumers.selectors import supplier_throughout
from messages_app.entry import quarter_hours
from messages_app.entry.kinds import HEAD, LINE_PERIOD, EntryKind
from messages_app.entry.typed import Typed
from messages_app.models import Channel
from messages_app.submissions import Submission
from messages_app.workbooks import compose
from messages_app.workbooks.parts import period_of as checked_period_of
from participants.actors import Actor
from spreadsheets.cells import Notation
from spreadsheets.columns import Row
from tsvd import Cause, Finding, Place

NO_LINES = Cause("form-no-lines", "102", en="Enter at least one line.", sk="Zadajte aspoň jeden riadok.")
LINE_OUTSIDE_PERIOD = Cause(
    "form-line-outside-period",
    "116",
    en="A line's own period must lie within the message's period.",
    sk="Vlastné obdobie riadku musí ležať v období správy.",
)


@dataclass(frozen=True)
class Entered:
    submission: Submission | None
    findings: list[Finding]


def head_values(kind: EntryKind, typed: Typed) -> Mapping[str, Any]:
    """Return the values of those fields of the form's head that can be read."""
    values = kind.layout.parse_row(typed.head, place=lambda name: Place(header=name)).values
    return {name: values[name] for name in kind.head if name in values}


def period_of(values: Mapping[str, Any]) -> tsvd.Period | None:
    first_date, last_date = values.get("first_date"), values.get("last_date")
    if first_date and last_date and first_date <= last_date:
        return tsvd.Period.inclusive(first_date, last_date)
    return None


def fill_in_supplier(kind: EntryKind, typed: Typed, *, actor: Actor) -> None:
    """Fill in an empty recipient from the registry, for a clerk who is quicker than the page's script."""
    values = head_values(kind, typed)
    period = period_of(values)
    if period and "point" in values and not typed.head.get("recipient"):
        supplier = supplier_throughout(actor, point=values["point"], period=period)
        typed.head["recipient"] = supplier.eic if supplier else ""


def read(kind: EntryKind, typed: Typed, *, actor: Actor, now: datetime) -> Entered:
    parsed = kind.layout.parse_row(typed.head, place=lambda name: Place(header=name))
    findings = [finding for finding in parsed.findings if finding.place.header in kind.head]
    head = replace(parsed, findings=tuple(findings))
    period = checked_period_of(head, findings)
    if kind.grid:
        rows = [
            _row(kind, typed.head, cells, number, typed.notation)
            for number, cells in enumerate(typed.rows, 1)
        ]
        findings += _outside_period(rows, period) if rows else [NO_LINES.error()]
    else:
        rows, faults = quarter_hours.rows_of(head, typed, period)
        findings += faults
    composition = compose(kind.layout, rows, sender=actor.participant.eic, now=now)
    findings = list(dict.fromkeys([*findings, *composition.findings]))
    if period is None or tsvd.has_errors(findings):
        return Entered(None, findings)
    [composed] = composition.messages
    if not kind.grid and composed.message.period != period:
        return Entered(
            None, [quarter_hours.OTHER_DAYS.error(Place(header="values"), pasted=composed.message.period)]
        )
    message = replace(composed.message, period=period)
    return Entered(Submission.composed(replace(composed, message=message), channel=Channel.FORM), findings)


def line_values(kind: EntryKind, typed: Typed) -> list[Mapping[str, Any]]:
    """Return the cells of each line that can be read, whatever state the rest of the form is in."""
    if kind.grid:
        return [_row(kind, {}, cells, 1, typed.notation).values for cells in typed.rows]
    unit = head_values(kind, typed).get("unit")
    return [{**line, "unit": unit} for line in quarter_hours.values_of(typed)]


def _row(
    kind: EntryKind, head: Mapping[str, str], cells: Mapping[str, str], number: int, notation: Notation
) -> Row:
    own = {name: text for name, text in cells.items() if text or name not in LINE_PERIOD}

    def place(name: str) -> Place:
        return Place(header=name, row=None if name in HEAD and name not in own else number)

    return kind.layout.parse_row({"kind": _line_kind(head), **head, **own}, place=place, notation=notation)


def _line_kind(head: Mapping[str, str]) -> str:
    """Return the kind of the form's lines, for which it has no column.

    It is DIF in a correction typed by hand and in its cancellation, and otherwise NEW.
    """
    kind = tsvd.TRANSACTIONS.get(head.get("transaction", ""))
    is_difference = kind and (kind.corrects or (kind.cancels and tsvd.TRANSACTIONS[kind.cancels].corrects))
    return tsvd.LineKind.DIFFERENCE if is_difference else tsvd.LineKind.NEW


def _outside_period(rows: list[Row], period: tsvd.Period | None) -> list[Finding]:
    return [
        LINE_OUTSIDE_PERIOD.error(row.place(name))
        for row in rows
        for name in LINE_PERIOD
        if period and name in row.values and not period.start_date <= row.values[name] < period.end_date
    ]
