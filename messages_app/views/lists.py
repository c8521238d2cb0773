"""The lists of sent and received messages, and what is downloaded from them."""

from typing import Any

from django.core.paginator import Page
from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from core.bulk import among
from core.queries import MOST_COUNTED
from messages_app import sorting, volumes
from messages_app.boxes import BOXES
from messages_app.lines.exporters import EXPORTERS
from messages_app.lines.selectors import box_of
from messages_app.models import Message
from pages.tables import rows_needed, selected_ids
from participants.access import ActingRequest, requires
from participants.actors import Actor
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
    context |= {"found": _sums_if_few(found.qs, table.page, request.actor), "most_counted": MOST_COUNTED}
    return render(request, "messages_app/list.html", context)


def _sums_if_few(messages: QuerySet[Message], page: Page[Any], actor: Actor) -> volumes.SearchTotals | None:
    """Add up a short list. A longer one waits to be asked, so the page stays quick in a large archive."""
    if page.has_other_pages():
        ids = list(messages.values_list("pk", flat=True)[: MOST_COUNTED + 1])
    else:
        # A search that finds little may have read a whole index, which is not done again.
        ids = [row.record.pk for row in page.object_list]
    if len(ids) > MOST_COUNTED:
        return None
    return volumes.found_in(Message.visible_to(actor).filter(pk__in=among(ids)))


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
