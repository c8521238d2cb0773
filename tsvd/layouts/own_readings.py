"""Reads readings that the portal wrote itself, about three times as fast as the grammar does.

A billing run opens the readings of every OOM. Their values are picked out of the text without a check, and
count only if writing them gives the very same bytes. Anything else is left to the full reader.
"""

import re
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from tsvd.grammar.dates import read_date
from tsvd.grammar.fields import BadValueError
from tsvd.layouts.readings import CLOSING, CONSUMPTION, OPENING, write_readings
from tsvd.messages.base import Reference
from tsvd.messages.readings import Reading, Readings
from tsvd.periods import Period

_BEGINNING = b"<?xml version='1.0' encoding='UTF-8'?>\n<MSCONS>\n"
# Quarter-hours begin alike, and must not be searched for long.
_LARGEST = 100_000
_REFERENCE = re.compile(r"<REFERENCEQUALIFIER>([^<]*)</REFERENCEQUALIFIER>\s*<REFERENCENUMBER>([^<]*)")
_QUANTITY = re.compile(r"<QUANTITY_QUALIFIER>([^<]*)</QUANTITY_QUALIFIER>\s*<QUANTITY>([-.0-9]+)")
_DATE, _PARTNER = re.compile(r"<DATUM>([^<]*)"), re.compile(r"<PARTNER>([^<]*)")


def read_own_readings(data: bytes) -> Readings | None:
    """Return the readings of which ``data`` is exactly the portal's own XML, or None if it is not."""
    if len(data) > _LARGEST or not data.startswith(_BEGINNING):
        return None
    try:
        message = _picked_out(data.decode())
        return message if write_readings(message) == data else None
    except (ArithmeticError, BadValueError, LookupError, ValueError):
        return None


def _picked_out(text: str) -> Readings:
    head, *locations = text.split("<LOC>")
    created, first, last = _DATE.findall(head)
    created_at = read_date(created, "203")
    assert isinstance(created_at, datetime)  # noqa: S101 - that format has a time
    sender, recipient, _holder = _PARTNER.findall(head)
    return Readings(
        transaction=_field(head, "NAME"),
        reference=_field(head, "REFERENCENUMBER"),
        access_ref=_field(head, "ACCESSREF"),
        created_at=created_at,
        sender=sender,
        recipient=recipient,
        point=_field(locations[0], "PLACE_ID"),
        period=_period(first, last),
        references=tuple(Reference(*each) for each in _REFERENCE.findall(head)),
        readings=tuple(reading for location in locations for reading in _readings(location)),
    )


def _readings(location: str) -> Iterator[Reading]:
    head, *lines = location.split("<LIN>")
    for line in lines:
        quantities = {qualifier: Decimal(number) for qualifier, number in _QUANTITY.findall(line)}
        yield Reading(
            meter=_field(head, "REFERENCENUMBER") or None,
            register=_field(line, "ITEM_NUMBER"),
            unit=_field(line, "MEASURMENT_UNIT_QUALIFIER"),
            period=_period(*_DATE.findall(line)[-2:]),
            opening=quantities.get(OPENING),
            closing=quantities.get(CLOSING),
            multiplier=Decimal(_field(line.partition("<CCI>")[2], "MEASURMENT_VALUE")),
            consumption=quantities[CONSUMPTION],
        )


def _field(text: str, name: str) -> str:
    """Return the text of the first field of that name, or an empty one."""
    return text.partition(f"<{name}>")[2].partition("<")[0]


def _period(first: str = "", last: str = "") -> Period:
    return Period.inclusive(read_date(first, "102"), read_date(last, "102"))
