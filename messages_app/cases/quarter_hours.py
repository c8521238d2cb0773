"""The energy of the quarter-hours in force, register by register."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

import tsvd
from messages_app import curves, digests
from messages_app.models import Message


def kwh_by_register(messages: Sequence[Message]) -> dict[str, Decimal | None]:
    """Return the energy of each register in these 890s.

    ``messages`` are in the order of issue. Where they overlap, the later one's values hold.
    """
    by_register = defaultdict(list)
    for message in messages:
        for name, _meter in message.registers:
            by_register[name].append(message)
    return {name: _kwh(name, by_register[name]) for name in sorted(by_register)}


def _kwh(register: str, messages: Sequence[Message]) -> Decimal | None:
    periods = sorted(message.period for message in messages)
    totals = [(message.energy_kwh, "KWH") for message in messages if message.energy_kwh is not None]
    if len(totals) == len(messages) and not any(one.overlaps(other) for one, other in pairwise(periods)):
        return digests.total_kwh(totals)
    latest: dict[float, curves.Measure] = {}
    for content in (message.body.read() for message in messages):
        for series in content.series if isinstance(content, tsvd.Intervals) else ():
            if series.register == register:
                latest |= {start_at.timestamp(): (value, series.unit) for start_at, value in series.timed()}
    by_unit = defaultdict(list)
    for value, unit in latest.values():
        by_unit[unit].append(value)
    return digests.total_kwh(curves.energy_of(values, unit) for unit, values in by_unit.items())
