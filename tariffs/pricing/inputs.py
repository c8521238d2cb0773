"""What pricing is given: a price list and an OOM's terms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum


class Basis(StrEnum):
    """What an item's quantity is counted from."""

    ENERGY = "energy"
    MONTH = "month"
    BREAKER = "breaker"
    CAPACITY = "capacity"
    TRANSFORMER = "transformer"
    EXCESS = "excess"


class DayCount(StrEnum):
    """How much of a month one day is, where an invoice covers only a part of that month."""

    OF_MONTH = "of_month"
    OF_YEAR = "of_year"


@dataclass(frozen=True, slots=True, kw_only=True)
class PricedItem:
    item: str
    sub_item: str = ""
    basis: Basis
    # Empty for all of the readings' energy.
    register: str = ""
    unit: str
    price: Decimal
    vat_rate: Decimal


@dataclass(frozen=True, slots=True)
class Version:
    """A whole tariff, from ``start_date`` until its next version."""

    start_date: date
    items: tuple[PricedItem, ...]


# Each tariff's versions by its name, the oldest first.
PriceList = Mapping[str, Sequence[Version]]


@dataclass(frozen=True, slots=True, kw_only=True)
class PointTerms:
    """An OOM's whole terms, from ``start_date`` until its next terms."""

    start_date: date
    tariff: str
    # Of all phases together: 75 for a breaker of 3x25.
    amperes: Decimal | None = None
    capacity_kw: Decimal | None = None
    transformer_kva: Decimal | None = None
    losses_percent: Decimal | None = None
