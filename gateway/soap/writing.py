"""The hub's own envelopes: replies, and requests to partners."""

from datetime import UTC, datetime, timedelta
from uuid import UUID, uuid4

from lxml import etree

from gateway.keys import Identity
from gateway.soap import signatures
from gateway.soap.names import ANONYMOUS, PASSWORD_TEXT, A, O, S, U
from tsvd.document.parsing import Element

_LIFE = timedelta(minutes=5)


def reply(
    content: Element,
    *,
    action: str,
    relates_to: str,
    identity: Identity | None,
    now: datetime,
    with_sha1: bool = False,
) -> bytes:
    """Only the fault that says that the hub has no key goes without ``identity``."""
    relation = [A.RelatesTo(relates_to)] if relates_to else []
    addressing = [A.Action(action), A.MessageID(uuid4().urn), *relation, A.To(ANONYMOUS)]
    return _envelope(content, addressing, [_timestamp(now)], identity, with_sha1=with_sha1)


def request(
    content: Element,
    *,
    action: str,
    to: str,
    message_id: UUID,
    username: str,
    password: str,
    identity: Identity,
    now: datetime,
) -> bytes:
    addressing = [A.Action(action), A.ReplyTo(A.Address(ANONYMOUS)), A.MessageID(message_id.urn), A.To(to)]
    token = (
        [O.UsernameToken(O.Username(username), O.Password(password, Type=PASSWORD_TEXT))] if username else []
    )
    return _envelope(content, addressing, [_timestamp(now), *token], identity)


def _envelope(
    content: Element,
    addressing: list[Element],
    tokens: list[Element],
    identity: Identity | None,
    *,
    with_sha1: bool = False,
) -> bytes:
    security, body = O.Security(*tokens), S.Body(content)
    envelope = S.Envelope(S.Header(*addressing, security), body)
    if identity:
        signatures.sign(security, [body, *tokens, *addressing], identity, with_sha1=with_sha1)
    return etree.tostring(envelope, xml_declaration=True, encoding="UTF-8")


def _timestamp(now: datetime) -> Element:
    created, expires = (f"{each.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}" for each in (now, now + _LIFE))
    return U.Timestamp(U.Created(created), U.Expires(expires))
