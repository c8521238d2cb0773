"""The hub's own keys, with which it signs, decrypts, and proves itself in TLS."""

import ssl
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives.asymmetric.rsa import RSAPrivateKey
from cryptography.hazmat.primitives.serialization import load_pem_private_key
from django.conf import settings

from messages_app.transports import RetryLaterError
from participants.models.credentials import EXPIRY_NOTICE
from tsvd import Cause

NO_KEY = Cause(
    "hub-key-unusable",
    "999",
    en="The portal has no usable key of its own. OKTE must check the setting ISFU_KEY_FILES.",
    sk="Portál nemá použiteľný vlastný kľúč. OKTE musí skontrolovať nastavenie ISFU_KEY_FILES.",
)


@dataclass(frozen=True, eq=False)
class Identity:
    """A key of the hub with its certificates.

    They come from one PEM file: an unencrypted RSA key, its certificate, and then any intermediates.
    """

    path: Path
    key: RSAPrivateKey
    certificate: x509.Certificate
    chain: tuple[x509.Certificate, ...]

    @property
    def expires_at(self) -> datetime:
        """The end of the certificate, or of an intermediate that ends sooner."""
        return min(each.not_valid_after_utc for each in (self.certificate, *self.chain))


def hub() -> Identity:
    return all_of_hub()[0]


def state_of_hub(*, now: datetime) -> tuple[str, datetime | None]:
    """Return a word for the state of the certificate that the hub signs with, and when it expires."""
    try:
        identity = hub()
    except RetryLaterError:
        return "unusable", None
    expires_at = identity.expires_at
    if now > expires_at:
        return "expired", expires_at
    if now < identity.certificate.not_valid_before_utc:
        return "early", expires_at
    return "expiring" if expires_at - EXPIRY_NOTICE <= now else "ok", expires_at


def all_of_hub() -> list[Identity]:
    """Return all of the hub's keys, starting with the one that it signs with.

    Raises ``RetryLaterError`` if one is unusable: what needs a key can wait until it has been put in place.
    """
    try:
        return [_load(path, path.stat().st_mtime_ns) for path in settings.ISFU_KEY_FILES]
    except (OSError, ValueError, TypeError) as error:
        raise RetryLaterError(NO_KEY) from error


@lru_cache(maxsize=8)
def _load(path: Path, _modified: int) -> Identity:
    pem = path.read_bytes()
    key = load_pem_private_key(pem, password=None)
    certificate, *chain = x509.load_pem_x509_certificates(pem)
    if not isinstance(key, RSAPrivateKey) or key.public_key() != certificate.public_key():
        raise ValueError(f"{path} must hold an RSA key and, as the first certificate, that key's.")
    return Identity(path, key, certificate, tuple(chain))


def tls_context(authority: str = "") -> ssl.SSLContext:
    """Return a client TLS context that presents the hub's certificate.

    It verifies the server against ``authority`` (PEM) or, without one, the system's authorities.
    """
    return _tls_context(hub(), authority)


@lru_cache(maxsize=256)
def _tls_context(identity: Identity, authority: str) -> ssl.SSLContext:
    context = ssl.create_default_context(cadata=authority or None)
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
    context.load_cert_chain(identity.path)
    return context
