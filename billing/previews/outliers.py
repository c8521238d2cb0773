"""Compares an invoice with the OOM's previous one, to show the clerk the unusual ones first."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

import tsvd
from billing.runs.billed import NO_MONEY, Billed
from billing.runs.plans import Plan
from tsvd.arithmetic import to_cents

# An outlier is this many times larger or smaller than expected, and off by at least this many euros.
FACTOR, LEAST_EUROS = Decimal("1.5"), Decimal(10)


class Comparison(NamedTuple):
    """An earlier amount without VAT, and what it would come to for this invoice's days."""

    period: tsvd.Period
    net: Decimal
    expected: Decimal


def compared(plan: Plan, billed: Iterable[Billed]) -> Comparison | None:
    """Compare with the OOM's previous invoice and its corrections, or else with what this one replaces."""
    earlier = [each for each in billed if each.period.end_date <= plan.period.start_date]
    if earlier:
        period = max(earlier, key=lambda each: each.period.end_date).period
        net = sum((each.net for each in earlier if each.period == period), NO_MONEY)
    elif plan.billed:
        period, net = plan.billed[0].period, plan.billed[0].net
    else:
        return None
    return Comparison(period, net, to_cents(net * plan.period.days / period.days))


def deviation(net: Decimal, comparison: Comparison | None) -> Decimal | None:
    """Return the euros by which an outlier is off, or None if the amount is no outlier."""
    if comparison is None:
        return None
    lower, higher = sorted((net, comparison.expected))
    return higher - lower if higher - lower >= LEAST_EUROS and higher >= lower * FACTOR else None


def percent_change(now: Decimal, before: Decimal) -> int | None:
    return round((now - before) * 100 / abs(before)) if before else None
