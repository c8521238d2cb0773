"""Finds the OOM, the register and the unit of a curve, from its header, the clerk's choices and the title."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from billing.quarter_hours import causes
from billing.quarter_hours.options import UNITS, Options
from billing.quarter_hours.tables import Curve
from billing.quarter_hours.tables.labels import EIC
from billing.states.meter_index import MeterIndex
from messages_app.workbooks import INTERVALS
from tsvd import Finding, InvalidInputError, Place
from tsvd.findings import NOWHERE

_EIC_COLUMN = INTERVALS.column("point")
_UNIT = re.compile(r"(?<![^\W\d_])([kM]Wh?|Wh|[kM]VA(?:rh?)?)(?![^\W_])", re.IGNORECASE)
_OBIS = re.compile(r"(?<![\d.])[1-8]\.\d\d?\.\d(?![\d.])")
_RATE = re.compile(r"[VNJ]T|CINNY_\w+")
_LEFT_OVER = re.compile(r"\(\s*\)|\[\s*\]")
_SYMBOLS = {symbol.lower(): symbol for symbol in UNITS}
_ASSUMED_UNIT = "kWh"
_MOST_NAMED = 5


@dataclass(frozen=True, kw_only=True)
class NamedCurve:
    curve: Curve
    point: str
    # Empty if neither the table nor the clerk names one.
    register: str
    unit: str
    warnings: Sequence[Finding]


def named(curve: Curve, options: Options, index: MeterIndex) -> NamedCurve:
    """Return the curve with its OOM, register and unit. Raises ``InvalidInputError`` if one is not clear."""
    point = _point(curve, options, index)
    warnings: list[Finding] = []
    unit = _unit(curve, options, warnings)
    written = [found[0] for text in curve.labels if (found := _OBIS.search(text) or _RATE.fullmatch(text))]
    register = written[0] if written else options.register
    return NamedCurve(curve=curve, point=point, register=register, unit=UNITS[unit], warnings=warnings)


def point_called(texts: Sequence[str], index: MeterIndex, place: Place) -> str | None:
    """Return the EIC of the OOM that the texts name, or None if they name none.

    An EIC among them decides. Raises ``InvalidInputError`` for a wrong EIC, or if they fit several OOM.
    """
    points = {_EIC_COLUMN.parse(found, place) for text in texts for found in EIC.findall(text)}
    if foreign := points - index.points.keys():
        raise InvalidInputError(causes.UNKNOWN_POINT.error(place, value=min(foreign)))
    points = points or _fitting(texts, index) or _fitting(map(_bare, texts), index)
    if len(points) > 1:
        listed = ", ".join(sorted(points)[:_MOST_NAMED])
        raise InvalidInputError(causes.SEVERAL_POINTS.error(place, value=" ".join(texts), points=listed))
    return next(iter(points), None)


def _fitting(texts: Iterable[str], index: MeterIndex) -> set[str]:
    """Return the OOM that fit all those texts that fit any, or else all that fit one."""
    each = [index.points_named(text) | {at.eic for at in index.registers_of(text)} for text in texts if text]
    fits = [points for points in each if points]
    return (set.intersection(*fits) or set.union(*fits)) if fits else set()


def _bare(text: str) -> str:
    """Return a header without its unit and register."""
    return _LEFT_OVER.sub("", _OBIS.sub("", _UNIT.sub("", text))).strip(" ,;:/-\N{EN DASH}")


def _point(curve: Curve, options: Options, index: MeterIndex) -> str:
    if point := point_called(curve.labels, index, curve.place):
        return point
    if curve.is_one_of_many and not curve.labels:
        raise InvalidInputError(causes.NO_HEADER.error(curve.place))
    if curve.is_one_of_many:
        raise InvalidInputError(causes.UNKNOWN_POINT.error(curve.place, value=" ".join(curve.labels)))
    if options.point:
        if point := point_called([options.point], index, NOWHERE):
            return point
        raise InvalidInputError(causes.UNKNOWN_CHOICE.error(value=options.point))
    # Any number in a title might be some meter's, so a title counts only with an EIC or a name.
    titles = [text for text in curve.titles if EIC.search(text) or index.has_name(text)]
    if point := point_called(titles, index, curve.place):
        return point
    raise InvalidInputError(causes.NO_POINT.error(curve.place))


def _unit(curve: Curve, options: Options, warnings: list[Finding]) -> str:
    written = _one_unit(curve.labels)
    if written and written not in UNITS:
        raise InvalidInputError(causes.OTHER_UNIT.error(curve.place, unit=written))
    if options.unit and written and written != options.unit:
        warnings.append(causes.UNIT_OVERRULED.warning(curve.place, written=written, unit=options.unit))
    if unit := options.unit or written:
        return unit
    # A title may give the unit of something else, such as the reserved capacity.
    in_title = _SYMBOLS.get(_one_unit(curve.titles).lower())
    if options.sends_readings and not in_title:
        raise InvalidInputError(
            causes.UNIT_NEEDED.error(Place(file=curve.place.file, sheet=curve.place.sheet))
        )
    warnings.append(causes.UNIT_ASSUMED.warning(curve.place, unit=in_title or _ASSUMED_UNIT))
    return in_title or _ASSUMED_UNIT


def _one_unit(texts: Iterable[str]) -> str:
    units = {_SYMBOLS.get(found.lower(), found) for text in texts for found in _UNIT.findall(text)}
    return units.pop() if len(units) == 1 else ""
