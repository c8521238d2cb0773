"""Writes and signs the hub's SOAP envelopes: replies, and requests to partners.

The headers are written as text in canonical form, so that this very text can be signed.
"""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from uuid import UUID, uuid4
from xml.sax.saxutils import escape

from lxml import etree

from gateway.keys import Identity
from gateway.soap import signatures
from gateway.soap.names import ANONYMOUS, ID, PASSWORD_TEXT, PREFIXES, SOAP, UTILITY, qualified
from tsvd.document.parsing import Element

_LIFE = timedelta(minutes=5)
_DECLARATIONS = " ".join(f'xmlns:{prefix}="{namespace}"' for prefix, namespace in PREFIXES.items())
_START = f"<?xml version='1.0' encoding='UTF-8'?>\n<s:Envelope {_DECLARATIONS}><s:Header>"

# A header block's name with its prefix, and its content as XML.
_Block = tuple[str, str]


def reply(
    content: Element,
    *,
    action: str,
    relates_to: str,
    identity: Identity | None,
    now: datetime,
    with_sha1: bool = False,
) -> bytes:
    """Return the envelope of a reply, signed by ``identity``.

    Only the fault that says that the hub has no key goes unsigned.
    """
    relation = [("a:RelatesTo", _text(relates_to))] if relates_to else []
    addressing = [("a:Action", _text(action)), ("a:MessageID", uuid4().urn), *relation, ("a:To", ANONYMOUS)]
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
    addressing = [
        ("a:Action", _text(action)),
        ("a:ReplyTo", f"<a:Address>{ANONYMOUS}</a:Address>"),
        ("a:MessageID", message_id.urn),
        ("a:To", _text(to)),
    ]
    token = [_username_token(username, password)] if username else []
    return _envelope(content, addressing, [_timestamp(now), *token], identity)


def _envelope(
    content: Element,
    addressing: Sequence[_Block],
    tokens: Sequence[_Block],
    identity: Identity | None,
    *,
    with_sha1: bool = False,
) -> bytes:
    body = etree.Element(qualified("s:Body"), {ID: signatures.part_id(1)}, nsmap={"s": SOAP, "u": UTILITY})
    body.append(content)
    blocks = [_canonical(block, number) for number, block in enumerate((*tokens, *addressing), start=2)]
    security = "".join(blocks[: len(tokens)])
    if identity:
        parts = [etree.tostring(body, method="c14n", exclusive=True, with_comments=False)]
        security += signatures.sign([*parts, *map(str.encode, blocks)], identity, with_sha1=with_sha1)
    head = f"{_START}{''.join(blocks[len(tokens) :])}<o:Security>{security}</o:Security></s:Header>"
    # The body's canonical form would lack the namespace that only a fault's code uses.
    return head.encode() + etree.tostring(body, encoding="UTF-8") + b"</s:Envelope>"


def _canonical(block: _Block, number: int) -> str:
    name, content = block
    prefix = name.partition(":")[0]
    own = "" if prefix == "u" else f' xmlns:{prefix}="{PREFIXES[prefix]}"'
    return f'<{name}{own} xmlns:u="{UTILITY}" u:Id="{signatures.part_id(number)}">{content}</{name}>'


def _text(text: str) -> str:
    return escape(text).replace("\r", "&#xD;")


def _username_token(username: str, password: str) -> _Block:
    name = f"<o:Username>{_text(username)}</o:Username>"
    return "o:UsernameToken", f'{name}<o:Password Type="{PASSWORD_TEXT}">{_text(password)}</o:Password>'


def _timestamp(now: datetime) -> _Block:
    created, expires = (each.astimezone(UTC).isoformat()[:19] for each in (now, now + _LIFE))
    return "u:Timestamp", f"<u:Created>{created}Z</u:Created><u:Expires>{expires}Z</u:Expires>"
