"""Decimal arithmetic that never rounds by accident."""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from decimal import ROUND_HALF_UP, Context, Decimal, localcontext

CENT = Decimal("0.01")

# Python's default of 28 digits is too few for the product of two 15-digit fields.
_EXACT = Context(prec=80, rounding=ROUND_HALF_UP)


def exact() -> AbstractContextManager[Context]:
    return localcontext(_EXACT)


def product(one: Decimal, other: Decimal) -> Decimal:
    return _EXACT.multiply(one, other)


def to_cents(amount: Decimal) -> Decimal:
    """Rounds half away from zero, and never gives ``-0.00``."""
    rounded = amount.quantize(CENT, ROUND_HALF_UP, _EXACT)
    return rounded if rounded else rounded.copy_abs()


def vat_on(base: Decimal, rate: Decimal) -> Decimal:
    """Return the tax at a rate in per cent, in cents."""
    return to_cents(product(base, rate).scaleb(-2, _EXACT))


def sum_of_money(amounts: Iterable[Decimal | None]) -> Decimal:
    """Add the amounts up to at least two places. One that is absent counts as nothing."""
    with exact():
        return sum(filter(None, amounts), Decimal("0.00"))
