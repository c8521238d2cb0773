"""The identification numbers IČO, DIČ and IČ DPH, and the EIC that a consumer gets from one."""

import hashlib
import re
from collections.abc import Iterator
from string import ascii_uppercase, digits

from stdnum import vatin
from stdnum.sk import dph, rc
from stdnum.util import get_cc_module

from tsvd.eic import check_character

_ICO_LENGTH, _DIC_LENGTH = 8, 10
_SEPARATORS = re.compile(r"[\s./-]")
_ICO = re.compile(r"[0-9]{3,8}")
_DIC = re.compile(r"(?:SK)?([1-9][0-9]{9})")
# Digits are grouped only for reading. Other gaps join two numbers, such as an IČO and its branch.
_ICO_IN_GROUPS = re.compile(r"[0-9]{1,4}( [0-9]{2,4})+|[0-9]{1,3}(\.[0-9]{3})+")
_DIC_GROUPS = ((4, 3, 3), (1, 3, 3, 3), (3, 3, 4), (3, 3, 3, 1), (2, 2, 2, 2, 2), (5, 5))
_SPLIT_BIRTH_NUMBER = re.compile(r"[0-9]{6} ?/ ?[0-9]{3,4}")
_FOREIGN_VAT_NUMBER = re.compile(r"(?!SK)[A-Z]{2}(?=.*[0-9]{2})[0-9A-Z]{2,12}")
# Greece and Northern Ireland do not use their country's code.
_VAT_COUNTRIES = {"EL": "GR", "XI": "GB"}


def normalised(typed: str) -> str | None:
    """Return the standard spelling of an identification number, or None if the text is not one.

    An IČ DPH is its DIČ with SK in front.
    """
    text = _SEPARATORS.sub("", typed).upper()
    if text.isdigit() and (is_birth_number(typed) or not _is_one_number(typed)):
        return None
    if _ICO.fullmatch(text) and int(text):
        return text.zfill(_ICO_LENGTH)
    if dic := _DIC.fullmatch(text):
        return dic[1]
    if _FOREIGN_VAT_NUMBER.fullmatch(text) and get_cc_module(_VAT_COUNTRIES.get(text[:2], text[:2]), "vat"):
        return text
    return None


def is_birth_number(typed: str) -> bool:
    """Return whether the text is written as a birth number, or is a valid one that starts as no DIČ does."""
    text = typed.strip()
    digits_only = _SEPARATORS.sub("", text)
    return bool(_SPLIT_BIRTH_NUMBER.fullmatch(text)) or (
        len(digits_only) == _DIC_LENGTH and digits_only[0] in "056789" and rc.is_valid(digits_only)
    )


def _is_one_number(typed: str) -> bool:
    groups = typed.strip().strip("./-").split()
    if all(map(str.isdigit, groups)) and (len(groups) == 1 or tuple(map(len, groups)) in _DIC_GROUPS):
        return True
    is_short = len(_SEPARATORS.sub("", typed)) <= _ICO_LENGTH
    return is_short and bool(_ICO_IN_GROUPS.fullmatch(" ".join(groups)))


def looks_like_vat_number(typed: str) -> bool:
    return typed[:2].isalpha() and normalised(typed) is not None


def fails_foreign_check(number: str) -> bool:
    """Return whether a foreign VAT number breaks its country's rules of length or check digits."""
    return not number.isdigit() and not vatin.is_valid(number)


def fails_tax_check(number: str) -> bool:
    """Return whether a DIČ, and so its IČ DPH, breaks the Slovak rules, above all divisibility by 11."""
    return len(number) == _DIC_LENGTH and number.isdigit() and not dph.is_valid(number)


def fails_vat_check(typed: str) -> bool:
    """Return whether what looks like a VAT number, Slovak or foreign, breaks its country's rules."""
    number = normalised(typed)
    return number is not None and (fails_tax_check(number) or fails_foreign_check(number))


def fails_check_digit(number: str) -> bool:
    """Return whether the number is an IČO with a wrong check digit.

    Its first seven digits, weighted 8 down to 2, give the last modulo 11.
    """
    if len(number) != _ICO_LENGTH or not number.isdigit():
        return False
    weighted = sum(int(digit) * weight for digit, weight in zip(number, range(8, 1, -1), strict=False))
    return (11 - weighted % 11) % 10 != int(number[-1])


def eic_candidates(number: str) -> Iterator[str]:
    """Yield the possible EICs of an identification number, in order of preference.

    The consumer gets the first that nobody has. docs/registry.md describes the derivation.
    """
    if number.isdigit():
        body = ("D" if len(number) == _DIC_LENGTH else "C") + number.zfill(_DIC_LENGTH)
    else:
        body = "F" + hashlib.sha256(number.encode()).hexdigest()[:_DIC_LENGTH].upper()
    for filler in digits + ascii_uppercase:
        stem = f"24X{body}{filler}"
        if (check := check_character(stem)) != "-":
            yield stem + check
