"""The base class of columns, with the checks that every cell goes through before it is converted."""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from spreadsheets.cells import TYPED, ErrorValue, Formatted, Merged, Notation, Uncalculated, shown
from tsvd import Cause, InvalidInputError, Place, Text

# Error values turn into text in a CSV and on the clipboard, in the language of the program that made them.
_ERROR_TEXT = re.compile(
    r"#(N/[AD]|NV|HIÁNYZIK|NEDOSTUPNÝ|NENÍ_K_DISPOZICI|#+|[^\s#]+[!?])|(Err|Chyba):\s?\d{3}"
)
ERROR_VALUE = Cause(
    "cell-error-value",
    "100",
    en="The cell holds the error “{value}”. Mend the formula or type the value.",
    sk="Bunka obsahuje chybu „{value}“. Opravte vzorec alebo zadajte hodnotu.",
)
UNCALCULATED = Cause(
    "cell-uncalculated",
    "100",
    en="The formula “{value}” was saved without its result. Open the workbook in Excel and save it again.",
    sk="Vzorec „{value}“ bol uložený bez výsledku. Otvorte zošit v Exceli a znova ho uložte.",
)
MERGED = Cause(
    "cell-merged",
    "100",
    en="The value “{value}” is merged over several cells and could count more than once. "
    "Unmerge the cells and give each its own value.",
    sk="Hodnota „{value}“ je zlúčená cez viac buniek a mohla by sa započítať viackrát. "
    "Zrušte zlúčenie buniek a do každej zadajte jej hodnotu.",
)


@dataclass(frozen=True, kw_only=True)
class Column(ABC):
    """A column of a spreadsheet, and the parser of its cells.

    ``name`` is the identifier in code, ``header`` the Slovak heading in files.
    """

    name: str
    header: str
    label: Text
    help: Text
    required: bool = False

    # How a template formats the column's cells; "@" keeps what is typed as text.
    number_format: ClassVar[str] = "@"
    # Whether one merged cell may give its value to several rows.
    spans_rows: ClassVar[bool] = True
    # Whether text that a cell's format adds to its value is a part of the value.
    reads_as_shown: ClassVar[bool] = False

    @property
    def drop_down(self) -> tuple[str, ...]:
        """The choices that a template offers in the column's cells."""
        return ()

    @property
    @abstractmethod
    def expected(self) -> Text:
        """What a cell may hold, in a few words."""

    def parse(self, value: object, place: Place, *, notation: Notation = TYPED) -> Any:
        """Return the value of a cell or of typed text, or None if it is empty.

        Raises ``InvalidInputError`` if the column cannot take it.
        """
        text = shown(value)
        if not text:
            return None
        if isinstance(value, Merged):
            if value.is_across or not self.spans_rows:
                raise InvalidInputError(MERGED.error(place, value=text))
            value = value.value
        if isinstance(value, Formatted):
            value = text if self.reads_as_shown else value.value
            text = shown(value)
        check_is_value(value, text, place)
        return self.convert(text if isinstance(value, str) else value, place, notation)

    @abstractmethod
    def convert(self, value: object, place: Place, notation: Notation) -> Any:
        """Convert a cell for ``parse`` to the column's type. ``value`` is not empty, and text is trimmed."""


def check_is_value(value: object, text: str, place: Place) -> None:
    """Raise ``InvalidInputError`` if a cell, shown as ``text``, is an error or a formula with no result."""
    if isinstance(value, Uncalculated):
        raise InvalidInputError(UNCALCULATED.error(place, value=text))
    if isinstance(value, ErrorValue) or _ERROR_TEXT.fullmatch(text):
        raise InvalidInputError(ERROR_VALUE.error(place, value=text))
