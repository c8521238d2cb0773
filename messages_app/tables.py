"""Lists of messages and drafts."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext

import tsvd
from messages_app import pending_findings
from messages_app.filters import RECEIVED_STATES
from messages_app.models import Delivery, Message
from pages import formats
from pages.tables import SelectionColumn, Table, badge, styled
from participants.access import ActingRequest

_TONES = {
    Delivery.State.HELD: "warning",
    Delivery.State.QUEUED: "secondary",
    Delivery.State.DELIVERED: "success",
    Delivery.State.FORWARDED: "success",
    Delivery.State.OPENED: "success",
}


class _MessageTable(Table):
    selected = SelectionColumn()
    access_ref = tables.Column(_("Document"), linkify=True, attrs=styled("text-nowrap"))
    transaction = tables.Column(_("Type"))
    point_eic = tables.Column(
        _("OOM"), linkify=("messages:point", [tables.A("point_eic")]), attrs=styled("code")
    )
    period = tables.Column(_("Period"), order_by=("start_date", "pk"), attrs=styled("text-nowrap"))
    value = tables.Column(
        _("Net amount / consumption"), empty_values=(), orderable=False, attrs=styled("number")
    )
    accepted_at = tables.Column(_("Accepted by OKTE"), order_by="pk")
    state = tables.Column(_("State"), accessor="delivery", orderable=False)

    _has_open_finding: Mapping[int, bool] = {}

    class Meta(Table.Meta):
        sequence = ("selected", "access_ref", "transaction", "point_eic", "partner", "...")

    def before_render(self, request: ActingRequest) -> None:
        shown = [row.record.pk for row in self.paginated_rows]
        self._has_open_finding = pending_findings.among(shown, actor=request.actor)

    def render_transaction(self, record: Message) -> str:
        return format_html('<abbr title="{}">{}</abbr>', formats.text(record.kind.name), record.transaction)

    def render_period(self, value: tsvd.Period) -> str:
        return formats.short_period(value)

    def render_value(self, record: Message) -> str:
        if record.net_amount is not None:
            return f"{formats.money(record.net_amount)} {formats.currency(record.currency)}"
        return "" if record.energy_kwh is None else f"{formats.number(record.energy_kwh)} kWh"

    def render_accepted_at(self, record: Message) -> str:
        return formats.moment(record.accepted_at)

    def render_state(self, record: Message) -> str:
        warnings = badge(_("Warning"), "warning") if record.warning_count else ""
        void = "" if record.is_in_force else badge(_("Void"), "danger")
        delivery = self.delivery_badge(Delivery.State(record.delivery.state))
        return format_html("{} {} {} {}", delivery, void, warnings, self._finding_badge(record))

    def _finding_badge(self, record: Message) -> str:
        if record.pk not in self._has_open_finding:
            return ""
        if self._has_open_finding[record.pk]:
            return badge(_("Finding"), "danger")
        return badge(pgettext("finding", "In complaint"), "warning")

    def delivery_badge(self, state: Delivery.State) -> str:
        return badge(state.label, _TONES[state])


class SentTable(_MessageTable):
    partner = tables.Column(_("Recipient"), accessor="recipient_eic", order_by=("recipient_name", "pk"))

    class Meta(_MessageTable.Meta):
        empty_text = _("No messages. Change the search, or enter or upload your first message.")

    def render_partner(self, record: Any) -> str:
        return str(record.recipient_name or record.recipient_eic)


class ReceivedTable(_MessageTable):
    partner = tables.Column(_("Sender"), accessor="sender__name", order_by=("sender__name", "pk"))

    class Meta(_MessageTable.Meta):
        empty_text = _("No messages. Change the search; new messages appear here by themselves.")
        row_attrs = {
            "class": lambda record: "unread" if record.delivery.state == Delivery.State.DELIVERED else ""
        }

    def render_state(self, record: Message) -> str:
        mark = badge(str(record.mark), "success") if hasattr(record, "mark") else ""
        return format_html("{} {}", super().render_state(record), mark)

    def delivery_badge(self, state: Delivery.State) -> str:
        return badge(RECEIVED_STATES[state], "primary" if state is Delivery.State.DELIVERED else "secondary")


class DraftTable(Table):
    document = tables.Column(_("Document"), accessor="typed__head__document", empty_values=(), linkify=True)
    transaction = tables.Column(_("Type"), accessor="typed__head__transaction")
    point = tables.Column(_("OOM"), accessor="typed__head__point", attrs=styled("code"))
    first_date = tables.Column(_("Period from"), accessor="typed__head__first_date")
    last_date = tables.Column(_("Period to"), accessor="typed__head__last_date")
    saved_by = tables.Column(_("User"))
    saved_at = tables.Column(_("Saved"))

    class Meta(Table.Meta):
        orderable = False
        empty_text = _("No drafts. A form that you save or preview without sending it waits here.")

    def render_document(self, value: str | None) -> str:
        return value or str(_("(no number yet)"))

    def render_saved_at(self, value: datetime) -> str:
        return formats.moment(value)
