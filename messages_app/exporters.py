"""The exports of messages: a list, a ZIP of their XML, and one message's quarter-hours."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import partial
from typing import IO

from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

import tsvd
from core.batches import batched
from messages_app import export_files, selectors
from messages_app.boxes import BOXES
from messages_app.models import Delivery, Message
from messages_app.services import delivery
from participants import audit
from participants.roles import Right
from spreadsheets.exports.exporters import Content, Exporter, ExportRequest
from spreadsheets.exports.searches import in_words, require_valid


def _search(request: ExportRequest) -> tuple[QuerySet[Message], str]:
    """Return what the search finds in the box, and the search in words."""
    box = BOXES[request.parameters["box"]]
    search = box.search(request.query, request)
    require_valid(search.form)
    return search.qs, in_words(search.form, box.title)


def _name(request: ExportRequest) -> str:
    return f"{_('messages')}-{request.today}"


class MessageList(Exporter):
    """A row for each message that the search finds in ``box``."""

    right = Right.READ_MESSAGES
    title = _("Messages")

    def content(self, request: ExportRequest) -> Content:
        messages, description = _search(request)
        write = partial(export_files.write_list, file_format=request.file_format)
        return Content(records=messages, write=write, name=_name(request), description=description)


class MessageArchive(Exporter):
    """The XML of what the search finds in ``box``, or of the ``selected`` among it. A download opens them."""

    right = Right.READ_MESSAGES
    title = _("XML of messages")
    suffixes = ("zip",)
    empty_text = _("There are no messages to download.")
    most_at_once = 2_000
    # A message of quarter-hours can be as big as a thousand invoices.
    most_bytes_at_once = 100 * 1024 * 1024

    def content(self, request: ExportRequest) -> Content:
        messages, description = _search(request)
        if "selected" in request.parameters:
            messages = messages.filter(pk__in=request.parameters["selected"])
        sizes = messages.order_by().values("body__size")[: self.most_at_once]
        return Content(
            records=export_files.in_archive_order(messages),
            write=export_files.pack,
            name=_name(request),
            description=description,
            is_large=sum(each["body__size"] for each in sizes) > self.most_bytes_at_once,
        )

    def most_in_a_file(self, suffix: str) -> int:
        """A ZIP's directory stays in memory until the end, and the portal itself reads no longer one."""
        return 200_000

    def is_outdated(self, request: ExportRequest, ids: Sequence[int]) -> bool:
        """A ZIP of new messages must not repeat one that the recipient has got in another way since."""
        if (request.parameters["box"], request.query.get("state")) != ("received", Delivery.State.DELIVERED):
            return False
        new = selectors.unread(request.actor)
        return any(new.filter(pk__in=batch).count() < len(batch) for batch in batched(ids))

    def after_download(self, request: ExportRequest, ids: Sequence[int], *, now: datetime) -> None:
        pages = (reverse("messages:detail", args=[pk]) for pk in ids)
        audit.record(audit.Action.DOWNLOAD, request.actor, pages)
        delivery.mark_opened(ids, actor=request.actor, now=now)


class QuarterHours(Exporter):
    """A row for each value of ``message``. A download opens it."""

    right = Right.READ_MESSAGES
    title = _("Quarter-hours")
    # More than a year of one register.
    most_at_once = 40_000

    def content(self, request: ExportRequest) -> Content:
        visible = selectors.messages(request.actor).select_related("body")
        message = get_object_or_404(visible, pk=request.parameters["message"])
        intervals = message.body.read()
        if not isinstance(intervals, tsvd.Intervals):
            raise Http404

        def write(stream: IO[bytes], rows: Iterable[list[object]]) -> list[int]:
            export_files.write_values(stream, rows, file_format=request.file_format)
            return [message.pk]

        return Content(
            records=list(export_files.value_rows(intervals)),
            write=write,
            name=message.file_name.removesuffix(".xml"),
            description=message.access_ref,
        )

    def after_download(self, request: ExportRequest, ids: Sequence[int], *, now: datetime) -> None:
        delivery.mark_opened(ids, actor=request.actor, now=now)
