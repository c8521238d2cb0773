"""What the words of a clerk's header say about its column, in Slovak, Czech or English."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import pairwise

from core.search import searchable
from spreadsheets.columns.dates import MONTHS_BY_NAME
from tsvd import Period

_WORD = re.compile(r"\d+(?:\.\d+)+|[a-z0-9]+")
_DAY = re.compile(r"(?<![\d.])(\d\d?)\. ?(\d\d?)\. ?(20\d\d)\b|\b(20\d\d)-(\d\d)-(\d\d)\b")
# The last point tells “31.1.” from the register 1.8.1.
_DAY_WITHOUT_YEAR = re.compile(r"(?<![\d.])(\d\d?)\. ?(\d\d?)\.(?! ?\d)")
_MONTH = re.compile(r"(?<![\d.])(\d\d?) ?[./_-] ?(20\d\d)\b|\b(20\d\d)[./_-](\d\d?)\b")
_YEAR = re.compile(r"\b20\d\d\b")


def _words(listed: str) -> re.Pattern[str]:
    """Return a pattern for any of the words. A star stands for any ending, and an underscore for a space."""
    either = "|".join(listed.split()).replace("*", r"\w*").replace("_", " ")
    return re.compile(rf"\b(?:{either})\b")


METER = _words("elektrom* merac* merad* merid* elm meter serial* seriov* vyr*_c*")
EIC = _words("eic")
NAME = _words("nazov nazev meno jmeno odberatel* najom* zakaznik miesto oom name customer")
DATE = _words("datum date")
DAY = _words("datum date dna dne den day")
STATE = _words("stav stavu stavy odpoc* odecet reading* state states")
CLOSING = _words(
    "konec* konc* koniec kon novy nova aktual* akt sucasn* soucasn* terajs* do closing current new end"
)
PREVIOUS = _words(
    "pred predch* predos* predes* pociat* pocat* poc zaciat* zacat* zac minul* stary stara povodn* od "
    "prev* opening old start"
)
# Numbers and dates that are neither a state nor the day of a reading.
OTHER = _words(
    "spotr* rozdiel* rozdil* mnozstv* spolu celkom sucet consum* usage diff* total "
    "nasob* konst* koef* multiplier cena suma eur zaloh* price amount istic* pocet "
    "p_c pc por*_c* poradie psc ico dic tel telef* pozn* note notes dodavatel* "
    "overen* ciach* montaz* instal* platnost* splatn*"
)
REGISTER_OR_UNIT = _words("register registr tarif* pasmo kw kwh mw mwh kvarh mvarh")
_KNOWN = (METER, EIC, NAME, DAY, STATE, CLOSING, PREVIOUS, OTHER, REGISTER_OR_UNIT)


@dataclass(frozen=True)
class Heading:
    """A column's header, or a sheet's name, taken apart."""

    text: str

    @cached_property
    def _plain(self) -> str:
        return searchable(self.text)

    @cached_property
    def words(self) -> tuple[str, ...]:
        """The words without any day, month or year, so that they are the same next month."""
        rest = self._plain
        for pattern in (_DAY, _DAY_WITHOUT_YEAR, _MONTH, _YEAR):
            rest = pattern.sub(" ", rest)
        return tuple(word for word in _WORD.findall(rest) if word not in MONTHS_BY_NAME)

    def says(self, words: re.Pattern[str]) -> bool:
        return bool(words.search(" ".join(self.words)))

    @property
    def is_familiar(self) -> bool:
        return any(map(self.says, _KNOWN))

    def day(self, *, near: date) -> date | None:
        """Return the day that is named. One without a year is taken in the year that brings it nearest."""
        if found := _DAY.search(self._plain):
            day, month, year = found.group(1, 2, 3) if found[1] else found.group(6, 5, 4)
            return _nearest(near, month=int(month), day=int(day), year=year)
        if found := _DAY_WITHOUT_YEAR.search(self._plain):
            return _nearest(near, month=int(found[2]), day=int(found[1]))
        return None

    def month(self, *, near: date) -> Period | None:
        """Return the month that is named, or that holds the day that is."""
        day = self.day(near=near)
        if not day and (found := _MONTH.search(self._plain)):
            day = _nearest(near, month=int(found[1] or found[4]), day=15, year=found[2] or found[3])
        names = [word for word in _WORD.findall(self._plain) if word in MONTHS_BY_NAME]
        if not day and names:
            year = _YEAR.search(self._plain)
            day = _nearest(near, month=MONTHS_BY_NAME[names[0]], day=15, year=year[0] if year else None)
        return Period.month_of(day) if day else None

    def register(self, registers: Sequence[str]) -> str | None:
        """Return the one register that is named: in full, by the initials of two words, or by a part of it.

        So “Stav VT” names VT, “Jalová dodávka” JD, and “VT” the register CINNY_ODBER_VT.
        """
        own = f" {' '.join(self.words)} "
        spelt = {register: Heading(register).words for register in registers}
        long_words = [word for word in self.words if len(word) > 2 and not STATE.fullmatch(word)]
        initials = {first[0] + second[0] for first, second in pairwise(long_words)}
        whole = [register for register, words in spelt.items() if words and f" {' '.join(words)} " in own]
        longest = max((len(spelt[register]) for register in whole), default=0)
        for named in (
            [register for register in whole if len(spelt[register]) == longest],
            [register for register, words in spelt.items() if "".join(words) in initials],
            [
                register
                for register, words in spelt.items()
                if words and words[-1] in {*self.words, *initials}
            ],
        ):
            if named:
                return named[0] if len(named) == 1 else None
        return None


def _nearest(near: date, *, month: int, day: int, year: str | None = None) -> date | None:
    days = []
    for each in [int(year)] if year else range(near.year - 1, near.year + 2):
        try:
            days.append(date(each, month, day))
        except ValueError:
            continue
    return min(days, key=lambda each: abs(each - near), default=None)
