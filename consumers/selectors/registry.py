"""Reads of the registry, limited to what the actor may see."""

from collections.abc import Collection, Iterable, Iterator
from datetime import date
from typing import Any

from django.db.models import Case, Count, Exists, Q, QuerySet, Value, When
from django.db.models.functions import Coalesce

from consumers import scoping
from consumers.models import CATEGORY_NAMES, Assignment, ConsumerRecord, MeteringPoint, Supply
from consumers.routing import point_records
from consumers.selectors.names import announcers_record, consumer_name
from core.indexes import SHORTEST_INDEXED
from core.search import searchable
from participants.actors import Actor
from participants.identifiers import normalised
from participants.models import Participant
from tsvd import Period
from tsvd.eic import LENGTH as EIC_LENGTH
from tsvd.periods import ONE_DAY

_FEW = 2_000


def points_matching(actor: Actor, *, text: str) -> QuerySet[MeteringPoint]:
    return MeteringPoint.visible_to(actor).filter(point_named(text)).order_by("eic")


def point_named(text: str) -> Q:
    """Return a filter for the points whose EIC or name contains the text."""
    text = searchable(text)
    # A whole EIC begins as all the others do, which makes it slow to find by its parts.
    by_eic = Q(eic=text.upper()) if len(text) == EIC_LENGTH else Q(eic__contains=text.upper())
    return by_eic | Q(search_name__contains=text)


def find_point(actor: Actor, *, eic: str) -> MeteringPoint | None:
    return MeteringPoint.visible_to(actor).filter(eic=eic).first()


def supplies_within(actor: Actor, *, point: str, period: Period) -> QuerySet[Supply]:
    lasts_into_period = Q(end_date=None) | Q(end_date__gt=period.start_date)
    return (
        Supply.visible_to(actor)
        .filter(lasts_into_period, point__eic=point, start_date__lt=period.end_date)
        .select_related("supplier")
        .order_by("start_date")
    )


def supplier_throughout(actor: Actor, *, point: str, period: Period) -> Participant | None:
    """Return the supplier to whom the data of the whole period belong, if there is just one."""
    supply = supplies_within(actor, point=point, period=period).first()
    if supply and point_records([point])[point].supplier_throughout(period):
        return supply.supplier
    return None


def points_on(
    actor: Actor,
    *,
    day: date,
    text: str = "",
    consumer: str = "",
    categories: Collection[str] = (),
    supplier: int | None = None,
    balance_group: int | None = None,
    with_others: bool = False,
    ids: range | None = None,
) -> QuerySet[Any]:
    """Return points with their supply and assignment on ``day``. The empty category stands for none.

    A supplier or a balance responsible party gets the points that are its own that day. ``with_others``
    adds its former and future ones, about which it learns nothing for that day.
    """
    points: QuerySet[Any] = scoping.joined_on(actor, day, with_others=with_others, ids=ids)
    is_shown = scoping.own_on_the_day(actor)
    # The database would count a condition twice if it were repeated.
    only_shown = is_shown if with_others else Q()

    def shown(value: str | Coalesce) -> Coalesce:
        return Coalesce(Case(When(is_shown, then=value)), Value(""))

    points = points.annotate(
        is_known=Case(When(is_shown, then=True), default=False),
        supplier_name=shown("supply__supplier__name"),
        group_eic=shown("supply__balance_group__eic"),
        category=shown("assignment__category"),
        consumer_eic=shown("assignment__consumer__eic"),
        consumer_number=shown("assignment__consumer__number"),
        consumer_name=shown(consumer_name("its_", number="consumer_number")),
    )
    if text:
        points = points.filter(point_named(text)).order_by("eic")
    if "" in categories:
        # Exclude the others: for a row missing from a join, the database expects one hit and sorts them all.
        points = points.filter(only_shown).exclude(category__in=CATEGORY_NAMES.keys() - set(categories))
    elif categories:
        points = points.filter(only_shown, its_category__in=categories)
    for name, pk in (("its_supplier", supplier), ("its_balance_group", balance_group)):
        if pk:
            points = points.filter(only_shown, **{name: pk})
    if consumer:
        own = records_matching(actor, text=consumer).values("consumer__eic")
        by_code = Q(consumer_eic=consumer.upper()) | Q(consumer_number=normalised(consumer) or consumer)
        by_name = Exists(announcers_record("its_").filter(search_name__contains=searchable(consumer)))
        points = points.filter(only_shown, by_code | Q(by_name) | Q(consumer_eic__in=own))
        if (candidates := _points_ever_with(actor, consumer=consumer)) is not None:
            points = points.filter(pk__in=candidates)
    return points


