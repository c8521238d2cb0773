"""Interprets a cell's number format, to tell the value that the cell shows from the one that it stores."""

import operator
import re
from collections.abc import Callable
from datetime import date
from functools import partial

from spreadsheets.cells import Formatted, Month, Padded, Percentage

# Of the formats that a workbook names by number alone, those that matter here. 27 to 58 are Asian dates.
BUILT_IN = {
    **dict.fromkeys(map(str, (*range(14, 23), *range(27, 37), 45, 47, *range(50, 59))), "d.m.yy h:mm"),
    "9": "0%",
    "10": "0.00%",
    "17": "mmm-yy",
    "46": "[h]:mm:ss",
}

_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]')
_PIECE = re.compile(rf"{_LITERALS.pattern}|General|.", re.IGNORECASE | re.DOTALL)
_ELAPSED_TIME = re.compile(r"\[(h+|m+|s+)]", re.IGNORECASE)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?[0-9]+(?:\.[0-9]+)?)]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">": operator.gt,
    ">=": operator.ge,
    "<>": operator.ne,
}
_DIGIT_PLACES = ("0", "#")
_SHOWN_UNQUOTED = frozenset("123456789-+():$€' ")
_CURRENCY_OR_SPACE = re.compile(r"[\s€$£]*")
_UNIT = re.compile(r"\s\D*|[kMG](W|VA|var)\D*|%|EUR")
_LARGEST_EXACT = 10**15

_Section = list[str]


def shows_time(code: str) -> bool:
    """Return whether the format shows a number as a date, a time or a duration."""
    return bool(_ELAPSED_TIME.search(code) or set("dmyhs").intersection(_LITERALS.sub("", code).lower()))


def number_reader(code: str, *, epoch: date) -> Callable[[float], object] | None:
    """Return a function from a stored number to the cell's value, or None if the format changes nothing."""
    bare = _LITERALS.sub("", code).split(";")[0]
    if "%" in bare:
        return Percentage
    if {"m", "y", "d"}.intersection(bare.lower()) == {"m", "y"}:
        return partial(Month.of_serial, epoch=epoch)
    sections = _sections(code)
    # Without a condition, the later sections are for negative numbers, zero and text.
    sections = sections[:3] if _CONDITION.search(code) else sections[:1]
    if all(map(_shows_whole_numbers, sections)) and any(map(_adds_text, sections)):
        return partial(_formatted_number, code=code, sections=sections)
    if len(bare) > 1 and not bare.strip("0"):
        return partial(Padded, width=len(bare))
    if re.fullmatch("[0#]*0[0#]+", bare):
        return partial(_formatted_number, code=code, sections=[list(bare)])
    return None


def text_reader(code: str) -> Callable[[str], Formatted] | None:
    """Return a function from a stored text to the cell's value, or None if the format adds nothing."""
    section = _sections(code)[-1]
    if "@" not in section or not _adds_text(section):
        return None
    return lambda text: Formatted(
        text, "".join(text if piece == "@" else _literal(piece) for piece in section), code
    )


def _sections(code: str) -> list[_Section]:
    sections: list[_Section] = [[]]
    for piece in _PIECE.findall(code):
        if piece == ";":
            sections.append([])
        else:
            sections[-1].append("0" if piece.lower() == "general" else piece)
    return sections


def _is_place(piece: str) -> bool:
    return piece in _DIGIT_PLACES or piece == "@"


def _literal(piece: str) -> str:
    """Return the fixed text that a piece of a format shows. Colours, conditions and padding show none."""
    if piece[0] in '"\\':
        return piece[1:-1] if piece[0] == '"' else piece[1:]
    return piece if len(piece) == 1 and not _is_place(piece) else ""


def _shows_whole_numbers(section: _Section) -> bool:
    """Return whether a section of a format shows plain whole numbers.

    Decimals, thousands, fractions and dates do not count: they are amounts and not codes.
    """
    return any(map(_is_place, section)) and all(
        len(piece) > 1 or _is_place(piece) or piece in _SHOWN_UNQUOTED for piece in section
    )


def _adds_text(section: _Section) -> bool:
    """Return whether a section adds more than spaces, a currency, or a unit after the value."""
    last = max(index for index, piece in enumerate(section) if _is_place(piece))
    before, after = ("".join(map(_literal, part)) for part in (section[:last], section[last:]))
    is_amount = _CURRENCY_OR_SPACE.fullmatch(after) or _UNIT.fullmatch(after)
    return not (_CURRENCY_OR_SPACE.fullmatch(before) and is_amount)


def _formatted_number(number: float, *, code: str, sections: list[_Section]) -> Formatted | float:
    section = next((each for each in sections if _applies(each, number)), None)
    if section is None or not (0 <= number < _LARGEST_EXACT and number.is_integer()):
        return number
    digits = list(str(int(number)))
    first = next(index for index, piece in enumerate(section) if _is_place(piece))
    shown = []
    # Digits fill their places from the right, and the first place takes all that are left.
    for index, piece in reversed(list(enumerate(section))):
        if not _is_place(piece):
            shown.append(_literal(piece))
        elif not digits:
            shown.append("0" if piece == "0" else "")
        else:
            shown.append("".join(digits) if index == first else digits.pop())
    return Formatted(number, "".join(reversed(shown)), code)


def _applies(section: _Section, number: float) -> bool:
    conditions = filter(None, map(_CONDITION.fullmatch, section))
    return all(_COMPARISONS[found[1]](number, float(found[2])) for found in conditions)
