"""The choices of a column of units."""

from collections.abc import Iterable

from spreadsheets.columns.texts import Choice
from tsvd import UNITS

_SYNONYMS = {
    "DAY": ("dni", "dní", "days"),
    "MON": ("mes", "mes.", "mesiace", "mesiacov", "months"),
    "NUM": ("kus", "kusy", "kusov"),
}


def unit_choices(codes: Iterable[str]) -> tuple[Choice, ...]:
    """Return a choice for each unit, which takes its code, its symbols and its usual spellings."""
    return tuple(
        Choice(code, UNITS[code].symbol.sk, (UNITS[code].symbol.en, *_SYNONYMS.get(code, ())))
        for code in codes
    )
