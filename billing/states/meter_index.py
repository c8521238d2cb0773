"""``MeterIndex``: which meters the operator has and at which OOM, without opening any message."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.db.models import Max, Min

import tsvd
from billing.states.matching import loosely, meters_called
from consumers.models import MeteringPoint
from core.search import searchable
from messages_app import selectors
from messages_app.completeness import READING_CODES
from messages_app.models import Validity
from participants.actors import Actor
from tariffs.models import MeterRegister


class IndexedPoint(NamedTuple):
    eic: str
    name: str
    is_unmetered: bool
    billing_cycle: str
    reading_month: int


@dataclass(frozen=True, slots=True)
class IndexedRegister:
    """A register at an OOM. If only readings name it, its days are theirs, and open if they are the last."""

    eic: str
    meter: str
    register: str
    period: tsvd.Period


class MeterIndex:
    """The operator's OOM and registers, loaded by three queries."""

    def __init__(self, actor: Actor) -> None:
        points = MeteringPoint.visible_to(actor).filter(operator=actor.participant).order_by("eic")
        self.points = {row[0]: IndexedPoint(*row) for row in points.values_list(*IndexedPoint._fields)}
        # The first day after each OOM's last readings in force.
        self.read_to: dict[str, date] = {}
        registered = list(_registered(actor))
        self.registers = [*registered, *self._named_by_readings(actor, registered)]
        self.register_names = list(dict.fromkeys(each.register for each in self.registers))
        self._by_name: defaultdict[str, set[str]] = defaultdict(set)
        self._by_meter: defaultdict[str, list[IndexedRegister]] = defaultdict(list)
        for point in self.points.values():
            self._by_name[searchable(point.name)].add(point.eic)
        for each in self.registers:
            self._by_meter[loosely(each.meter)].append(each)

    def has_meter(self, text: str) -> bool:
        return loosely(text) in self._by_meter

    def has_eic(self, text: str) -> bool:
        return text.upper() in self.points

    def has_name(self, text: str) -> bool:
        return bool(self.points_named(text))

    def points_named(self, name: str) -> set[str]:
        return self._by_name.get(searchable(name), set()) if name.strip() else set()

    def registers_of(self, meter: str) -> list[IndexedRegister]:
        alike = self._by_meter.get(loosely(meter), [])
        numbers = meters_called(meter, {each.meter for each in alike})
        return [each for each in alike if each.meter in numbers]

    def _named_by_readings(
        self, actor: Actor, registered: list[IndexedRegister]
    ) -> Iterator[IndexedRegister]:
        in_force = selectors.sent(actor).filter(Validity.IN_FORCE.condition, transaction__in=READING_CODES)
        grouped = in_force.order_by().values_list("point_eic", "registers")
        rows = [row for row in grouped.annotate(Min("start_date"), Max("end_date")) if row[0] in self.points]
        metered_to: dict[str, date] = {}
        for eic, registers, _start, end in rows:
            self.read_to[eic] = max(end, self.read_to.get(eic, end))
            if any(meter for _register, meter in registers):
                metered_to[eic] = max(end, metered_to.get(eic, end))
        known = {(each.eic, each.meter, each.register) for each in registered}
        for eic, registers, start, end in sorted(rows, key=lambda row: (row[0], row[2])):
            for register, meter in registers:
                if meter and (eic, meter, register) not in known:
                    period = tsvd.Period(start, date.max if end == metered_to[eic] else end)
                    yield IndexedRegister(eic, meter, register, period)


def _registered(actor: Actor) -> Iterator[IndexedRegister]:
    rows = MeterRegister.visible_to(actor).order_by("pk")
    for eic, meter, register, start, end in rows.values_list(
        "point__eic", "meter", "register", "start_date", "end_date"
    ):
        yield IndexedRegister(eic, meter, register, tsvd.Period(start, end or date.max))
