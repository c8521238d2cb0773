"""The models of credentials: certificates, their authorities, and service accounts."""

import hmac
import secrets
from datetime import datetime, timedelta
from functools import cached_property
from ipaddress import ip_address

from cryptography import x509
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from participants import x509_files
from participants.models.market import User
from participants.revocation_lists import ALL_REASONS, Scope
from participants.validators import networks_in, validate_networks

EXPIRY_NOTICE = timedelta(days=30)


class _StoredCertificate(models.Model):
    """An X.509 certificate, stored in ``der``. The other fields repeat what it says."""

    der = models.BinaryField()
    fingerprint = models.CharField(_("fingerprint (SHA-256)"), max_length=64, db_index=True)
    subject = models.TextField(_("issued to"))
    serial = models.CharField(_("serial number"), max_length=64)
    starts_at = models.DateTimeField(_("valid from"))
    expires_at = models.DateTimeField(_("valid until"))

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.subject

    @cached_property
    def parsed(self) -> x509.Certificate:
        return x509.load_der_x509_certificate(bytes(self.der))

    def hold(self, certificate: x509.Certificate) -> None:
        self.parsed = certificate
        self.der = x509_files.der_of(certificate)
        self.fingerprint = x509_files.fingerprint_of(certificate)
        self.subject = x509_files.name_of(certificate.subject)
        self.serial = x509_files.serial_text(certificate.serial_number)
        self.starts_at, self.expires_at = certificate.not_valid_before_utc, certificate.not_valid_after_utc


class Authority(_StoredCertificate):
    """A certification authority.

    It is trusted only for the certificates that it issues itself: an intermediate needs a row of its own.
    """

    is_trusted = models.BooleanField(_("is trusted"), default=True)
    list_url = models.URLField(
        _("address of the revocation list"), blank=True, help_text=_("It is fetched every hour.")
    )
    list_issued_at = models.DateTimeField(_("revocation list issued"), null=True, blank=True)
    list_due_at = models.DateTimeField(_("next list due"), null=True, blank=True)
    list_error = models.TextField(_("last error in fetching it"), blank=True)
    # Set for an intermediate whose own issuer is listed too, and so can revoke it.
    issuer = models.ForeignKey("self", models.SET_NULL, null=True, blank=True, related_name="+")

    class Meta:
        verbose_name = _("certification authority")
        verbose_name_plural = _("certification authorities")
        constraints = [models.UniqueConstraint(fields=["fingerprint"], name="authority_is_unique")]

    def has_revoked(self, held: _StoredCertificate) -> bool:
        """Return whether a list names the certificate, and no later list that fully covers it omits it."""
        naming = set(self.revoked.filter(serial=held.serial).values_list("scope", flat=True))
        if not naming:
            return False
        lists = list(self.lists.all())
        covered_at = [each.issued_at for each in lists if each.reasons_covered(held) == ALL_REASONS]
        overtaken = {each.scope for each in lists if covered_at and each.issued_at < max(covered_at)}
        return bool(naming - overtaken)

    def has_current_lists(self, now: datetime) -> bool:
        """Return whether lists that are not overdue cover its registered certificates for all reasons."""
        if self.list_due_at is None or self.list_due_at < now:
            return False
        current = list(self.lists.filter(due_at__gte=now))
        if any(each.scope in ("", Scope().digest) for each in current):
            return True
        issued = [
            *Certificate.objects.filter(authority=self, expires_at__gte=now),
            *Authority.objects.filter(issuer=self, expires_at__gte=now).exclude(pk=self.pk),
        ]
        return all(
            {reason for each in current for reason in each.reasons_covered(held)} == ALL_REASONS
            for held in issued
        )


class RevocationList(models.Model):
    """An authority's latest revocation list of one scope."""

    authority = models.ForeignKey(Authority, models.CASCADE, related_name="lists", db_index=False)
    # The digest and the fields of its ``Scope``. Both are empty for a list from before scopes were stored.
    scope = models.CharField(max_length=64)
    limits = models.JSONField(null=True)
    issued_at = models.DateTimeField()
    due_at = models.DateTimeField(null=True)

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["authority", "scope"], name="scope_has_one_list")]

    def __str__(self) -> str:
        return f"{self.authority}: {self.issued_at:%Y-%m-%d %H:%M}"

    def reasons_covered(self, held: _StoredCertificate) -> frozenset[str]:
        return Scope(**self.limits).reasons_covered(held.parsed) if self.limits else frozenset()


