"""OKTE's list of the evaluations that are due."""

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import get_language
from django.views.decorators.http import require_safe

from pages.downloads import attachment
from participants.access import ActingRequest, requires
from participants.roles import Right
from renewables.layouts import DAILY, MONTHLY, SETTLEMENT
from renewables.models import Stream
from renewables.selectors import due
from spreadsheets.template_workbooks import template
from spreadsheets.writer import FORMATS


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
def prefilled(request: ActingRequest, stream: str, day: str) -> HttpResponse:
    """Download the template with a row for each plant and period that the evaluation lacks."""
    duties = due.duties(now=timezone.now())
    duty = next(
        (each for each in duties if (each.stream, str(each.period.start_date)) == (stream, day)), None
    )
    if duty is None:
        raise Http404
    evaluation = DAILY if stream == Stream.DAILY else MONTHLY
    rows = (
        {
            "plant": plant.eic,
            "first_date": period.start_date,
            "last_date": period.last_date,
            "evaluation": evaluation,
        }
        for plant, period in duty.lacking
    )
    content = template(SETTLEMENT, language=get_language(), rows=rows)
    return attachment(
        content, name=f"settlement-{stream}-{day}.xlsx", content_type=FORMATS["xlsx"].content_type
    )
