"""Assigns a register's values to quarter-hours, and reports gaps, doubles and wrong times."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, date, datetime
from itertools import pairwise
from typing import NamedTuple

from tsvd import causes
from tsvd.document.nodes import Node
from tsvd.findings import Cause, Finding
from tsvd.grammar.dates import is_repeated, is_skipped, spell_zoned_time
from tsvd.layouts.periods import CONSUMED
from tsvd.messages.intervals import QUARTER_HOUR

SECONDS = QUARTER_HOUR.seconds
_LOCAL, _ZONED = "203", "303"

# A gap and a double have the codes of a missing and a repeated segment, which is what they are.
GAP = Cause(
    "interval-gap",
    "102",
    en="The register {register} has no values from {start} to {end}. Add the missing quarter-hours: {count}.",
    sk="Register {register} nemá hodnoty od {start} do {end}. Doplňte chýbajúce štvrťhodiny: {count}.",
)
DOUBLE = Cause(
    "interval-double",
    "118",
    en="The register {register} already has a value for the quarter-hour from {start}. Keep only one.",
    sk="Register {register} už má hodnotu za štvrťhodinu od {start}. Ponechajte len jednu.",
)
OFF_THE_QUARTER = Cause(
    "time-off-quarter-hour",
    "116",
    en="The time “{value}” is not on a quarter-hour. Its minutes must be 00, 15, 30 or 45.",
    sk="Čas „{value}“ nie je na hranici štvrťhodiny. Minúty musia byť 00, 15, 30 alebo 45.",
)
WRONG_LENGTH = Cause(
    "interval-length",
    "116",
    en="The interval from {start} to {end} does not last 15 minutes. Correct one of the times.",
    sk="Interval od {start} do {end} netrvá 15 minút. Opravte jeden z časov.",
)


class Placed(NamedTuple):
    """A value assigned to a quarter-hour.

    ``slot`` counts quarter-hours from 1970, and ``position`` the register's ``QTY`` segments.
    """

    slot: int
    position: int


class _Bound(NamedTuple):
    node: Node
    moment: datetime
    is_local: bool

    def __str__(self) -> str:
        return (self.node.field("DATUM").text or "").strip()


def start_of(slot: int) -> datetime:
    return datetime.fromtimestamp(slot * SECONDS, UTC)


def gap_between(register: str, end_slot: int, next_slot: int) -> Finding:
    start, end = (spell_zoned_time(start_of(slot)) for slot in (end_slot, next_slot))
    return GAP.error(register=register, start=start, end=end, count=next_slot - end_slot)


def double_at(register: str, slot: int) -> Finding:
    return DOUBLE.error(register=register, start=spell_zoned_time(start_of(slot)))


def place(register: str, quantities: Sequence[Node]) -> list[Placed]:
    """Assign the values to quarter-hours, and return those that have one of their own, in time order."""
    starts = _with_repeated_hours_resolved([_bound(each, CONSUMED[0]) for each in quantities])
    placed: list[Placed] = []
    lost: list[int] = []
    blamed: set[str] = set()
    for position, (quantity, start) in enumerate(zip(quantities, starts, strict=True)):
        end = _bound(quantity, CONSUMED[1])
        slot = _slot(start, end, blamed) if start and end else None
        if slot is None:
            quantity.report.complete = False
            lost.append(position)
        else:
            placed.append(Placed(slot, position))
    return _without_doubles(register, sorted(placed), quantities, lost)


def _bound(quantity: Node, qualifier: str) -> _Bound | None:
    node = quantity.need("DTM", qualifier)
    moment = node.moment("DATUM")
    if isinstance(moment, datetime):
        return _Bound(node, moment, node.values["FORMAT"] == _LOCAL)
    node.allow_only("FORMAT", (_LOCAL, _ZONED))
    return None


def _with_repeated_hours_resolved(starts: list[_Bound | None]) -> list[_Bound | None]:
    """Decide which of the starts in October's repeated hour are in winter time.

    Without a zone, a time in that hour is winter time once the clock has stepped back.
    """
    hours: defaultdict[date, list[tuple[int, _Bound]]] = defaultdict(list)
    for position, start in enumerate(starts):
        if start and start.is_local and is_repeated(start.moment):
            hours[start.moment.date()].append((position, start))
    for hour in hours.values():
        steps = [later.moment - earlier.moment for (_, earlier), (_, later) in pairwise(hour)]
        if steps and min(steps).days < 0:
            winter = hour[steps.index(min(steps)) + 1 :]
        else:
            begins_the_series = hour[0][0] == 0 and len(hour) < len(starts)
            winter = hour if begins_the_series else []
        for position, start in winter:
            starts[position] = start._replace(moment=start.moment.replace(fold=1))
    return starts


def _slot(start: _Bound, end: _Bound, blamed: set[str]) -> int | None:
    slot, rest = divmod(int(start.moment.timestamp()), SECONDS)
    if not rest and _ends_at(end, (slot + 1) * SECONDS) and not is_skipped(start.moment):
        return slot
    for bound in (start, end):
        if bound.moment.minute % 15 or is_skipped(bound.moment):
            # One interval's end is the next one's start: the same wrong time is one fault.
            if (time := str(bound)) not in blamed:
                blamed.add(time)
                cause = OFF_THE_QUARTER if bound.moment.minute % 15 else causes.SKIPPED_TIME
                bound.node.report.error(cause, bound.node.field("DATUM"), value=bound)
            return None
    end.node.report.error(WRONG_LENGTH, end.node.field("DATUM"), start=start, end=end)
    return None


def _ends_at(end: _Bound, timestamp: int) -> bool:
    """Return whether an interval's stated end is the moment ``timestamp``.

    When the clocks change, an end may be given in the old time as well as in the new.
    """
    moment = end.moment
    if moment.timestamp() == timestamp:
        return not is_skipped(moment) or (moment.minute, moment.fold) == (0, 0)
    if not end.is_local or is_skipped(moment):
        return False
    by_wall_clock = moment - datetime.fromtimestamp(timestamp - SECONDS, moment.tzinfo) == QUARTER_HOUR
    return by_wall_clock or moment.replace(fold=1).timestamp() == timestamp


def _without_doubles(
    register: str, placed: Sequence[Placed], quantities: Sequence[Node], lost: Sequence[int]
) -> list[Placed]:
    kept = list(placed[:1])
    # A value whose time is at fault has been reported, and may be the one that seems missing after it.
    after_lost = {position + 1 for position in lost}
    for each in placed[1:]:
        last = kept[-1]
        if each.slot == last.slot:
            quantity = quantities[each.position]
            quantity.report.add(double_at(register, each.slot), quantity.element)
            if quantity.values.get("QUANTITY") != quantities[last.position].values.get("QUANTITY"):
                quantity.report.complete = False
            continue
        if each.slot > last.slot + 1 and each.position not in after_lost:
            quantity = quantities[each.position]
            quantity.report.add(gap_between(register, last.slot + 1, each.slot), quantity.element)
        kept.append(each)
    return kept
