"""The base class of typed messages, with the fields that every message has."""

import re
from dataclasses import dataclass
from datetime import datetime

from tsvd.periods import Period

# In order of preference: the portal writes IVO, other senders use the others too.
ORIGINAL_QUALIFIERS = ("IVO", "IV", "ACW")
_UNSAFE_IN_FILE_NAME = re.compile(r'[/\\:*?"<>|]')


@dataclass(frozen=True, slots=True)
class Reference:
    """An ``RFF`` segment: another document that this one points to."""

    qualifier: str
    value: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Message:
    """A message from one sender to one recipient about one metering point, all three given as EICs.

    Only a summary invoice or a message about a consumer has an empty ``point``.
    """

    transaction: str
    reference: str
    # The clerk's document number, such as an invoice's. `document_number` is the message ID.
    access_ref: str
    created_at: datetime
    sender: str
    recipient: str
    point: str
    period: Period
    references: tuple[Reference, ...] = ()

    @property
    def document_number(self) -> str:
        """The message ID, which is unique on the whole market."""
        return f"{self.sender}.{self.reference}"

    @property
    def file_name(self) -> str:
        return file_name(point=self.point, reference=self.reference)

    @property
    def original(self) -> str | None:
        """The ``ACCESSREF`` or ``DOCUMENTNUMBER`` of the document that this one refers to."""
        values = {reference.qualifier: reference.value for reference in reversed(self.references)}
        return next((values[name] for name in ORIGINAL_QUALIFIERS if name in values), None)

    @property
    def original_id(self) -> str | None:
        """The original's ``DOCUMENTNUMBER``, if a reference holds one of the same sender."""
        document_number = re.compile(rf"{re.escape(self.sender)}\..{{1,14}}")
        values = (
            each.value for name in ORIGINAL_QUALIFIERS for each in self.references if each.qualifier == name
        )
        return next(filter(document_number.fullmatch, values), None)


def file_name(*, point: str, reference: str) -> str:
    """Return the name of a message's XML file, with unsafe characters replaced.

    A sender may put a slash in its reference, but that must not make the name a path.
    """
    return _UNSAFE_IN_FILE_NAME.sub("_", f"{point}-{reference}.xml" if point else f"{reference}.xml")
