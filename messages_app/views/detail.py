"""One message: its sheet and its XML."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from messages_app import selectors
from messages_app.models import Message
from messages_app.services import delivery
from messages_app.sheets import indented, sheet_context
from pages.downloads import attachment
from participants.access import ActingRequest, requires
from participants.roles import Right

# A browser labours over more text than this; the download has it all.
_LONGEST_XML_SHOWN = 200_000


def _opened(request: ActingRequest, pk: int) -> Message:
    delivery.mark_opened([pk], actor=request.actor, now=timezone.now())
    return get_object_or_404(selectors.messages(request.actor).select_related("body"), pk=pk)


@requires(Right.READ_MESSAGES)
@require_safe
def detail(request: ActingRequest, pk: int) -> HttpResponse:
    message = _opened(request, pk)
    xml = indented(message.body.xml)
    context = {
        **sheet_context(message.body.read(), actor=request.actor),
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
