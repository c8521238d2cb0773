"""A reconciliation's result as a workbook: its differences and its totals."""

from collections.abc import Iterator
from typing import IO

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from participants.roles import Right
from spreadsheets.exports.exporters import Content, Exporter, ExportRequest
from spreadsheets.files.output import Book
from spreadsheets.writer import add_table
from summaries.reconciliation.entries import Group
from summaries.reconciliation.result import Reconciliation
from summaries.reconciliation.selectors import result_or_404

_Rows = Iterator[tuple[object, ...]]


class ReconciliationWorkbook(Exporter):
    """The result of one ``job``."""

    right = Right.CHECK_INVOICES
    title = gettext_lazy("Reconciliation")
    suffixes = ("xlsx",)

    def content(self, request: ExportRequest) -> Content:
        job, result = result_or_404(request.actor, request.parameters["job"])
        return Content(
            records=[result],
            write=lambda stream, _records: _write(stream, result, file=job.name),
            description=job.name,
            is_large=result.count(*Group) > self.most_at_once,
        )


def _write(stream: IO[bytes], result: Reconciliation, *, file: str) -> None:
    of_entries = [
        *(_("Kind of difference"), _("Document or item"), _("OOM EIC"), _("Period from"), _("Period to")),
        *(_("In the list"), _("In the portal"), _("Difference"), _("Row"), _("Messages"), _("Note")),
    ]
    with Book(stream) as book:
        of_totals = [_("Reconciliation"), pgettext("how many", "Count"), result.amounts_text]
        add_table(book, title=_("Reconciliation"), headers=of_totals, rows=_totals(result, file))
        add_table(book, title=_("Differences"), headers=of_entries, rows=_entries(result))


def _totals(result: Reconciliation, file: str) -> _Rows:
    yield _("The list's total"), None, result.listed
    yield _("The portal holds"), None, result.held
    yield _("Remainder"), None, result.remainder
    for entries in result.groups:
        yield str(entries.group.label), len(entries), entries.difference
    yield ()
    for text in (file, result.operator_name, result.scope_text, result.method_text):
        if text:
            yield (text,)
    yield _("Compared"), result.compared_at


def _entries(result: Reconciliation) -> _Rows:
    for entries in result.groups:
        label = str(entries.group.label)
        for each in entries:
            days = (each.period.start_date, each.period.last_date) if each.period else (None, None)
            amounts = (each.listed, each.held, each.difference)
            messages = ", ".join(f"{code} {number}" for _pk, code, number in each.messages)
            yield label, each.name, each.point, *days, *amounts, each.position, messages, each.note_text
