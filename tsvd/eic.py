"""Checks Energy Identification Codes (EIC): X for a participant, Z for a metering point."""

import re
from operator import mul
from string import ascii_uppercase, digits

from stdnum.eu import eic as stdnum_eic

from tsvd.findings import NOWHERE, Cause, Finding, Place

OKTE = "24X-OT-SK------V"
LENGTH = 16

SHAPE = re.compile(r"[0-9A-Z-]{15}[0-9A-Z]")

_ALPHABET = f"{digits}{ascii_uppercase}-"
_VALUES = bytes.maketrans(_ALPHABET.encode(), bytes(range(len(_ALPHABET))))
_WEIGHTS = tuple(range(LENGTH, 1, -1))

MALFORMED = Cause(
    "eic-malformed",
    "100",
    en="“{value}” is not an EIC. An EIC has 16 characters: capital letters, digits and hyphens.",
    sk="„{value}“ nie je EIC. EIC má 16 znakov: veľké písmená, číslice a spojovníky.",
)
WRONG_CHECK_CHARACTER = Cause(
    "eic-check-character",
    "100",
    en="The check character of the EIC “{value}” does not match. Look for a typing error in the code.",
    sk="Kontrolný znak EIC „{value}“ nesedí. Skontrolujte, či v kóde nie je preklep.",
)


def check_character(first_fifteen: str) -> str:
    """Return the check character for the first fifteen characters of an EIC.

    It may be ``-``, in which case no EIC starts with these characters.
    """
    if SHAPE.fullmatch(f"{first_fifteen}0"):
        return _check_character(first_fifteen)
    return str(stdnum_eic.calc_check_digit(first_fifteen))


def _check_character(code: str) -> str:
    """Compute the check character from the code's first fifteen characters.

    stdnum takes ten times as long, most of it to clean them.
    """
    return _ALPHABET[36 - (sum(map(mul, code.encode().translate(_VALUES), _WEIGHTS)) - 1) % 37]


def fault(value: str, place: Place = NOWHERE) -> Finding | None:
    """Return the error in ``value``, or None for a valid EIC."""
    if not SHAPE.fullmatch(value):
        return MALFORMED.error(place, value=value)
    if value[-1] != _check_character(value):
        return WRONG_CHECK_CHARACTER.error(place, value=value)
    return None
