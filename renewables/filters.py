"""The search above the lists of statements and plants."""

import re

import django_filters as filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

import tsvd
from core.search import searchable
from pages import formats
from pages.filters import DayFilter, Search
from participants.selectors import eics_matching
from renewables.models import Plant, Statement
from renewables.models.statements import DAILY_TYPES
from tsvd.grammar.renewables import RULES

Statements = QuerySet[Statement]

_MONTHLY = "monthly"
_NUMBER = re.compile(r"(?:OZE)?([0-9]{1,11})", re.IGNORECASE)


class _IdFilter(filters.Filter):
    field_class = forms.IntegerField


def _types() -> list[tuple[str, str]]:
    named = ((code, f"{code} {formats.text(tsvd.TRANSACTIONS[code].name)}") for code in RULES)
    return [(_MONTHLY, str(_("All but the daily ones"))), *named]


class StatementFilter(Search):
    type = filters.ChoiceFilter(label=_("Type"), choices=_types, method="by_type", empty_label=_("All"))
    document = filters.CharFilter(label=_("Statement or contract number"), method="by_document")
    partner = filters.CharFilter(label=_("Partner (name or EIC)"), method="by_partner")
    plant = filters.CharFilter(label=_("Plant (name or EIC)"), method="by_plant")
    first_day = DayFilter("end_date", "gt", label=_("Period from"))
    last_day = DayFilter("start_date", "lte", label=_("Period to"))
    summary = _IdFilter(widget=forms.HiddenInput, min_value=1, max_value=2**63 - 1)
    upload = _IdFilter("evaluation__job", widget=forms.HiddenInput, min_value=1, max_value=2**63 - 1)

    def by_type(self, statements: Statements, name: str, code: str) -> Statements:
        return (
            statements.exclude(transaction__in=DAILY_TYPES)
            if code == _MONTHLY
            else statements.filter(transaction=code)
        )

    def by_document(self, statements: Statements, name: str, text: str) -> Statements:
        number = _NUMBER.fullmatch(text)
        return statements.filter(Q(contract__number__icontains=text) | Q(pk=int(number[1]) if number else 0))

    def by_partner(self, statements: Statements, name: str, text: str) -> Statements:
        eics = eics_matching(text)
        return statements.filter(Q(contract__producer__eic__in=eics) | Q(contract__buyer__eic__in=eics))

    def by_plant(self, statements: Statements, name: str, text: str) -> Statements:
        plants = _matching(Plant.visible_to(self.request.actor), text)
        about = Statement.plants.through.objects.filter(plant__in=plants)
        return statements.filter(pk__in=about.values("statement"))


class PlantFilter(Search):
    text = filters.CharFilter(label=_("Plant (name or EIC)"), method="by_text")

    def by_text(self, plants: QuerySet[Plant], name: str, text: str) -> QuerySet[Plant]:
        return _matching(plants, text)


def _matching(plants: QuerySet[Plant], text: str) -> QuerySet[Plant]:
    return plants.filter(Q(eic__contains=text.upper()) | Q(search_name__contains=searchable(text)))
