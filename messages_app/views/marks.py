"""Marks the ticked invoices, or after a confirmation all that a search finds."""

import re

from django.contrib import messages as notices
from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBadRequest
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from messages_app import pending_findings, selectors, volumes
from messages_app.boxes import BOXES
from messages_app.models import InvoiceMark, Message
from messages_app.services import delivery, marking
from pages import formats
from pages.tables import selected_ids
from participants.access import ActingRequest, requires
from participants.roles import Right

_STATES = {"none": None} | {state.value: state for state in InvoiceMark.State}


@requires(Right.CHECK_INVOICES)
@require_POST
def mark(request: ActingRequest) -> HttpResponse:
    if request.POST.get("mark") not in _STATES:
        return HttpResponseBadRequest()
    state, actor = _STATES[request.POST["mark"]], request.actor
    back = reverse("messages:list", args=["received"], query=request.GET)
    if "selected" in request.POST:
        messages = selectors.received(actor).filter(pk__in=selected_ids(request))
        if "from_message" in request.POST and (message := messages.first()):
            back = message.get_absolute_url()
    elif re.fullmatch(r"[0-9]{1,18}", seen := request.POST.get("last_batch", "")):
        messages = _found_up_to(int(seen), request)
        if "skip_unresolved" in request.POST:
            messages = messages.exclude(pending_findings.condition(actor))
    else:
        return _confirmation(request, state, back)
    count = marking.mark(messages, state, actor=actor, now=timezone.now())
    if count:
        text = _("Invoices marked: %(count)s.") if state else _("Marks removed: %(count)s.")
        notices.success(request, text % {"count": formats.number(count)})
    else:
        text = _("No mark has changed. Only invoices have marks, and approving leaves booked ones alone.")
        notices.info(request, text)
    return redirect(back)


def _found_up_to(last_batch: int, request: ActingRequest) -> QuerySet[Message]:
    """Return what the search finds, without what has arrived since the confirmation was shown."""
    found: QuerySet[Message] = BOXES["received"].search(request.GET, request).qs
    return found.filter(delivery__batch_number__lte=last_batch)


def _confirmation(request: ActingRequest, state: InvoiceMark.State | None, back: str) -> HttpResponse:
    last_batch = delivery.last_batch_number(request.actor.participant.eic)
    changing = marking.to_mark(_found_up_to(last_batch, request), state)
    found = volumes.found_in(changing)
    if not found.count:
        notices.info(request, _("The search finds no invoice whose mark would change."))
        return redirect(back)
    if found.count > marking.MOST_AT_ONCE:
        text = _("At most %(count)s invoices can be marked at once. Narrow the search.")
        notices.error(request, text % {"count": formats.number(marking.MOST_AT_ONCE)})
        return redirect(back)
    unresolved = changing.filter(pending_findings.condition(request.actor)).count() if state else 0
    context = {
        "state": state,
        "found": found,
        "unresolved": unresolved,
        "others": found.count - unresolved,
        "last_batch": last_batch,
        "page_url": back,
    }
    return render(request, "messages_app/marks/confirm.html", context)
