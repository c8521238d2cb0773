"""OKTE's overview of all queues, and its actions on a stuck one: retry, park and resend."""

from django.contrib import messages as notices
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from gateway import selectors
from gateway.models import Receipt
from gateway.services import aperaks, receiving
from gateway.views.partners import partner_or_404
from messages_app.services import handovers
from pages.tables import selected_ids
from participants.access import ActingRequest, requires
from participants.roles import Right

_QUEUES = {"messages": handovers.queue_of, "receipts": receiving.queue_of, "answers": aperaks.queue_of}


@requires(Right.OVERSEE_GATEWAY)
@require_safe
def overview(request: ActingRequest) -> HttpResponse:
    context = {
        "queues": selectors.queues(request.actor, selectors.partners(request.actor)),
        "unregistered": handovers.held_by_recipient(),
        "warnings": selectors.hub_warnings(now=timezone.now()),
    }
    return render(request, "gateway/overview.html", context)


@requires(Right.OVERSEE_GATEWAY)
@require_POST
def retry(request: ActingRequest, eic: str, kind: str) -> HttpResponse:
    if kind not in _QUEUES:
        raise Http404
    _QUEUES[kind](partner_or_404(request, eic)).retry_now(now=timezone.now())
    notices.success(request, _("The queue is tried again now."))
    return redirect("gateway:partner", eic)


@requires(Right.OVERSEE_GATEWAY)
@require_POST
def park(request: ActingRequest, eic: str, kind: str) -> HttpResponse:
    partner = partner_or_404(request, eic)
    for pk in selected_ids(request):
        (aperaks if kind == "answers" else handovers).park(
            partner, pk, actor=request.actor, now=timezone.now()
        )
    return redirect("gateway:partner", eic)


@requires(Right.OVERSEE_GATEWAY)
@require_POST
def resend(request: ActingRequest, eic: str, kind: str) -> HttpResponse:
    """Queue again the messages whose IDs are posted or, without that field, all that is parked."""
    partner, actor, now = partner_or_404(request, eic), request.actor, timezone.now()
    if kind == "answers":
        count = aperaks.resend(
            partner, selectors.receipts(actor).filter(answer=Receipt.Answer.PARKED), actor=actor, now=now
        )
    elif "numbers" in request.POST:
        numbers = {
            line.strip() for line in request.POST["numbers"].replace("\0", "").splitlines()[:1_000]
        } - {""}
        chosen = handovers.billing_data_of(partner).filter(document_number__in=numbers)
        if unknown := numbers - set(chosen.values_list("document_number", flat=True)):
            notices.warning(
                request,
                _("This supplier has no such messages: %(ids)s") % {"ids": ", ".join(sorted(unknown)[:20])},
            )
        count = handovers.resend(partner, chosen, actor=actor, now=now)
    else:
        count = handovers.resend(
            partner, handovers.billing_data_of(partner).filter(handover__is_parked=True), actor=actor, now=now
        )
    notices.info(request, _("Queued again: %(count)s.") % {"count": count})
    return redirect("gateway:partner", eic)
