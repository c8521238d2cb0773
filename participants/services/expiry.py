"""Warns by e-mail, once, of each certificate that is about to expire."""

import logging
from datetime import datetime

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction
from django.template.loader import render_to_string

from participants import audit, selectors
from participants.models import Certificate, Membership, User
from participants.roles import GRANTS, Right

logger = logging.getLogger(__name__)

_ADMINISTRATORS = [role for role, grant in GRANTS.items() if Right.MANAGE_COLLEAGUES in grant.rights]


def warn_of_expiry(*, now: datetime) -> None:
    """Mail a warning of each expiring certificate. One that cannot be sent is tried on the next run."""
    if not settings.ISFU_SMTP_URL:
        return
    for certificate in selectors.expiring_certificates(now=now).filter(warned_at=None):
        if recipients := _recipients(certificate.user):
            try:
                _warn(certificate, recipients, now=now)
            except (OSError, ValueError) as error:
                logger.warning("The warning about the certificate of %s was not sent: %s", certificate, error)


@transaction.atomic
def _warn(certificate: Certificate, recipients: list[str], *, now: datetime) -> None:
    if Certificate.objects.filter(pk=certificate.pk, warned_at=None).update(warned_at=now):
        text = render_to_string("participants/expiry_mail.txt", {"certificate": certificate})
        subject, _blank, body = text.strip().split("\n", 2)
        send_mail(subject, body, None, recipients)


def _recipients(user: User) -> list[str]:
    administrators = Membership.objects.filter(
        participant__in=audit.participants_of(user), role__in=_ADMINISTRATORS, user__is_active=True
    )
    return sorted({user.email, *administrators.values_list("user__email", flat=True)} - {""})
