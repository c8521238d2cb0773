"""How far an operator is with what the run needs."""

from typing import NamedTuple

from consumers.models import MeteringPoint
from participants.actors import Actor
from tariffs.models import MeterRegister, TariffVersion, Terms


class Setup(NamedTuple):
    has_points: bool
    has_prices: bool
    has_terms: bool
    has_meters: bool

    @property
    def can_bill(self) -> bool:
        """Whether an invoice could be made. An operator's earlier readings may stand in for its meters."""
        return self.has_prices and self.has_terms


def setup_of(actor: Actor) -> Setup:
    return Setup(
        has_points=MeteringPoint.visible_to(actor).exists(),
        has_prices=TariffVersion.objects.filter(operator=actor.participant).exists(),
        has_terms=Terms.visible_to(actor).exists(),
        has_meters=MeterRegister.visible_to(actor).exists(),
    )
