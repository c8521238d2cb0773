"""Keeps what is typed into the grid, from the first key until it is sent."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet

from billing.models import TypedState
from billing.models.sheets import TYPED_LENGTH
from billing.sheets.meanings import COLUMNS, STATE
from consumers.models import MeteringPoint
from core.bulk import among
from participants.actors import Actor
from tsvd import Period
from tsvd.findings import NOWHERE


class Key(NamedTuple):
    """Which field of the grid a text belongs to."""

    eic: str
    meter: str
    register: str
    day: date


def cleaned(text: str) -> str:
    """Return typed text as it is kept."""
    return "".join(filter(str.isprintable, " ".join(text.split())))[:TYPED_LENGTH]


def value_of(text: str) -> Decimal | None:
    """Return the number typed, or None for nothing. Raises ``InvalidInputError`` if it is no number."""
    value: Decimal | None = COLUMNS[STATE].parse(text, NOWHERE)
    return value


def of_month(actor: Actor, month: Period) -> QuerySet[TypedState]:
    return TypedState.visible_to(actor).filter(day__gte=month.start_date, day__lt=month.end_date)


def points(actor: Actor, month: Period) -> set[str]:
    """Return the EICs of the OOM for which something is typed."""
    return set(of_month(actor, month).values_list("point__eic", flat=True))


def texts(actor: Actor, month: Period, eics: Iterable[str]) -> dict[Key, str]:
    rows = of_month(actor, month).filter(point__eic__in=among(list(eics)))
    values = rows.values_list("point__eic", "meter", "register", "day", "text")
    return {Key(eic, meter, register, day): text for eic, meter, register, day, text in values}


@transaction.atomic
def save(typed: Mapping[Key, str], *, actor: Actor) -> None:
    """Keep these texts in place of the earlier ones. An empty text clears its field."""
    points = MeteringPoint.visible_to(actor).filter(
        operator=actor.participant, eic__in=among(list({key.eic for key in typed}))
    )
    ids = dict(points.values_list("eic", "pk"))
    TypedState.visible_to(actor).bulk_create(
        (
            TypedState(
                operator=actor.participant,
                point_id=ids[key.eic],
                meter=key.meter,
                register=key.register,
                day=key.day,
                text=text,
            )
            for key, text in sorted(typed.items())
        ),
        update_conflicts=True,
        unique_fields=["point", "meter", "register", "day"],
        update_fields=["operator", "text"],
    )
    TypedState.visible_to(actor).filter(point__in=among(list(ids.values())), text="").delete()
