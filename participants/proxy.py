"""Reads the client's address and certificate from the TLS proxy's headers, and from nobody else's."""

import hashlib
import hmac
import ssl
from functools import lru_cache
from ipaddress import ip_address, ip_network
from urllib.parse import unquote

from django.conf import settings
from django.http import HttpRequest


def is_from_proxy(request: HttpRequest) -> bool:
    """Return whether the request comes from the proxy's address and carries its secret.

    The secret also keeps out other programs on the proxy's own machine.
    """
    peer = _address(request.META.get("REMOTE_ADDR", ""))
    secret = settings.ISFU_PROXY_SECRET.encode()
    return (
        bool(secret)
        and hmac.compare_digest(request.META.get("HTTP_X_PROXY_SECRET", "").encode(), secret)
        and peer is not None
        and any(_is_within(peer, network) for network in settings.ISFU_PROXY_ADDRESSES)
    )


def client_address(request: HttpRequest) -> str | None:
    if not is_from_proxy(request):
        return _address(request.META.get("REMOTE_ADDR", ""))
    hops = request.META.get("HTTP_X_FORWARDED_FOR", "").split(",")
    return _address(hops[-max(1, settings.ALLAUTH_TRUSTED_PROXY_COUNT) :][0])


def client_fingerprint(request: HttpRequest) -> str | None:
    """Return the fingerprint of the client's certificate, whose key it proved to have in the handshake."""
    return _fingerprint(request.META.get("HTTP_X_CLIENT_CERTIFICATE", "")) if is_from_proxy(request) else None


@lru_cache(maxsize=256)
def _is_within(address: str, network: str) -> bool:
    return ip_address(address) in ip_network(network)


@lru_cache(maxsize=256)
def _fingerprint(quoted_pem: str) -> str | None:
    try:
        der = ssl.PEM_cert_to_DER_cert(unquote(quoted_pem))
    except ValueError:
        return None
    return hashlib.sha256(der).hexdigest()


@lru_cache(maxsize=256)
def _address(text: str) -> str | None:
    try:
        address = ip_address(text.strip().partition("%")[0])
    except ValueError:
        return None
    return str(getattr(address, "ipv4_mapped", None) or address)
