"""The kinds of columns that only terms and meters have."""

import re
from dataclasses import dataclass
from decimal import Decimal

from spreadsheets.cells import Notation, shown
from spreadsheets.columns import Column, DecimalColumn
from tsvd import Cause, InvalidInputError, Place, Text

_BREAKER = re.compile(r"(?:([123]) ?[x\u00d7*] ?)?([0-9]{1,4}(?:[.,][0-9]{1,2})?) ?A?", re.IGNORECASE)

NOT_A_BREAKER = Cause(
    "cell-not-a-breaker",
    "100",
    en="“{value}” is not a breaker's rating. Write the amperes, as in 25, or with the phases, as in 3x25.",
    sk="„{value}“ nie je hodnota ističa. Napíšte ampéry, napríklad 25, alebo aj počet fáz, napríklad 3x25.",
)
TOO_LARGE = Cause(
    "cell-number-too-large",
    "100",
    en="“{value}” is too large. Enter at most {limit}.",
    sk="Číslo „{value}“ je priveľké. Zadajte najviac {limit}.",
)


@dataclass(frozen=True, slots=True)
class Breaker:
    """A main circuit breaker. ``amperes`` are those of one phase."""

    phases: int
    amperes: Decimal

    def __str__(self) -> str:
        return f"{self.phases}x{self.amperes.normalize():f}"


@dataclass(frozen=True, kw_only=True)
class BreakerColumn(Column):
    """A column of breakers' ratings: ``25``, ``1x25`` or ``3x25 A``."""

    @property
    def expected(self) -> Text:
        return Text(en="Amperes, such as 25 or 3x25", sk="Ampéry, napríklad 25 alebo 3x25")

    def convert(self, value: object, place: Place, notation: Notation) -> Breaker:
        parts = _BREAKER.fullmatch(shown(value))
        if not (parts and (amperes := Decimal(parts[2].replace(",", ".")))):
            raise InvalidInputError(NOT_A_BREAKER.error(place, value=shown(value)))
        return Breaker(int(parts[1] or 1), amperes)


@dataclass(frozen=True, kw_only=True)
class BoundedColumn(DecimalColumn):
    """A column of numbers up to ``maximum``."""

    maximum: int

    def convert(self, value: object, place: Place, notation: Notation) -> Decimal:
        number = super().convert(value, place, notation)
        if number > self.maximum:
            raise InvalidInputError(TOO_LARGE.error(place, value=shown(value), limit=self.maximum))
        return number
