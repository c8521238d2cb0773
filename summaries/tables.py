"""The list of summaries, and that of a summary's documents."""

from datetime import date
from decimal import Decimal

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from messages_app.models import Message
from pages import formats
from pages.tables import Table, styled
from summaries.models import HeldDocument


def _euros(value: Decimal) -> str:
    return f"{formats.money(value)} €"


class SummaryTable(Table):
    number = tables.Column(_("Invoice number"), linkify=True)
    operator = tables.Column(_("Operator"), accessor="operator__name")
    supplier = tables.Column(_("Supplier"), accessor="supplier__name")
    issue_date = tables.Column(_("Date of issue"))
    due_date = tables.Column(_("Due date"))
    document_count = tables.Column(_("Documents held"), attrs=styled("number"))
    net_amount = tables.Column(_("Amount without VAT"), attrs=styled("number"))
    payable = tables.Column(_("Payable"), attrs=styled("number"))

    class Meta(Table.Meta):
        empty_text = _("No summary invoices. An operator issues them from the page of its billing month.")

    def render_issue_date(self, value: date) -> str:
        return formats.day(value)

    def render_document_count(self, value: int) -> str:
        return formats.number(value)

    def render_net_amount(self, value: Decimal) -> str:
        return _euros(value)

    render_due_date = render_issue_date
    render_payable = render_net_amount


class DocumentTable(Table):
    anchor = "#documents"

    number = tables.Column(_("Document number"), accessor="message", order_by=("message__access_ref", "pk"))
    kind = tables.Column(_("Type"), accessor="message", order_by=("message__transaction", "pk"))
    point = tables.Column(
        _("OOM"), accessor="message__point_eic", order_by=("message__point_eic", "pk"), attrs=styled("code")
    )
    period = tables.Column(
        _("Period"), accessor="message", order_by=("message__start_date", "pk"), attrs=styled("text-nowrap")
    )
    amount = tables.Column(_("Adds, without VAT"), order_by=("amount", "pk"), attrs=styled("number"))

    class Meta(Table.Meta):
        empty_text = _("No document of this summary matches the search.")

    def render_number(self, value: Message) -> str:
        return format_html('<a href="{}">{}</a>', value.get_absolute_url(), value.access_ref)

    def render_kind(self, value: Message) -> str:
        return f"{value.transaction} {formats.text(value.kind.name)}"

    def render_period(self, value: Message) -> str:
        return formats.short_period(value.period)

    def render_amount(self, value: Decimal, record: HeldDocument) -> str:
        return format_html('{}<span class="aside">{}</span>', _euros(value), record.get_remark_display())
