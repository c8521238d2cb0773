"""The pages of a partner's channel, endpoints and queues. The partner may look; OKTE may change them."""

from typing import Any

from cryptography.hazmat.primitives.serialization import Encoding
from django.conf import settings
from django.contrib import messages as notices
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from gateway import keys, selectors
from gateway.contracts import CONTRACTS
from gateway.forms import EndpointForm, WayForm
from gateway.models import Endpoint
from gateway.services import endpoints
from messages_app.models import Way
from messages_app.services import handovers
from messages_app.transports import RetryLaterError
from pages import formats, stale
from pages.downloads import attachment
from participants.access import ActingRequest, public, requires
from participants.models import Participant
from participants.roles import Right
from tsvd import Side

_PARKED_SHOWN = 100
_PURPOSES = {
    Side.OPERATOR: (Endpoint.Purpose.STATUS,),
    Side.SUPPLIER: (Endpoint.Purpose.STATUS, Endpoint.Purpose.PUSH, Endpoint.Purpose.MAIL),
}


def partner_or_404(request: ActingRequest, eic: str) -> Participant:
    return get_object_or_404(selectors.partners(request.actor), eic=eic)


def _purposes(request: ActingRequest, partner: Participant) -> list[Endpoint.Purpose]:
    sides = sorted(selectors.sides_shown(request.actor, partner))
    return list(dict.fromkeys(each for side in sides for each in _PURPOSES[side]))


@requires(Right.SEE_CONNECTION)
@require_safe
def connection(request: ActingRequest) -> HttpResponse:
    return _page(request, request.actor.participant)


@requires(Right.OVERSEE_GATEWAY)
@require_http_methods(["GET", "POST"])
@stale.locks(Participant, "eic")
def detail(request: ActingRequest, eic: str) -> HttpResponse:
    partner = partner_or_404(request, eic)
    if not partner.is_supplier:
        return _page(request, partner)
    way = handovers.way_of(partner)
    form = WayForm(
        request.POST or None,
        initial={"way": way, "with_backlog": way == Way.PORTAL},
        endpoints=selectors.endpoints(request.actor, partner),
        backlog=handovers.backlog_of(partner).count(),
    )
    if not form.is_valid():
        return _page(request, partner, way_form=form)
    handovers.switch(partner, **form.cleaned_data, now=timezone.now())
    notices.success(request, _("The channel is set."))
    return redirect("gateway:partner", eic)


def _page(request: ActingRequest, partner: Participant, **context: Any) -> HttpResponse:
    stored = selectors.endpoints(request.actor, partner)
    context |= {
        "partner": partner,
        "is_okte": request.actor.can(Right.OVERSEE_GATEWAY),
        "queues": selectors.queues(request.actor, selectors.partners(request.actor).filter(pk=partner.pk)),
        "endpoints": [(purpose, stored.get(purpose)) for purpose in _purposes(request, partner)],
        "parked": selectors.parked(request.actor).filter(supplier=partner)[:_PARKED_SHOWN],
        "has_channel": handovers.way_of(partner) != Way.PORTAL,
        "services": CONTRACTS,
        "mail_address": settings.ISFU_IMAP_URL and settings.DEFAULT_FROM_EMAIL,
    }
    return render(request, "gateway/partner.html", context)


@requires(Right.OVERSEE_GATEWAY)
@require_http_methods(["GET", "POST"])
@stale.locks(Participant, "eic")
def edit_endpoint(request: ActingRequest, eic: str, purpose: str) -> HttpResponse:
    partner = partner_or_404(request, eic)
    if purpose not in _purposes(request, partner):
        raise Http404
    endpoint = selectors.endpoints(request.actor, partner).get(purpose) or Endpoint(
        participant=partner, purpose=purpose
    )
    form = EndpointForm(request.POST or None, instance=endpoint)
    is_removable = bool(endpoint.pk) and purpose != handovers.way_of(partner)
    if "remove" in request.POST and is_removable:
        endpoint.delete()
    elif "remove" not in request.POST and form.is_valid():
        endpoints.save(endpoint, now=timezone.now())
    else:
        return render(
            request,
            "gateway/endpoint.html",
            {"endpoint": endpoint, "form": form, "is_removable": is_removable},
        )
    notices.success(request, _("The changes are saved."))
    return redirect("gateway:partner", eic)


@requires(Right.OVERSEE_GATEWAY)
@require_POST
def try_endpoint(request: ActingRequest, eic: str, purpose: str) -> HttpResponse:
    endpoint = get_object_or_404(Endpoint.visible_to(request.actor), participant__eic=eic, purpose=purpose)
    works, text = endpoints.try_out(endpoint, now=timezone.now())
    (notices.success if works else notices.warning)(request, formats.text(text))
    return redirect("gateway:partner", eic)


@public
@require_safe
def download_certificate(request: HttpRequest) -> HttpResponse:
    try:
        pem = keys.hub().certificate.public_bytes(Encoding.PEM)
    except RetryLaterError:
        raise Http404 from None
    return attachment(pem, name="okte.crt", content_type="application/x-pem-file")
