"""How each quantity of an invoice came about, as plain data that can be stored as JSON.

Numbers are decimal texts and days are ISO dates. There are no words in it, so it reads in either language.
Explanations are stored with messages: add keys, but do not rename any or change its meaning.
"""

from typing import Literal, NotRequired, TypedDict

import tsvd

# The first and the last day.
Days = list[str]


class Split(TypedDict):
    """A span's share in a reading: ``part`` of ``whole`` days, or of the quarter-hours' sum."""

    by: Literal["days", "intervals"]
    part: str
    whole: str
    quantity: str
    # Only in the last share, which takes the rest: what the earlier ones took.
    earlier: NotRequired[str]


class ReadingUsed(TypedDict):
    meter: str | None
    days: Days
    unit: str
    consumption: str
    # The opening state, the closing state and the multiplier, if the reading has states.
    states: NotRequired[list[str]]
    # The consumption is not what the states give, as after a rollover.
    is_stated: NotRequired[bool]
    split: NotRequired[Split]


class RegisterUsed(TypedDict):
    """One register's consumption in a span, over all its meters. ``total`` includes the losses."""

    register: str
    unit: str
    readings: list[ReadingUsed]
    is_energy: bool
    measured: str
    losses: NotRequired[str]
    total: str


class MonthCounted(TypedDict):
    """A span's days in one calendar month. With no ``length``, each of them counts 12/365."""

    days: int
    length: NotRequired[int]


class Peak(TypedDict):
    """The quarter-hour that is furthest above the reserved capacity, of those on the ``searched`` days."""

    at: str
    kw: str
    searched: list[Days]


class LineExplained(TypedDict):
    item: str
    sub_item: NotRequired[str]
    basis: str
    register: NotRequired[str]
    # The amperes, kW or kVA of the terms, the energy in kWh or kVArh, or 1 for a fixed charge.
    base: str
    peak: NotRequired[Peak]
    quantity: str
    unit: str
    price: str
    amount: str
    vat_rate: str


class SpanExplained(TypedDict):
    days: Days
    tariff: str
    # The day from which the prices hold.
    version: str
    losses_percent: NotRequired[str]
    months: NotRequired[list[MonthCounted]]
    registers: NotRequired[list[RegisterUsed]]
    lines: list[LineExplained]


class Explanation(TypedDict):
    """The invoice's spans, then one entry for each excess. Their lines are in the invoice's order."""

    spans: list[SpanExplained]


def days_of(period: tsvd.Period) -> Days:
    return [period.start_date.isoformat(), period.last_date.isoformat()]
