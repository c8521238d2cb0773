"""Fills the empty cells of the Correct form with values from the document in force.

An amount that was billed a cent off is not typed into the form, where it would outlast a new quantity. It is
put back for as long as the rest of its line is unchanged. So is a consumption.
"""

from collections.abc import Iterator
from decimal import Decimal

import tsvd
from messages_app.entry import copying, reading
from messages_app.entry.kinds import KIND_OF_CONTENT, EntryKind
from messages_app.entry.typed import Typed
from pages import formats

Cells = dict[str, str]
# The values of a line, without its computed one.
Key = tuple[object, ...]


def rows_for(wanted: tsvd.Message, in_force: tsvd.Message) -> list[Cells]:
    """Return the form's rows that, as they are, correct ``in_force`` to ``wanted``."""
    kind, kept = _kind(in_force), _kept(in_force)
    return [
        row | {kind.computed: "" if value == kept[key] else copying.typed_number(value)}
        if key in kept
        else row
        for row, key, value in _lines(wanted)
    ]


def completed(typed: Typed, in_force: tsvd.Message) -> Typed:
    """Return the form with the empty cells that the document in force has a value for filled in."""
    kind, kept = _kind(in_force), _kept(in_force)
    rows = _with_the_one_rate(typed.rows, in_force)
    mark = typed.notation.decimal_marks() or formats.decimal_mark()
    for row, key in zip(rows, _keys(kind, rows), strict=True):
        if key in kept and not row.get(kind.computed):
            row[kind.computed] = copying.typed_number(kept[key]).replace(formats.decimal_mark(), mark)
    return Typed(typed.head, rows)


def _with_the_one_rate(rows: list[Cells], in_force: tsvd.Message) -> list[Cells]:
    """Return the rows with empty VAT rates filled in, if the original has only one rate."""
    rates = {row.get("vat_rate", "") for row in copying.rows_as_they_are(in_force)}
    rate = rates.pop() if len(rates) == 1 else ""
    return [row | {"vat_rate": row.get("vat_rate") or rate} for row in rows]


def _kept(in_force: tsvd.Message) -> dict[Key, Decimal | None]:
    """Return the computed values that the other values of their lines do not give."""
    computed = _kind(in_force).computed
    return {
        key: value
        for row, key, value in _lines(in_force)
        # A consumption without states is itself what the clerk corrects, so it stays in the form.
        if row[computed] and "" not in (row.get("opening"), row.get("closing"))
    }


def _lines(message: tsvd.Message) -> Iterator[tuple[Cells, Key, Decimal | None]]:
    rows = copying.rows_as_they_are(message)
    values = [line.amount for line in message.lines] if isinstance(message, tsvd.Invoice) else []
    if isinstance(message, tsvd.Readings):
        values = [each.consumption for each in message.readings]
    return zip(rows, _keys(_kind(message), rows), values, strict=True)


def _keys(kind: EntryKind, rows: list[Cells]) -> list[Key]:
    names = [name for name in kind.grid if name != kind.computed]
    return [tuple(map(values.get, names)) for values in reading.line_values(kind, Typed(rows=rows))]


def _kind(message: tsvd.Message) -> EntryKind:
    return KIND_OF_CONTENT[tsvd.TRANSACTIONS[message.transaction].content]
