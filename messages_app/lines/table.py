"""Lays messages out as a table of lines, in which only what is in force stands in the columns that add up."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from django.utils import translation

import tsvd
from code_lists.selectors import CodeBook, code_book
from core.batches import batched
from messages_app.lines import invoices, readings
from messages_app.lines.consumers import Consumers
from messages_app.lines.rows import FIRST_COLUMNS, ILLEGIBLE, LAST_COLUMNS, REVERSAL, LineRow
from messages_app.models import Message, Validity
from participants.actors import Actor
from spreadsheets.exports.records import BATCH_SIZE


class GivenMessage(NamedTuple):
    """A message as a file gives it."""

    message: Message
    validity: Validity
    is_reversal: bool = False


@dataclass(frozen=True)
class LineTable:
    """The columns and rows of one kind of export. ``kind`` is its name in ``ISFU_EXPORTERS``."""

    kind: str
    content: tsvd.Content
    own_columns: Mapping[str, str]
    uncounted: Mapping[str, str]

    @property
    def codes(self) -> tuple[str, ...]:
        return tsvd.relayed_codes(content=self.content)

    @property
    def columns(self) -> dict[str, str]:
        return {**FIRST_COLUMNS, **self.own_columns, **LAST_COLUMNS}

    def rows(
        self, entries: Iterable[GivenMessage], *, actor: Actor, export_number: int | None = None
    ) -> Iterator[list[object]]:
        """Yield the rows. The entries' messages come with their bodies and senders."""
        names, book_of = list(self.columns), cache(code_book)
        with translation.override("sk"):
            validities = {each: str(each.label) for each in Validity}
        for batch in batched(entries, BATCH_SIZE):
            consumers = Consumers(actor, [entry.message for entry in batch])
            for entry in batch:
                shared = _cells_of(entry.message)
                shared |= {"validity": validities[entry.validity], "export": export_number}
                for row in _rows_of(entry.message, book_of):
                    if entry.is_reversal and not row.figures:
                        continue
                    cells = {
                        **shared,
                        **consumers.cells(entry.message, row.period),
                        **row.cells,
                        **self._figures(row, entry),
                        "first_date": row.period.start_date,
                        "last_date": row.period.last_date,
                        "note": REVERSAL if entry.is_reversal else row.note,
                    }
                    yield [cells.get(name) for name in names]

    def _figures(self, row: LineRow, entry: GivenMessage) -> Mapping[str, object]:
        if entry.is_reversal:
            return {name: value and value.copy_negate() for name, value in row.figures.items()}
        if entry.validity is Validity.IN_FORCE:
            return row.figures
        return {self.uncounted[name]: value for name, value in row.figures.items() if name in self.uncounted}


INVOICE_LINES = LineTable("invoice-lines", tsvd.Content.INVOICE, invoices.COLUMNS, invoices.UNCOUNTED)
READING_LINES = LineTable("reading-lines", tsvd.Content.READINGS, readings.COLUMNS, readings.UNCOUNTED)


def _cells_of(message: Message) -> dict[str, object]:
    return {
        "transaction": message.transaction,
        "document": message.access_ref,
        "point": message.point_eic,
        "currency": message.currency,
        "original": message.original_ref,
        "sender": message.sender.eic,
        "sender_name": message.sender.name,
        "recipient": message.recipient_eic,
        "accepted_at": message.accepted_at,
        "message_id": message.document_number,
    }


def _rows_of(message: Message, book_of: Callable[[str], CodeBook | None]) -> list[LineRow]:
    # One that was stored as illegible is in no balance, even if a later release can read it.
    match message.body.read() if message.is_legible else None:
        case tsvd.Invoice() as invoice:
            return invoices.rows_of(invoice, book_of(message.sender.eic))
        case tsvd.Readings() as content:
            return readings.rows_of(content)
    return [LineRow(period=message.period, note=ILLEGIBLE)]
