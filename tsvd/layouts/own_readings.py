"""Reads readings that the portal wrote itself, about three times as fast as the grammar does.

A billing run opens the readings of every OOM. Their values are picked out of the text without a check, and
count only if writing them gives the very same bytes. Anything else is left to the full reader.
"""

import re
from collections.abc import Iterator
from decimal import Decimal

from tsvd.grammar.fields import BadValueError
from tsvd.layouts.own_text import DATE, envelope_in, field_in, period_of
from tsvd.layouts.readings import CLOSING, CONSUMPTION, OPENING, write_readings
from tsvd.messages.readings import Reading, Readings

_BEGINNING = b"<?xml version='1.0' encoding='UTF-8'?>\n<MSCONS>\n"
# Quarter-hours begin alike, and must not be searched for long.
_LARGEST = 100_000
_QUANTITY = re.compile(r"<QUANTITY_QUALIFIER>([^<]*)</QUANTITY_QUALIFIER>\s*<QUANTITY>([-.0-9]+)")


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
    return Readings(
        **envelope_in(head),
        point=field_in(locations[0], "PLACE_ID"),
        readings=tuple(reading for location in locations for reading in _readings(location)),
    )


def _readings(location: str) -> Iterator[Reading]:
    head, *lines = location.split("<LIN>")
    for line in lines:
        quantities = {qualifier: Decimal(number) for qualifier, number in _QUANTITY.findall(line)}
        yield Reading(
            meter=field_in(head, "REFERENCENUMBER") or None,
            register=field_in(line, "ITEM_NUMBER"),
            unit=field_in(line, "MEASURMENT_UNIT_QUALIFIER"),
            period=period_of(*DATE.findall(line)[-2:]),
            opening=quantities.get(OPENING),
            closing=quantities.get(CLOSING),
            multiplier=Decimal(field_in(line.partition("<CCI>")[2], "MEASURMENT_VALUE")),
            consumption=quantities[CONSUMPTION],
        )
