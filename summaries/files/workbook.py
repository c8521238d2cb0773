"""Writes a summary invoice as a workbook: its documents, its items and its totals."""

from collections.abc import Iterator
from typing import IO

from django.utils.translation import gettext as _

from pages import formats
from spreadsheets.files.output import Book
from spreadsheets.writer import add_table
from summaries.invoice import SummaryInvoice
from summaries.models import HeldDocument

_Rows = Iterator[tuple[object, ...]]


def write(stream: IO[bytes], invoice: SummaryInvoice) -> None:
    of_documents = [
        *(_("Document number"), _("Message type"), _("OOM EIC"), _("Period from"), _("Period to")),
        *(_("Amount without VAT"), _("Note"), _("Message ID"), _("Summary invoice")),
    ]
    of_items = [
        *(_("Item code"), _("Additional code"), _("Item"), _("Quantity"), _("Unit")),
        *(_("Unit price"), _("VAT rate"), _("Amount without VAT")),
    ]
    with Book(stream) as book:
        add_table(book, title=_("Documents held"), headers=of_documents, rows=_documents(invoice))
        add_table(book, title=_("Items"), headers=of_items, rows=_items(invoice))
        add_table(
            book,
            title=_("Summary invoice"),
            headers=[_("Field"), _("VAT rate"), _("Value")],
            rows=_totals(invoice),
        )


def _documents(invoice: SummaryInvoice) -> _Rows:
    remarks = {value: str(label) for value, label in HeldDocument.Remark.choices}
    for each in invoice.documents:
        days = (each.period.start_date, each.period.last_date)
        about = (remarks.get(each.remark), each.message_id, invoice.number)
        yield (each.number, each.transaction, each.point, *days, each.amount, *about)


def _items(invoice: SummaryInvoice) -> _Rows:
    for line in invoice.lines:
        name = line.name and formats.text(line.name)
        yield line.item, line.sub_item, name, line.quantity, line.unit, line.price, line.vat_rate, line.amount


def _totals(invoice: SummaryInvoice) -> _Rows:
    yield _("Invoice number"), None, invoice.number
    yield _("Variable symbol"), None, invoice.variable_symbol
    yield _("Date of issue"), None, invoice.issue_date
    yield _("Date of supply"), None, invoice.supply_date
    yield _("Due date"), None, invoice.due_date
    yield _("Total without VAT"), None, invoice.net
    for vat in invoice.vat:
        yield _("Tax base"), vat.rate, vat.base
        yield _("VAT"), vat.rate, vat.tax
    yield _("Total with VAT"), None, invoice.gross
    yield _("Advances paid"), None, invoice.advances
    yield _("Total payable"), None, invoice.payable
