"""The pages that assign a consumer to one or many points, and withdraw or download an assignment."""

import re
import secrets
from datetime import date
from http import HTTPStatus
from typing import Any

from django.contrib import messages as notices
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

import tsvd
from consumers import bulk_assign, prefill, selectors, utilmd
from consumers.forms import AssignForm, PointSearch
from consumers.layouts import ASSIGNMENTS
from consumers.models import Assignment, MeteringPoint, Supply
from consumers.models.points import covering
from consumers.services import assignments
from consumers.services.plans import day_in_words
from core.batches import by_key
from pages import formats
from pages.downloads import attachment
from pages.tables import selected_ids
from participants.access import ActingRequest, requires
from participants.roles import Right
from spreadsheets import services as jobs
from spreadsheets.files.sheet import MAX_ROWS

_MOST_POINTS = MAX_ROWS - 1_000
_POINTS_NAMED = 5
# A web server refuses an address of a few thousand characters.
_MOST_IDS_IN_AN_ADDRESS = 50
_TICKS, _TICK_SETS_KEPT = "ticked_points", 3

assigns = requires(Right.ASSIGN_CONSUMERS)
get_or_post = require_http_methods(["GET", "HEAD", "POST"])


@assigns
@get_or_post
def assign(request: ActingRequest) -> HttpResponse:
    """Show the “Fill in the consumer” form, and start a preview when it is posted.

    The address names the points, so the page survives Back and a change of language.
    """
    if "choose" in request.POST:
        return _to_the_form(request)
    points = _chosen(request)
    count = points.count()
    if not 0 < count <= _MOST_POINTS:
        text = _("Choose from 1 to %(most)s metering points.") % {"most": formats.number(_MOST_POINTS)}
        notices.warning(request, text)
        return redirect("consumers:points")
    earliest = assignments.earliest_timely_date(timezone.now())
    only = points.get() if count == 1 else None
    refilled = only and prefill.for_new_date(request.POST, point=only, actor=request.actor)
    if refilled:
        form = AssignForm(initial=refilled)
    elif request.headers.get("HX-Request"):
        # Only the date was typed, and the other fields hold for it too.
        return HttpResponse(status=HTTPStatus.NO_CONTENT)
    else:
        posted = request.POST if request.method == "POST" else None
        form = AssignForm(posted, initial=_initial(request, only, earliest))
    if form.is_valid():
        supplied = Supply.visible_to(request.actor).filter(covering(form.cleaned_data["start_date"]))
        is_supplied = Q(pk__in=supplied.values("point"))
        if eics := _eics(points.filter(is_supplied)):
            left_out = _eics(points.exclude(is_supplied)) if len(eics) < count else []
            return _start_preview(request, eics, form.cleaned_data, left_out=left_out)
        form.add_error("start_date", _("You supply none of these metering points on that day."))
    context = {
        "form": form,
        "count": count,
        "named": points.order_by("eic").values_list("eic", flat=True)[:_POINTS_NAMED],
        "earliest": earliest,
        "is_refilled": bool(refilled),
        "prefilled_for": (request.POST if form.is_bound else form.initial).get(prefill.PREFILLED_FOR),
    }
    return render(request, "consumers/assign.html", context)


def _to_the_form(request: ActingRequest) -> HttpResponse:
    """Put the list's search and ticks into the form's address. Many ticks wait in the session instead."""
    names = PointSearch(request.POST, actor=request.actor).fields
    query: dict[str, Any] = {name: request.POST[name] for name in names if name in request.POST}
    ids = selected_ids(request)
    if len(ids) > _MOST_IDS_IN_AN_ADDRESS:
        query["ticks"] = secrets.token_hex(8)
        earlier = request.session.get(_TICKS, [])
        request.session[_TICKS] = [*earlier, [query["ticks"], ids]][-_TICK_SETS_KEPT:]
    elif "selected" in request.POST:
        query["selected"] = ids or ""
    return redirect(reverse("consumers:assign", query=query))


def _chosen(request: ActingRequest) -> QuerySet[Any]:
    points = MeteringPoint.visible_to(request.actor)
    if "ticks" in request.GET:
        return points.filter(pk__in=dict(request.session.get(_TICKS, [])).get(request.GET["ticks"], []))
    if "selected" in request.GET:
        ids = request.GET.getlist("selected")
        return points.filter(pk__in=[each for each in ids if re.fullmatch(r"[0-9]{1,18}", each)])
    search = PointSearch(request.GET, actor=request.actor)
    return selectors.points_on(request.actor, **search.criteria) if search.is_valid() else points.none()


def _eics(points: QuerySet[Any]) -> list[str]:
    return [eic for (eic,) in by_key(points, "eic")]


def _initial(request: ActingRequest, only: MeteringPoint | None, earliest: date) -> dict[str, object]:
    """Start on the date that the list was searched for, unless a change from it would be late."""
    day = max(prefill.day_of(request.GET.get("day")) or earliest, earliest)
    initial: dict[str, object] = {"start_date": day, "keeps_consumer": True}
    if only is None:
        return initial | {"category": bulk_assign.KEEP}
    values = prefill.values_on(day, point=only, actor=request.actor)
    return {**initial, **values, prefill.PREFILLED_FOR: day.isoformat()}


def _start_preview(
    request: ActingRequest, eics: list[str], data: dict[str, Any], *, left_out: list[str]
) -> HttpResponse:
    if left_out:
        text = _("Metering points left out, as you do not supply them on that day: %(count)s.")
        notices.warning(request, text % {"count": formats.number(len(left_out))})
    day = data["start_date"]
    name = _("Fill in the consumer: %(count)s OOM from %(day)s") % {
        "count": len(eics),
        "day": day_in_words(day),
    }
    upload = bulk_assign.as_upload(
        eics, name=name, category=data["category"], consumer=data["consumer"], day=day, left_out=left_out
    )
    job = jobs.start_import(actor=request.actor, kind=ASSIGNMENTS.name, uploads=[upload], now=timezone.now())
    jobs.dispatch(job.pk)
    return redirect(job)


@assigns
@get_or_post
def withdraw(request: ActingRequest, pk: int) -> HttpResponse:
    actor, now = request.actor, timezone.now()
    assignment = get_object_or_404(selectors.assignments(actor), pk=pk, supplier=actor.participant)
    try:
        if request.method != "POST":
            assignments.check_withdrawal(assignment, now=now)
            return render(request, "consumers/withdraw.html", {"assignment": assignment})
        assignments.withdraw(assignment, actor=actor, now=now)
        notices.success(request, _("The assignment is withdrawn."))
    except tsvd.InvalidInputError as error:
        notices.error(request, formats.text(error.findings[0].text))
    return redirect(assignment.point)


@requires(Right.READ_POINTS)
@require_safe
def download_751(request: ActingRequest, pk: int) -> HttpResponse:
    assignment = get_object_or_404(Assignment.visible_to(request.actor), pk=pk)
    message = utilmd.as_751(assignment)
    return attachment(tsvd.write(message), name=message.file_name, content_type="application/xml")
