"""Parses a mail into its MIME parts.

A signature covers exact bytes, so the signed part is cut out, never rebuilt.
"""

import re
from email import policy
from email.message import EmailMessage
from email.parser import BytesParser
from email.utils import getaddresses
from typing import Any

from tsvd import Cause, InvalidInputError

_LONGEST_HEADER = 500
_CMS_TYPES = ("application/pkcs7-mime", "application/x-pkcs7-mime")
# The email package takes a hundred bytes for a line, tries each line against every open boundary,
# and needs gigabytes for a header of a few megabytes.
_HEADER_BYTES, _LONGEST_PARSED_HEADER = 256 * 1024, 4_000
_MOST_LINES, _MOST_PARTS, _MOST_MULTIPARTS = 2_500_000, 1_000, 20

TOO_INTRICATE = Cause(
    "mail-too-intricate",
    "003",
    en="The mail has too many parts or lines. Send a new mail that holds only the attachment.",
    sk="E-mail má priveľa častí alebo riadkov. Pošlite nový e-mail, ktorý obsahuje len prílohu.",
)


class _ShortHeaders(policy.EmailPolicy):
    def header_source_parse(self, sourcelines: list[str]) -> tuple[str, str]:
        name, value = super().header_source_parse(sourcelines)
        return name, value[:_LONGEST_PARSED_HEADER]


def parse(raw: bytes, *, headers_only: bool = False) -> EmailMessage:
    """Parse a mail. Raises ``InvalidInputError`` if the whole of it would take too much time or memory."""
    if headers_only:
        raw = raw[:_HEADER_BYTES]
    elif (
        raw.count(b"\n") + raw.count(b"\r") - raw.count(b"\r\n") > _MOST_LINES
        or raw.count(b"\n--") + raw.count(b"\r--") > _MOST_PARTS
        or raw.lower().count(b"multipart/") > _MOST_MULTIPARTS
    ):
        raise InvalidInputError(TOO_INTRICATE.error())
    parser: BytesParser[Any] = BytesParser(policy=_ShortHeaders())
    message: EmailMessage = parser.parsebytes(raw, headersonly=headers_only)
    return message


def sender_and_subject(raw: bytes) -> tuple[str, str]:
    """Return a mail's sender and subject as printable text, empty if the headers cannot be read.

    Any junk must be storable, or it would block the mailbox. Several senders are joined and match no account.
    """
    try:
        headers = parse(raw, headers_only=True)
        senders = [" ".join(value.split()) for name, value in headers.raw_items() if name.lower() == "from"]
        sender = ", ".join(address for _name, address in getaddresses(senders))
        return _printable(sender), _printable(str(headers.get("Subject", "")))
    except Exception:  # The email package raises all sorts on malformed headers.
        return "", ""


def _printable(text: str) -> str:
    return "".join(char if char.isprintable() else " " for char in text[:_LONGEST_HEADER]).strip()


def content_of(part: EmailMessage) -> bytes:
    content: Any = part.get_payload(decode=True)
    return content or b""


def cms_content(entity: EmailMessage) -> bytes | None:
    """Return the part's CMS data, or None if it is not S/MIME.

    Some gateways change its content type, leaving only the file name to know it by.
    """
    is_cms = entity.get_content_type() in _CMS_TYPES or (entity.get_filename() or "").lower().endswith(".p7m")
    return content_of(entity) if is_cms else None


def detached_parts(raw: bytes) -> tuple[bytes, bytes] | None:
    """Return the exact signed bytes and the signature of a ``multipart/signed``, or None for another type."""
    headers = parse(raw, headers_only=True)
    if headers.get_content_type() != "multipart/signed":
        return None
    boundary = re.escape((headers.get_boundary() or "").encode())
    delimiter = rb"\r?\n--" + boundary + rb"(?:--)?[ \t]*(?:\r?\n|\Z)"
    _head, signed, signature, *_rest = re.split(delimiter, raw, maxsplit=3)
    return signed, content_of(parse(signature))


def with_crlf(raw: bytes) -> bytes:
    return raw.replace(b"\r\n", b"\n").replace(b"\n", b"\r\n")


def attachments(entity: EmailMessage) -> list[tuple[str, bytes]]:
    """Return the name and content of each attachment.

    The body is left out, and with it the pictures in it, such as a logo under the sender's name.
    """
    return [
        (_printable(part.get_filename() or ""), content_of(part))
        for part in entity.walk()
        if not part.is_multipart()
        and (part.get_filename() or part.is_attachment())
        and not (part.get_content_maintype() == "image" and "Content-ID" in part)
    ]
