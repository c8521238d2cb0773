"""The type-ahead for metering points."""

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from consumers import selectors
from participants.access import ActingRequest, requires
from participants.roles import Right

_SUGGESTIONS = 15


@requires(Right.READ_MESSAGES)
@require_safe
def suggest_points(request: ActingRequest) -> HttpResponse:
    points = selectors.points_matching(request.actor, text=request.GET.get("point", ""))
    options = points.values_list("eic", "name")[:_SUGGESTIONS]
    return render(request, "pages/options.html", {"options": options})
