"""Lists of statements and plants."""

from decimal import Decimal

import django_tables2 as tables
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from pages import formats
from pages.tables import Table, styled
from renewables.models import Statement
from tsvd.grammar.renewables import FEE, MONTHLY, NEGATIVE_FEE, YEARLY

_TWO_LINES = '{}<span class="aside">{}</span>'


class StatementTable(Table):
    serial = tables.Column(_("Statement"), attrs=styled("text-nowrap"))
    transaction = tables.Column(_("Type"), order_by=("transaction", "pk"))
    contract = tables.Column(_("Payee and payer"), orderable=False)
    period = tables.Column(_("Period"), order_by=("start_date", "pk"), attrs=styled("text-nowrap"))
    mwh = tables.Column("MWh", attrs=styled("number"))
    net_amount = tables.Column(_("Amount without VAT"), attrs=styled("number"))
    payable = tables.Column(_("Payable"), attrs=styled("number"))

    class Meta(Table.Meta):
        empty_text = _("No statements. Change the search; new ones appear here when OKTE publishes them.")

    def render_serial(self, record: Statement) -> str:
        link = format_html('<a href="{}">{}</a>', record.get_absolute_url(), record.access_ref)
        return format_html(_TWO_LINES, link, formats.day(timezone.localdate(record.evaluation.published_at)))

    def render_transaction(self, record: Statement) -> str:
        about = MEANINGS[record.meaning] if record.kind.is_summary else record.contract.number
        return format_html(_TWO_LINES, f"{record.transaction} {formats.text(record.kind.name)}", about)

    def render_contract(self, record: Statement) -> str:
        payer = record.contract.payer
        return format_html(_TWO_LINES, record.contract.payee.name, payer.name if payer else "OKTE")

    def render_period(self, record: Statement) -> str:
        return formats.short_period(record.period)

    def render_mwh(self, value: Decimal) -> str:
        return formats.six_places(value)

    def render_net_amount(self, value: Decimal) -> str:
        return f"{formats.money(value)} €"

    def render_payable(self, value: Decimal, record: Statement) -> str:
        amount = self.render_net_amount(value)
        return format_html(_TWO_LINES, amount, _("preliminary")) if record.is_daily else amount


class PlantTable(Table):
    name = tables.Column(_("Plant"), linkify=True)
    eic = tables.Column("EIC", attrs=styled("code"))
    power_kw = tables.Column(_("Installed power (kW)"), attrs=styled("number"))

    class Meta(Table.Meta):
        empty_text = _("No plants. Change the search; OKTE keeps plants and their contracts.")

    def render_power_kw(self, value: int) -> str:
        return formats.number(value)


MEANINGS = {
    MONTHLY: _("Producers billed monthly"),
    YEARLY: _("Producers billed yearly"),
    FEE: _("Buyer's fee"),
    NEGATIVE_FEE: _("Negative buyer's fee"),
}
