"""Answers a view's request for an export: a small file downloads at once, a large one becomes a job."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextvars import copy_context
from typing import Any, cast

from django.contrib import messages as notices
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _

from core.queries import without_compiling
from pages import formats
from pages.downloads import back_to_invalid_search, spooled_attachment
from participants.access import SignedInRequest
from participants.roles import Right
from spreadsheets.exports import records, services
from spreadsheets.exports.exporters import (
    CONTENT_TYPES,
    Content,
    Exporter,
    ExportRequest,
    InvalidSearchError,
    default_name,
    exporter_for,
)


def export_response(
    request: SignedInRequest,
    kind: str,
    *,
    suffix: str,
    page: str = "",
    parameters: Mapping[str, Any] | None = None,
    description: str = "",
) -> HttpResponseBase:
    """Answer with the file, or start a job and lead to the list of exports.

    ``parameters`` are JSON. ``page`` is the path of the list whose search stands in the request's address.
    That search joins the parameters as ``query``, and the user goes back there if no file can be made.
    """
    exporter = exporter_for(kind)
    if suffix not in exporter.suffixes:
        raise Http404
    search = {"query": request.GET.urlencode()} if page else {}
    asked = ExportRequest(
        asked_by=request.actor,
        parameters={**(parameters or {}), **search},
        suffix=suffix,
        today=timezone.localdate(),
    )
    if request.actor and not exporter.allows(request.actor, asked.parameters):
        raise PermissionDenied
    try:
        content = exporter.content(asked)
    except InvalidSearchError:
        return back_to_invalid_search(request, page)
    count = records.count(content.records, most=exporter.most_at_once)
    if refusal := _refusal(exporter, content, count=count, suffix=suffix):
        notices.warning(request, refusal)
        return redirect(f"{page}?{request.GET.urlencode()}")
    name = f"{content.name or default_name(exporter, asked.parameters, today=asked.today)}.{suffix}"
    is_small = count is not None and count <= exporter.most_at_once and not content.is_large
    # A user without a list of exports could not fetch a job's file, and can export only code lists.
    if is_small or not (request.actor and request.actor.can(Right.USE_EXPORTS)):
        return _at_once(request, exporter, asked, content, name=name)
    # A link gets clicked twice, and a browser may repeat a GET by itself.
    if request.method == "POST" or (
        request.method == "GET" and not services.is_being_made(asked, kind=kind, file_name=name)
    ):
        services.start(
            actor=asked.actor,
            kind=kind,
            parameters=dict(asked.parameters),
            description=description or content.description,
            suffix=suffix,
            now=timezone.now(),
            file_name=name,
        )
    if count is not None:
        notices.info(request, _("The file is large, so it is being prepared. Download it here."))
    return redirect("exports:index")


def on_last_part(request: HttpRequest, response: StreamingHttpResponse, action: Callable[[], None]) -> None:
    """Run ``action`` when only the last part of the file is left to send.

    So a download that breaks off earlier changes nothing, and no whole file goes out unrecorded.
    """
    # The audit log finds the request in the context, which is gone by the time that the file is sent.
    context = copy_context()

    def parts(original: Iterable[bytes]) -> Iterator[bytes]:
        last = b""
        for part in original:
            if last:
                yield last
            last = part
        context.run(action)
        yield last

    if request.method != "HEAD":
        response.streaming_content = parts(cast(Iterable[bytes], response.streaming_content))


def _refusal(exporter: Exporter, content: Content, *, count: int | None, suffix: str) -> str:
    if count == 0:
        return str(exporter.empty_text)
    most = exporter.most_in_a_file(suffix)
    may_be_too_many = count is not None and count > exporter.most_at_once
    if most and may_be_too_many and (records.count(content.records, most=most) or 0) > most:
        text = _("One file holds at most %(count)s records. Narrow the search.")
        return text % {"count": formats.number(most)}
    return ""


def _at_once(
    request: HttpRequest, exporter: Exporter, asked: ExportRequest, content: Content, *, name: str
) -> StreamingHttpResponse:
    ids: list[int] = []
    with without_compiling():
        response = spooled_attachment(
            lambda stream: ids.extend(content.write(stream, records.one_by_one(content.records)) or ()),
            name=name,
            content_type=CONTENT_TYPES[asked.suffix],
        )
    if ids:
        on_last_part(request, response, lambda: services.record_download(exporter, asked, ids))
    return response
