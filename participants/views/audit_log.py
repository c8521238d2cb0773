"""The audit log: a participant's own for its administrators, and all of it for OKTE."""

from datetime import datetime

import django_filters as filters
import django_tables2 as tables
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from pages import formats
from pages.filters import Search, TimeFilter
from pages.tables import Table, styled
from participants import selectors
from participants.access import ActingRequest, requires
from participants.models import AuditEntry
from participants.roles import Right


class _AuditSearch(Search):
    action = filters.ChoiceFilter(label=_("Action"), choices=AuditEntry.Action.choices, empty_label=_("All"))
    user = filters.CharFilter("username", "iexact", label=_("User"))
    subject = filters.CharFilter("subject", "icontains", label=_("Subject or message ID"))
    first_day = TimeFilter("recorded_at", "gte", label=_("From the day"))
    last_day = TimeFilter("recorded_at", "lte", label=_("To the day"))


class _AuditTable(Table):
    recorded_at = tables.Column(_("Time"), attrs=styled("text-nowrap"))
    username = tables.Column(_("User"), attrs=styled("text-nowrap"))
    participant = tables.Column(
        _("Market participant"), accessor="participant__name", attrs=styled("text-nowrap")
    )
    action = tables.Column(_("Action"), attrs=styled("text-nowrap"))
    subject = tables.TemplateColumn('<div class="clipped">{{ value }}</div>', verbose_name=_("Subject"))
    address = tables.Column(_("IP address"), attrs=styled("code"))

    class Meta(Table.Meta):
        orderable = False
        empty_text = _("No entries. Change the search.")

    def render_recorded_at(self, value: datetime) -> str:
        return formats.moment(value)


@requires(Right.READ_AUDIT_LOG)
@require_safe
def audit_log(request: ActingRequest) -> HttpResponse:
    found = _AuditSearch(request.GET, queryset=selectors.audit_entries(request.actor))
    hidden = [] if request.actor.can(Right.OVERSEE_GATEWAY) else ["participant"]
    entries = found.qs
    if request.GET.get("first_day") or request.GET.get("last_day"):
        # In the order of ids, the database would pass every later entry on its way to those days.
        entries = entries.order_by("-recorded_at", "-pk")
    table = _AuditTable(entries, exclude=hidden).for_page(request)
    return render(request, "pages/search.html", {"title": _("Audit log"), "form": found.form, "table": table})
