"""The list of a month's OOM with their states."""

from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from billing import months
from billing.models import PointMonth
from billing.previews.omissions import OMISSIONS
from billing.runs.plans import Action, Reason
from pages import formats
from pages.tables import Table, badge, styled
from participants.models import Participant
from tsvd import Period

State = PointMonth.State

_HAND_OVER = (
    '<button class="btn btn-sm btn-outline-primary mt-1" form="hand-over" name="one" value="{}">{}</button>'
)


class StateTable(Table):
    point = tables.Column(_("OOM"), linkify=True, order_by=("point__eic", "start_date"))
    supplier_eic = tables.Column(_("Supplier and period"), empty_values=(), orderable=False)
    state = tables.Column(_("State"), order_by=("state", "point__eic", "start_date"))
    energy_kwh = tables.Column("kWh", order_by=("energy_kwh", "pk"), attrs=styled("number"))
    billed_net = tables.Column(_("Billed, €"), order_by=("billed_net", "pk"), attrs=styled("number"))
    difference = tables.Column(_("To be sent, €"), order_by=("difference", "pk"), attrs=styled("number"))
    documents = tables.Column(_("Documents in force"), orderable=False, attrs=styled("text-nowrap"))

    class Meta(Table.Meta):
        order_by = "state"
        empty_text = _("No OOM match. Change the search or the month.")

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._names = dict(Participant.objects.filter(is_supplier=True).values_list("eic", "name"))

    def render_point(self, record: PointMonth) -> str:
        return format_html('<span class="code">{}</span>{}', record.point.eic, _aside(record.point.name))

    def render_supplier_eic(self, record: PointMonth) -> str:
        name = self._names.get(record.supplier_eic, record.supplier_eic)
        return format_html(
            '{}<span class="aside text-nowrap">{}</span>', name, formats.short_period(record.period)
        )

    def render_state(self, record: PointMonth) -> str:
        state = State(record.state)
        label = badge(state.label, state.tone)
        if state is State.TO_CORRECT and not record.reason:
            return format_html("{}{}", label, _aside(Action(record.action).label))
        if state is State.NOT_DUE:
            return format_html("{}{}", label, _aside(Reason(record.reason).label))
        if state not in (State.LEFT_OUT, State.TO_CORRECT):
            return label
        detail = _aside(formats.text(record.detail)) if record.detail else ""
        return format_html("{} {}{}{}", label, OMISSIONS[record.omission].title, detail, _remedy(record))

    def render_energy_kwh(self, value: Decimal) -> str:
        return formats.number(value)

    def render_billed_net(self, value: Decimal) -> str:
        return formats.money(value)

    def render_difference(self, record: PointMonth, value: Decimal) -> str:
        return ("+" if record.state == State.TO_CORRECT and value > 0 else "") + formats.money(value)

    def render_documents(self, value: list[tuple[int, str, str]]) -> str:
        links = ((reverse("messages:detail", args=[pk]), code, number) for pk, code, number in value)
        return format_html_join("", '<a class="d-block" href="{}">{} {}</a>', links)


def _remedy(row: PointMonth) -> str:
    """Return the button or the link by which a clerk mends a row that is left out."""
    if Reason(row.reason).can_be_handed_over:
        return format_html(_HAND_OVER, row.key, _("Hand to the run"))
    link = OMISSIONS[row.omission].remedy(row.point.eic, months.key(Period.month_of(row.month)))
    return format_html('<a href="{}">{}</a>', link.url, link.label)


def _aside(text: StrOrPromise) -> str:
    return format_html('<span class="aside">{}</span>', text)
