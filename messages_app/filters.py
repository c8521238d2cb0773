"""The search above the lists of sent and received messages."""

from typing import Any

import django_filters as filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

import tsvd
from core.queries import distinct_values
from messages_app import pending_findings, selectors
from messages_app.models import Delivery, InvoiceMark, Message, Validity
from messages_app.services import marking
from pages import formats
from pages.filters import DayFilter, Search, TimeFilter
from participants.roles import Right
from participants.selectors import eics_matching
from tsvd import eic

Messages = QuerySet[Message]

# To its recipient, a delivered message is simply one that nobody has opened yet.
RECEIVED_STATES = {
    Delivery.State.DELIVERED: pgettext_lazy("message", "New"),
    Delivery.State.FORWARDED: Delivery.State.FORWARDED.label,
    Delivery.State.OPENED: Delivery.State.OPENED.label,
}


class _IdFilter(filters.Filter):
    field_class = forms.IntegerField


def _types() -> list[tuple[str, str]]:
    return [(code, f"{code} {formats.text(tsvd.TRANSACTIONS[code].name)}") for code in tsvd.relayed_codes()]


class _SearchForm(forms.Form):
    def clean(self) -> None:
        first, last = self.cleaned_data.get("arrived_from"), self.cleaned_data.get("arrived_to")
        if first and last and last < first:
            self.add_error("arrived_to", _("The last day must not be before the first."))


class _MessageFilter(Search):
    type = filters.ChoiceFilter("transaction", label=_("Type"), choices=_types, empty_label=_("All"))
    point = filters.CharFilter(label=_("OOM"), method="by_point")
    partner = filters.CharFilter(label=_("Partner (name or EIC)"), method="by_partner")
    document = filters.CharFilter(label=_("Document number"), method="by_document")
    first_day = DayFilter("end_date", "gt", label=_("Period from"))
    last_day = DayFilter("start_date", "lte", label=_("Period to"))
    arrived_from = TimeFilter("accepted_at", "gte", label=_("Accepted from"))
    arrived_to = TimeFilter("accepted_at", "lte", label=_("Accepted to"))
    standing = filters.ChoiceFilter(
        label=_("Validity"), choices=Validity.choices, empty_label=_("All"), method="by_validity"
    )
    findings = filters.ChoiceFilter(
        label=_("Invoice check"),
        choices=[
            ("open", _("With an open finding")),
            ("complaint", _("With a finding in complaint")),
            ("none", _("Nothing to resolve")),
        ],
        empty_label=_("All"),
        method="by_findings",
    )
    warnings = filters.BooleanFilter(
        label=_("With warnings"), method="by_warnings", widget=forms.CheckboxInput
    )

    class Meta:
        form = _SearchForm

    def by_findings(self, messages: Messages, name: str, choice: str) -> Messages:
        if choice == "none":
            return messages.exclude(pending_findings.condition(self.request.actor))
        return messages.filter(pending_findings.condition(self.request.actor, is_open=choice == "open"))

    def by_validity(self, messages: Messages, name: str, validity: str) -> Messages:
        return messages.filter(Validity(validity).condition)

    def by_warnings(self, messages: Messages, name: str, ticked: bool) -> Messages:
        return messages.filter(warning_count__gt=0) if ticked else messages

    def by_point(self, messages: Messages, name: str, text: str) -> Messages:
        whole = len(text) == eic.LENGTH
        return messages.filter(Q(point_eic=text.upper()) if whole else Q(point_eic__contains=text.upper()))

    def by_document(self, messages: Messages, name: str, text: str) -> Messages:
        return messages.filter(Q(access_ref__icontains=text) | Message.id_ending_with(text))


class SentFilter(_MessageFilter):
    state = filters.ChoiceFilter(
        "delivery__state", label=_("State"), choices=Delivery.State.choices, empty_label=_("All")
    )
    upload = _IdFilter("job", widget=forms.HiddenInput, min_value=1, max_value=2**63 - 1)

    def by_partner(self, messages: Messages, name: str, text: str) -> Messages:
        # Not every recipient is registered.
        used = [each for each in distinct_values(Message, "recipient_eic") if text.upper() in each]
        return messages.filter(recipient_eic__in={*eics_matching(text), *used})


class ReceivedFilter(_MessageFilter):
    state = filters.ChoiceFilter(
        label=_("State"), choices=list(RECEIVED_STATES.items()), empty_label=_("All"), method="by_state"
    )

    mark = filters.ChoiceFilter(
        label=_("Our mark"),
        choices=[("none", _("No mark")), *InvoiceMark.State.choices],
        empty_label=_("All"),
        method="by_mark",
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.request is None or not self.request.actor.can(Right.CHECK_INVOICES):
            del self.filters["mark"]

    def by_mark(self, messages: Messages, name: str, state: str) -> Messages:
        if state == "none":
            return marking.to_mark(messages, InvoiceMark.State.APPROVED)
        return messages.filter(mark__state=state)

    def by_state(self, messages: Messages, name: str, state: str) -> Messages:
        if self.request is None:
            return messages.filter(delivery__state=state)
        return selectors.received_in(messages, state, actor=self.request.actor)

    def by_partner(self, messages: Messages, name: str, text: str) -> Messages:
        return messages.filter(sender__eic__in=eics_matching(text))
