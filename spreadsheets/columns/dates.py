"""Columns of days. The day always comes before the month; what could be read otherwise is refused."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import ClassVar

from spreadsheets.cells import Month, Notation, folded, shown
from spreadsheets.columns import midnights
from spreadsheets.columns.base import Column
from tsvd import MARKET_ZONE, Cause, InvalidInputError, Place, Text

# Narrow enough that a mistyped year, or an ordinary number taken for a serial, falls outside.
FIRST_YEAR, LAST_YEAR = 1990, 2099

_TIME = r"(?:[ T](?P<time>(?:[01]?\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d+)?)?|24:00(?::00)?))?"
_SPELLINGS = tuple(
    re.compile(pattern + _TIME, re.ASCII)
    for pattern in (
        r"(?P<day>\d\d?) ?(?P<mark>[./-]) ?(?P<month>\d\d?) ?(?P=mark) ?(?P<year>\d{4})\.?",
        r"(?P<year>\d{4})(?P<mark>[./-]?)(?P<month>\d\d)(?P=mark)(?P<day>\d\d)",
        r"(?P<year>\d{4})(?P<mark>[./-])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
    )
)
# Excel's long date may start with the day of the week: “sobota 31. januára 2026”.
_WITH_MONTH_NAME = re.compile(r"(?:[^\W\d]+,? )?(\d\d?)(?:\. ?|[ -])([^\W\d]+)(?:\. ?|[ -])(\d{4})")
_MONTH_NAMES = (
    "jan január januára january",
    "feb február februára february",
    "mar marec marca march",
    "apr apríl apríla",
    "máj mája may",
    "jún júna june",
    "júl júla july",
    "aug august augusta",
    "sep sept september septembra",
    "okt oct október októbra october",
    "nov november novembra",
    "dec december decembra",
)
MONTHS_BY_NAME = {
    folded(name): month for month, names in enumerate(_MONTH_NAMES, start=1) for name in names.split()
}
_SERIAL = re.compile(r"\d{5}([.,]\d+)?", re.ASCII)
_WITH_OFFSET = re.compile(r"\d{4}-\d\d-\d\d[ T][\d:.]+(Z|[-+][\d:]+)", re.ASCII)

NOT_A_DATE = Cause(
    "cell-not-a-date",
    "116",
    en="“{value}” is not a date. Write the day, the month and the whole year, as in 31.1.2026.",
    sk="„{value}“ nie je dátum. Napíšte deň, mesiac a celý rok, napríklad 31.1.2026.",
)
NO_SUCH_DATE = Cause(
    "cell-no-such-date",
    "116",
    en="There is no such date as “{value}”. Check the day and the month, in that order.",
    sk="Dátum „{value}“ neexistuje. Skontrolujte deň a mesiac, v tomto poradí.",
)
AMBIGUOUS = Cause(
    "cell-ambiguous-date",
    "116",
    en="In “{value}” either the day or the month could come first. Write it with points, as in 31.1.2026.",
    sk="V dátume „{value}“ môže byť prvý deň aj mesiac. Napíšte ho s bodkami, napríklad 31.1.2026.",
)
IMPLAUSIBLE_YEAR = Cause(
    "cell-implausible-year",
    "116",
    en="The date “{value}” is not within the years {first} to {last}. Check the year.",
    sk="Dátum „{value}“ nepatrí do rokov {first} až {last}. Skontrolujte rok.",
)


@dataclass(frozen=True, kw_only=True)
class DateColumn(Column):
    """A column of dates.

    A time of day is dropped, unless it is just short of midnight. 24:00 begins the next day, except in a
    column that ``ends_period``.
    """

    ends_period: bool = False

    number_format: ClassVar[str] = "dd.mm.yyyy"

    @property
    def expected(self) -> Text:
        return Text(en="A date, such as 31.1.2026", sk="Dátum, napríklad 31.1.2026")

    def convert(self, value: object, place: Place, notation: Notation) -> date:
        if isinstance(value, Month) and not self.ends_period:
            value = value.first_date
        try:
            read = value if isinstance(value, date) else self._from_text(shown(value), place, notation)
            day = self._day_of(read, place, notation) if isinstance(read, datetime) else read
        except InvalidInputError:
            raise
        except (ValueError, OverflowError):
            raise InvalidInputError(NO_SUCH_DATE.error(place, value=shown(value))) from None
        if not FIRST_YEAR <= day.year <= LAST_YEAR:
            raise InvalidInputError(
                IMPLAUSIBLE_YEAR.error(place, value=shown(value), first=FIRST_YEAR, last=LAST_YEAR)
            )
        return day

    def _day_of(self, moment: datetime, place: Place, notation: Notation) -> date:
        moment = moment.astimezone(MARKET_ZONE) if moment.tzinfo else moment
        if not midnights.is_in_doubt(moment, ends_period=self.ends_period):
            return moment.date()
        value = midnights.with_its_time(moment)
        if notation.warn is None:
            raise InvalidInputError(midnights.SHORT_OF_MIDNIGHT.error(place, value=value))
        day = midnights.likeliest_day(moment, ends_period=self.ends_period)
        notation.warn(self.name, midnights.DAY_ASSUMED.warning(place, value=value, day=shown(day)))
        return day

    def _from_text(self, text: str, place: Place, notation: Notation) -> date:
        """Parse text as a date, or as a ``datetime`` if it has a time."""
        if _SERIAL.fullmatch(text):
            return datetime.combine(notation.epoch, time.min) + timedelta(days=float(text.replace(",", ".")))
        if _WITH_OFFSET.fullmatch(text):
            return datetime.fromisoformat(text)
        if (named := _WITH_MONTH_NAME.fullmatch(text)) and (month := MONTHS_BY_NAME.get(folded(named[2]))):
            return date(int(named[3]), month, int(named[1]))
        parts = next(filter(None, (spelling.fullmatch(text) for spelling in _SPELLINGS)), None)
        if parts is None:
            raise InvalidInputError(NOT_A_DATE.error(place, value=text))
        day = date(int(parts["year"]), int(parts["month"]), int(parts["day"]))
        could_be_american = parts["mark"] != "." and parts.start("year") > 0
        if could_be_american and day.day <= 12 and day.day != day.month:
            raise InvalidInputError(AMBIGUOUS.error(place, value=text))
        if not parts["time"]:
            return day
        hour, _colon, rest = parts["time"].partition(":")
        if hour == "24":
            return day if self.ends_period else day + timedelta(days=1)
        return datetime.combine(day, time.fromisoformat(f"{hour:0>2}:{rest}"))
