"""A column for each month, as the numbers that ``pages/columns.html`` puts into SVG."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from pages import formats
from pages.charts import _BOTTOM, _LEFT, _RIGHT, _TOP, Tick, _levels

_FEWEST_SLOTS = 12


@dataclass(frozen=True)
class Column:
    label: str
    value: Decimal
    is_pale: bool
    x: int
    middle: int
    width: int
    y: int
    height: int


@dataclass(frozen=True)
class Columns:
    columns: list[Column]
    y_ticks: list[Tick]


def columns(entries: Sequence[tuple[str, Decimal, bool]]) -> Columns:
    """Each entry is a label, a value, and whether that is drawn pale because it is not final."""
    values = [Decimal(0), *(value for _label, value, _is_pale in entries)]
    levels, slot = _levels(min(values), max(values)), (_RIGHT - _LEFT) // max(len(entries), _FEWEST_SLOTS)

    def y(value: Decimal) -> int:
        return _BOTTOM - round((_BOTTOM - _TOP) * (value - levels[0]) / (levels[-1] - levels[0]))

    drawn = []
    for index, (label, value, is_pale) in enumerate(entries):
        middle, (top, bottom) = _LEFT + slot * index + slot // 2, sorted((y(value), y(Decimal(0))))
        drawn.append(
            Column(label, value, is_pale, middle - slot // 3, middle, slot // 3 * 2, top, bottom - top)
        )
    return Columns(drawn, [Tick(y(level), formats.number(level)) for level in levels])
