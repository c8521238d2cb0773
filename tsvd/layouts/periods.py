"""Reads and writes a period as a pair of ``DTM`` segments."""

from datetime import date, datetime, time
from functools import lru_cache

from tsvd import causes
from tsvd.document.forms import Faults, Form
from tsvd.document.nodes import Node
from tsvd.grammar.dates import is_skipped, spell_day
from tsvd.grammar.segments import Segment
from tsvd.periods import ONE_DAY, Period

BILLED = ("167", "168")
CONSUMED = ("158", "159")

# Takes the place of a period that a fault has destroyed.
UNREADABLE_PERIOD = Period(date.min, date.max)

# Nearly every line has one of a few periods.
_whole_days = lru_cache(maxsize=1024)(Period.inclusive)


class PeriodForm:
    def __init__(self, grammar: Segment, path: str, qualifiers: tuple[str, str]) -> None:
        self._first, self._last = (
            Form(grammar, path, DATUMQUALIFIER=qualifier, FORMAT="102") for qualifier in qualifiers
        )

    def __call__(self, faults: Faults, period: Period) -> tuple[str, str]:
        return (
            self._first.often(faults, "DATUM", spell_day(period.start_date)),
            self._last.often(faults, "DATUM", spell_day(period.last_date)),
        )


def read_period(parent: Node, qualifiers: tuple[str, str], *, allow_half: bool = False) -> Period | None:
    """Read a period from a pair of ``DTM`` segments, or return None if neither is given.

    One end alone is an error or, with ``allow_half``, a warning and None.
    """
    first, last = parent.find("DTM", qualifiers[0]), parent.find("DTM", qualifiers[1])
    if first is None and last is None:
        return None
    if allow_half and (first is None or last is None):
        missing = qualifiers[0] if first is None else qualifiers[1]
        parent.report.warning(causes.HALF_A_PERIOD, parent.element, qualifier=missing)
        return None
    return period_between(
        first or parent.need("DTM", qualifiers[0]), last or parent.need("DTM", qualifiers[1])
    )


def period_between(first: Node, last: Node) -> Period:
    """Return the period from one ``DTM`` to another.

    A last day is inside the period. A time of midnight ends it before the day that then begins.
    """
    first_day, last_day = first.values.get("DATUM"), last.values.get("DATUM")
    if type(first_day) is date and type(last_day) is date and first_day <= last_day:
        return _whole_days(first_day, last_day)
    start, end = _real_moment(first), _real_moment(last)
    if start is None or end is None:
        return UNREADABLE_PERIOD
    start_date = _day_of(start)
    end_date = end.date() if isinstance(end, datetime) and end.time() == time.min else _day_of(end) + ONE_DAY
    runs_back = (
        isinstance(start, datetime) and isinstance(end, datetime) and end.timestamp() <= start.timestamp()
    )
    if end_date <= start_date or runs_back:
        last.report.error(causes.PERIOD_REVERSED, last.field("DATUM"), start=start, end=end)
        last.report.complete = False
        return UNREADABLE_PERIOD
    return Period(start_date, end_date)


def read_day(node: Node) -> date | None:
    """Return the day of a ``DTM`` on the market's clock, or None if it cannot be read."""
    moment = node.moment("DATUM")
    return _day_of(moment) if moment else None


def _real_moment(node: Node) -> date | None:
    moment = node.moment("DATUM")
    if isinstance(moment, datetime) and is_skipped(moment):
        node.report.error(causes.SKIPPED_TIME, node.field("DATUM"), value=node.field("DATUM").text)
        node.report.complete = False
        return None
    return moment


def _day_of(moment: date) -> date:
    return moment.date() if isinstance(moment, datetime) else moment
