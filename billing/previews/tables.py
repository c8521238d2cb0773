"""The lists of a preview's invoices and of what it leaves out, with their searches."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import django_tables2
from django import forms
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _

from billing.models import PreviewEntry
from billing.previews.omissions import OMISSIONS
from billing.runs.plans import Action
from pages import formats
from pages.tables import Table, badge, styled
from spreadsheets.cells import folded
from spreadsheets.models import Job

_TONES = {Action.CORRECT: "warning", Action.REISSUE: "warning", Action.CANCEL: "danger"}


def signed(number: Decimal | int, text: str) -> str:
    return f"+{text}" if number > 0 else text


class _EntryTable(Table):
    """Every order ends with the position, so that no row falls between two pages."""

    eic = django_tables2.Column(_("OOM"), order_by=("eic", "position"))

    def __init__(self, entries: Any, *, job: Job, **options: Any) -> None:
        super().__init__(entries, **options)
        self.job, self.preview = job, job.summary["preview"]

    def link_of(self, record: PreviewEntry) -> str:
        return reverse("consumers:point", args=[record.eic])

    def render_eic(self, record: PreviewEntry) -> str:
        cell = '<a class="code" href="{}">{}</a><span class="aside">{}</span>'
        return format_html(cell, self.link_of(record), record.eic, record.name)

    def render_start_date(self, record: PreviewEntry) -> str:
        return formats.short_period(record.period)


class InvoiceTable(_EntryTable):
    supplier = django_tables2.Column(_("Supplier"), order_by=("supplier", "position"))
    start_date = django_tables2.Column(
        _("Period"), order_by=("start_date", "position"), attrs=styled("text-nowrap")
    )
    action = django_tables2.Column(_("Document"), order_by=("action", "position"))
    kwh = django_tables2.Column(
        _("Read, kWh"), accessor="details__kwh", orderable=False, attrs=styled("number")
    )
    difference = django_tables2.Column(
        _("Amount without VAT"), order_by=("difference", "position"), attrs=styled("number")
    )
    earlier = django_tables2.Column(
        _("Against the previous, per day"),
        accessor="details__earlier",
        orderable=False,
        attrs=styled("number"),
    )

    class Meta(Table.Meta):
        empty_text = _("No invoice matches. Change or clear the search.")

    def link_of(self, record: PreviewEntry) -> str:
        return reverse("billing:run_invoice", args=[self.job.pk, record.position])

    def render_supplier(self, value: str) -> str:
        return next((str(each["name"]) for each in self.preview["suppliers"] if each["eic"] == value), value)

    def render_action(self, record: PreviewEntry) -> str:
        action = Action(record.action)
        documents = format_html_join(
            "",
            '<div class="text-nowrap"><a href="{}">{} {}</a></div>',
            ((self.link_of(record), each["code"], each["number"]) for each in record.details["messages"]),
        )
        return format_html("{}{}", documents, badge(action.label, _TONES[action]) if action in _TONES else "")

    def render_kwh(self, value: str) -> str:
        return formats.number(Decimal(value))

    def render_difference(self, record: PreviewEntry, value: Decimal) -> str:
        if record.action == Action.INVOICE or record.net is None:
            return formats.money(value)
        before, after = formats.money(record.net - value), formats.money(record.net)
        cell = '{}<span class="aside">{} → {}</span>'
        return format_html(cell, signed(value, formats.money(value)), before, after)

    def render_earlier(self, record: PreviewEntry, value: Mapping[str, Any]) -> str:
        percent = value["percent"]
        change = "" if percent is None else signed(percent, f"{formats.number(percent)} %")
        if record.deviation is None:
            return change
        return format_html("{} {}", badge(_("Unusual"), "warning"), change)


class LeftOutTable(_EntryTable):
    start_date = django_tables2.Column(
        _("Period"), order_by=("start_date", "position"), attrs=styled("text-nowrap")
    )
    omission = django_tables2.Column(_("Reason"), order_by=("omission", "position"))
    remedy = django_tables2.Column(_("What to do"), accessor="omission", orderable=False)

    class Meta(Table.Meta):
        empty_text = _("Nothing that is left out matches. Change or clear the search.")

    def render_omission(self, record: PreviewEntry, value: str) -> str:
        cell = '{}<span class="aside">{}</span>'
        return format_html(cell, OMISSIONS[value].title, formats.text(record.detail))

    def render_remedy(self, record: PreviewEntry, value: str) -> str:
        label, url = OMISSIONS[value].remedy(record.eic, self.preview["month"])
        return format_html('<a class="text-nowrap" href="{}">{}</a>', url, label)


class _EntrySearch(forms.Form):
    """A search whose fields, but for ``text`` and ``outliers``, are named after the columns they match."""

    text = forms.CharField(label=_("OOM, name or document"), required=False, max_length=200)

    def matching(self, entries: QuerySet[PreviewEntry]) -> QuerySet[PreviewEntry]:
        if not self.is_valid():
            return entries.none()
        asked = {name: value for name, value in self.cleaned_data.items() if value}
        for word in asked.pop("text", "").split():
            entries = entries.filter(search_text__contains=folded(word))
        if asked.pop("outliers", False):
            entries = entries.filter(deviation__isnull=False)
        return entries.filter(**asked)


class InvoiceSearch(_EntrySearch):
    def __init__(self, data: Any, *, preview: Mapping[str, Any]) -> None:
        super().__init__(data)
        suppliers = [(each["eic"], each["name"]) for each in preview["suppliers"] if each["invoices"]]
        actions = [(each.value, each.label) for each in (Action.INVOICE, *_TONES)]
        self.fields["supplier"] = _choice(_("Supplier"), suppliers)
        self.fields["action"] = _choice(_("What is sent"), actions)
        self.fields["outliers"] = forms.BooleanField(label=_("Only unusual ones"), required=False)


class LeftOutSearch(_EntrySearch):
    def __init__(self, data: Any, *, preview: Mapping[str, Any]) -> None:
        super().__init__(data)
        self.fields["omission"] = _choice(
            _("Reason"), [(key, OMISSIONS[key].title) for key in preview["omissions"]]
        )


def _choice(label: Any, choices: list[tuple[str, Any]]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[("", _("All")), *choices], required=False)
