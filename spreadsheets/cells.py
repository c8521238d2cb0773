"""Types for cells that are more than plain text, a number or a date, and a file's notation for them."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta

from tsvd import Finding

EPOCH_1900 = date(1899, 12, 30)
EPOCH_1904 = date(1904, 1, 1)
_LAST_SERIAL = 100_000

# Soft hyphens, zero-width characters and direction marks come along with text copied from the web.
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u202d\u2060\ufeff"))


@dataclass(frozen=True, slots=True)
class Percentage:
    """A number formatted as a percentage: the cell shows 23 % and stores 0.23."""

    fraction: float

    def __str__(self) -> str:
        return f"{self.fraction * 100:.15g} %"


@dataclass(frozen=True, slots=True)
class Padded:
    """A number whose format shows leading zeros: the cell shows 0450261 and stores 450261."""

    number: float
    width: int

    def __str__(self) -> str:
        return f"{self.number:0{self.width}.15g}"


@dataclass(frozen=True, slots=True)
class Formatted:
    """A value to which its format ``code`` adds text: the cell shows O2026-0001 and stores 1."""

    value: float | str
    text: str
    code: str

    def __str__(self) -> str:
        return shown(self.text)


@dataclass(frozen=True, slots=True)
class Month:
    """The first day of a month in a format that hides the day, as a spreadsheet stores a typed “1/2026”."""

    first_date: date

    @classmethod
    def of_serial(cls, serial: float, *, epoch: date) -> "Month | date | float":
        if not 0 < serial < _LAST_SERIAL:
            return serial
        day = epoch + timedelta(days=int(serial))
        return cls(day) if day.day == 1 else day

    def __str__(self) -> str:
        return f"{self.first_date.month}/{self.first_date.year}"


@dataclass(frozen=True, slots=True)
class Merged:
    """A cell merged with the one above it, or with a number to its left, whose ``value`` it shows."""

    value: object
    is_across: bool = False

    def __str__(self) -> str:
        return shown(self.value)


@dataclass(frozen=True, slots=True)
class Uncalculated:
    """A formula that was saved without its result."""

    formula: str

    def __str__(self) -> str:
        return f"={self.formula}"


@dataclass(frozen=True, slots=True)
class ErrorValue:
    """The result of a formula that failed, such as ``#N/A``."""

    code: str

    def __str__(self) -> str:
        return self.code


@dataclass(frozen=True, slots=True, kw_only=True)
class Notation:
    """How a file writes numbers and dates.

    ``decimal_marks`` gives the marks that are known not to separate thousands. It is asked only about
    a number such as ``1,234``, because the answer can take a pass over the whole sheet.

    ``warn`` is given a column's name and a warning of how one of its cells was read. Without it,
    such a cell is an error.
    """

    decimal_marks: Callable[[], str]
    epoch: date = EPOCH_1900
    warn: Callable[[str, Finding], None] | None = None


# What is typed into a form has no thousands separator but the space.
TYPED = Notation(decimal_marks=lambda: ",.")


def shown(value: object) -> str:
    """Return the value as its cell shows it, without stray spaces and invisible characters."""
    if isinstance(value, str):
        if not value.isascii():
            value = unicodedata.normalize("NFC", value.translate(_INVISIBLE))
        return " ".join(value.split())
    if isinstance(value, float):
        # Spreadsheets keep fifteen digits; the rest is binary noise.
        return f"{value:.15g}"
    if isinstance(value, date):
        return f"{value.day}. {value.month}. {value.year}"
    return "" if value is None else str(value)


def folded(value: object) -> str:
    """Normalise a header or a choice for comparison: no case, accents, spacing or trailing ``*``."""
    letters = unicodedata.normalize("NFKD", shown(value).casefold())
    return "".join(char for char in letters if char not in " _" and not unicodedata.combining(char)).rstrip(
        "*"
    )
