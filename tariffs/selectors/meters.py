"""Queries on meters, and on the states that were last read off them."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Protocol

from django.conf import settings
from django.utils.module_loading import import_string

from consumers.models import MeteringPoint
from participants.actors import Actor
from tariffs.models import MeterRegister, Terms
from tariffs.pricing.inputs import Basis
from tariffs.selectors.prices import price_list
from tsvd import UNITS


class LatestState(Protocol):
    """A register, and the ``value`` that it showed at the end of ``day``."""

    eic: str
    meter: str
    register: str
    unit: str
    multiplier: Decimal
    value: Decimal
    day: date
    # False if only sent readings name it.
    is_registered: bool


@dataclass(frozen=True)
class Meter:
    """The registers of a meter that share their first day at an OOM."""

    registers: Sequence[MeterRegister]

    @property
    def number(self) -> str:
        return self.registers[0].meter

    @property
    def start_date(self) -> date:
        return self.registers[0].start_date

    @property
    def pk(self) -> int:
        """The id by which addresses name it. That of any of its registers will do."""
        return self.registers[0].pk

    @property
    def is_fitted(self) -> bool:
        return any(each.end_date is None for each in self.registers)


def meters_of(actor: Actor, point: MeteringPoint) -> list[Meter]:
    """Return the OOM's meters, the latest first."""
    grouped = defaultdict(list)
    for register in (
        MeterRegister.visible_to(actor).filter(point=point).order_by("-start_date", "meter", "pk")
    ):
        grouped[register.meter, register.start_date].append(register)
    return [Meter(registers) for registers in grouped.values()]


def latest_states(actor: Actor, eics: Collection[str]) -> dict[tuple[str, str, str], LatestState]:
    """Return the latest state of each register now at these OOM, by EIC, meter and register.

    Readings belong to the packages above, so the settings name the function that knows them.
    """
    states = import_string(settings.ISFU_LATEST_STATES)(actor, eics=eics)
    return {(each.eic, each.meter, each.register): each for each in states}


def registers_billed(actor: Actor, point: MeteringPoint) -> dict[str, str]:
    """Return the registers that the OOM's tariff names, each with the unit that meters count it in."""
    terms = Terms.visible_to(actor).filter(point=point).order_by("start_date").last()
    versions = price_list(actor.participant).get(terms.tariff) if terms else None
    items = versions[-1].items if versions else ()
    return {
        item.register: "KWH" if UNITS[item.unit].kilowatt_hours else item.unit
        for item in items
        if item.basis is Basis.ENERGY and item.register
    }