class RevokedSerial(models.Model):
    authority = models.ForeignKey(Authority, models.CASCADE, related_name="revoked", db_index=False)
    serial = models.CharField(max_length=64)
    # That of the list which names it.
    scope = models.CharField(max_length=64, db_default="")

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(fields=["authority", "serial", "scope"], name="serial_is_listed_once")
        ]

    def __str__(self) -> str:
        return self.serial


class Certificate(_StoredCertificate):
    """A user's certificate. A user may have several, so that a new one is in place before the old ends."""

    class Fault(models.TextChoices):
        UNKNOWN = "unknown", _("Not registered")
        EARLY = "early", _("Not valid yet")
        EXPIRED = "expired", _("Expired")
        REVOKED = "revoked", _("Revoked")
        UNTRUSTED = "untrusted", _("Authority not trusted")

    user = models.ForeignKey(User, models.CASCADE, related_name="certificates", verbose_name=_("user"))
    authority = models.ForeignKey(
        Authority, models.PROTECT, related_name="+", verbose_name=_("certification authority")
    )
    warned_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        verbose_name = _("certificate")
        verbose_name_plural = _("certificates")
        constraints = [models.UniqueConstraint(fields=["user", "fingerprint"], name="certificate_is_unique")]

    def __str__(self) -> str:
        return f"{self.user}: {self.subject}"

    def fault_at(self, now: datetime) -> "Certificate.Fault | None":
        if now < self.starts_at:
            return self.Fault.EARLY
        if now > self.expires_at:
            return self.Fault.EXPIRED
        chain: list[tuple[Authority, _StoredCertificate]] = [(self.authority, self)]
        while True:
            authority = chain[-1][0]
            if not (authority.is_trusted and authority.starts_at <= now <= authority.expires_at):
                return self.Fault.UNTRUSTED
            if authority.issuer is None:
                return self.Fault.REVOKED if any(by.has_revoked(held) for by, held in chain) else None
            chain.append((authority.issuer, authority))

    @cached_property
    def fault(self) -> "Certificate.Fault | None":
        """The certificate's fault right now, for pages to show."""
        return self.fault_at(timezone.now())

    @property
    def expires_soon(self) -> bool:
        return self.expires_at - EXPIRY_NOTICE <= timezone.now()


class ServiceAccount(models.Model):
    """Marks its user as a partner's system, which calls the services or sends mail, and cannot log in."""

    user = models.OneToOneField(
        User, models.CASCADE, primary_key=True, related_name="service_account", verbose_name=_("user")
    )
    password_salt = models.CharField(max_length=32, editable=False)
    password_digest = models.CharField(max_length=64, editable=False)
    networks = models.TextField(
        _("allowed addresses"),
        blank=True,
        validators=[validate_networks],
        help_text=_(
            "IP addresses or ranges such as 192.0.2.0/24, one a line. With none, it cannot use SOAP."
        ),
    )
    mail_address = models.EmailField(
        _("sends mail from"), blank=True, help_text=_("Only if it sends messages by signed e-mail.")
    )

    class Meta:
        verbose_name = _("service account")
        verbose_name_plural = _("service accounts")
        constraints = [
            models.UniqueConstraint(
                fields=["mail_address"],
                condition=~Q(mail_address=""),
                name="mail_address_names_one_account",
                violation_error_message=_("Another service account already has this e-mail address."),
            )
        ]

    def __str__(self) -> str:
        return str(self.user)

    def clean(self) -> None:
        self.mail_address = self.mail_address.lower()

    def renew_password(self) -> str:
        """Generate a password, keep its digest without saving, and return it.

        It is too long to guess, so it needs no slow hash, which would cap the rate of requests.
        """
        password = secrets.token_hex(24)
        self.password_salt = secrets.token_hex(16)
        self.password_digest = self._digest(password)
        return password

    def has_password(self, password: str) -> bool:
        return hmac.compare_digest(self._digest(password), self.password_digest)

    def _digest(self, password: str) -> str:
        return hmac.new(self.password_salt.encode(), password.encode(), "sha256").hexdigest()

    def admits(self, address: str | None) -> bool:
        return bool(address) and any(ip_address(address or "") in each for each in networks_in(self.networks))
