"""Reference numbers that the portal gives to the messages it writes."""

from datetime import UTC, datetime, timedelta
from string import ascii_uppercase, digits

PREFIX = "OKT"

_ALPHABET = digits + ascii_uppercase
_WIDTH = 11
_EPOCH = datetime(2000, 1, 1, tzinfo=UTC)
_SERIALS_PER_MICROSECOND = 16


def serial_at(moment: datetime) -> int:
    """Return the first serial of a batch begun at ``moment``.

    Serials follow the clock faster than messages can be written, so a conversion that has no
    database to count in still never repeats an earlier one's numbers.
    """
    return (moment - _EPOCH) // timedelta(microseconds=1) * _SERIALS_PER_MICROSECOND


def reference_number(serial: int) -> str:
    """Return the reference number for a serial: fourteen characters that sort as the serials do."""
    characters = []
    for _ in range(_WIDTH):
        serial, rest = divmod(serial, len(_ALPHABET))
        characters.append(_ALPHABET[rest])
    return PREFIX + "".join(reversed(characters))
