"""Loads what the rules need for a slice of OOM, with a few queries for any number of them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from django.db.models import Case, Q, When

import tsvd
from consumers.models import MeteringPoint, Supply
from core.bulk import among
from messages_app import bodies
from messages_app.cases.documents import COLUMNS, Document
from messages_app.models import Delivery, Message
from participants.models import Participant
from tariffs.models import Terms
from tariffs.pricing import PointTerms, PriceList
from tariffs.selectors.prices import price_list
from verification.checking import recent
from verification.checking.due import CODES
from verification.rules import Contents, SupplyAndTerms

# An operator's id and an OOM's EIC.
Key = tuple[int, str]

_BESIDE = ("sender", "delivery__state", "delivery__batch_number", "checked__digest", "checked__pattern")


class LastCheck(NamedTuple):
    """What is stored of a message's last judging."""

    digest: int
    pattern_id: int | None


@dataclass(slots=True)
class Point:
    """One operator's messages to the supplier about one OOM."""

    operator_id: int
    eic: str
    # What ends before this day is there only for the sake of what follows, and is not judged.
    since: date
    facts: SupplyAndTerms = field(default_factory=SupplyAndTerms)
    documents: list[Document] = field(default_factory=list)
    # Those that were delivered before the check existed.
    unnumbered: set[Document] = field(default_factory=set)
    checked: dict[Document, LastCheck] = field(default_factory=dict)


def load_points(supplier: Participant, wanted: Mapping[Key, date]) -> list[Point]:
    """Return these OOM, each with the messages needed to judge a change from its day on."""
    by_horizon: defaultdict[date, dict[Key, Point]] = defaultdict(dict)
    for key, since in sorted(wanted.items()):
        by_horizon[recent.horizon_of(since)][key] = Point(*key, since)
    for horizon, points in by_horizon.items():
        is_recent = Q(end_date__gt=horizon) | Q(transaction__in=recent.AMENDMENTS)
        _add_documents(supplier, points, is_recent)
        lacking = {
            key: each
            for key, each in points.items()
            if not recent.is_enough(each.documents, since=each.since)
        }
        _add_documents(supplier, lacking, ~is_recent)
        for point in lacking.values():
            point.since = date.min
    points = {key: each for own in by_horizon.values() for key, each in own.items()}
    _add_facts(supplier, points)
    return list(points.values())


def _add_documents(supplier: Participant, points: Mapping[Key, Point], condition: Q) -> None:
    if not points:
        return
    # Only the OOM may choose the index. By the parties or the days, a database would walk far more rows.
    messages = Message.unscoped.filter(point_eic__in=among({eic for _, eic in points}))
    messages = messages.alias(is_wanted=Case(When(condition, then=1), default=0)).filter(is_wanted=1)
    for row in messages.values(*COLUMNS, *_BESIDE):
        operator_id, state, batch_number, digest, pattern_id = map(row.pop, _BESIDE)
        point = points.get((operator_id, row["point_eic"]))
        is_delivered = row["recipient_eic"] == supplier.eic and state in Delivery.IN_INBOX
        if point and is_delivered and row["transaction"] in CODES:
            point.documents.append(document := Document(**row))
            if not batch_number:
                point.unnumbered.add(document)
            if digest is not None:
                point.checked[document] = LastCheck(digest, pattern_id)


def _add_facts(supplier: Participant, points: Mapping[Key, Point]) -> None:
    registered = MeteringPoint.unscoped.filter(eic__in=among({eic for _, eic in points}))
    rows = list(registered.values_list("pk", "operator", "eic", "has_individual_contract"))
    ids = among([row[0] for row in rows])
    supplied: defaultdict[int, list[tsvd.Period]] = defaultdict(list)
    supplies = Supply.unscoped.filter(point__in=ids).order_by("start_date")
    for pk, supplier_id, start_date, end_date in supplies.values_list(
        "point", "supplier", "start_date", "end_date"
    ):
        if supplier_id == supplier.pk:
            supplied[pk].append(tsvd.Period(start_date, end_date or date.max))
    terms: defaultdict[int, list[PointTerms]] = defaultdict(list)
    for each in Terms.unscoped.filter(point__in=ids).order_by("start_date"):
        terms[each.point_id].append(each.for_pricing())
    operators = Participant.objects.filter(pk__in={operator for pk, operator, *_ in rows if pk in terms})
    prices: dict[int, PriceList] = {each.pk: price_list(each) for each in operators}
    for pk, operator_id, eic, has_individual_contract in rows:
        if point := points.get((operator_id, eic)):
            point.facts = SupplyAndTerms(
                supplied=supplied[pk],
                terms=terms[pk],
                price_list=prices.get(operator_id, {}),
                has_individual_contract=has_individual_contract,
            )


class Bodies:
    """The XML of some documents. It stays compressed until an OOM's turn comes."""

    def __init__(self, documents: Iterable[Document]) -> None:
        self._bodies = bodies.by_id({each.pk for each in documents if each.pk})

    def reader(self) -> Contents:
        """Return a function that parses each document once, and holds the results while it lives."""
        parsed: dict[Document, tsvd.Message] = {}

        def read(document: Document) -> tsvd.Message:
            if document not in parsed:
                parsed[document] = self._bodies[document.pk or 0].read()
            return parsed[document]

        return read
