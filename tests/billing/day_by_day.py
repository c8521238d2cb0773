"""A plain model of the billing rules, which knows each day by itself. It shares no code with the portal."""

from calendar import monthrange
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta
from fractions import Fraction
from itertools import groupby

DAYS = [date(2026, 1, 1) + timedelta(days) for days in range(59)]
REGISTERS = ("VT", "NT")
PER_UNIT = {"kWh": 1, "MWh": 1000, "kW": 1, "MW": 1000, "kVA": 1, "A": 1, "mesiac": 1}


@dataclass(frozen=True)
class Item:
    code: str
    basis: str
    register: str
    unit: str
    price: Fraction
    vat_rate: int


@dataclass(frozen=True)
class Terms:
    tariff: str
    phases: int
    amperes: int
    capacity_kw: int
    transformer_kva: int
    losses_percent: int


@dataclass
class Meter:
    number: str
    multiplier: int
    digits: int
    openings: dict


@dataclass
class Point:
    """`suppliers`, `terms` and `meters` give each value under its first day."""

    eic: str
    suppliers: dict
    terms: dict
    meters: dict
    # How far each register's dial turns on each day.
    steps: dict = field(default_factory=dict)
    read_on: set = field(default_factory=set)

    def state(self, day, register):
        """What the dial shows at the end of the day."""
        meter = on(day, self.meters)
        days = [each for each in DAYS if each <= day and on(each, self.meters) is meter]
        return (
            meter.openings[register] + sum(self.steps[each, register] for each in days)
        ) % 10**meter.digits


def since(day, values):
    return max(first for first in values if first <= day)


def on(day, values):
    return values[since(day, values)]


def rounded(value, places=0):
    """Halves go up. Nothing here is negative."""
    return Fraction(int(value * 10**places + Fraction(1, 2)), 10**places)


def invoices(point, tariffs, *, counts_by_year):
    """Each line's quantity and amount, by item, days and VAT rate, under its OOM, supplier and days."""
    found = {}
    for _next_reading, run in groupby(DAYS, lambda day: min(each for each in point.read_on if each >= day)):
        days = list(run)
        [supplier] = {on(day, point.suppliers) for day in days}
        found[point.eic, supplier, days[0], days[-1]] = _lines(point, days, tariffs, counts_by_year)
    return found


def _lines(point, days, tariffs, counts_by_year):
    def rules(day):
        terms = on(day, point.terms)
        return terms, since(day, tariffs[terms.tariff])

    spans = [list(run) for _rules, run in groupby(days, rules)]
    measured, lines = _measured(point, days, spans), {}
    days_by_month = Counter(day.month for day in days)

    def share_of_month(day):
        length = monthrange(day.year, day.month)[1]
        is_part = days_by_month[day.month] < length
        return Fraction(12, 365) if counts_by_year and is_part else Fraction(1, length)

    for span in spans:
        terms, version = rules(span[0])
        months = sum(map(share_of_month, span))
        kwh = {
            name: each + rounded(each * terms.losses_percent / 100)
            for name, each in measured[span[0]].items()
        }
        for item in tariffs[terms.tariff][version]:
            count = {
                "energia": kwh[item.register] if item.register else sum(kwh.values()),
                "mesiac": months,
                "istič": terms.phases * terms.amperes * months,
                "kapacita": terms.capacity_kw * months,
                "transformátor": terms.transformer_kva * months,
            }[item.basis]
            quantity = rounded(count / PER_UNIT[item.unit], 6)
            lines[item.code, span[0], span[-1], item.vat_rate] = quantity, rounded(quantity * item.price, 2)
    return lines


def _measured(point, days, spans):
    """Each register's kWh by the span's first day. A reading knows only its total, and spreads it evenly."""
    found = defaultdict(lambda: dict.fromkeys(REGISTERS, Fraction(0)))
    for fitted, run in groupby(days, lambda day: since(day, point.meters)):
        own = list(run)
        shares = [(span[0], count) for span in spans if (count := len(set(span) & set(own)))]
        for register in REGISTERS:
            total = sum(point.steps[day, register] for day in own) * point.meters[fitted].multiplier
            parts = [rounded(Fraction(total * count, len(own))) for _first, count in shares[:-1]]
            for (first, _count), part in zip(shares, [*parts, total - sum(parts)], strict=True):
                found[first][register] += part
    return found
