"""Reads of the registry, limited to what the actor may see."""

from django.db.models import Q, QuerySet

from consumers.models import MeteringPoint, Supply
from consumers.routing import point_records
from pages.search import searchable
from participants.actors import Actor
from participants.models import Participant
from tsvd import Period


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
