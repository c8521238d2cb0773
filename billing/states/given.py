"""``MeterState``: one number that a clerk has read off a meter."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from tsvd import Place


def nowhere(_field: str) -> Place:
    return Place()


@dataclass(frozen=True, slots=True, kw_only=True)
class MeterState:
    """What a register showed at the end of ``day``, as the clerk gave it.

    Any of ``meter``, ``eic`` and ``name`` says whose it is; the last two are the OOM's. A meter that has one
    register needs no ``register``. ``place`` takes the name of one of these fields and returns its cell.
    """

    meter: str | None = None
    eic: str | None = None
    name: str | None = None
    register: str | None = None
    day: date
    value: Decimal
    place: Callable[[str], Place] = field(default=nowhere, compare=False, repr=False)

    @property
    def identifying_field(self) -> str:
        """The field at whose cell a finding about the meter goes."""
        return "meter" if self.meter else "eic" if self.eic else "name"
