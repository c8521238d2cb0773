"""The lists of sent and received messages, and what is downloaded from them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.contrib import messages as notices
from django.db.models import QuerySet
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST, require_safe
from django_stubs_ext import StrOrPromise

from messages_app import exports, selectors, sorting
from messages_app.filters import ReceivedFilter, SentFilter
from messages_app.models import Message
from messages_app.services import delivery
from messages_app.tables import ReceivedTable, SentTable
from pages.downloads import back_to_invalid_search, spooled_attachment
from pages.tables import Table, rows_needed, selected_ids
from participants import audit
from participants.access import ActingRequest, requires
from participants.actors import Actor
from participants.roles import Right
from spreadsheets.writer import FORMATS


@dataclass(frozen=True)
class _Box:
    title: StrOrPromise
    messages: Callable[[Actor], QuerySet[Message]]
    filter_class: Any
    table_class: type[Table]


BOXES = {
    "sent": _Box(gettext_lazy("Sent messages"), selectors.sent, SentFilter, SentTable),
    "received": _Box(gettext_lazy("Received messages"), selectors.received, ReceivedFilter, ReceivedTable),
}


def _search(request: ActingRequest, box: str) -> Any:
    return BOXES[box].filter_class(request.GET, queryset=BOXES[box].messages(request.actor), request=request)


def _file_name(suffix: str) -> str:
    return f"{_('messages')}-{timezone.localdate()}.{suffix}"


@requires(Right.READ_MESSAGES)
@require_safe
def search(request: ActingRequest, box: str) -> HttpResponse:
    found = _search(request, box)
    rows, order = found.qs, request.GET.getlist("sort")
    if order in (["partner"], ["-partner"]):
        rows = sorting.first_by_partner(
            rows, rows_needed(request), is_sent=box == "sent", descending=order == ["-partner"]
        )
    table = BOXES[box].table_class(rows).for_page(request)
    context = {"box": box, "title": BOXES[box].title, "form": found.form, "table": table}
    return render(request, "messages_app/list.html", context)


@requires(Right.READ_MESSAGES)
@require_safe
def export(request: ActingRequest, box: str, suffix: str) -> HttpResponseBase:
    if suffix not in FORMATS:
        raise Http404
    found = _search(request, box)
    if not found.is_valid():
        return back_to_invalid_search(request, reverse("messages:list", args=[box]))
    return spooled_attachment(
        lambda stream: exports.write_list(stream, found.qs, file_format=FORMATS[suffix]),
        name=_file_name(suffix),
        content_type=FORMATS[suffix].content_type,
    )


@requires(Right.READ_MESSAGES)
@require_POST
def download_archive(request: ActingRequest, box: str) -> HttpResponseBase:
    """Return a ZIP of the ticked messages or, with none ticked, of all that the search finds."""
    asked = _search(request, box)
    if not asked.is_valid():
        return back_to_invalid_search(request, reverse("messages:list", args=[box]))
    found = asked.qs
    if "selected" in request.POST:
        found = found.filter(pk__in=selected_ids(request))
    if not found.exists():
        notices.info(request, _("There are no messages to download."))
        return redirect(f"{reverse('messages:list', args=[box])}?{request.GET.urlencode()}")
    packed: list[int] = []
    response = spooled_attachment(
        lambda stream: packed.extend(exports.write_archive(stream, found)),
        name=_file_name("zip"),
        content_type="application/zip",
    )
    audit.record(
        audit.Action.DOWNLOAD, request.actor, (reverse("messages:detail", args=[pk]) for pk in packed)
    )
    delivery.mark_opened(packed, actor=request.actor, now=timezone.now())
    return response
