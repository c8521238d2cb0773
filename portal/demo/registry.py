"""The demo's consumers and assignments. Their names and identification numbers are invented."""

from collections import defaultdict
from datetime import date, datetime, time, timedelta

import tsvd
from consumers.layouts import ASSIGNMENTS, CONSUMERS, YES
from consumers.services import assignments, consumers
from participants import identifiers
from participants.roles import Role
from portal.demo import parties
from portal.demo.points import SUPPLIED_SINCE, DemoPoint
from spreadsheets.columns import Layout, Row
from tsvd import ConsumerCategory as Category

_CLERKS = {parties.SUPPLIER_A: "dod", parties.SUPPLIER_B: "dod-b", parties.MDS: "mds"}
_CATEGORIES = (
    *[Category.HOUSEHOLD] * 5,
    *[Category.UP_TO_30_MWH] * 3,
    *[Category.OTHER] * 3,
    Category.SOCIAL_FACILITY,
    None,
)
_TOWNS = (("Žilina", "01001"), ("Martin", "03601"), ("Zvolen", "96001"))
_GREW_ON = date(2025, 1, 1)


def create(points: list[DemoPoint]) -> None:
    by_supplier = defaultdict(list)
    for point in points:
        if point.has_history and _category(point):
            by_supplier[point.supplier].append(point)
    for supplier, own in by_supplier.items():
        _assign(own, clerk=_CLERKS[supplier])


def _assign(points: list[DemoPoint], *, clerk: str) -> None:
    actor = parties.actor(clerk, Role.DOD)
    businesses = {
        point.serial: _consumer(point) for point in points if _category(point) is not Category.HOUSEHOLD
    }
    eics = consumers.register(list(businesses.values()), actor=actor, now=_before(SUPPLIED_SINCE)).eics

    def row(point: DemoPoint, category: Category | None, day: date) -> Row:
        consumer = eics[_number(point)] if point.serial in businesses else None
        return _row(ASSIGNMENTS, point=point.eic, category=category, consumer=consumer, start_date=day)

    first = [row(point, _category(point), SUPPLIED_SINCE) for point in points]
    assignments.assign(first, actor=actor, now=_before(SUPPLIED_SINCE))
    grown = [point for point in points if _category(point) is Category.UP_TO_30_MWH and point.serial % 5 == 0]
    assignments.assign(
        [row(point, Category.OTHER, _GREW_ON) for point in grown], actor=actor, now=_before(_GREW_ON)
    )


def _category(point: DemoPoint) -> Category | None:
    return _CATEGORIES[point.serial % len(_CATEGORIES)]


def _number(point: DemoPoint) -> str:
    candidates = (f"98{point.serial:05}{digit}" for digit in range(10))
    return next(number for number in candidates if not identifiers.fails_check_digit(number))


def _consumer(point: DemoPoint) -> Row:
    kind, _, address = point.name.partition(", ")
    street, _, house_number = address.rpartition(" ")
    city, zip_code = _TOWNS[point.serial % len(_TOWNS)]
    place = {"street": street, "house_number": house_number, "city": city, "zip_code": zip_code}
    return _row(
        CONSUMERS, name=f"Demo {kind} {point.serial}, s.r.o.", number=_number(point), is_business=YES, **place
    )


def _row(layout: Layout, **cells: object) -> Row:
    return layout.parse_row(cells, place=lambda name: tsvd.Place())


def _before(day: date) -> datetime:
    return datetime.combine(day - timedelta(days=12), time(10, 30), tsvd.MARKET_ZONE)
