"""Columns of text: free text, identifiers, EICs and choices."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import product
from typing import Any, ClassVar, Literal

from spreadsheets.cells import TYPED, Notation, Padded, folded, shown
from spreadsheets.columns.base import Column
from tsvd import Cause, InvalidInputError, Place, Text, eic

_DASH = re.compile("[\u2010-\u2015\u2212]")
_WHOLE_WITH_DECIMALS = re.compile(r"([0-9]+)[.,]00?")
_SCIENTIFIC = re.compile(r"[0-9]([.,][0-9]+)?[Ee]\+[0-9]{2}")
_MONTH = "(jan|feb|mar|apr|máj|jún|júl|aug|sep|okt|nov|dec)"
# In a CSV file nothing but its look tells that Excel made a date of the register 1.8.1 or the number 1/2026.
_CODE_AS_DATE = re.compile(rf"\d\d?\. ?0?\d\. ?200\d|{_MONTH}\.\d\d|\d\d\.{_MONTH}", re.ASCII)
_MOST_DASHES_TO_RESTORE = 5

# Matched in exactly the spellings of databases and programs, so that the surname Null passes.
NULL_WORDS = frozenset(
    ("NULL", "null", "(null)", "[NULL]", "<null>", "\\N", "nan", "NaN", "NaT", "<NA>", "None", "undefined")
)

NULL_WORD = Cause(
    "cell-null-word",
    "100",
    en="“{value}” is what a program writes for a missing value. Enter the value, or leave the cell empty.",
    sk="„{value}“ zapisujú programy namiesto chýbajúcej hodnoty. Zadajte hodnotu alebo bunku vymažte.",
)
NOT_TEXT = Cause(
    "cell-not-text",
    "100",
    en="The spreadsheet turned this text into the number or date “{value}”, which may have changed it. "
    "Format the cell as text and type it again.",
    sk="Tabuľkový program zmenil tento text na číslo alebo dátum „{value}“ a mohol ho tým skresliť. "
    "Nastavte bunke formát Text a zadajte hodnotu znova.",
)
TOO_LONG = Cause(
    "cell-text-too-long",
    "100",
    en="“{value}” has {length} characters. Shorten it to at most {limit}.",
    sk="Text „{value}“ je pridlhý (počet znakov: {length}). Najväčšia povolená dĺžka je {limit}.",
)
UNPRINTABLE = Cause(
    "cell-unprintable",
    "100",
    en="“{value}” holds an invisible or damaged character. Type the value again.",
    sk="Text „{value}“ obsahuje neviditeľný alebo poškodený znak. Zadajte hodnotu znova.",
)
NOT_A_PARTICIPANT = Cause(
    "cell-eic-not-of-participant",
    "100",
    en="“{value}” is not the EIC of a market participant, whose third character is X.",
    sk="„{value}“ nie je EIC účastníka trhu. Ten má na treťom mieste písmeno X.",
)
NOT_A_POINT = Cause(
    "cell-eic-not-of-point",
    "100",
    en="“{value}” is the EIC of a market participant. Enter the EIC of a metering point.",
    sk="„{value}“ je EIC účastníka trhu. Zadajte EIC odberného alebo odovzdávacieho miesta.",
)
UNKNOWN_CHOICE = Cause(
    "cell-unknown-choice",
    "100",
    en="“{value}” is not allowed here. Use one of: {choices}.",
    sk="Hodnota „{value}“ tu nie je povolená. Použite jednu z možností: {choices}.",
)


@dataclass(frozen=True, kw_only=True)
class TextColumn(Column):
    """A column of one-line text. A whole number is taken as its digits, and a lone dash as an empty cell."""

    max_length: int

    reads_as_shown: ClassVar[bool] = True

    @property
    def expected(self) -> Text:
        return Text(
            en=f"Text, at most {self.max_length} characters", sk=f"Text, najviac {self.max_length} znakov"
        )

    def convert(self, value: object, place: Place, notation: Notation) -> str | None:
        text = shown(value)
        if text == "-" or _DASH.fullmatch(text):
            return None
        if text in NULL_WORDS:
            raise InvalidInputError(NULL_WORD.error(place, value=text))
        is_digits = isinstance(value, int | float | Decimal | Padded) and text.isdigit()
        was_converted = _SCIENTIFIC.fullmatch(text) or _CODE_AS_DATE.fullmatch(text)
        if was_converted or not (isinstance(value, str) or is_digits):
            raise InvalidInputError(NOT_TEXT.error(place, value=text))
        if not text.isprintable() or "\ufffd" in text:
            raise InvalidInputError(UNPRINTABLE.error(place, value=text))
        if len(text) > self.max_length:
            raise InvalidInputError(
                TOO_LONG.error(place, value=text, length=len(text), limit=self.max_length)
            )
        return text


@dataclass(frozen=True, kw_only=True)
class IdentifierColumn(TextColumn):
    """A column of document or device numbers.

    It undoes what programs make of them: ``12345.0``, ``'0450`` and the dashes of autocorrect.
    """

    def convert(self, value: object, place: Place, notation: Notation) -> str | None:
        if isinstance(value, str):
            value = _DASH.sub("-", value)
            # The apostrophe that keeps a leading zero in Excel is left standing by other programs.
            if value.startswith("'") and value[1:].isdigit():
                value = value[1:]
            # Two zeros are left alone: 2026.00 may well be somebody's numbering.
            if value.endswith((".0", ",0")) and value[:-2].isdigit():
                value = value[:-2]
        return super().convert(value, place, notation)


@dataclass(frozen=True, kw_only=True)
class EicColumn(Column):
    """A column of EICs.

    ``of`` catches the EICs of a participant and a metering point that changed places.
    """

    of: Literal["participant", "point"] | None = None

    reads_as_shown: ClassVar[bool] = True

    @property
    def expected(self) -> Text:
        return Text(en="An EIC of 16 characters", sk="EIC, 16 znakov")

    def parse(self, value: object, place: Place, *, notation: Notation = TYPED) -> Any:
        # A shortcut: a registry's file has a new EIC in every row, and nearly all need no cleaning.
        if type(value) is str and eic.SHAPE.fullmatch(value):
            return self._checked(value, place)
        return super().parse(value, place, notation=notation)

    def convert(self, value: object, place: Place, notation: Notation) -> str:
        return self._checked(_with_hyphens(shown(value).replace(" ", "").upper()), place)

    def _checked(self, code: str, place: Place) -> str:
        if fault := eic.fault(code, place):
            raise InvalidInputError(fault)
        if self.of == "participant" and code[2] != "X":
            raise InvalidInputError(NOT_A_PARTICIPANT.error(place, value=code))
        if self.of == "point" and code[2] == "X":
            raise InvalidInputError(NOT_A_POINT.error(place, value=code))
        return code


def _with_hyphens(code: str) -> str:
    """Restore the hyphens of an EIC in which autocorrect has put dashes.

    Autocorrect makes one dash of up to three hyphens; the length and check character tell how many.
    """
    first, *others = _DASH.split(code)
    if not 0 < len(others) <= _MOST_DASHES_TO_RESTORE or len(code) > eic.LENGTH:
        return _DASH.sub("-", code)
    candidates = {
        first + "".join(run + part for run, part in zip(runs, others, strict=True))
        for runs in product(("-", "--", "---"), repeat=len(others))
    }
    valid = [found for found in candidates if len(found) == eic.LENGTH and not eic.fault(found)]
    return valid[0] if len(valid) == 1 else code


@dataclass(frozen=True, slots=True)
class Choice:
    """One allowed value of a ``ChoiceColumn``.

    ``value`` is what the parser gives; ``label`` is what a drop-down shows, if not the value itself.
    """

    value: str
    label: str = ""
    synonyms: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ChoiceColumn(Column):
    """A column that takes one of a list of choices, by value, label or synonym.

    Where two choices share a spelling, the first wins.
    """

    choices: tuple[Choice, ...]

    @property
    def drop_down(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(choice.label or str(choice.value) for choice in self.choices))

    @property
    def expected(self) -> Text:
        listed = ", ".join(self.drop_down)
        return Text(en=listed, sk=listed)

    @cached_property
    def _values(self) -> Mapping[str, str]:
        loosely = {
            folded(spelling): choice.value
            for choice in reversed(self.choices)
            for spelling in (choice.value, choice.label, *choice.synonyms)
            if spelling
        }
        return loosely | {choice.value: choice.value for choice in self.choices}

    def convert(self, value: object, place: Place, notation: Notation) -> str:
        text = _as_whole_number(shown(value))
        if found := self._values.get(text) or self._values.get(folded(text)):
            return found
        raise InvalidInputError(UNKNOWN_CHOICE.error(place, value=shown(value), choices=self.expected))


def _as_whole_number(text: str) -> str:
    """Return ``910,00`` and ``9,10E+02`` as ``910``, but not ``9,1E+02``, which may have lost a digit."""
    if whole := _WHOLE_WITH_DECIMALS.fullmatch(text):
        return whole[1]
    if _SCIENTIFIC.fullmatch(text):
        number = Decimal(text.replace(",", "."))
        if int(number.as_tuple().exponent) <= 0 and number == int(number):
            return str(int(number))
    return text
