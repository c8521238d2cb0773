"""Compares an upload's lines with those in force."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

import tsvd
from core.batches import batched
from renewables import causes
from renewables.models import Line, Stream
from renewables.selectors.registry import Registry
from renewables.services.rows import Entry, entries_of, in_words
from spreadsheets.columns import Row

_OTHER_STREAM = {Stream.PURCHASE.value: Stream.TOP_UP.value, Stream.TOP_UP.value: Stream.PURCHASE.value}
_Key = tuple[int, str]


@dataclass(frozen=True, slots=True)
class LineChange:
    """A line that is added, replaced or reversed.

    An addition has no ``old``, and a reversal no ``new``. A pair shares its contract and period.
    """

    old: Line | None
    new: Line | None
    row: Row

    @property
    def line(self) -> Line:
        line = self.new or self.old
        assert line is not None  # noqa: S101 - no change is made of nothing
        return line


class Comparison:
    def __init__(self, rows: Sequence[Row], registry: Registry, *, today: date) -> None:
        self.changes: list[LineChange] = []
        self.findings: list[tsvd.Finding] = []
        given: defaultdict[_Key, list[Entry]] = defaultdict(list)
        for row in rows:
            for entry in entries_of(row, registry, self.findings, today=today):
                given[entry.line.plant_id, entry.line.stream].append(entry)
        self._given = {key: self._distinct(entries) for key, entries in given.items()}
        self._published = _in_force(
            [entry.line for entries in self._given.values() for entry in entries], registry
        )
        for key, entries in self._given.items():
            self._compare(entries, self._published[key])
        self.unchanged = len(rows) - len({id(change.row) for change in self.changes})

    def _distinct(self, entries: list[Entry]) -> list[Entry]:
        """Return the entries in date order. A copy of a row is skipped, and any other overlap is an error."""
        entries = sorted(entries, key=lambda each: each.line.period)
        kept = entries[:1]
        for earlier, entry in pairwise(entries):
            if not entry.line.period.overlaps(earlier.line.period):
                kept.append(entry)
            elif not _is_same(earlier.line, entry.line):
                other, place = earlier.row.place("first_date"), entry.row.place("first_date")
                where = other.cell if other.file == place.file else f"{other.file} {other.cell}"
                self.findings.append(
                    causes.ROWS_OVERLAP.error(place, plant=entry.line.plant.eic, other=where)
                )
        return kept

    def _compare(self, entries: list[Entry], published: list[Line]) -> None:
        replaced: dict[int, Line] = {}
        for old in published:
            if touching := [each for each in entries if each.line.period.overlaps(old.period)]:
                first = touching[0]
                if (first.line.period, first.line.contract_id) == (old.period, old.contract_id):
                    replaced[id(first)] = old
                else:
                    self._reverse(old, touching)
        for entry in entries:
            before = replaced.get(id(entry))
            if before is None or not _is_same(before, entry.line):
                self._note(LineChange(before, entry.line, entry.row))

    def _reverse(self, old: Line, touching: list[Entry]) -> None:
        """Reverse a published line whose days are split or joined anew, or have moved to another contract."""
        row = touching[0].row
        days = sum(
            (min(each.line.end_date, old.end_date) - max(each.line.start_date, old.start_date)).days
            for each in touching
        )
        if days < old.period.days:
            self.findings.append(
                causes.PARTLY_RESTATED.error(row.place("first_date"), plant=old.plant.eic, period=old.period)
            )
            return
        self._note(LineChange(old, None, row))
        if any(each.line.contract_id != old.contract_id for each in touching):
            self.findings.append(
                causes.MOVED.warning(row.place("plant"), period=old.period, contract=old.contract)
            )

    def _note(self, change: LineChange) -> None:
        old, line, place = change.old, change.line, change.row.place
        if old and old.stream == Stream.DAILY:
            self.findings.append(causes.DAY_IS_FINAL.error(place("mwh"), plant=line.plant.eic))
            return
        self.changes.append(change)
        if old and old.fee and change.row.values["fee"] is None:
            self.findings.append(causes.FEE_TAKEN_BACK.warning(place("fee")))
        if change.new and (other := _OTHER_STREAM.get(line.stream)):
            key = (line.plant_id, other)
            is_given = any(each.line.period.overlaps(line.period) for each in self._given.get(key, ()))
            if not is_given and any(
                each.period == line.period and each.mwh != line.mwh for each in self._published[key]
            ):
                self.findings.append(causes.OTHER_STAYS.warning(place("mwh"), what=in_words(other)))


def _is_same(first: Line, second: Line) -> bool:
    return (first.stated, first.fee) == (second.stated, second.fee)


def _in_force(lines: Sequence[Line], registry: Registry) -> defaultdict[_Key, list[Line]]:
    """Return the lines in force for the same plants, on any day from the first of ``lines`` to the last."""
    found: defaultdict[_Key, list[Line]] = defaultdict(list)
    plants = {line.plant_id: line.plant for line in lines}
    streams = {each for line in lines for each in (line.stream, _OTHER_STREAM.get(line.stream))} - {None}
    first, end = (
        min((line.start_date for line in lines), default=None),
        max((line.end_date for line in lines), default=None),
    )
    for ids in batched(plants):
        rows = Line.unscoped.filter(
            retired_by=None, plant__in=ids, stream__in=streams, start_date__lt=end, end_date__gt=first
        )
        for line in rows.order_by("start_date"):
            line.plant, line.contract = plants[line.plant_id], registry.contracts[line.contract_id]
            found[line.plant_id, line.stream].append(line)
    return found
