"""Columns of moments: a day and a time on the market's clock."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone
from decimal import Decimal
from typing import ClassVar

from spreadsheets.cells import Notation, shown
from spreadsheets.columns.dates import DateColumn
from tsvd import MARKET_ZONE, Cause, InvalidInputError, Place, Text

_DAY_AND_TIME = re.compile(
    r"(?P<day>.+?)[ T](?P<hour>\d\d?):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?"
    r" ?(?P<zone>CEST|CET|SELČ|SEČ|UTC|Z|[-+]0\d(?::?00)?)?",
    re.IGNORECASE,
)
_SERIAL = re.compile(r"[0-9]{5}([.,][0-9]+)?")
_HOURS_FROM_UTC = {"CEST": 2, "SELČ": 2, "CET": 1, "SEČ": 1, "UTC": 0, "Z": 0}
_SECONDS_A_DAY = 24 * 3600

# Excel's fill handle loses 5 ms a row, which over a year of quarter-hours comes to nearly this.
LARGEST_DRIFT = timedelta(minutes=3)

NOT_A_TIME = Cause(
    "cell-not-a-time",
    "116",
    en="“{value}” is not a day with a time. Write it as in 31.1.2026 13:45.",
    sk="„{value}“ nie je dátum s časom. Napíšte ho v tvare 31.1.2026 13:45.",
)
SKIPPED_TIME = Cause(
    "cell-time-skipped",
    "116",
    en="The time {value} does not exist: that night the clocks went from 2:00 to 3:00. Delete the row.",
    sk="Čas {value} neexistuje: v tú noc sa hodiny posunuli z 2:00 na 3:00. Riadok vymažte.",
)


@dataclass(frozen=True, kw_only=True)
class TimeColumn(DateColumn):
    """A column of dates with a time.

    It gives UTC where the cell names its zone. Otherwise it gives the wall clock, with no zone, since only
    the order of rows tells the two 2:00 of October apart.
    """

    number_format: ClassVar[str] = "dd.mm.yyyy hh:mm"

    @property
    def expected(self) -> Text:
        return Text(
            en="A day and a time, such as 31.1.2026 13:45", sk="Dátum a čas, napríklad 31.1.2026 13:45"
        )

    def convert(self, value: object, place: Place, notation: Notation) -> datetime:
        moment = self._moment(value, place, notation)
        super().convert(moment.date(), place, notation)
        # A column filled by adding 1/96 of a day drifts by fractions of a second.
        moment = (moment + timedelta(milliseconds=500)).replace(microsecond=0)
        if moment.tzinfo:
            return moment.astimezone(UTC)
        # The last moments of the skipped hour may be a 3:00 that has drifted.
        if _is_skipped(moment) and _is_skipped(moment + LARGEST_DRIFT):
            raise InvalidInputError(SKIPPED_TIME.error(place, value=f"{shown(moment)} {moment:%H:%M}"))
        return moment

    def _moment(self, value: object, place: Place, notation: Notation) -> datetime:
        if isinstance(value, date):
            return value if isinstance(value, datetime) else datetime.combine(value, time.min)
        text = shown(value)
        if _SERIAL.fullmatch(text):
            seconds = round(Decimal(text.replace(",", ".")) * _SECONDS_A_DAY)
            return datetime.combine(notation.epoch, time.min) + timedelta(seconds=seconds)
        parts = _DAY_AND_TIME.fullmatch(text)
        if parts is None or (clock := _since_midnight(parts)) > timedelta(days=1):
            raise InvalidInputError(NOT_A_TIME.error(place, value=text))
        day = super().convert(parts["day"], place, notation)
        return datetime.combine(day, time.min, _zone(parts["zone"])) + clock


def _is_skipped(moment: datetime) -> bool:
    there_and_back = moment.replace(tzinfo=MARKET_ZONE).astimezone(UTC).astimezone(MARKET_ZONE)
    return there_and_back.time() != moment.time()


def _since_midnight(parts: re.Match[str]) -> timedelta:
    seconds = float((parts["second"] or "0").replace(",", "."))
    return timedelta(hours=int(parts["hour"]), minutes=int(parts["minute"]), seconds=seconds)


def _zone(name: str | None) -> timezone | None:
    if name is None:
        return None
    hours = _HOURS_FROM_UTC.get(name.upper())
    return timezone(timedelta(hours=int(name[:3]) if hours is None else hours))
