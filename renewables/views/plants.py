"""The list of plants, and a plant's page with its months."""

from decimal import Decimal

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

import tsvd
from pages import charts
from participants import audit
from participants.access import ActingRequest, requires
from participants.roles import Right
from renewables import selectors
from renewables.filters import PlantFilter
from renewables.models import Plant
from renewables.tables import PlantTable

_MONTHS_DRAWN = 24


@requires(Right.READ_STATEMENTS)
@require_safe
def index(request: ActingRequest) -> HttpResponse:
    found = PlantFilter(request.GET, queryset=Plant.visible_to(request.actor).order_by("name", "eic"))
    context = {"title": _("Plants"), "form": found.form, "table": PlantTable(found.qs).for_page(request)}
    return render(request, "pages/search.html", context)


@audit.reads
@requires(Right.READ_STATEMENTS)
@require_safe
def detail(request: ActingRequest, eic: str) -> HttpResponse:
    plant = get_object_or_404(Plant.visible_to(request.actor), eic=eic)
    months = selectors.months_of(request.actor, plant)
    drawn = [
        (f"{each.first_date.month}/{each.first_date:%y}", each.mwh or Decimal(0), each.is_preliminary)
        for each in months[-_MONTHS_DRAWN:]
    ]
    context = {
        "plant": plant,
        "months": [(each, tsvd.Period.month_of(each.first_date)) for each in reversed(months)],
        "has_top_ups": any(each.top_up is not None for each in months),
        "chart": drawn and charts.columns(drawn),
    }
    return render(request, "renewables/plant.html", context)
