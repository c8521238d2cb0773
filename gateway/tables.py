"""The list of receipts, and its search."""

from datetime import datetime

import django_filters as filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from gateway.models import Receipt
from messages_app.models import Channel
from pages import formats
from pages.filters import Search, TimeFilter
from pages.tables import Table, badge, styled
from tsvd import eic

_TONES = {
    Receipt.State.WAITING: "secondary",
    Receipt.State.ACCEPTED: "success",
    Receipt.State.ALREADY_SENT: "secondary",
    Receipt.State.REFUSED: "danger",
}


def state_badge(receipt: Receipt) -> str:
    return badge(receipt.get_state_display(), _TONES[Receipt.State(receipt.state)])


class ReceiptSearch(Search):
    title = filters.CharFilter(label=_("File or subject"), method="by_title")
    channel = filters.ChoiceFilter(
        label=_("Channel"),
        choices=[(each.value, each.label) for each in (Channel.SOAP, Channel.MAIL)],
        empty_label=_("All"),
    )
    state = filters.ChoiceFilter(label=_("State"), choices=Receipt.State.choices, empty_label=_("All"))
    answer = filters.ChoiceFilter(label="APERAK", choices=Receipt.Answer.choices[1:], empty_label=_("All"))
    first_day = TimeFilter("received_at", "gte", label=_("From the day"))
    sender = filters.CharFilter("participant__eic", "iexact", label=_("Sender's EIC"))

    def by_title(self, receipts: QuerySet[Receipt], name: str, text: str) -> QuerySet[Receipt]:
        """Filter by a part of the file name or subject.

        An index of titles would slow every upload. An accepted receipt's title names its message's OOM, so a
        text that starts with an OOM's EIC is narrowed down by that.
        """
        found, point = receipts.filter(title__icontains=text), text[: eic.LENGTH].upper()
        if point[2:3] != "Z" or eic.fault(point):
            return found
        ids = found.order_by().values_list("pk", flat=True)
        candidates = ids.filter(message__point_eic=point).union(
            ids.filter(state=Receipt.State.WAITING),
            ids.filter(state__in=[Receipt.State.REFUSED, Receipt.State.ALREADY_SENT]),
        )
        return found.filter(pk__in=candidates)


class ReceiptTable(Table):
    received_at = tables.Column(_("Time"), attrs=styled("text-nowrap"))
    sender = tables.Column(
        _("Sender"), accessor="participant__name", default="?", attrs=styled("text-nowrap")
    )
    channel = tables.Column(_("Channel"), attrs=styled("text-nowrap"))
    title = tables.Column(_("File or subject"), empty_values=(), linkify=True, attrs=styled("file"))
    state = tables.Column(_("State"))
    cause = tables.Column(_("Cause"), accessor="findings")
    answer = tables.Column("APERAK")

    class Meta(Table.Meta):
        orderable = False
        empty_text = _("Nothing here. What a system sends by SOAP or e-mail shows here with its result.")

    def render_received_at(self, value: datetime) -> str:
        return formats.moment(value)

    def render_title(self, value: str) -> str:
        return value or str(_("(no name)"))

    def render_state(self, record: Receipt) -> str:
        return state_badge(record)

    def render_cause(self, record: Receipt) -> str:
        errors = [finding for finding in record.findings if finding.is_error]
        if errors:
            return f"{errors[0].code} {formats.text(errors[0].text)}"
        return badge(_("Warning"), "warning") if record.findings else ""
