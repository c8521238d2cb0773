"""Turns meter readings into rows whose energy adds up to that of their message."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

import tsvd
from messages_app.lines.rows import LineRow, template_headers, unit_symbol
from messages_app.workbooks.layouts import READINGS
from tsvd.arithmetic import exact
from tsvd.registers import counts_as_energy
from tsvd.units import total_kwh

COLUMNS = {
    **template_headers(
        READINGS, "meter", "register", "opening", "closing", "multiplier", "consumption", "unit"
    ),
    "energy": "Energia (kWh)",
    "uncounted_consumption": "Nezapočítaná spotreba",
}
# Where a figure stands if it does not count. One that is not named here is then left out.
UNCOUNTED = {"consumption": "uncounted_consumption"}

_WATT_HOUR = Decimal("0.001")


def rows_of(message: tsvd.Readings) -> list[LineRow]:
    return [
        LineRow(
            period=reading.period,
            cells={
                "meter": reading.meter,
                "register": reading.register,
                "opening": reading.opening,
                "closing": reading.closing,
                "multiplier": reading.multiplier,
                "unit": unit_symbol(reading.unit),
            },
            figures={"consumption": reading.consumption, "energy": energy},
        )
        for reading, energy in zip(message.readings, _energies(message.readings), strict=True)
    ]


def _energies(readings: Sequence[tsvd.Reading]) -> Iterator[Decimal | None]:
    """Yield each reading's kWh, if it counts as energy. The sum is rounded once, as the message's is."""
    counted: list[tuple[Decimal, str]] = []
    so_far = Decimal(0)
    for reading in readings:
        if not counts_as_energy(reading, readings):
            yield None
            continue
        counted.append((reading.consumption, reading.unit))
        with exact():
            total = (total_kwh(counted) or Decimal(0)).quantize(_WATT_HOUR)
            energy, so_far = total - so_far, total
        yield energy
