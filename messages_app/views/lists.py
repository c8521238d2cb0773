"""The lists of sent and received messages, and what is downloaded from them."""

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from core.queries import MOST_COUNTED, MoreThan, capped_count
from messages_app import sorting, volumes
from messages_app.boxes import BOXES
from messages_app.lines.exporters import EXPORTERS
from messages_app.lines.selectors import box_of
from pages.tables import rows_needed, selected_ids
from participants.access import ActingRequest, requires
from participants.roles import Right
from spreadsheets.exports.responses import export_response


@requires(Right.READ_MESSAGES)
@require_safe
def search(request: ActingRequest, box: str) -> HttpResponse:
    found = BOXES[box].search(request.GET, request)
    rows, order = found.qs, request.GET.getlist("sort")
    if order in (["partner"], ["-partner"]):
        rows = sorting.first_by_partner(
            rows, rows_needed(request), is_sent=box == "sent", descending=order == ["-partner"]
        )
    table = BOXES[box].table_class(rows).for_page(request)
    context = {"box": box, "title": BOXES[box].title, "form": found.form, "table": table}
    context["line_exporters"] = EXPORTERS if box == box_of(request.actor) else {}
    # A longer list is added up only on request, so that the page stays quick however large the archive.
    is_short = not isinstance(capped_count(found.qs), MoreThan)
    context |= {"found": volumes.found_in(found.qs) if is_short else None, "most_counted": MOST_COUNTED}
    return render(request, "messages_app/list.html", context)


@requires(Right.READ_MESSAGES)
@require_safe
def add_up(request: ActingRequest, box: str) -> HttpResponse:
    """Return the count and the sums of all that the search finds."""
    found = volumes.found_in(BOXES[box].search(request.GET, request).qs)
    return render(request, "messages_app/found.html", {"found": found})


@requires(Right.READ_MESSAGES)
@require_safe
def export(request: ActingRequest, box: str, suffix: str) -> HttpResponseBase:
    page = reverse("messages:list", args=[box])
    return export_response(request, "message-list", suffix=suffix, page=page, parameters={"box": box})


@requires(Right.READ_MESSAGES)
@require_POST
def download_archive(request: ActingRequest, box: str) -> HttpResponseBase:
    """Return a ZIP of the ticked messages or, with none ticked, of all that the search finds."""
    ticked = {"selected": selected_ids(request)} if "selected" in request.POST else {}
    page = reverse("messages:list", args=[box])
    return export_response(
        request, "message-archive", suffix="zip", page=page, parameters={"box": box, **ticked}
    )
