"""The operation that fills in the consumer of one point, of ticked ones or of all that a search finds."""

import re
from datetime import date
from typing import Any

from django.contrib import messages as notices
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

import tsvd
from consumers import operation, selectors, utilmd
from consumers.forms import AssignForm, PointSearch
from consumers.layouts import ASSIGNMENTS, NO_CATEGORY
from consumers.models import Assignment, MeteringPoint, Supply
from consumers.models.points import covering
from consumers.services import assignments
from consumers.services.plans import day_in_words
from pages import formats
from pages.downloads import attachment
from participants.access import ActingRequest, requires
from participants.batches import by_key
from participants.roles import Right
from spreadsheets import services as jobs
from spreadsheets.files.sheet import MAX_ROWS

_MOST_POINTS = MAX_ROWS - 1_000
_POINTS_NAMED = 5

assigns = requires(Right.ASSIGN_CONSUMERS)
get_or_post = require_http_methods(["GET", "HEAD", "POST"])


@assigns
@get_or_post
def assign(request: ActingRequest) -> HttpResponse:
    """The address names the points, so the page survives Back and a change of language."""
    points = _chosen(request)
    count = points.count()
    if not 0 < count <= _MOST_POINTS:
        text = _("Choose from 1 to %(most)s metering points.") % {"most": formats.number(_MOST_POINTS)}
        notices.warning(request, text)
        return redirect("consumers:points")
    earliest = assignments.earliest_timely_date(timezone.now())
    form = AssignForm(
        request.POST if request.method == "POST" else None,
        initial=_initial(request, points, count, earliest),
    )
    if form.is_valid():
        supplied = Supply.visible_to(request.actor).filter(covering(form.cleaned_data["start_date"]))
        eics = [eic for (eic,) in by_key(points.filter(pk__in=supplied.values("point")), "eic")]
        if eics:
            return _start_preview(request, eics, form.cleaned_data, left_out=count - len(eics))
        form.add_error("start_date", _("You supply none of these metering points on that day."))
    context = {
        "form": form,
        "count": count,
        "named": points.order_by("eic").values_list("eic", flat=True)[:_POINTS_NAMED],
        "earliest": earliest,
    }
    return render(request, "consumers/assign.html", context)


def _chosen(request: ActingRequest) -> QuerySet[Any]:
    points = MeteringPoint.visible_to(request.actor)
    if "selected" in request.GET:
        ids = request.GET.getlist("selected")
        return points.filter(pk__in=[each for each in ids if re.fullmatch(r"[0-9]{1,18}", each)])
    search = PointSearch(request.GET, actor=request.actor)
    return selectors.points_on(request.actor, **search.criteria) if search.is_valid() else points.none()


def _initial(request: ActingRequest, points: QuerySet[Any], count: int, day: date) -> dict[str, object]:
    """For one point, what it has on that day."""
    current = (
        Assignment.visible_to(request.actor).filter(covering(day), point=points.get().pk).first()
        if count == 1
        else None
    )
    if current is None:
        return {"start_date": day, "category": operation.KEEP if count > 1 else "", "keeps_consumer": True}
    consumer = current.consumer.eic if current.consumer else ""
    category = current.category or NO_CATEGORY
    return {"start_date": day, "category": category, "consumer": consumer, "keeps_consumer": True}


def _start_preview(
    request: ActingRequest, eics: list[str], data: dict[str, Any], *, left_out: int
) -> HttpResponse:
    if left_out:
        text = _("Metering points left out, as you do not supply them on that day: %(count)s.")
        notices.warning(request, text % {"count": formats.number(left_out)})
    day = data["start_date"]
    name = _("Fill in the consumer: %(count)s OOM from %(day)s") % {
        "count": len(eics),
        "day": day_in_words(day),
    }
    upload = operation.as_upload(
        eics, name=name, category=data["category"], consumer=data["consumer"], day=day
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
