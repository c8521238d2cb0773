"""Works out the moment at which each row of a series starts, from its clock time and the rows around it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise
from operator import itemgetter

from spreadsheets.columns import Row
from spreadsheets.columns.times import LARGEST_DRIFT
from tsvd import MARKET_ZONE, QUARTER_HOUR

# How far a time may be off the quarter-hour, or off the drift of the row before it.
_LARGEST_STEP = timedelta(seconds=2)
_REPEATED_HOUR = 2

Start = tuple[datetime, Row]


@dataclass(frozen=True, slots=True)
class Timeline:
    """The rows of a series with their ``starts``, in UTC and in time order.

    ``guessed`` has the first row of each repeated autumn hour whose order does not tell summer from winter.
    """

    starts: Sequence[Start]
    guessed: Sequence[Row]


def timeline_of(rows: Sequence[Row]) -> Timeline:
    """Return the timeline of the rows that have a start."""
    starts = [(row.values["start"], row) for row in rows if "start" in row.values]
    step = -1 if starts and _utc(starts[0][0]) > _utc(starts[-1][0]) else 1
    starts = list(_without_drift(starts[::step]))
    winter: set[int] = set()
    guessed = []
    for hour in _repeated_hours(starts[::step]):
        direction = _direction([moment for moment, _row in hour])
        if direction is None:
            guessed.append(hour[0][1])
        firsts: dict[datetime, Row] = {}
        winter |= {
            id(row) for moment, row in hour[:: direction or 1] if firsts.setdefault(moment, row) is not row
        }
    seen: set[datetime] = set()
    timed = []
    for moment, row in starts:
        start_at = _utc(moment)
        # An earlier row may have named its zone, and so have taken the summer time.
        if start_at in seen or id(row) in winter:
            start_at = _utc(moment, fold=1)
        seen.add(start_at)
        timed.append((start_at, row))
    return Timeline(sorted(timed, key=itemgetter(0)), guessed)


def is_repeated(local: datetime) -> bool:
    """Return whether Slovak clocks show this time twice."""
    first, second = (local.replace(tzinfo=MARKET_ZONE, fold=fold) for fold in (0, 1))
    return first.utcoffset() != second.utcoffset()


def _without_drift(starts: Sequence[Start]) -> Iterator[Start]:
    """Yield the starts with a gradual drift rounded off to the quarter-hour.

    Excel's fill handle puts each time a few milliseconds further off. A sudden jump is left as it is.
    """
    drift = timedelta()
    for moment, row in starts:
        if not (moment.minute % 15 or moment.second):
            yield moment, row
            continue
        past = timedelta(minutes=moment.minute % 15, seconds=moment.second)
        offset = min(past, past - QUARTER_HOUR, key=abs)
        if min(abs(offset), abs(offset - drift)) <= _LARGEST_STEP and abs(offset) <= LARGEST_DRIFT:
            drift = offset
            yield moment - offset, row
        else:
            yield moment, row


def _repeated_hours(starts: Sequence[Start]) -> list[list[Start]]:
    """Return the rows of each autumn hour in which a time without a zone comes more than once."""
    hours: defaultdict[date, list[Start]] = defaultdict(list)
    for moment, row in starts:
        if moment.hour == _REPEATED_HOUR and not moment.tzinfo and is_repeated(moment):
            hours[moment.date()].append((moment, row))
    return [hour for hour in hours.values() if len({moment for moment, _row in hour}) < len(hour)]


def _direction(moments: Sequence[datetime]) -> int | None:
    """Return 1 if summer time comes first, -1 if winter time does, and None if the order does not tell.

    Falling pairs do not: a descending sort leaves summer time first, but reversing sorted rows does not.
    """
    rises = sum(earlier < later for earlier, later in pairwise(moments))
    falls = sum(earlier > later for earlier, later in pairwise(moments))
    has_pairs = rises + falls < len(moments) - 1
    if falls == 0 or (falls == 1 and not has_pairs):
        return 1
    return -1 if rises == 1 and not has_pairs else None


def _utc(moment: datetime, *, fold: int = 0) -> datetime:
    return moment if moment.tzinfo else moment.replace(tzinfo=MARKET_ZONE, fold=fold).astimezone(UTC)
