"""A decimal column that is exact on both databases."""

from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, ROUND_HALF_UP, Context, Decimal
from typing import Any

from django.db import models

_LARGEST = 2**63 - 1
# The thread's own context would round to 28 digits before the value is rounded to its step.
_EXACT = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN)


class FixedPointField(models.Field[Decimal | None, Decimal | None]):
    """A ``Decimal`` kept as a whole number of its smallest steps; SQLite would keep it as a float."""

    def __init__(self, *args: Any, places: int, **options: Any) -> None:
        self.places = places
        super().__init__(*args, **options)

    def deconstruct(self) -> Any:
        name, path, args, options = super().deconstruct()
        return name, path, args, {**options, "places": self.places}

    def get_internal_type(self) -> str:
        return "BigIntegerField"

    def can_hold(self, value: Decimal | None) -> bool:
        return abs(self.get_prep_value(value) or 0) <= _LARGEST

    def get_prep_value(self, value: Any) -> int | None:
        if value is None:
            return None
        return int(Decimal(value).scaleb(self.places, _EXACT).to_integral_value(ROUND_HALF_UP))

    def from_db_value(self, value: int | None, expression: Any, connection: Any) -> Decimal | None:
        return None if value is None else Decimal(value).scaleb(-self.places)

    def to_python(self, value: Any) -> Decimal | None:
        return None if value is None else Decimal(value)
