"""How far an operator is with what the run needs."""

from typing import NamedTuple

from consumers.models import MeteringPoint
from messages_app import scoping
from messages_app.completeness import READING_CODES
from participants.actors import Actor
from tariffs.models import MeterRegister, TariffVersion, Terms


class Setup(NamedTuple):
    has_points: bool
    has_prices: bool
    has_terms: bool
    # Also if its sent readings name them, or if it needs none.
    has_meters: bool

    @property
    def is_complete(self) -> bool:
        return all(self)


def setup_of(actor: Actor) -> Setup:
    points = MeteringPoint.visible_to(actor)
    has_points = points.exists()
    return Setup(
        has_points=has_points,
        has_prices=TariffVersion.objects.filter(operator=actor.participant).exists(),
        has_terms=Terms.visible_to(actor).exists(),
        has_meters=MeterRegister.visible_to(actor).exists()
        or scoping.sent_by(actor).filter(transaction__in=READING_CODES).exists()
        or (has_points and not points.filter(is_unmetered=False).exists()),
    )
