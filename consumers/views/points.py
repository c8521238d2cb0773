"""The list of metering points, a point's page, and the category check."""

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_safe

from consumers import selectors
from consumers.forms import CategoryCheckForm, PointSearch
from consumers.models import CATEGORY_NAMES, FormerAssignment, MeteringPoint
from consumers.selectors.names import consumer_name
from consumers.tables import PointTable
from consumers.timeline import timeline
from participants import audit
from participants.access import ActingRequest, requires
from participants.roles import Right
from spreadsheets.exports.responses import export_response
from spreadsheets.writer import FORMATS

_SUGGESTIONS = 15

reads = requires(Right.READ_POINTS)


@reads
@require_safe
def suggest(request: ActingRequest) -> HttpResponse:
    points = selectors.points_matching(request.actor, text=request.GET.get("point", ""))
    return render(
        request, "pages/options.html", {"options": points.values_list("eic", "name")[:_SUGGESTIONS]}
    )


@reads
@require_safe
def search(request: ActingRequest) -> HttpResponse:
    actor, form = request.actor, PointSearch(request.GET, actor=request.actor)
    points = (
        selectors.points_on(actor, **form.criteria).select_related("operator").order_by("eic")
        if form.is_valid()
        else []
    )
    table = PointTable(points, exclude=[] if actor.can(Right.ASSIGN_CONSUMERS) else ["selected"])
    criteria = [(name, request.GET[name]) for name in form.fields if request.GET.get(name)]
    context = {"form": form, "table": table.for_page(request), "criteria": criteria}
    return render(request, "consumers/points.html", context)


@audit.reads
@reads
@require_safe
def detail(request: ActingRequest, eic: str) -> HttpResponse:
    actor, today = request.actor, timezone.localdate()
    point = get_object_or_404(MeteringPoint.visible_to(actor).select_related("operator"), eic=eic)
    stretches = timeline(actor, point)
    former = FormerAssignment.visible_to(actor).filter(point=point).annotate(consumer_name=consumer_name())
    context = {
        "point": point,
        "stretches": stretches,
        "current": next((stretch for stretch in stretches if stretch.covers(today)), None),
        "former": former.select_related("consumer", "supplier", "announced_by").order_by("-pk"),
        "today": today,
    }
    return render(request, "consumers/point.html", context)


@reads
@require_http_methods(["GET", "HEAD", "POST"])
def category_check(request: ActingRequest) -> HttpResponseBase:
    form = CategoryCheckForm(request.POST if request.method == "POST" else request.GET, actor=request.actor)
    suffix = request.POST.get("format", "")
    if request.method == "POST" and not (form.is_valid() and suffix in FORMATS):
        # The address holds the parameters, so they survive Back and a change of language.
        query = {name: request.POST.getlist(name) for name in form.fields}
        return redirect(reverse("consumers:category_check", query=query))
    if not form.is_valid():
        return render(request, "consumers/category_check.html", {"form": form})
    if suffix:
        criteria = form.criteria | {"day": form.criteria["day"].isoformat()}
        return export_response(
            request, "category-check", suffix=suffix, parameters=criteria, description=form.description
        )
    counts = selectors.category_counts(selectors.points_on(request.actor, **form.criteria))
    context = {
        "form": form,
        "counts": [(CATEGORY_NAMES[category], count) for category, count in counts.items()],
        "total": sum(counts.values()),
    }
    return render(request, "consumers/category_check.html", context)
