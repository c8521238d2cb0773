"""Words an invoice's explanation as sums that a clerk can check with a calculator."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

import tsvd
from pages import formats
from tariffs.pricing import Basis, Explanation
from tariffs.pricing.explanation import (
    Days,
    LineExplained,
    MonthCounted,
    ReadingUsed,
    RegisterUsed,
    SpanExplained,
    Split,
)
from tariffs.pricing.units import UNITS_OF_BASIS, base_of


class RegisterSteps(NamedTuple):
    name: str
    steps: list[str]
    total: str


class LineSteps(NamedTuple):
    figures: LineExplained
    steps: list[str]


class SpanSteps(NamedTuple):
    period: tsvd.Period
    tariff: str
    version_date: date
    registers: list[RegisterSteps]
    lines: list[LineSteps]


def calculation_steps(explanation: Explanation) -> list[SpanSteps]:
    """Return each span with the steps behind its registers and lines, in the active language."""
    return [
        SpanSteps(
            period=period_of(span["days"]),
            tariff=span["tariff"],
            version_date=date.fromisoformat(span["version"]),
            registers=[
                RegisterSteps(
                    each["register"], list(_register(each, span)), _measure(each["total"], each["unit"])
                )
                for each in span.get("registers", ())
            ],
            lines=[LineSteps(line, list(_line(line, span))) for line in span["lines"]],
        )
        for span in explanation["spans"]
        if span["lines"]
    ]


def period_of(days: Days) -> tsvd.Period:
    return tsvd.Period.inclusive(date.fromisoformat(days[0]), date.fromisoformat(days[1]))


def _register(used: RegisterUsed, span: SpanExplained) -> Iterator[str]:
    for reading in used["readings"]:
        yield _reading(reading, span)
        if "split" in reading:
            yield _share(reading["split"], reading)
    measured = _measure(used["measured"], used["unit"])
    parts = [
        _measure(each["split"]["quantity"] if "split" in each else each["consumption"], each["unit"])
        for each in used["readings"]
    ]
    if parts != [measured]:
        yield _("Together: %(sum)s") % {"sum": f"{' + '.join(parts)} = {measured}"}
    if "losses" in used:
        percent, losses = Decimal(span["losses_percent"]), Decimal(used["losses"])
        sign = _equals(Decimal(used["measured"]) * percent / 100, losses)
        added = f"{_number(used['measured'])} × {_number(percent)} % {sign} {_measure(losses, used['unit'])}"
        yield _("Plus the transformer's losses: %(sum)s") % {"sum": _unbroken(added)}


def _reading(reading: ReadingUsed, span: SpanExplained) -> str:
    source = f"{_('Meter')} {reading['meter']}" if reading["meter"] else _("No meter")
    if reading["days"] != span["days"]:
        source += f" ({formats.short_period(period_of(reading['days']))})"
    consumption = _measure(reading["consumption"], reading["unit"])
    if "states" not in reading:
        return _("%(source)s: the readings state %(consumption)s") % {
            "source": source,
            "consumption": consumption,
        }
    opening, closing, multiplier = map(_number, reading["states"])
    if not reading.get("is_stated"):
        return f"{source}: " + _unbroken(f"({closing} − {opening}) × {multiplier} = {consumption}")
    if dial := _dial(reading):
        step = f"({_number(dial)} + {closing} − {opening}) × {multiplier} = {consumption}"
        return _("%(source)s, rolled over: %(sum)s") % {"source": source, "sum": _unbroken(step)}
    return _(
        "%(source)s: the readings state %(consumption)s, which does not follow from the states %(opening)s "
        "and %(closing)s with the multiplier %(multiplier)s"
    ) % {
        "source": source,
        "consumption": consumption,
        "opening": opening,
        "closing": closing,
        "multiplier": multiplier,
    }


def _dial(reading: ReadingUsed) -> Decimal | None:
    """Return the power of ten at which the register rolled over, if that accounts for the consumption."""
    opening, closing, multiplier = map(Decimal, reading["states"])
    dial = Decimal(10) ** (opening.adjusted() + 1)
    return dial if (dial + closing - opening) * multiplier == Decimal(reading["consumption"]) else None


def _share(split: Split, reading: ReadingUsed) -> str:
    whole, result = _number(reading["consumption"]), _measure(split["quantity"], reading["unit"])
    if "earlier" in split:
        rest = f"{whole} − {_number(split['earlier'])} = {result}"
        return _("The rest after the earlier days: %(sum)s") % {"sum": _unbroken(rest)}
    exactly = Decimal(reading["consumption"]) * Decimal(split["part"]) / Decimal(split["whole"])
    sign = _equals(exactly, Decimal(split["quantity"]))
    share = {
        "sum": _unbroken(f"{whole} × {_number(split['part'])} ÷ {_number(split['whole'])} {sign} {result}")
    }
    if split["by"] == "days":
        return _("Share by days: %(sum)s") % share
    return _("Share by the sums of quarter-hours: %(sum)s") % share


def _line(line: LineExplained, span: SpanExplained) -> Iterator[str]:
    basis = Basis(line["basis"])
    if basis is Basis.ENERGY:
        yield _energy(line, span.get("registers", ()))
    elif basis is Basis.EXCESS:
        yield from _excess(line)
    else:
        yield _monthly(line, basis, span["months"])


def _energy(line: LineExplained, registers: Sequence[RegisterUsed]) -> str:
    unit, _size = base_of(line["unit"])
    billed = [
        each
        for each in registers
        if each["unit"] == unit
        and (each["register"] == line["register"] if "register" in line else each["is_energy"])
    ]
    total = _measure(line["base"], unit)
    if len(billed) == 1:
        return f"{billed[0]['register']} {total}"
    return " + ".join(f"{each['register']} {_number(each['total'])}" for each in billed) + f" = {total}"


def _monthly(line: LineExplained, basis: Basis, months: Sequence[MonthCounted]) -> str:
    whole = sum(each["days"] == each.get("length") for each in months)
    parts = [
        f"{each['days']}/{each['length']}" if "length" in each else f"{each['days']} × 12/365"
        for each in months
        if each["days"] != each.get("length")
    ]
    terms = [str(whole), *parts] if whole else parts
    count = terms[0] if len(terms) == 1 else f"({' + '.join(terms)})"
    values = {"size": _measure(line["base"], UNITS_OF_BASIS[basis][0]), "months": count}
    return {
        Basis.MONTH: _("%(months)s mo."),
        Basis.BREAKER: _("Breaker %(size)s × %(months)s mo."),
        Basis.CAPACITY: _("Reserved capacity %(size)s × %(months)s mo."),
        Basis.TRANSFORMER: _("Transformer %(size)s × %(months)s mo."),
    }[basis] % values


def _excess(line: LineExplained) -> Iterator[str]:
    peak = line["peak"]
    yield _("The highest quarter-hour of %(days)s: %(power)s from %(time)s") % {
        "days": ", ".join(formats.short_period(period_of(days)) for days in peak["searched"]),
        "power": _measure(peak["kw"], "KWT"),
        "time": formats.moment(datetime.fromisoformat(peak["at"])),
    }
    over = Decimal(peak["kw"]) - Decimal(line["base"])
    if over > 0:
        excess = f"{_number(peak['kw'])} − {_number(line['base'])} = {_measure(over, 'KWT')}"
        yield _("Above the reserved capacity: %(sum)s") % {"sum": _unbroken(excess)}
    else:
        yield _("Within the reserved capacity of %(size)s") % {"size": _measure(line["base"], "KWT")}


def _unbroken(formula: str) -> str:
    return formula.replace(" ", formats.NO_BREAK_SPACE)


def _equals(exactly: Decimal, rounded: Decimal) -> str:
    return "=" if exactly == rounded else "≈"


def _number(value: str | Decimal) -> str:
    return formats.number(Decimal(value))


def _measure(value: str | Decimal, unit: str) -> str:
    return formats.measure((Decimal(value), unit))
