"""The search above the queues of complaints."""

import re
from typing import Any

import django_filters as filters
from django import forms
from django.db.models import Q, QuerySet
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from complaints import selectors
from complaints.models import Kind, State
from complaints.models.complaints import DECIDED
from pages.filters import DayFilter, Search
from participants.access import ActingRequest
from participants.selectors import eics_matching
from spreadsheets.exports.exporters import ExportRequest

Complaints = QuerySet[Any]

_NUMBER = re.compile(r"(?:R[0-9]{4}-)?([0-9]{1,15})", re.IGNORECASE)
_NO_OUTCOME, _LATE = "open", "late"
_OUTCOMES = [
    *((state.value, state.label) for state in (*DECIDED, State.WITHDRAWN)),
    (_NO_OUTCOME, _("Not decided yet")),
    (_LATE, _("Decided late")),
]


class ComplaintFilter(Search):
    """Filters a list of complaints. It needs the request, for its actor."""

    show = filters.ChoiceFilter(choices=selectors.Queue.choices, method="by_queue", widget=forms.HiddenInput)
    text = filters.CharFilter(label=_("Number, document or OOM"), method="by_text")
    partner = filters.CharFilter(label=_("Partner (name or EIC)"), method="by_partner")
    kind = filters.ChoiceFilter(label=_("Kind of complaint"), choices=Kind.choices, empty_label=_("All"))
    state = filters.ChoiceFilter(label=_("State"), choices=State.choices, empty_label=_("All"))
    outcome = filters.ChoiceFilter(
        label=_("Outcome"), choices=_OUTCOMES, method="by_outcome", empty_label=_("All")
    )
    first_day = DayFilter("filed_at", "date__gte", label=_("Filed from"))
    last_day = DayFilter("filed_at", "date__lte", label=_("Filed to"))

    def by_queue(self, complaints: Complaints, name: str, queue: str) -> Complaints:
        return complaints.filter(
            selectors.in_queue(queue, actor=self.request.actor, today=timezone.localdate())
        )

    def by_text(self, complaints: Complaints, name: str, text: str) -> Complaints:
        matching = Q(point_eic__contains=text.upper()) | Q(message__access_ref__icontains=text)
        if number := _NUMBER.fullmatch(text):
            matching |= Q(pk=int(number[1])) | Q(variable_symbol=text)
        return complaints.filter(matching)

    def by_partner(self, complaints: Complaints, name: str, text: str) -> Complaints:
        eics = eics_matching(text)
        return complaints.filter(Q(complainant__eic__in=eics) | Q(operator__eic__in=eics))

    def by_outcome(self, complaints: Complaints, name: str, outcome: str) -> Complaints:
        if outcome == _LATE:
            return complaints.filter(selectors.DECIDED_LATE)
        return complaints.filter(outcome="" if outcome == _NO_OUTCOME else outcome)


def search_complaints(query: QueryDict, request: ActingRequest | ExportRequest) -> ComplaintFilter:
    """Search the actor's complaints. Unless the query names a queue, only the open ones."""
    criteria = query.copy()
    criteria["show"] = query.get("show") or selectors.Queue.OPEN.value
    return ComplaintFilter(criteria, queryset=selectors.complaints(request.actor), request=request)
