"""The evidence about a message that is said to be wrong: its findings, and its checksum at each step."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from difflib import unified_diff
from itertools import islice, zip_longest

from django.conf import settings
from django.utils.translation import gettext as _

import tsvd
from complaints.models import Attachment
from messages_app.models import Channel, Message
from messages_app.presentation import indented

_MOST_FINDINGS = 50
_MOST_MEMBERS = 200
_LINES_COMPARED, _LINES_OF_CONTEXT = 400, 3


@dataclass(frozen=True)
class Checksum:
    step: str
    at: datetime | None
    sha256: str
    is_same: bool


def is_written_by_portal(message: Message) -> bool:
    return message.channel in (Channel.FORM, Channel.WORKBOOK, Channel.RUN)


def findings(message: Message) -> list[tsvd.Finding]:
    """Return the findings of today's strict check of the XML, then any other warnings from the intake."""
    strict = tsvd.inspect(message.body.xml, schema_dir=settings.ISFU_SCHEMA_DIR).findings
    seen = {(finding.cause, finding.text) for finding in strict}
    earlier = (each for each in message.body.warnings if (each.cause, each.text) not in seen)
    return [*strict, *earlier][:_MOST_FINDINGS]


def checksums(message: Message, copies: Iterable[Attachment]) -> list[Checksum]:
    """Return the message's checksum at each step of its way, each compared with the first.

    ``copies`` are files that the complainant attached.
    """
    first = _("Written by the portal") if is_written_by_portal(message) else _("Received from the operator")
    rows: list[tuple[str, datetime | None, str]] = [(first, message.accepted_at, message.body.sha256)]
    rows += (
        (f"{each}: {each.get_way_display()}", each.attempted_at, each.sha256)
        for each in message.attempts.exclude(sha256="").order_by("pk")
    )
    rows.append((_("In the portal's inbox now"), None, hashlib.sha256(message.body.xml).hexdigest()))
    rows += (
        (_("The complainant's copy %(name)s") % {"name": copy}, None, checksum)
        for copy in copies
        for checksum in _checksums_of(copy, message)
    )
    return [Checksum(*row, is_same=row[2] == message.body.sha256) for row in rows]


def _checksums_of(copy: Attachment, message: Message) -> Iterator[str]:
    """Yield the checksum of an attached XML file with the message's name or ID, or of its file in a ZIP."""
    if copy.name.lower().endswith(".xml"):
        # Searched and not parsed, since a damaged copy is just what has to be compared.
        own_id = f"DOCUMENTNUMBER>{message.document_number}<".encode()
        if copy.name == message.file_name or own_id in bytes(copy.content):
            yield copy.sha256
    elif copy.name.lower().endswith(".zip"):
        with suppress(tsvd.InvalidInputError):
            for name, xml in islice(tsvd.unpack(copy.name, bytes(copy.content)), _MOST_MEMBERS):
                if name.endswith(message.file_name):
                    yield hashlib.sha256(xml).hexdigest()


def differences(before: bytes, after: bytes) -> str:
    """Return a diff of two XML documents, for a limited number of lines from the first difference.

    Comparing a whole year of quarter-hours would take minutes.
    """
    old, new = indented(before).splitlines(), indented(after).splitlines()
    first = next((index for index, (a, b) in enumerate(zip_longest(old, new)) if a != b), 0)
    window = slice(max(0, first - _LINES_OF_CONTEXT), first + _LINES_COMPARED)
    return "\n".join(islice(unified_diff(old[window], new[window], lineterm=""), 2, None))
