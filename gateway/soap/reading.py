"""Parses a SOAP request. Every value comes from the one element that the signature must cover."""

from base64 import b64decode
from collections import defaultdict
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from lxml import etree

from gateway.soap import faults, signatures
from gateway.soap.faults import Fault
from gateway.soap.names import PASSWORD_TEXT, qualified
from tsvd.document.markup import most_nodes
from tsvd.document.parsing import Element

# Anyone may send an envelope, and it is parsed before its sender is known.
MOST_NODES = 200_000

_CLOCK_SKEW = timedelta(minutes=5)
_LONGEST_LIFE = timedelta(days=1)
_LONGEST_MESSAGE_ID = 255
_ADDRESSING = ("a:Action", "a:ReplyTo", "a:MessageID", "a:To")
_IN_SECURITY = ("o:UsernameToken", "u:Timestamp", "d:Signature")
_SINGLES = [
    qualified(name)
    for name in ("s:Header", "s:Body", "o:Security", "o:Username", "o:Password", *_IN_SECURITY, *_ADDRESSING)
]
_UNDERSTOOD = {qualified(name) for name in (*_ADDRESSING, "a:From", "a:FaultTo", "o:Security")}


@dataclass(frozen=True, kw_only=True)
class Request:
    """A parsed SOAP request. Nothing in it may be believed until ``signature`` is verified."""

    action: str
    message_id: str
    to: str
    username: str
    password: str
    created_at: datetime
    expires_at: datetime
    # DER, if the message carries any.
    certificates: list[bytes]
    signature: Element
    content: Element

    def check_time(self, now: datetime) -> None:
        if not self.created_at - _CLOCK_SKEW <= now <= min(self.expires_at, self.created_at + _LONGEST_LIFE):
            raise Fault(
                faults.EXPIRED.error(now=f"{now.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"), "o:MessageExpired"
            )


def parse_envelope(data: bytes) -> Element:
    if most_nodes(data) > MOST_NODES:
        raise Fault(faults.TOO_MANY_NODES.error(most=MOST_NODES))
    # Comments are not signed, so one could split a signed text unnoticed. A packed message is one huge text.
    parser = etree.XMLParser(
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        huge_tree=True,
        collect_ids=False,
    )
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise Fault(faults.NOT_SOAP.error(reason=error.msg)) from error
    if root.getroottree().docinfo.internalDTD is not None:
        raise Fault(faults.NOT_SOAP.error(reason="DOCTYPE"))
    if (instruction := next(root.iter(etree.ProcessingInstruction), None)) is not None:
        raise Fault(faults.NOT_SOAP.error(reason=instruction))
    if root.tag != qualified("s:Envelope"):
        if str(root.tag).endswith("}Envelope"):
            raise Fault(faults.WRONG_VERSION.error(), "s:VersionMismatch")
        raise Fault(faults.NOT_SOAP.error(reason=root.tag))
    return root


def message_id_of(envelope: Element) -> str:
    """Return the envelope's MessageID unchecked, which is good only for saying what a fault relates to."""
    return _text(_child(_child(envelope, "s:Header"), "a:MessageID"))[:_LONGEST_MESSAGE_ID]


def read_request(envelope: Element) -> Request:
    only = _Singles(envelope).only
    header, body = only(envelope, "s:Header"), only(envelope, "s:Body")
    for block in header:
        if block.get(qualified("s:mustUnderstand")) in ("1", "true") and block.tag not in _UNDERSTOOD:
            raise Fault(faults.NOT_UNDERSTOOD.error(name=block.tag), "s:MustUnderstand")
    security = only(header, "o:Security", "o:InvalidSecurity")
    token, timestamp, signature = (only(security, name, "o:InvalidSecurity") for name in _IN_SECURITY)
    addressing = [only(header, name, "a:MessageInformationHeaderRequired") for name in _ADDRESSING]
    signatures.check_coverage(signature, [body, token, timestamp, *addressing])
    action, _reply_to, message_id, to = map(_text, addressing)
    if not 0 < len(message_id) <= _LONGEST_MESSAGE_ID:
        raise Fault(
            faults.BAD_VALUE.error(name="MessageID", value=message_id), "a:InvalidMessageInformationHeader"
        )
    if len(body) != 1:
        raise Fault(faults.NOT_ONCE.error(name="Body/*"))
    password = only(token, "o:Password", "o:InvalidSecurityToken")
    if password.get("Type", PASSWORD_TEXT) != PASSWORD_TEXT:
        raise Fault(faults.PASSWORD_NOT_TEXT.error(), "o:UnsupportedSecurityToken")
    created_at = _moment(timestamp, "u:Created")
    has_end = _child(timestamp, "u:Expires") is not None
    return Request(
        action=action,
        message_id=message_id,
        to=to,
        username=_text(only(token, "o:Username", "o:InvalidSecurityToken")),
        password=password.text or "",
        created_at=created_at,
        expires_at=_moment(timestamp, "u:Expires") if has_end else created_at + _CLOCK_SKEW,
        certificates=list(map(_decoded, security.iterchildren(qualified("o:BinarySecurityToken")))),
        signature=signature,
        content=body[0],
    )


class _Singles:
    """Finds the elements that a request must have exactly once.

    They are counted in the whole message, so that a signed original cannot be hidden beside a forged copy.
    """

    def __init__(self, envelope: Element) -> None:
        self._found: defaultdict[object, list[Element]] = defaultdict(list)
        for element in envelope.iter(*_SINGLES):
            self._found[element.tag].append(element)

    def only(self, parent: Element, name: str, code: str = "") -> Element:
        found = self._found[qualified(name)]
        if len(found) != 1 or found[0].getparent() is not parent:
            raise Fault(faults.NOT_ONCE.error(name=qualified(name)), code)
        return found[0]


def _child(parent: Element | None, name: str) -> Element | None:
    """Return the first child of that name, or None. This is several times faster than ``find``."""
    return None if parent is None else next(parent.iterchildren(qualified(name)), None)


def _text(element: Element | None) -> str:
    return "" if element is None else (element.text or "").strip()


def _moment(timestamp: Element, name: str) -> datetime:
    text = _text(_child(timestamp, name))
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        moment = None
    if moment is None or not 2000 <= moment.year < 3000:
        raise Fault(faults.BAD_VALUE.error(name=name[2:], value=text), "o:InvalidSecurity")
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _decoded(token: Element) -> bytes:
    try:
        return b64decode(token.text or "")
    except ValueError:
        finding = faults.BAD_VALUE.error(name="BinarySecurityToken", value=token.text)
        raise Fault(finding, "o:InvalidSecurityToken") from None
