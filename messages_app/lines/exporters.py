"""The exports of invoice lines and of reading lines."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from typing import IO, Any

from django.shortcuts import get_object_or_404
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

import tsvd
from messages_app.lines import selectors, services
from messages_app.lines.selectors import LineSearch
from messages_app.lines.table import INVOICE_LINES, READING_LINES, GivenMessage, LineTable
from messages_app.models import ExportedMessage, LineExport, Message, Validity
from participants.actors import Actor
from participants.roles import Right
from spreadsheets.exports.exporters import Content, Exporter, ExportRequest
from spreadsheets.exports.records import one_by_one
from spreadsheets.writer import FileFormat


class LineExporter(Exporter):
    """A row for each line of what the search finds, or of the export of new lines that has ``number``."""

    table: LineTable
    right = Right.READ_MESSAGES
    takes_month = True
    # Each message's XML is read.
    most_at_once = 1_000

    def rows(self, actor: Actor, parameters: Mapping[str, Any]) -> Iterator[list[object]]:
        key = parameters.get("month")
        month = tsvd.Period.month_of(date.fromisoformat(f"{key}-01")) if key else None
        messages = selectors.with_lines(self.table, LineSearch.of_month(month, actor))
        return self._found_rows(one_by_one(messages), actor)

    def content(self, request: ExportRequest) -> Content:
        return self._of_export(request) if "number" in request.parameters else self._of_search(request)

    def after_download(self, request: ExportRequest, ids: Sequence[int], *, now: datetime) -> None:
        services.record_download(self._export(request), actor=request.actor, now=now)

    def export_rows(
        self, export: LineExport, entries: Iterable[ExportedMessage], actor: Actor
    ) -> Iterator[list[object]]:
        given = (GivenMessage(each.message, Validity(each.validity), each.is_reversal) for each in entries)
        return self.table.rows(given, actor=actor, export_number=export.number)

    def write(self, stream: IO[bytes], rows: Iterable[list[object]], file_format: FileFormat) -> None:
        file_format.write(stream, title=str(self.title), headers=self.headers, rows=rows)

    def _of_search(self, request: ExportRequest) -> Content:
        selection = LineSearch.of_search(request.query, request)
        return Content(
            records=selectors.with_lines(self.table, selection),
            write=lambda stream, messages: self.write(
                stream, self._found_rows(messages, request.actor), request.file_format
            ),
            description=selection.description,
        )

    def _of_export(self, request: ExportRequest) -> Content:
        export = self._export(request)

        def write(stream: IO[bytes], entries: Iterable[ExportedMessage]) -> list[int]:
            self.write(stream, self.export_rows(export, entries, request.actor), request.file_format)
            return [export.pk]

        return Content(
            records=selectors.entries_of(export),
            write=write,
            name=f"{slugify(self.title)}-export-{export.number}",
            description=_("Export no. %(number)s") % {"number": export.number},
        )

    def _export(self, request: ExportRequest) -> LineExport:
        own = selectors.exports(self.table, request.actor)
        return get_object_or_404(own, number=request.parameters["number"])

    def _found_rows(self, messages: Iterable[Message], actor: Actor) -> Iterator[list[object]]:
        return self.table.rows((GivenMessage(message, message.validity) for message in messages), actor=actor)


class InvoiceLines(LineExporter):
    title = _("Invoice lines")
    table = INVOICE_LINES
    headers = tuple(table.columns.values())


class ReadingLines(LineExporter):
    title = _("Reading lines")
    table = READING_LINES
    headers = tuple(table.columns.values())


EXPORTERS = {each.table.kind: each() for each in (InvoiceLines, ReadingLines)}
