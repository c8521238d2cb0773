"""Checks the TLS client certificates of people who use the portal.

In production, a session lasts only as long as each request comes with its user's own certificate.
"""

from collections.abc import Callable
from datetime import datetime

from django.conf import settings
from django.contrib import auth
from django.contrib import messages as notices
from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext as _

from participants import audit, proxy
from participants.models import Certificate, User


def fault_of(user: User | None, fingerprint: str | None, *, now: datetime) -> Certificate.Fault | None:
    """Return why the certificate does not authenticate the user, or None if it does."""
    own = Certificate.objects.filter(user=user, fingerprint=fingerprint).select_related("authority").first()
    return own.fault_at(now) if own else Certificate.Fault.UNKNOWN


def refusal(request: HttpRequest, user: User | None) -> str | None:
    """Return why the request's certificate is refused, in words for the user, or None if it is not.

    The refusal of a known user is recorded in the audit log.
    """
    if not settings.ISFU_CLIENT_CERTIFICATES:
        return None
    fingerprint = proxy.client_fingerprint(request)
    fault = fault_of(user, fingerprint, now=timezone.now())
    if fault is None:
        return None
    if user:
        audit.record_of_user(audit.Action.REFUSAL, user, f"certificate: {fault if fingerprint else 'none'}")
    if fingerprint is None:
        return _("Your browser presented no certificate. Install yours, restart the browser and choose it.")
    if fault is Certificate.Fault.UNKNOWN:
        return _("The certificate that your browser presented is not registered for this user.")
    return _("Your certificate cannot be used: %(fault)s. Give your administrator a new one.") % {
        "fault": fault.label.lower()
    }


def client_certificate_middleware(
    get_response: Callable[[HttpRequest], HttpResponseBase],
) -> Callable[[HttpRequest], HttpResponseBase]:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        if isinstance(request.user, User) and (reason := refusal(request, request.user)):
            auth.logout(request)
            notices.error(request, reason)
        return get_response(request)

    return middleware
