"""What a column of an operator's table can mean, how it is parsed, and the guess at it."""

import re
from collections.abc import Callable, Collection, Sequence
from functools import partial

from django.db import models
from django.utils.translation import gettext_lazy as _

from core.search import searchable
from spreadsheets.cells import shown
from spreadsheets.columns import Column, DateColumn, DecimalColumn, EicColumn, IdentifierColumn
from tsvd import Text, eic

# Says how many of these texts are numbers of documents that the supplier has received.
CountKnown = Callable[[Collection[str]], int]


class Meaning(models.TextChoices):
    NUMBER = "number", _("Document number")
    NET = "net", _("Amount without VAT")
    GROSS = "gross", _("Amount with VAT")
    # Whether it includes VAT is found out from the documents.
    AMOUNT = "amount", _("Amount, with or without VAT")
    POINT = "point", _("OOM EIC")
    FIRST_DAY = "first_day", _("Period from")
    LAST_DAY = "last_day", _("Period to")
    MESSAGE_ID = "message_id", _("Message ID")
    SUMMARY = "summary", _("Summary invoice")


# In order of preference.
AMOUNTS = (Meaning.NET, Meaning.GROSS, Meaning.AMOUNT)

# The first that fits a header counts. An empty meaning keeps the header from the patterns below it.
_HEADERS = [
    (meaning, re.compile(pattern))
    for meaning, pattern in (
        (
            "",
            r"jednotk|unit|sadzba|\brate\b|povodn|original|\btyp|\bdruh|datum(?! (od|do)$)|\bdate\b|kwh|mwh",
        ),
        (Meaning.MESSAGE_ID, r"(identifikator|id) spravy|message id"),
        (Meaning.SUMMARY, r"^(cislo )?(suhrnn|sumarn)\w+ faktur|^summary invoice"),
        (Meaning.NET, r"bez (dph|dane)|zaklad|\bnet(to)?\b|(without|excl\w*) vat"),
        (
            Meaning.GROSS,
            r"\b(s|vratane|vr|vc|vcetne) (dph|dan)|brutto|gross|(with|incl\w*) vat|uhrad|payable",
        ),
        ("", r"\b(dph|dan|vat|tax)\b"),
        (Meaning.POINT, r"\boom\b|^eic( om| kod)?$|odbern|metering point"),
        (Meaning.FIRST_DAY, r"\b(od|from)$"),
        (Meaning.LAST_DAY, r"\b(do|to)$"),
        (Meaning.AMOUNT, r"suma|ciastka|castka|celkom|spolu|\bcena|hodnota|amount|total|\beur\b|€"),
        (Meaning.NUMBER, r"dokl|faktur|\bfa\b|document|invoice|referenc|^(cislo|number|vs)$|variabiln"),
    )
]
_LONGEST_HEADER = 200
_LONGEST_NUMBER = 70
_NUMERIC = re.compile(r"[-+−]? ?\d[\d .,]*-?( ?(€|EUR))?")
_WITH_CENTS = re.compile(r"\d[.,]\d\d?\b")

_NUMBER = Text(en="Document number", sk="Číslo dokladu")
_AMOUNT = Text(en="Amount", sk="Suma")
_identifier = partial(IdentifierColumn, max_length=_LONGEST_NUMBER)
_PARSERS: dict[str, Callable[..., Column]] = {
    Meaning.NUMBER: partial(_identifier, required=True, label=_NUMBER),
    **dict.fromkeys(AMOUNTS, partial(DecimalColumn, places=2, rounds=True, required=True, label=_AMOUNT)),
    Meaning.POINT: partial(EicColumn, label=Text(en="OOM EIC", sk="EIC OOM")),
    Meaning.FIRST_DAY: partial(DateColumn, label=Text(en="Period from", sk="Obdobie od")),
    Meaning.LAST_DAY: partial(DateColumn, ends_period=True, label=Text(en="Period to", sk="Obdobie do")),
    Meaning.MESSAGE_ID: partial(_identifier, label=Text(en="Message ID", sk="Identifikátor správy")),
    Meaning.SUMMARY: partial(_identifier, label=Text(en="Summary invoice", sk="Súhrnná faktúra")),
}


def parser(meaning: str, *, header: str) -> Column:
    return _PARSERS[meaning](name=meaning, header=header, help=Text(en="", sk=""))


def meaning_of(header: str) -> str:
    """Return what a header says that its column holds, or an empty string."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[-_.:()\[\]/*]", " ", header[:_LONGEST_HEADER])
    words = searchable(spaced)
    return next((str(meaning) for meaning, pattern in _HEADERS if pattern.search(words)), "")


def is_numeric(cell: object) -> bool:
    return bool(_NUMERIC.fullmatch(shown(cell)))


def amount_among(meanings: Collection[str]) -> str | None:
    return next((meaning for meaning in AMOUNTS if meaning in meanings), None)


def guess(headers: Sequence[str], sample: Sequence[Sequence[object]], count_known: CountKnown) -> list[str]:
    """Return each column's meaning, by its header and its first values. One that is not read has none."""
    said = [meaning_of(header) for header in headers]
    values = [[text for row in sample if (text := shown(row[index]))] for index in range(len(headers))]
    chosen: dict[int, str] = {}

    def choose(meaning: str, indexes: Sequence[int]) -> None:
        if (index := next((each for each in indexes if each not in chosen), None)) is not None:
            chosen[index] = str(meaning)

    def headed(meaning: str) -> list[int]:
        return [index for index, each in enumerate(said) if each == meaning and values[index]]

    def mostly(test: Callable[[str], object], indexes: Sequence[int]) -> list[int]:
        return [each for each in indexes if 2 * sum(bool(test(x)) for x in values[each]) > len(values[each])]

    unnamed = headed("")
    choose(Meaning.POINT, mostly(_is_point, [*headed(Meaning.POINT), *unnamed]))
    for meaning in (Meaning.MESSAGE_ID, Meaning.SUMMARY, Meaning.FIRST_DAY, Meaning.LAST_DAY):
        choose(meaning, headed(meaning))
    numbers = headed(Meaning.NUMBER)
    known = {index: count_known(values[index]) for index in (*numbers, *unnamed)}
    # An ordinal can look like a number that has lost its zeros, so a header that says so comes first.
    proven = sorted(filter(known.get, known), key=lambda each: (each not in numbers, -known[each], -each))
    choose(Meaning.NUMBER, [*proven, *numbers])
    if amount := amount_among([said[index] for index in mostly(is_numeric, range(len(said)))]):
        # A total stands to the right of its parts.
        choose(amount, mostly(is_numeric, headed(amount))[::-1])
    elif amount := amount_among(said):
        choose(amount, headed(amount))
    else:
        # Of several columns of numbers with no telling header, the clerk has to choose.
        numeric = [index for index in mostly(is_numeric, unnamed) if index not in chosen]
        with_cents = [index for index in numeric if any(map(_WITH_CENTS.search, values[index]))]
        if len(with_cents or numeric) == 1:
            choose(Meaning.AMOUNT, with_cents or numeric)
    return [chosen.get(index, "") for index in range(len(headers))]


def _is_point(text: str) -> bool:
    return bool(eic.SHAPE.fullmatch(text.upper())) and text[2] in "Zz"
