"""Reads of the registry, limited to what the actor may see."""

from collections.abc import Collection
from datetime import date
from typing import Any

from django.db.models import Case, Count, Exists, F, FilteredRelation, Q, QuerySet, Value, When
from django.db.models.functions import Coalesce

from consumers.identifiers import normalised
from consumers.models import CATEGORY_NAMES, Assignment, ConsumerRecord, MeteringPoint, Supply
from consumers.models.points import covering, own_supplies, sees_all_periods
from consumers.routing import point_records
from consumers.services.names import announcers_record, consumer_name
from pages.search import searchable
from participants.actors import Actor
from participants.models import Participant
from participants.scoping import EVERY_ROW
from tsvd import Period
from tsvd.periods import ONE_DAY


def points_matching(actor: Actor, *, text: str) -> QuerySet[MeteringPoint]:
    text = searchable(text)
    matching = Q(eic__contains=text.upper()) | Q(search_name__contains=text)
    return MeteringPoint.visible_to(actor).filter(matching).order_by("eic")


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
    """The supplier to whom the data of the whole period belong, if there is just one."""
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
) -> QuerySet[Any]:
    """Points with their supply and assignment on ``day``. The empty category stands for none.

    A supplier or a balance responsible party gets the points that are its own that day. ``with_others``
    adds its former and future ones, about which it learns nothing for that day.
    """
    points: QuerySet[Any] = points_matching(actor, text=text) if text else MeteringPoint.visible_to(actor)
    # Each filter on a filtered relation would join it again, so the filters go by these names.
    points = points.annotate(
        supply=FilteredRelation("supplies", condition=covering(day, "supplies__")),
        assignment=FilteredRelation("assignments", condition=covering(day, "assignments__")),
    ).alias(its_supplier=F("supply__supplier"), its_balance_group=F("supply__balance_group"))
    is_shown = EVERY_ROW if sees_all_periods(actor) else own_supplies(actor, "its_") or ~EVERY_ROW

    def shown(value: str | Coalesce) -> Coalesce:
        return Coalesce(Case(When(is_shown, then=value)), Value(""))

    points = points.alias(
        its_consumer_id=F("assignment__consumer"), its_supplier_id=F("assignment__supplier")
    )
    points = points.annotate(
        is_known=Case(When(is_shown, then=True), default=False),
        supplier_name=shown("supply__supplier__name"),
        group_eic=shown("supply__balance_group__eic"),
        category=shown("assignment__category"),
        consumer_eic=shown("assignment__consumer__eic"),
        consumer_number=shown("assignment__consumer__number"),
        consumer_name=shown(consumer_name("its_", number="consumer_number")),
    )
    if categories:
        points = points.filter(is_shown, category__in=categories)
    for name, pk in (("its_supplier", supplier), ("its_balance_group", balance_group)):
        if pk:
            points = points.filter(is_shown, **{name: pk})
    if consumer:
        own = records_matching(actor, text=consumer).values("consumer__eic")
        by_code = Q(consumer_eic=consumer.upper()) | Q(consumer_number=normalised(consumer) or consumer)
        by_name = Exists(announcers_record("its_").filter(search_name__contains=searchable(consumer)))
        points = points.filter(is_shown, by_code | Q(by_name) | Q(consumer_eic__in=own))
    return points if with_others else points.filter(is_shown)


def category_counts(points: QuerySet[Any]) -> dict[str, int]:
    counts = dict(points.order_by().values_list("category").annotate(Count("pk")))
    return {category: counts.get(category, 0) for category in CATEGORY_NAMES}


def category_spans(
    actor: Actor, point_ids: Collection[int], *, day: date
) -> dict[int, tuple[date, date | None]]:
    """For one batch of points, the first and the last day of the category that each has on ``day``.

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
    """By a part of the name, the identification number or the EIC."""
    records = ConsumerRecord.visible_to(actor).select_related("consumer")
    if not (text := searchable(text)):
        return records
    code = text.upper().replace(" ", "")
    by_number = Q(consumer__number__contains=code) | Q(consumer__number=normalised(code) or code)
    return records.filter(Q(search_name__contains=text) | by_number | Q(consumer__eic__contains=code))
