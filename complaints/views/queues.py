"""The queues of complaints, and a user's notices."""

from typing import Any

from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from complaints import exports, selectors
from complaints.filters import ComplaintFilter
from complaints.selectors import Queue
from complaints.services.notices import mark_read
from complaints.tables import ComplaintTable, NoticeTable
from pages.downloads import back_to_invalid_search, spooled_attachment
from participants.access import ActingRequest, requires
from participants.roles import Right
from spreadsheets.writer import FORMATS


def _search(request: ActingRequest) -> Any:
    criteria = request.GET.copy()
    criteria["show"] = request.GET.get("show") or Queue.OPEN.value
    return ComplaintFilter(criteria, queryset=selectors.complaints(request.actor), request=request)


@requires(Right.WORK_ON_COMPLAINTS)
@require_safe
def index(request: ActingRequest) -> HttpResponse:
    found, counts = _search(request), selectors.queue_counts(request.actor, today=timezone.localdate())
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
    if suffix not in FORMATS:
        raise Http404
    found, today = _search(request), timezone.localdate()
    if not found.is_valid():
        return back_to_invalid_search(request, reverse("complaints:index"))
    return spooled_attachment(
        lambda stream: exports.write_list(stream, found.qs, file_format=FORMATS[suffix], today=today),
        name=f"{slugify(_('Complaints'))}-{today}.{suffix}",
        content_type=FORMATS[suffix].content_type,
    )


@requires(Right.WORK_ON_COMPLAINTS)
@require_http_methods(["GET", "HEAD", "POST"])
def notices(request: ActingRequest) -> HttpResponse:
    if request.method == "POST":
        mark_read(actor=request.actor, now=timezone.now())
        return redirect("complaints:notices")
    table = NoticeTable(selectors.notices(request.actor)).for_page(request)
    return render(request, "complaints/notices.html", {"table": table})
