"""The queues of complaints, and a user's notices."""

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from complaints import selectors
from complaints.filters import search_complaints
from complaints.selectors import Queue
from complaints.services.notices import mark_read
from complaints.tables import ComplaintTable, NoticeTable
from participants.access import ActingRequest, requires
from participants.roles import Right
from spreadsheets.exports.responses import export_response


@requires(Right.WORK_ON_COMPLAINTS)
@require_safe
def index(request: ActingRequest) -> HttpResponse:
    found = search_complaints(request.GET, request)
    counts = selectors.queue_counts(request.actor, today=timezone.localdate())
    context = {
        "title": _("Complaints"),
        "form": found.form,
        "queues": [(queue.value, queue.label, counts.get(queue.value)) for queue in Queue],
        "table": ComplaintTable(found.qs).for_page(request),
    }
    return render(request, "complaints/index.html", context)


@requires(Right.WORK_ON_COMPLAINTS)
@require_safe
def export(request: ActingRequest, suffix: str) -> HttpResponseBase:
    return export_response(request, "complaints", suffix=suffix, page=reverse("complaints:index"))


@requires(Right.WORK_ON_COMPLAINTS)
@require_http_methods(["GET", "HEAD", "POST"])
def notices(request: ActingRequest) -> HttpResponse:
    if request.method == "POST":
        mark_read(actor=request.actor, now=timezone.now())
        return redirect("complaints:notices")
    table = NoticeTable(selectors.notices(request.actor)).for_page(request)
    return render(request, "complaints/notices.html", {"table": table})
