"""The page of one message, and the downloads of its XML and its values."""

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.views.decorators.http import require_safe

import tsvd
from messages_app import selectors
from messages_app.cases.history import History
from messages_app.cases.notices import notice_of
from messages_app.models import InvoiceMark, Message
from messages_app.presentation import content_context, indented
from messages_app.services import delivery
from pages.downloads import attachment
from participants import audit
from participants.access import ActingRequest, requires
from participants.roles import Right
from spreadsheets.exports.responses import export_response

# A browser slows down with more text than this; the download has it all.
_LONGEST_XML_SHOWN = 200_000


def _opened(request: ActingRequest, pk: int) -> Message:
    delivery.mark_opened([pk], actor=request.actor, now=timezone.now())
    return get_object_or_404(selectors.messages(request.actor).select_related("body"), pk=pk)


@audit.reads
@requires(Right.READ_MESSAGES)
@require_safe
def detail(request: ActingRequest, pk: int) -> HttpResponse:
    message = _opened(request, pk)
    xml = indented(message.body.xml)
    history = History(request.actor, message.point_eic)
    chain = history.chain_of(message) if message.is_outgoing_for(request.actor) else None
    can_mark = request.actor.can(Right.CHECK_INVOICES) and message.kind.content is tsvd.Content.INVOICE
    context = {
        "case": history.case_of(message),
        "notice": notice_of(message, history),
        "can_correct": chain and chain.can_be_corrected and not message.kind.cancels,
        "can_cancel": chain and chain.to_cancel(message),
        "can_copy": chain and message.is_legible and not message.kind.amends,
        "can_mark": can_mark,
        "mark": InvoiceMark.visible_to(request.actor).filter(message=message).first() if can_mark else None,
        **content_context(message.body.read(), actor=request.actor),
        "message": message,
        "is_outgoing": message.is_outgoing_for(request.actor),
        "timeline": selectors.timeline(message, actor=request.actor),
        "findings": message.body.warnings,
        "xml": xml[:_LONGEST_XML_SHOWN],
        "xml_is_cut": len(xml) > _LONGEST_XML_SHOWN,
    }
    return render(request, "messages_app/detail.html", context)


@requires(Right.READ_MESSAGES)
@require_safe
def download_xml(request: ActingRequest, pk: int) -> HttpResponse:
    message = _opened(request, pk)
    return attachment(message.body.xml, name=message.file_name, content_type="application/xml")


@requires(Right.READ_MESSAGES)
@require_safe
def download_values(request: ActingRequest, pk: int, suffix: str) -> HttpResponseBase:
    return export_response(request, "quarter-hours", suffix=suffix, parameters={"message": pk})
