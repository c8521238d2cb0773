"""Calls a partner's endpoint: verified TLS, the hub's certificate, a time limit, and no redirect."""

from contextlib import suppress
from http import HTTPStatus
from http.client import HTTPException, HTTPSConnection
from ssl import SSLError
from urllib.parse import urlsplit
from uuid import UUID

from django.conf import settings
from django.utils import timezone

from gateway import keys
from gateway.connections import UNREACHABLE, cut_off
from gateway.models import Endpoint
from gateway.soap import writing
from gateway.soap.faults import Fault
from gateway.soap.names import ADDRESSING, CONTENT_TYPE, PREFIXES, SECURITY
from gateway.soap.reading import parse_envelope
from messages_app.transports import RefusedError, RetryLaterError
from tsvd import Cause
from tsvd.document.parsing import Element

_LARGEST_ANSWER = 1024 * 1024

UNEXPECTED_ANSWER = Cause(
    "partner-answer",
    "999",
    en="The endpoint answered HTTP {status}, which does not confirm the message.",
    sk="Koncový bod odpovedal HTTP {status}, čo nie je potvrdenie správy.",
)
FAULT = Cause(
    "partner-fault",
    "999",
    en="The endpoint answered with a fault: {reason}",
    sk="Koncový bod vrátil chybu: {reason}",
)


def connection_to(endpoint: Endpoint) -> HTTPSConnection:
    """Return a connection to the endpoint, which opens on first use. The caller must close it."""
    context = keys.tls_context(endpoint.authority)
    return HTTPSConnection(urlsplit(endpoint.url).netloc, timeout=settings.ISFU_CALL_SECONDS, context=context)


def call(
    endpoint: Endpoint,
    content: Element,
    *,
    action: str,
    message_id: UUID,
    over: HTTPSConnection | None = None,
) -> None:
    """Send a signed SOAP request to the endpoint, and check that the answer confirms it.

    Raises ``RefusedError`` only where the partner blames this one message, and otherwise ``RetryLaterError``.
    Calls in a row save their handshakes by going ``over`` one connection.
    """
    envelope = writing.request(
        content,
        action=action,
        to=endpoint.url,
        message_id=message_id,
        username=endpoint.username,
        password=endpoint.password,
        identity=keys.hub(),
        now=timezone.now(),
    )
    headers = {"Content-Type": f'{CONTENT_TYPE}; charset=utf-8; action="{action}"'}
    status, answer = _exchange(endpoint, "POST", envelope, headers, over)
    try:
        reply = parse_envelope(answer) if answer else None
    except Fault:
        reply = None
    if reply is not None and (fault := reply.find("s:Body/s:Fault", PREFIXES)) is not None:
        error = RefusedError if _blames_the_message(fault, status) else RetryLaterError
        raise error(FAULT, reason=fault.findtext("s:Reason/s:Text", "?", PREFIXES))
    if status == HTTPStatus.REQUEST_ENTITY_TOO_LARGE:
        raise RefusedError(UNEXPECTED_ANSWER, status=status)
    # A proxy's login or maintenance page has the status 200 too.
    if not 200 <= status < 300 or (reply is None and answer.strip()):
        raise RetryLaterError(UNEXPECTED_ANSWER, status=status)


def probe(endpoint: Endpoint) -> int:
    """Request the endpoint's WSDL, and return the HTTP status."""
    return _exchange(endpoint, "GET", None, {})[0]


def _blames_the_message(fault: Element, status: int) -> bool:
    """Return whether a fault is about this one message.

    A wrong password or address is a ``Sender`` fault too, but counting it would park the whole queue.
    """
    codes = []
    for value in fault.iterfind("s:Code//s:Value", PREFIXES):
        prefix, _colon, name = (value.text or "").strip().rpartition(":")
        codes.append((value.nsmap.get(prefix or None), name))
    is_about_headers = any(namespace in (SECURITY, ADDRESSING) for namespace, _name in codes)
    return codes[:1] == [(PREFIXES["s"], "Sender")] and not is_about_headers and status not in (401, 403, 429)


def _exchange(
    endpoint: Endpoint,
    method: str,
    body: bytes | None,
    headers: dict[str, str],
    over: HTTPSConnection | None = None,
) -> tuple[int, bytes]:
    url = urlsplit(endpoint.url)
    query = url.query if body else "wsdl"
    connection = over or connection_to(endpoint)

    def attempt() -> tuple[int, bytes]:
        with cut_off(connection.sock, settings.ISFU_CALL_SECONDS):
            connection.request(method, (url.path or "/") + (f"?{query}" if query else ""), body, headers)
            response = connection.getresponse()
            answer = response.read(_LARGEST_ANSWER)
        if not response.isclosed():
            connection.close()
        return response.status, answer

    try:
        if connection.sock:
            # A server may close a connection between two calls without saying so.
            with suppress(ConnectionError, SSLError):
                return attempt()
            connection.close()
        connection.connect()
        return attempt()
    except (OSError, HTTPException) as error:
        connection.close()
        raise RetryLaterError(UNREACHABLE, reason=str(error) or type(error).__name__) from error
    finally:
        if over is None:
            connection.close()
