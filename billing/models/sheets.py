"""What is kept between a clerk's visits: the columns of her sheet, and what she has typed into the grid."""

from django.db import models

from billing.models.settings import OfOperator
from consumers.models import MeteringPoint
from participants.models import Participant
from tariffs.models.meters import METER_NUMBER_LENGTH
from tariffs.models.prices import REGISTER_LENGTH

TYPED_LENGTH = 40


class SheetLayout(OfOperator):
    """The confirmed meanings of the columns of one kind of sheet; see ``billing.sheets.memory``."""

    operator = models.ForeignKey(Participant, models.CASCADE, related_name="+", db_index=False)
    signature = models.CharField(max_length=16)
    meanings = models.JSONField()
    confirmed_at = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_layout_a_signature", fields=["operator", "signature"])
        ]

    def __str__(self) -> str:
        return self.signature


class TypedState(OfOperator):
    """A field of the grid as it was typed, valid or not, until its state is sent."""

    operator = models.ForeignKey(Participant, models.CASCADE, related_name="+")
    point = models.ForeignKey(MeteringPoint, models.CASCADE, related_name="+", db_index=False)
    meter = models.CharField(max_length=METER_NUMBER_LENGTH)
    register = models.CharField(max_length=REGISTER_LENGTH)
    # The month's last day, or a supplier's last day within the month.
    day = models.DateField()
    text = models.CharField(max_length=TYPED_LENGTH)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                name="one_typed_state_a_day", fields=["point", "meter", "register", "day"]
            )
        ]

    def __str__(self) -> str:
        return f"{self.meter} {self.register}: {self.text}"
