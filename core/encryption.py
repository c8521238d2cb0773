"""Encrypts secrets that the portal must read back, but that a copy of the database must not reveal."""

from base64 import urlsafe_b64encode

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.utils.crypto import salted_hmac


def encrypt(text: str) -> str:
    return _cipher().encrypt(text.encode()).decode()


def decrypt(sealed: str) -> str:
    try:
        return _cipher().decrypt(sealed).decode()
    except InvalidToken:
        raise ImproperlyConfigured(
            "A stored secret was encrypted under another ISFU_SECRET_KEY. List it in ISFU_FORMER_SECRET_KEYS."
        ) from None


def _cipher() -> MultiFernet:
    secrets = (settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS)
    # The salt is part of every stored secret's key, so it never changes.
    keys = (salted_hmac("sealing", "key", secret, algorithm="sha256").digest() for secret in secrets)
    return MultiFernet([Fernet(urlsafe_b64encode(key)) for key in keys])
