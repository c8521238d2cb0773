"""The operation that fills in the consumer of one point, of ticked ones or of all that a search finds."""

import io
from datetime import date
from typing import Any

from django.contrib import messages as notices
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

import tsvd
from consumers import selectors, utilmd
from consumers.forms import AssignForm, PointSearch
from consumers.layouts import ASSIGNMENTS, NO_CATEGORY
from consumers.models import CATEGORY_NAMES, Assignment, MeteringPoint, Supply
from consumers.models.points import covering, sees_all_periods
from consumers.services.assignments import earliest_timely_date
from pages import formats
from pages.downloads import attachment
from pages.tables import selected_ids
from participants.access import ActingRequest, requires
from participants.batches import by_key
from participants.roles import Right
from spreadsheets import services as jobs
from spreadsheets.files.sheet import MAX_ROWS
from spreadsheets.importers import Upload
from spreadsheets.writer import write_csv

_MOST_POINTS = MAX_ROWS - 1_000
_POINTS_NAMED = 5


@requires(Right.ASSIGN_CONSUMERS)
@require_POST
def assign(request: ActingRequest) -> HttpResponse:
    """The choice becomes a file of the template, and so gets an upload's preview, progress bar and record."""
    points = _chosen(request)
    count = points.count()
    if not 0 < count <= _MOST_POINTS:
        text = _("Choose from 1 to %(most)s metering points.") % {"most": formats.number(_MOST_POINTS)}
        notices.warning(request, text)
        return redirect("consumers:points")
    earliest = earliest_timely_date(timezone.now())
    form = AssignForm(
        request.POST if "start_date" in request.POST else None,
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
        "selected": selected_ids(request),
        "earliest": earliest,
    }
    return render(request, "consumers/assign.html", context)


def _chosen(request: ActingRequest) -> QuerySet[Any]:
    points = MeteringPoint.visible_to(request.actor)
    if "selected" in request.POST:
        return points.filter(pk__in=selected_ids(request))
    search = PointSearch(request.GET, actor=request.actor)
    return selectors.points_on(request.actor, **search.criteria) if search.is_valid() else points.none()


def _initial(request: ActingRequest, points: QuerySet[Any], count: int, day: date) -> dict[str, object]:
    """For one point, what it has now: whatever is left empty would be cleared."""
    current = (
        Assignment.visible_to(request.actor).filter(covering(day), point=points.get().pk).first()
        if count == 1
        else None
    )
    if current is None:
        return {"start_date": day}
    consumer = current.consumer.eic if current.consumer else ""
    return {"start_date": day, "category": current.category or NO_CATEGORY, "consumer": consumer}


def _start_preview(
    request: ActingRequest, eics: list[str], data: dict[str, Any], *, left_out: int
) -> HttpResponse:
    if left_out:
        text = _("Metering points left out, as you do not supply them on that day: %(count)s.")
        notices.warning(request, text % {"count": formats.number(left_out)})
    category = CATEGORY_NAMES.get(data["category"], CATEGORY_NAMES[""]).sk
    stream = io.BytesIO()
    rows = ((eic, category, data["consumer"], data["start_date"]) for eic in eics)
    write_csv(stream, headers=[column.header for column in ASSIGNMENTS.columns], rows=rows)
    upload = Upload(f"{_('Fill in the consumer')}.csv", stream.getvalue())
    job = jobs.start_import(actor=request.actor, kind=ASSIGNMENTS.name, uploads=[upload], now=timezone.now())
    jobs.dispatch(job.pk)
    return redirect(job)


@requires(Right.READ_POINTS)
@require_safe
def download_751(request: ActingRequest, pk: int) -> HttpResponse:
    assignment = get_object_or_404(Assignment.visible_to(request.actor), pk=pk)
    # One that a supplier took over with the point is shown as its own, from its own first day.
    if not sees_all_periods(request.actor):
        lasting = Q(end_date=None) | Q(end_date__gt=assignment.start_date)
        supply = (
            Supply.visible_to(request.actor).filter(lasting, point=assignment.point).earliest("start_date")
        )
        assignment.supplier, assignment.start_date = (
            supply.supplier,
            max(assignment.start_date, supply.start_date),
        )
    message = utilmd.as_751(assignment)
    return attachment(tsvd.write(message), name=message.file_name, content_type="application/xml")
