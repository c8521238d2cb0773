"""Lists of complaints and of notices."""

from datetime import datetime
from typing import Any

import django_tables2 as tables
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from complaints import wording
from complaints.models import Complaint, Notice, Party
from pages import formats
from pages.tables import Table, badge, styled

_TWO_LINES = '{}<span class="aside">{}</span>'


class ComplaintTable(Table):
    number = tables.Column(_("Number"), order_by="pk", attrs=styled("text-nowrap"))
    subject = tables.Column(pgettext_lazy("complaint", "Subject"), accessor="kind")
    point_eic = tables.Column(_("OOM"))
    partner = tables.Column(_("Partner"), empty_values=(), orderable=False)
    claimed_amount = tables.Column(_("Claimed change"), attrs=styled("number"))
    state = tables.Column(_("State"))
    due_date = tables.Column(_("Decide by"), order_by=("due_date", "pk"), attrs=styled("text-nowrap"))
    assignee = tables.Column(_("Assignee"))

    class Meta(Table.Meta):
        empty_text = _("No complaints here. Choose another queue, or change the search.")
        row_attrs = {"class": lambda record: "unread" if record.turn == record.party else ""}

    def render_number(self, record: Complaint) -> str:
        link = format_html('<a href="{}">{}</a>', record.get_absolute_url(), record.number)
        return format_html(_TWO_LINES, link, formats.day(timezone.localdate(record.filed_at)))

    def render_subject(self, record: Complaint) -> str:
        return format_html(_TWO_LINES, record.get_kind_display(), wording.subject(record))

    def render_point_eic(self, record: Complaint) -> str:
        period = formats.short_period(record.period) if record.period else ""
        return format_html(_TWO_LINES, format_html('<span class="code">{}</span>', record.point_eic), period)

    def render_partner(self, record: Any) -> str:
        return wording.name_of(
            record, record.handler if record.party == Party.COMPLAINANT else Party.COMPLAINANT
        )

    def render_claimed_amount(self, record: Any) -> str:
        return f"{formats.money(record.claimed_amount)} {formats.currency(record.message.currency)}"

    def render_state(self, record: Any) -> str:
        turn = _("Waiting for us") if record.turn == record.party else ""
        return format_html(_TWO_LINES, wording.state_badge(record), turn)

    def render_due_date(self, record: Complaint) -> str:
        left = wording.deadline_badge(record, today=timezone.localdate())
        return format_html(_TWO_LINES, formats.day(record.due_date), left)


class NoticeTable(Table):
    happened_at = tables.Column(_("Time"), accessor="event__happened_at", attrs=styled("text-nowrap"))
    complaint = tables.Column(_("Complaint"), accessor="event__complaint", linkify=True)
    kind = tables.Column(_("Kind of complaint"), accessor="event__complaint__kind")
    event = tables.Column(_("What happened"))

    class Meta(Table.Meta):
        orderable = False
        empty_text = _("No notices. You are told here when something happens in your complaints.")
        row_attrs = {"class": lambda record: "" if record.read_at else "unread"}

    def render_happened_at(self, value: datetime) -> str:
        return formats.moment(value)

    def render_event(self, record: Notice) -> str:
        return format_html("{} {}", record.event, "" if record.read_at else badge(_("Unread"), "primary"))
