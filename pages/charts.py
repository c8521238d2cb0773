"""Computes the coordinates that ``pages/curve.html``, ``bars.html`` and ``columns.html`` draw as SVG."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import partial

from django.utils.text import Truncator

from pages import formats

# The plot's box within the picture.
_LEFT, _RIGHT, _TOP, _BOTTOM = 70, 890, 12, 232
_MOST_COLUMNS = 410
_FEWEST_SLOTS = 12
_BAR_LEFT, _BAR_ROOM, _BAR_PITCH = 330, 480, 26
_MOST_BARS, _LONGEST_LABEL = 24, 42


@dataclass(frozen=True)
class Tick:
    position: int
    label: str


@dataclass(frozen=True)
class Curve:
    outline: str
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    peak_x: int
    peak_y: int
    values_per_step: int


def curve(values: Sequence[Decimal], *, labels: Iterable[tuple[int, str]]) -> Curve:
    """Lay out the values as a step curve, filled to the zero line.

    ``labels`` stand at the values' indexes. Where several values share a step, it shows their extremes.
    """
    levels = _levels(min(*values, Decimal(0)), max(*values, Decimal(0)))

    def x(index: int) -> int:
        return _LEFT + (_RIGHT - _LEFT) * index // len(values)

    y = partial(_height_of, levels)
    width = -(-len(values) // _MOST_COLUMNS)
    upper, lower = [], []
    for start in range(0, len(values), width):
        column = [*values[start : start + width], Decimal(0)]
        edges = x(start), x(min(start + width, len(values)))
        upper += [f"{edge},{y(max(column))}" for edge in edges]
        lower += [f"{edge},{y(min(column))}" for edge in edges]
    peak = values.index(max(values))
    return Curve(
        outline=" ".join([*upper, *reversed(lower)]),
        x_ticks=[Tick(x(index), label) for index, label in labels],
        y_ticks=[Tick(y(level), formats.number(level)) for level in levels],
        peak_x=(x(peak) + x(peak + 1)) // 2,
        peak_y=y(values[peak]),
        values_per_step=width,
    )


@dataclass(frozen=True)
class Bar:
    label: str
    value: int
    top: int
    width: int


@dataclass(frozen=True)
class Bars:
    bars: list[Bar]
    left: int
    height: int


def bars(counts: Iterable[tuple[str, int]]) -> Bars | None:
    """Lay out horizontal bars in the order given, or return None if there is nothing to compare.

    If there are too many, only the largest are shown.
    """
    given = list(counts)
    largest = sorted(range(len(given)), key=lambda index: -given[index][1])[:_MOST_BARS]
    shown = [given[index] for index in sorted(largest)]
    most = max((count for _, count in shown), default=0)
    if len(shown) < 2 or not most:
        return None
    drawn = [
        # Rounded up, so that one in a million still shows.
        Bar(Truncator(label).chars(_LONGEST_LABEL), count, index * _BAR_PITCH, -(-_BAR_ROOM * count // most))
        for index, (label, count) in enumerate(shown)
    ]
    return Bars(drawn, left=_BAR_LEFT, height=len(drawn) * _BAR_PITCH)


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
    """Lay out a column chart.

    Each entry is a label, a value, and whether that is drawn pale because it is not final.
    """
    values = [Decimal(0), *(value for _label, value, _is_pale in entries)]
    levels, slot = _levels(min(values), max(values)), (_RIGHT - _LEFT) // max(len(entries), _FEWEST_SLOTS)

    y = partial(_height_of, levels)
    drawn = []
    for index, (label, value, is_pale) in enumerate(entries):
        middle, (top, bottom) = _LEFT + slot * index + slot // 2, sorted((y(value), y(Decimal(0))))
        drawn.append(
            Column(label, value, is_pale, middle - slot // 3, middle, slot // 3 * 2, top, bottom - top)
        )
    return Columns(drawn, [Tick(y(level), formats.number(level)) for level in levels])


def _height_of(levels: Sequence[Decimal], value: Decimal) -> int:
    return _BOTTOM - round((_BOTTOM - _TOP) * (value - levels[0]) / (levels[-1] - levels[0]))


def _levels(lowest: Decimal, highest: Decimal) -> list[Decimal]:
    """Return about five round numbers that enclose the range, for the ticks of an axis."""
    rough = ((highest - lowest) or Decimal(1)) / 5
    steps = (Decimal(factor).scaleb(rough.adjusted()) for factor in (1, 2, 5, 10))
    step = next(each for each in steps if each >= rough)
    first, last = (
        int((lowest / step).to_integral_value(ROUND_FLOOR)),
        int((highest / step).to_integral_value(ROUND_CEILING)),
    )
    return [step * multiple for multiple in range(first, max(last, first + 1) + 1)]
