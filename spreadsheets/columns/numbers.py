"""Columns of numbers, however they were typed or stored."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import ClassVar

from spreadsheets.cells import Notation, Padded, Percentage, shown
from spreadsheets.columns.base import Column
from tsvd import Cause, InvalidInputError, Place, Text
from tsvd.arithmetic import exact

_SIGNS = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-") | {"\u2019": "'"})
_EURO = re.compile(r"^(€|EUR) ?| ?(€|EUR)$", re.IGNORECASE)
_WHOLE_EUROS = re.compile(r"(?<=\d),--?$")
_TRAILING_MINUS = re.compile(r"^(\d(?:.*\d)?) ?-$")
_NUMBER = re.compile(
    r"""(?P<sign>[-+]?)\ ?(?=[.,]?\d)
    (?P<whole>\d{0,30}|[1-9]\d{0,2}(?P<group>[ '.,])\d{3}(?:(?P=group)\d{3}){0,8})
    (?:(?P<mark>[.,])(?P<fraction>\d{1,30}))?
    (?P<exponent>[eE]-\d{1,2})?""",
    re.VERBOSE | re.ASCII,
)
_EITHER_WAY = re.compile(r"[-+]? ?[1-9]\d{0,2}([.,])\d{3}")
# Subtracting two large readings leaves noise well within a spreadsheet's fifteen digits.
_NOISE = Decimal("1e-9")
_LARGEST = Decimal("1e30")

NOT_A_NUMBER = Cause(
    "cell-not-a-number",
    "100",
    en="“{value}” is not a number. Enter a number such as 1 234,56.",
    sk="„{value}“ nie je číslo. Zadajte číslo, napríklad 1 234,56.",
)
AMBIGUOUS = Cause(
    "cell-ambiguous-number",
    "100",
    en="“{value}” could be a decimal number or thousands. Write {decimal} or {thousands}.",
    sk="„{value}“ môže byť desatinné číslo aj tisíce. Napíšte {decimal} alebo {thousands}.",
)
UNEXPECTED_PERCENTAGE = Cause(
    "cell-unexpected-percentage",
    "100",
    en="The cell shows the percentage {value}. Format it as a number and check its value.",
    sk="Bunka zobrazuje percentá ({value}). Nastavte jej formát Číslo a skontrolujte hodnotu.",
)
TOO_MANY_PLACES = Cause(
    "cell-too-many-places",
    "100",
    en="“{value}” has too many decimal places. Round it to at most {limit}.",
    sk="Číslo „{value}“ má priveľa desatinných miest. Zaokrúhlite ho najviac na {limit}.",
)
TOO_MANY_DIGITS = Cause(
    "cell-too-many-digits",
    "100",
    en="“{value}” is too long. A number here has at most {limit} characters, sign and decimal mark included.",
    sk="Číslo „{value}“ je pridlhé. Môže mať najviac {limit} znakov vrátane znamienka a desatinnej čiarky.",
)
TOO_SMALL = Cause(
    "cell-number-too-small",
    "100",
    en="“{value}” is too small. Enter at least {limit}.",
    sk="Číslo „{value}“ je primalé. Zadajte aspoň {limit}.",
)
NOT_A_RATE = Cause(
    "cell-not-a-rate",
    "100",
    en="“{value}” is not a rate. Enter a percentage from 0 to 100.",
    sk="„{value}“ nie je sadzba. Zadajte počet percent od 0 do 100.",
)
AMBIGUOUS_RATE = Cause(
    "cell-ambiguous-rate",
    "100",
    en="“{value}” could mean {value} % or {percent} %. Write the rate with the % sign.",
    sk="„{value}“ môže znamenať {value} % aj {percent} %. Napíšte sadzbu so znakom %.",
)


@dataclass(frozen=True, kw_only=True)
class DecimalColumn(Column):
    """A column of decimal numbers.

    ``max_length`` counts the characters of the number in XML, with its sign and point. More than ``places``
    decimal places are an error, unless the column ``rounds``.
    """

    max_length: int = 15
    places: int = 8
    rounds: bool = False
    minimum: Decimal | None = None

    number_format: ClassVar[str] = "General"
    spans_rows: ClassVar[bool] = False

    @property
    def expected(self) -> Text:
        return Text(
            en=f"A number; decimal places: {self.places}", sk=f"Číslo; desatinné miesta: {self.places}"
        )

    def convert(self, value: object, place: Place, notation: Notation) -> Decimal:
        number = self._read(value, place, notation)
        if type(value) is float and self._fits_as_it_is(number):
            return number
        with exact():
            rounded = number.quantize(Decimal(1).scaleb(-self.places))
            if not self.rounds and abs(number - rounded) >= _NOISE:
                raise InvalidInputError(TOO_MANY_PLACES.error(place, value=shown(value), limit=self.places))
            written = f"{rounded.normalize():f}" if rounded else "0"
        if len(written) > self.max_length:
            raise InvalidInputError(TOO_MANY_DIGITS.error(place, value=shown(value), limit=self.max_length))
        if self.minimum is not None and rounded < self.minimum:
            raise InvalidInputError(TOO_SMALL.error(place, value=shown(value), limit=f"{self.minimum:f}"))
        return Decimal(written)

    def _fits_as_it_is(self, number: Decimal) -> bool:
        """Return whether a number cell, which is read without trailing zeros, needs no further checks."""
        text = str(number)
        is_short = len(text) <= self.max_length and len(text.partition(".")[2]) <= self.places
        return (
            is_short and "E" not in text and number > 0 and (self.minimum is None or number >= self.minimum)
        )

    def _read(self, value: object, place: Place, notation: Notation) -> Decimal:
        if isinstance(value, Percentage):
            raise InvalidInputError(UNEXPECTED_PERCENTAGE.error(place, value=value))
        number = None
        if isinstance(value, str):
            number = _from_text(value, place, notation)
        elif isinstance(value, int | float | Decimal | Padded) and not isinstance(value, bool):
            number = Decimal(shown(value))
        if number is None or not number.is_finite():
            raise InvalidInputError(NOT_A_NUMBER.error(place, value=shown(value)))
        if number.copy_abs() >= _LARGEST:
            raise InvalidInputError(TOO_MANY_DIGITS.error(place, value=shown(value), limit=self.max_length))
        return number


@dataclass(frozen=True, kw_only=True)
class PercentColumn(DecimalColumn):
    """A rate in percent: 23, “23 %” and a cell that shows 23 % all give 23."""

    places: int = 2

    spans_rows: ClassVar[bool] = True

    @property
    def expected(self) -> Text:
        return Text(en="A percentage from 0 to 100", sk="Počet percent od 0 do 100")

    def _read(self, value: object, place: Place, notation: Notation) -> Decimal:
        text = shown(value)
        has_sign = text.endswith("%")
        rate = super()._read(text[:-1].rstrip() or text if has_sign else value, place, notation)
        if not 0 <= rate <= 100:
            raise InvalidInputError(NOT_A_RATE.error(place, value=text))
        if 0 < rate < 1 and not has_sign:
            percent = f"{(rate * 100).normalize():f}"
            raise InvalidInputError(AMBIGUOUS_RATE.error(place, value=text, percent=percent))
        return rate


def proven_decimal_mark(text: str) -> str:
    """Return the decimal mark that a number proves, or an empty string.

    ``22,06`` and ``1.234.567`` prove the comma; ``1,234`` proves nothing.
    """
    bare = _bare(shown(text))
    parts = _NUMBER.fullmatch(bare)
    if not parts or _EITHER_WAY.fullmatch(bare):
        return ""
    return parts["mark"] or {",": ".", ".": ","}.get(parts["group"], "")


def could_be_thousands(text: str) -> bool:
    return bool(_EITHER_WAY.fullmatch(_bare(text)))


def _bare(text: str) -> str:
    """Strip the currency, and rewrite ``88,-`` as ``88,0`` and SAP's ``22,06-`` as ``-22,06``."""
    bare = _EURO.sub("", text.translate(_SIGNS))
    return _TRAILING_MINUS.sub(r"-\1", _WHOLE_EUROS.sub(",0", bare))


def _from_text(text: str, place: Place, notation: Notation) -> Decimal | None:
    bare = _bare(text)
    if (either := _EITHER_WAY.fullmatch(bare)) and either[1] not in notation.decimal_marks():
        thousands = bare.replace(either[1], "")
        raise InvalidInputError(AMBIGUOUS.error(place, value=text, decimal=f"{bare}0", thousands=thousands))
    parts = _NUMBER.fullmatch(bare)
    if not parts or (parts["mark"] and parts["mark"] == parts["group"]):
        return None
    whole = parts["whole"].replace(parts["group"] or " ", "")
    return Decimal(f"{parts['sign']}0{whole}.{parts['fraction'] or 0}{parts['exponent'] or ''}")
