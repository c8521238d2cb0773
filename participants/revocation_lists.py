"""Says which certificates a revocation list speaks of, and which it revokes (RFC 5280, 5.2.5 and 6.3.3)."""

import hashlib
import json
from dataclasses import asdict, dataclass
from typing import Self, TypeVar

from cryptography import x509
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from participants import x509_files

_Extension = TypeVar("_Extension", bound=x509.ExtensionType)

ALL_REASONS = frozenset(each.value for each in x509.ReasonFlags) - {"unspecified", "removeFromCRL"}
_KNOWN_IN_A_LIST = (x509.IssuingDistributionPoint, x509.AuthorityKeyIdentifier, x509.CRLNumber)
_KNOWN_IN_AN_ENTRY = (x509.CertificateIssuer, x509.CRLReason, x509.InvalidityDate)


@dataclass(frozen=True)
class Scope:
    """What a list's IssuingDistributionPoint limits it to. The defaults limit nothing."""

    names: tuple[str, ...] = ()
    reasons: tuple[str, ...] = tuple(sorted(ALL_REASONS))
    only_users: bool = False
    only_authorities: bool = False

    @classmethod
    def of(cls, revocations: x509.CertificateRevocationList) -> Self:
        point = _find(revocations.extensions, x509.IssuingDistributionPoint)
        if point is None:
            return cls()
        return cls(
            names=tuple(sorted(_names(point, revocations.issuer))),
            reasons=tuple(sorted(_reasons(point.only_some_reasons))),
            only_users=point.only_contains_user_certs,
            only_authorities=point.only_contains_ca_certs,
        )

    @property
    def digest(self) -> str:
        return hashlib.sha256(json.dumps(asdict(self), sort_keys=True).encode()).hexdigest()

    def reasons_covered(self, certificate: x509.Certificate) -> frozenset[str]:
        """Return the reasons of revocation for which the list would name this certificate of its issuer."""
        if self.only_users if x509_files.is_authority(certificate) else self.only_authorities:
            return frozenset()
        # The issuer's own names stand for a distribution point of every certificate.
        aliases = _find(certificate.extensions, x509.IssuerAlternativeName) or ()
        issuer = {_text(each) for each in (x509.DirectoryName(certificate.issuer), *aliases)}
        if not self.names or issuer.intersection(self.names):
            return frozenset(self.reasons)
        return frozenset(self.reasons) & {
            reason
            for point in _find(certificate.extensions, x509.CRLDistributionPoints) or ()
            if not point.crl_issuer and _names(point, certificate.issuer).intersection(self.names)
            for reason in _reasons(point.reasons)
        }


def check_usable(revocations: x509.CertificateRevocationList) -> None:
    """Raise ``ValidationError`` if the list cannot say on its own which certificates are revoked."""
    if _find(revocations.extensions, x509.DeltaCRLIndicator):
        raise ValidationError(_("This list holds only the latest changes. Use the complete one."))
    point = _find(revocations.extensions, x509.IssuingDistributionPoint)
    if point and point.only_contains_attribute_certs:
        raise ValidationError(_("This list is for attribute certificates. Use the one for users."))
    _check_critical(revocations.extensions, _KNOWN_IN_A_LIST)
    for entry in revocations:
        _check_critical(entry.extensions, _KNOWN_IN_AN_ENTRY)


def revoked_serials(revocations: x509.CertificateRevocationList) -> set[str]:
    """Return the serials that the list's own issuer has revoked.

    In an indirect list, an entry that names an issuer does so for the following entries too.
    """
    point = _find(revocations.extensions, x509.IssuingDistributionPoint)
    serials, is_own = set(), True
    for entry in revocations:
        if point and point.indirect_crl and (issuer := _find(entry.extensions, x509.CertificateIssuer)):
            is_own = _text(x509.DirectoryName(revocations.issuer)) in map(_text, issuer)
        if is_own:
            serials.add(x509_files.serial_text(entry.serial_number))
    return serials


def _check_critical(extensions: x509.Extensions, known: tuple[type, ...]) -> None:
    for each in extensions:
        if each.critical and not isinstance(each.value, known):
            message = _("The revocation list has a critical extension that the portal cannot use: %(oid)s.")
            raise ValidationError(message, params={"oid": each.oid.dotted_string})


def _find(extensions: x509.Extensions, kind: type[_Extension]) -> _Extension | None:
    return next((each.value for each in extensions if isinstance(each.value, kind)), None)


def _reasons(flags: frozenset[x509.ReasonFlags] | None) -> frozenset[str]:
    return ALL_REASONS if flags is None else ALL_REASONS & {each.value for each in flags}


def _names(point: x509.DistributionPoint | x509.IssuingDistributionPoint, issuer: x509.Name) -> set[str]:
    if point.relative_name:
        return {_text(x509.DirectoryName(x509.Name([*issuer.rdns, point.relative_name])))}
    return {_text(each) for each in point.full_name or ()}


def _text(name: x509.GeneralName) -> str:
    if isinstance(name, x509.DirectoryName):
        return f"directory:{x509_files.name_of(name.value).casefold()}"
    return f"{type(name).__name__}:{name.value}"