def _points_ever_with(actor: Actor, *, consumer: str) -> list[int] | None:
    """Return the ids of all points that a search by consumer can find, and some more; None if too many."""
    if len(name := searchable(consumer)) < SHORTEST_INDEXED:
        return None
    rows = Assignment.visible_to(actor).values_list("point", flat=True)
    named = rows.filter(consumer__records__search_name__contains=name)
    numbered = Q(consumer__number=normalised(consumer) or consumer)
    return _few(named.union(rows.filter(_coded(name) | numbered), all=True))


def _few(ids: QuerySet[Any, Any]) -> list[int] | None:
    """Return the ids as a list, or None if there are too many.

    No index serves an OR across tables, so a few hits are looked up first. Many hits are soon met in any
    order.
    """
    found = list(ids[: _FEW + 1])
    return found if len(found) <= _FEW else None


def id_ranges(actor: Actor, *, width: int) -> Iterator[range]:
    """Yield ascending ranges of ids that together hold every point that the actor may see."""
    ids = MeteringPoint.visible_to(actor).order_by("pk").values_list("pk", flat=True)
    start = ids.first()
    while start is not None:
        yield range(start, start + width)
        start = ids.filter(pk__gte=start + width).first()


def category_counts(points: QuerySet[Any]) -> dict[str, int]:
    counts = dict(points.order_by().values_list("category").annotate(Count("pk")))
    return {category: counts.get(category, 0) for category in CATEGORY_NAMES}


def points_with_other_assignments(actor: Actor, ids: range, *, day: date) -> QuerySet[Any, Any]:
    """Return the ids of the points that have an assignment wholly before or after ``day``.

    At any other point, the category lasts as long as its one assignment.
    """
    others = Assignment.visible_to(actor).filter(Q(start_date__gt=day) | Q(end_date__lte=day))
    return others.filter(scoping.within(ids, "point")).values_list("point", flat=True)


def category_spans(
    actor: Actor, point_ids: Iterable[int], *, day: date
) -> dict[int, tuple[date, date | None]]:
    """Return the first and the last day of the category that each point of a batch has on ``day``.

    A category runs on through one supplier's assignments that change only the consumer.
    """
    rows = Assignment.visible_to(actor).filter(point__in=point_ids).order_by("point", "start_date")
    spans: dict[int, tuple[date, date | None]] = {}
    run, first_day, previous_end = None, day, None
    columns = rows.values_list("point", "supplier", "category", "start_date", "end_date")
    for point_id, supplier_id, category, start_date, end_date in columns:
        key = (point_id, supplier_id, category)
        if key != run or start_date != previous_end:
            run, first_day = key, start_date
        previous_end = end_date
        if first_day <= day < (end_date or date.max):
            spans[point_id] = (first_day, end_date and end_date - ONE_DAY)
    return spans


def assignments(actor: Actor) -> QuerySet[Any]:
    return Assignment.visible_to(actor).annotate(consumer_name=consumer_name())


def own_records(actor: Actor) -> QuerySet[ConsumerRecord]:
    return ConsumerRecord.visible_to(actor).filter(participant=actor.participant)


def records_matching(actor: Actor, *, text: str) -> QuerySet[ConsumerRecord]:
    """Return the consumer records whose name, identification number or EIC contains the text."""
    records = ConsumerRecord.visible_to(actor).select_related("consumer")
    if not (text := searchable(text)):
        return records
    coded = _coded(text)
    if (
        len(text) >= SHORTEST_INDEXED
        and (ids := _few(records.filter(coded).values_list("pk", flat=True))) is not None
    ):
        coded = Q(pk__in=ids)
    return records.filter(Q(search_name__contains=text) | coded)


def _coded(text: str) -> Q:
    code = text.upper().replace(" ", "")
    by_number = Q(consumer__number__contains=code) | Q(consumer__number=normalised(code) or code)
    return by_number | Q(consumer__eic__contains=code)
