"""OKTE's list of the evaluations that are due."""

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from participants.access import ActingRequest, requires
from participants.roles import Right
from renewables.selectors import due
from spreadsheets.exports.responses import export_response


@requires(Right.PUBLISH_STATEMENTS)
@require_safe
def index(request: ActingRequest) -> HttpResponse:
    now = timezone.now()
    duties = due.duties(now=now)
    context = {
        "open": [each for each in reversed(duties) if each.lacking],
        "done": [each for each in duties if not each.lacking],
        "corrections": due.corrections(now=now),
    }
    return render(request, "renewables/due.html", context)


@requires(Right.PUBLISH_STATEMENTS)
@require_safe
def prefilled(request: ActingRequest, stream: str, day: str) -> HttpResponseBase:
    """Download the template with a row for each plant and period that the evaluation lacks."""
    return export_response(
        request, "evaluation-workbook", suffix="xlsx", parameters={"stream": stream, "day": day}
    )
