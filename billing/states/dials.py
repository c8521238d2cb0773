"""The arithmetic of a register's dial, which starts again at zero when it is full."""

from decimal import ROUND_HALF_UP, Decimal

from tsvd.arithmetic import exact


def step(opening: Decimal, closing: Decimal, digits: int | None) -> Decimal | None:
    """Return how far the dial has moved, or None if ``closing`` is lower and that is no rollover.

    It is a rollover only if the number of digits is known and the step is under a tenth of the dial.
    """
    with exact():
        if closing >= opening:
            return closing - opening
        if not digits:
            return None
        rolled_over: Decimal = closing + 10**digits - opening
        return rolled_over if 0 < rolled_over * 10 < 10**digits else None


def fits(state: Decimal, digits: int | None) -> bool:
    return not digits or state < 10**digits


def advanced(
    opening: Decimal, moved: Decimal, *, days: int, of_days: int, digits: int | None = None
) -> Decimal:
    """Return the state after ``days``, if the dial moves evenly by ``moved`` in ``of_days``.

    The share is rounded to a whole unit, or to the decimals of ``moved`` if it has any.
    """
    smallest = Decimal(1).scaleb(min(0, int(moved.normalize().as_tuple().exponent)))
    state = opening + (moved * days / of_days).quantize(smallest, ROUND_HALF_UP)
    return state if fits(state, digits) else state - 10 ** (digits or 0)
