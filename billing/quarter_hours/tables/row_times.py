"""Finds the quarter-hour of each row in a table whose times run down its left side."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, timezone
from functools import cache, partial
from itertools import islice, pairwise

from billing.quarter_hours.options import Times
from billing.quarter_hours.tables import causes
from billing.quarter_hours.tables.clocks import USUAL_COUNT, on_the_clock, starts_of
from messages_app.workbooks.intervals import DOUBLE, GAP, OFF_THE_QUARTER, SUMMER_ASSUMED, clock
from messages_app.workbooks.starts import timeline_of
from spreadsheets.cells import shown
from spreadsheets.columns import Row
from spreadsheets.columns.times import LARGEST_DRIFT, SKIPPED_TIME
from tsvd import QUARTER_HOUR, Finding, Place
from tsvd.causes import TOO_MANY_FINDINGS
from tsvd.periods import ONE_DAY

_MOST_FAULTS = 200
_TWO, _THREE, _LAST_START = time(2), time(3), time(23, 45)
_WINTER = timezone(timedelta(hours=1))


@dataclass(slots=True)
class TimedRow:
    index: int
    # With no zone, unless the cell names one.
    moment: datetime
    place: Place


def guess(rows: Sequence[TimedRow]) -> Times:
    """Return ends if the times stop at a midnight without beginning at one, and otherwise starts."""
    moments = [_rounded(on_the_clock(row.moment)) for row in rows]
    is_ends = moments and max(moments).time() == time.min != min(moments).time()
    return Times.ENDS if is_ends else Times.STARTS


def move_closing_midnights(rows: Sequence[TimedRow]) -> None:
    """Read a 0:00 that follows 23:45 under the same date as that day's 24:00."""
    for earlier, row in pairwise(rows):
        is_same_day = earlier.moment.date() == row.moment.date()
        if is_same_day and (earlier.moment.time(), row.moment.time()) == (_LAST_START, time.min):
            row.moment += ONE_DAY


def starts_by_row(
    rows: Sequence[TimedRow],
    times: Times,
    findings: list[Finding],
    *,
    is_filler: Callable[[int], bool],
    finds_gaps: bool,
) -> list[tuple[datetime, int]]:
    """Return the start of each row's quarter-hour, in UTC and in time order, with the row's index.

    Rows that only hold the place of an hour that their day lacks are dropped. Faults go to ``findings``.
    """
    kept = _real_rows(rows, times, is_filler, findings)
    if times is Times.ENDS:
        _put_ends_on_the_new_clock(kept)
    timeline = timeline_of([_as_row(row) for row in kept])
    findings += (SUMMER_ASSUMED.warning(row.place("start")) for row in timeline.guessed)
    shift = QUARTER_HOUR if times is Times.ENDS else timedelta()
    starts = [(at - shift, row) for at, row in timeline.starts]
    faults = list(islice(_faults(starts, finds_gaps=finds_gaps), _MOST_FAULTS + 1))
    findings += faults[:_MOST_FAULTS]
    findings += (TOO_MANY_FINDINGS.error(each.place, most=_MOST_FAULTS) for each in faults[_MOST_FAULTS:])
    return [(at, row.values["index"]) for at, row in starts]


def _as_row(row: TimedRow) -> Row:
    return Row({"start": row.moment, "index": row.index}, partial(_place, row))


def _place(row: TimedRow, _column: str) -> Place:
    return row.place


@cache
def _count_on(day: date) -> int:
    return len(starts_of(day))


def _rounded(moment: datetime) -> datetime:
    """Return the quarter-hour from which the moment has drifted, or else the moment."""
    later = moment + LARGEST_DRIFT
    quarter = later.replace(minute=later.minute // 15 * 15, second=0)
    return quarter if abs(quarter - moment) <= LARGEST_DRIFT else moment


def _real_rows(
    rows: Sequence[TimedRow], times: Times, is_filler: Callable[[int], bool], findings: list[Finding]
) -> list[TimedRow]:
    """Return the rows without the fillers of the hour from 2:00, on days that skip it or have it once."""
    at_night: defaultdict[datetime, list[TimedRow]] = defaultdict(list)
    for row in rows:
        moment = _rounded(row.moment)
        if moment.tzinfo or not _TWO <= moment.time() <= _THREE:
            continue
        if times is Times.ENDS and moment.time() == _TWO and _count_on(moment.date()) < USUAL_COUNT:
            # Both name the moment at which the clocks jump, so a table may fill either.
            row.moment = moment = moment.replace(hour=_THREE.hour)
        at_night[moment].append(row)
    dropped = set()
    for moment, alike in at_night.items():
        count, filled = _count_on(moment.date()), [row for row in alike if not is_filler(row.index)]
        if count < USUAL_COUNT and moment.time() < _THREE:
            findings += (
                SKIPPED_TIME.error(row.place, value=f"{shown(moment)} {moment:%H:%M}") for row in filled
            )
            dropped |= {row.index for row in alike}
        elif count <= USUAL_COUNT:
            dropped |= {row.index for row in alike} - {row.index for row in filled or alike[:1]}
    return [row for row in rows if row.index not in dropped]


def _put_ends_on_the_new_clock(rows: Sequence[TimedRow]) -> None:
    """Where an autumn day has two ends at 3:00, read the earlier as the 2:00 that the clocks go back to."""
    threes = [row for row in rows if not row.moment.tzinfo and _rounded(row.moment).time() == _THREE]
    counts = Counter(row.moment.date() for row in threes)
    is_falling = bool(rows) and on_the_clock(rows[0].moment) > on_the_clock(rows[-1].moment)
    for row in reversed(threes) if is_falling else threes:
        day = row.moment.date()
        if counts.pop(day, 0) > 1 and _count_on(day) > USUAL_COUNT:
            row.moment = datetime.combine(day, _TWO, _WINTER)


def _faults(starts: Sequence[tuple[datetime, Row]], *, finds_gaps: bool) -> Iterator[Finding]:
    timed = []
    for at, row in starts:
        if at.minute % 15 or at.second:
            yield OFF_THE_QUARTER.error(row.place("start"), time=clock(at))
        else:
            timed.append((at, row.place("start")))
    # A row that could not be placed may be the very one that seems missing.
    finds_gaps = finds_gaps and len(timed) == len(starts)
    for (earlier_at, earlier), (at, place) in pairwise(timed):
        if at == earlier_at:
            yield DOUBLE.error(place, time=clock(at), other=earlier.row)
        elif finds_gaps and (missing := (at - earlier_at) // QUARTER_HOUR - 1):
            yield GAP.error(place, start=clock(earlier_at + QUARTER_HOUR), end=clock(at), count=missing)
    if finds_gaps and timed:
        (first_at, first), (last_at, last) = timed[0], timed[-1]
        day_start, day_end = starts_of(on_the_clock(first_at).date())[0], _end_of_day(last_at)
        if first_at != day_start:
            yield causes.PART_OF_A_DAY.error(first, start=clock(day_start), end=clock(first_at))
        if last_at + QUARTER_HOUR != day_end:
            yield causes.PART_OF_A_DAY.error(last, start=clock(last_at + QUARTER_HOUR), end=clock(day_end))


def _end_of_day(moment: datetime) -> datetime:
    return starts_of(on_the_clock(moment).date())[-1] + QUARTER_HOUR
