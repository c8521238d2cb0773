"""Keeps the trusted authorities, their revocation lists, and the certificates registered under them."""

import logging
from dataclasses import asdict
from datetime import datetime
from http.client import HTTPException
from typing import Any
from urllib.request import urlopen

from cryptography import x509
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils import translation
from django.utils.translation import gettext as _

from core.batches import BATCH_SIZE
from participants import revocation_lists, x509_files
from participants.models import Authority, Certificate, RevokedSerial, User
from participants.revocation_lists import Scope

logger = logging.getLogger(__name__)

_FETCH_SECONDS = 30
_LARGEST_LIST = 50 * 1024 * 1024


def new_authority(certificate: x509.Certificate) -> Authority:
    """Check an authority's certificate, and return it as an unsaved ``Authority``.

    A renewal, with the same name and key, takes over its predecessor's row.
    """
    if not x509_files.is_authority(certificate):
        raise ValidationError(_("This is not the certificate of an authority."))
    namesakes = Authority.objects.filter(subject=x509_files.name_of(certificate.subject))
    listed = next((each for each in namesakes if each.parsed.public_key() == certificate.public_key()), None)
    if listed and listed.expires_at >= certificate.not_valid_after_utc:
        raise ValidationError(_("This authority is already listed."))
    authority = listed or Authority(starts_at=certificate.not_valid_before_utc)
    trusted_since = authority.starts_at
    authority.hold(certificate)
    authority.starts_at = min(authority.starts_at, trusted_since)
    return authority


@transaction.atomic
def add_authority(authority: Authority) -> None:
    """Save the authority, and link it to its issuer and its intermediates.

    They may be added in any order. No link is made that would close a cycle.
    """
    issuer = _issuer_of(authority.parsed)
    authority.issuer = None if authority.pk in _ids_upwards(issuer) else issuer
    authority.save()
    for other in Authority.objects.filter(issuer=None).exclude(pk__in=_ids_upwards(authority)):
        if x509_files.issued(authority.parsed, other.parsed):
            Authority.objects.filter(pk=other.pk).update(issuer=authority)


def _ids_upwards(authority: Authority | None) -> list[int]:
    return [authority.pk, *_ids_upwards(authority.issuer)] if authority else []


def _issuer_of(certificate: x509.Certificate) -> Authority | None:
    named = Authority.objects.filter(subject=x509_files.name_of(certificate.issuer))
    candidates = named.order_by("-is_trusted", "-expires_at")
    return next((each for each in candidates if x509_files.issued(each.parsed, certificate)), None)


def new_certificate(certificate: x509.Certificate, *, user: User, now: datetime) -> Certificate:
    """Check a user's certificate, and return it as an unsaved ``Certificate``.

    One that is not valid yet may be registered ahead.
    """
    authority = _issuer_of(certificate)
    if authority is None:
        message = _("OKTE does not list the authority that issued this certificate: %(issuer)s.")
        raise ValidationError(message, params={"issuer": x509_files.name_of(certificate.issuer)})
    if x509_files.is_authority(certificate):
        raise ValidationError(_("This is an authority's certificate. Upload the one issued to the user."))
    row = Certificate(user=user, authority=authority)
    row.hold(certificate)
    if (fault := row.fault_at(max(now, row.starts_at))) is not None:
        message = _("The certificate cannot be used: %(fault)s.")
        raise ValidationError(message, params={"fault": fault.label.lower()})
    holders = Certificate.objects.filter(fingerprint=row.fingerprint)
    if holders.filter(user=user).exists():
        raise ValidationError(_("This certificate is already registered for this user."))
    # A company's system may use one certificate for several accounts, but a person's proves that person.
    if not hasattr(user, "service_account") and holders.filter(user__service_account=None).exists():
        raise ValidationError(_("This certificate is registered for another user."))
    return row


def check_revocation_list(authority: Authority, revocations: x509.CertificateRevocationList) -> None:
    key: Any = authority.parsed.public_key()
    if revocations.issuer != authority.parsed.subject or not revocations.is_signature_valid(key):
        raise ValidationError(_("The revocation list is not signed by this authority."))
    revocation_lists.check_usable(revocations)
    scope = Scope.of(revocations)
    # A list whose scope was not stored is taken for the predecessor of a complete one.
    scopes = [scope.digest, ""] if scope == Scope() else [scope.digest]
    if (
        authority.pk
        and authority.lists.filter(scope__in=scopes, issued_at__gt=revocations.last_update_utc).exists()
    ):
        raise ValidationError(_("The revocation list is older than the one in use."))


@transaction.atomic
def load_revocation_list(authority: Authority, revocations: x509.CertificateRevocationList) -> None:
    """Replace the authority's list of the same scope, so a certificate that was only on hold is valid again.

    A complete list also replaces every partial one that was issued before it.
    """
    authority = Authority.objects.select_for_update().get(pk=authority.pk)
    check_revocation_list(authority, revocations)
    scope, issued_at = Scope.of(revocations), revocations.last_update_utc
    digest = scope.digest
    replaced = [digest]
    if scope == Scope():
        replaced += authority.lists.filter(issued_at__lt=issued_at).values_list("scope", flat=True)
    authority.revoked.filter(scope__in=replaced).delete()
    authority.lists.filter(scope__in=replaced).delete()
    authority.lists.create(
        scope=digest, limits=asdict(scope), issued_at=issued_at, due_at=revocations.next_update_utc
    )
    serials = revocation_lists.revoked_serials(revocations)
    RevokedSerial.objects.bulk_create(
        (RevokedSerial(authority=authority, serial=serial, scope=digest) for serial in serials),
        batch_size=BATCH_SIZE,
    )
    latest = authority.lists.aggregate(issued_at=Max("issued_at"), due_at=Max("due_at"))
    authority.list_issued_at, authority.list_due_at = latest["issued_at"], latest["due_at"]
    authority.list_error = ""
    authority.save(update_fields=["list_issued_at", "list_due_at", "list_error"])


@translation.override("en")
def fetch_revocation_lists() -> None:
    """Download and load each trusted authority's revocation list. On failure the previous one stays."""
    listed = Authority.objects.filter(is_trusted=True, list_url__iregex="^https?://")
    for authority in listed:
        try:
            # Plain HTTP will do, because the list is signed.
            with urlopen(authority.list_url, timeout=_FETCH_SECONDS) as response:  # noqa: S310
                data = response.read(_LARGEST_LIST)
            load_revocation_list(authority, x509_files.read_revocation_list(data))
        except (OSError, HTTPException, ValueError, ValidationError) as error:
            reason = " ".join(error.messages) if isinstance(error, ValidationError) else str(error)
            logger.warning("The revocation list of %s was not renewed: %s", authority, reason)
            listed.filter(pk=authority.pk).update(list_error=reason)
