"""The kinds of field. Each one reads its value from XML text and spells it back."""

import re
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

from tsvd import causes, eic
from tsvd.findings import Cause, Finding
from tsvd.transactions import TRANSACTIONS

# Written in the syntax that Python and XSD share.
NUMBER_PATTERN = r"(0|[1-9][0-9]*)(\.[0-9]+)?|-[1-9][0-9]*(\.[0-9]+)?|-0\.0*[1-9][0-9]*"
COUNT_PATTERN = r"0|[1-9][0-9]*"

_NUMBER = re.compile(NUMBER_PATTERN)
_COUNT = re.compile(COUNT_PATTERN)
_UNAMBIGUOUS_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)")
CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_LINE_BREAKS_AND_TABS = str.maketrans("\t\n\r\x85\u2028\u2029", " " * 6)
# Longer than any field, yet short enough for products and sums to stay exact.
_LONGEST_NUMBER = 24

Value = str | Decimal | date


class BadValueError(Exception):
    """A field's value is at fault. ``kept`` is the value if its meaning is clear despite the fault."""

    def __init__(self, finding: Finding, *, kept: Value | None = None) -> None:
        super().__init__(finding.text.en)
        self.finding = finding
        self.kept = kept


class Refinement(NamedTuple):
    """A further rule that depends on another field of the segment, as a date does on its format."""

    sibling: str
    read: Callable[[str, str], Value]


def format_number(number: Decimal) -> str:
    """Format a number for XML: no exponent, no trailing zeros, and no sign on zero."""
    if not number.is_finite():
        raise ValueError(f"Not a finite number: {number}")
    if not number:
        return "0"
    text = str(number)
    if "E" in text or "e" in text:
        text = f"{number:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


@dataclass(frozen=True)
class Field:
    """A field of a segment: one line of text, of at most ``length`` characters."""

    name: str
    length: int = 3
    _: KW_ONLY
    required: bool = True
    aliases: tuple[str, ...] = ()
    codes: tuple[str, ...] = ()
    # The only value there is; the writer fills it in.
    constant: str = ""
    refinement: Refinement | None = None

    def read(self, text: str) -> Value:
        if not text.isprintable() and CONTROL_CHARACTER.search(text):
            raise self._fault(causes.CONTROL_CHARACTER, text)
        if len(text) > self.length:
            raise self._fault(causes.TOO_LONG, text, kept=text)
        return text

    def spell(self, value: Any) -> str:
        self.read(value)
        if value[0] == " " or value[-1] == " ":
            raise self._fault(causes.SURROUNDING_SPACE, value)
        return escape(value)

    def _fault(self, cause: Cause, value: object, *, kept: Value | None = None) -> BadValueError:
        finding = cause.error(field=self.name, value=value, most=self.length, allowed=", ".join(self.codes))
        return BadValueError(finding, kept=kept)


class FreeText(Field):
    """Text that people write, which may have line breaks and tabs."""

    def read(self, text: str) -> str:
        if not text.isprintable() and CONTROL_CHARACTER.search(text.translate(_LINE_BREAKS_AND_TABS)):
            raise self._fault(causes.CONTROL_CHARACTER, text)
        if len(text) > self.length:
            raise self._too_long(text)
        return text

    def spell(self, value: Any) -> str:
        self.read(value)
        if value != value.strip(" \t\n\r"):
            raise self._fault(causes.SURROUNDING_SPACE, value)
        # A parser would turn a bare carriage return into a line feed.
        return escape(value, {"\r": "&#13;"})

    def _too_long(self, text: str) -> BadValueError:
        return self._fault(causes.TOO_LONG, text, kept=text)


class AddressText(FreeText):
    """A part of a party's name or address. No bill depends on it, so too long a one is only a warning."""

    def _too_long(self, text: str) -> BadValueError:
        finding = causes.TOO_LONG.warning(field=self.name, value=text, most=self.length)
        return BadValueError(finding, kept=text)


class Code(Field):
    """A field whose value must be one of ``codes``."""

    @cached_property
    def _allowed(self) -> frozenset[str]:
        return frozenset(self.codes)

    def read(self, text: str) -> str:
        if text not in self._allowed:
            raise self._refusal(text)
        return text

    def spell(self, value: Any) -> str:
        return self.read(value)

    def _refusal(self, text: str) -> BadValueError:
        return self._fault(causes.CODE_NOT_ALLOWED, text, kept=text)


@dataclass(frozen=True, kw_only=True)
class TransactionCode(Code):
    format: str

    def _refusal(self, text: str) -> BadValueError:
        if text in TRANSACTIONS:
            expected = TRANSACTIONS[text].format
            return BadValueError(causes.WRONG_FORMAT.error(value=text, format=self.format, expected=expected))
        allowed = ", ".join(self.codes)
        return BadValueError(
            causes.UNKNOWN_TRANSACTION.error(value=text, format=self.format, allowed=allowed)
        )


class Count(Field):
    """A whole number that is not negative."""

    def read(self, text: str) -> str:
        if not _COUNT.fullmatch(text):
            raise self._fault(causes.MALFORMED_COUNT, text)
        if len(text) > self.length:
            raise self._fault(causes.TOO_LONG, text, kept=text)
        return text

    def spell(self, value: Any) -> str:
        return self.read(str(value))


@dataclass(frozen=True, kw_only=True)
class Number(Field):
    """A decimal number. In EDIFACT's numeric fields the sign and the point take up no length."""

    counts_digits_only: bool = False

    def read(self, text: str) -> Decimal:
        if _NUMBER.fullmatch(text):
            if len(text) <= self.length or self._fits(text):
                return Decimal(text)
            cause = causes.TOO_LONG
        else:
            cause = causes.MALFORMED_NUMBER
        is_clear = len(text) <= _LONGEST_NUMBER and _UNAMBIGUOUS_NUMBER.fullmatch(text)
        raise self._fault(cause, text, kept=Decimal(text) if is_clear else None)

    def spell(self, value: Any) -> str:
        if not value.is_finite():
            raise self._fault(causes.MALFORMED_NUMBER, value)
        if value and abs(value.adjusted()) > _LONGEST_NUMBER:
            raise self._fault(causes.TOO_LONG, value)
        text = self._digits(value)
        if len(text) > self.length and not self._fits(text):
            raise self._fault(causes.TOO_LONG, text)
        return text

    def _digits(self, value: Decimal) -> str:
        return format_number(value)

    def _fits(self, text: str) -> bool:
        return self.counts_digits_only and len(text.lstrip("-").replace(".", "")) <= self.length


class Amount(Number):
    """Money: read as any number, written with two decimal places and never rounded on the way."""

    def _digits(self, value: Decimal) -> str:
        whole, _, cents = format_number(value).partition(".")
        if len(cents) > 2:
            raise self._fault(causes.TOO_MANY_DECIMALS, f"{whole}.{cents}")
        return f"{whole}.{cents.ljust(2, '0')}"


class SixPlaces(Number):
    """A number that is written with six decimal places, and never rounded on the way in or out."""

    def read(self, text: str) -> Decimal:
        value = super().read(text)
        self._digits(value)
        return value

    def _digits(self, value: Decimal) -> str:
        whole, _, fraction = format_number(value).partition(".")
        if len(fraction) > 6:
            raise self._fault(causes.OVER_SIX_DECIMALS, f"{whole}.{fraction}", kept=value)
        return f"{whole}.{fraction:0<6}"


class Eic(Field):
    def read(self, text: str) -> str:
        if finding := eic.fault(text):
            raise BadValueError(finding, kept=text)
        return text
