"""Dates that hold a time just short of midnight, and so may mean the next day."""

from datetime import UTC, date, datetime, time, timedelta

from tsvd import MARKET_ZONE, Cause

_DAY = timedelta(days=1)
# Rounding costs a date milliseconds, and a library's historical time zone up to a few minutes.
_MOMENT = timedelta(minutes=5)
_ENDS_OF_A_DAY = (time(23, 59), time(23, 59, 59))
# Slovak midnight in UTC, in summer and in winter.
_SHIFTED_HOURS = (22, 23)

DAY_ASSUMED = Cause(
    "cell-day-assumed",
    "116",
    en="“{value}” may be a midnight that rounding or a time zone (UTC) moved into the day before. "
    "It was read as {day}. Check this date and all like it in the column, or write them without a time.",
    sk="„{value}“ môže byť polnoc, ktorú zaokrúhlenie alebo časové pásmo (UTC) posunulo do predošlého dňa. "
    "Načítala sa ako {day}. Skontrolujte tento dátum aj podobné v stĺpci alebo ich napíšte bez času.",
)
SHORT_OF_MIDNIGHT = Cause(
    "cell-short-of-midnight",
    "116",
    en="“{value}” may be a midnight that rounding or a time zone (UTC) moved into the day before. "
    "Write the day that is meant without a time.",
    sk="„{value}“ môže byť polnoc, ktorú zaokrúhlenie alebo časové pásmo (UTC) posunulo do predošlého dňa. "
    "Napíšte správny deň bez času.",
)


def is_in_doubt(moment: datetime, *, ends_period: bool) -> bool:
    """Return whether a local time may be a shifted midnight, and so stand for the next day.

    In a column that ``ends_period``, 23:59 is usual and is not doubted.
    """
    if moment.date() == date.max:
        return False
    if _is_nearly_midnight(moment):
        return not (ends_period and moment.time() in _ENDS_OF_A_DAY)
    return not moment.tzinfo and (hour := _whole_hour(moment)) is not None and hour.hour in _SHIFTED_HOURS


def likeliest_day(moment: datetime, *, ends_period: bool) -> date:
    """Return the day that a doubtful time most likely stands for.

    A period is more likely to end on a month's last day than on the day before or after it.
    """
    day, next_day = moment.date(), moment.date() + _DAY
    if ends_period and next_day.day == 1:
        return day
    if _is_nearly_midnight(moment):
        return day if ends_period and (next_day + _DAY).day != 1 else next_day
    hour = _whole_hour(moment)
    return next_day if hour and hour.replace(tzinfo=UTC).astimezone(MARKET_ZONE).hour == 0 else day


def with_its_time(moment: datetime) -> str:
    """Format the date and its time for the text of a finding."""
    clock = moment.time().isoformat("milliseconds").removesuffix(".000").removesuffix(":00")
    return f"{moment.day}. {moment.month}. {moment.year} {clock}"


def _is_nearly_midnight(moment: datetime) -> bool:
    return (moment + _MOMENT).date() > moment.date()


def _whole_hour(moment: datetime) -> datetime | None:
    """Return the moment rounded to the minute if that is a whole hour, and None otherwise."""
    rounded = (moment + timedelta(seconds=30)).replace(second=0, microsecond=0)
    return None if rounded.minute else rounded
