"""Warnings about stated numbers that do not follow from the others."""

from collections.abc import Sequence
from decimal import Decimal

from tsvd import causes
from tsvd.arithmetic import exact
from tsvd.document.nodes import Node
from tsvd.findings import Cause

_SUM_OF_QUANTITIES = "1"


def check_number(
    node: Node, name: str, cause: Cause, *expected: Decimal, tolerance: Decimal | int = 0, **values: object
) -> None:
    """Warns unless the field is one of ``expected``, of which the first is shown. NaN silences it."""
    stated = node.sound(name)
    if not isinstance(stated, Decimal) or stated in expected or any(each.is_nan() for each in expected):
        return
    with exact():
        if all(abs(stated - each) > tolerance for each in expected):
            shown = {"value": f"{stated:f}", "expected": f"{expected[0]:f}"}
            node.report.warning(cause, node.field(name), **shown, **values)


def half_last_digit(number: Decimal) -> Decimal:
    exponent = number.as_tuple().exponent
    return Decimal((0, (5,), exponent - 1)) if isinstance(exponent, int) else Decimal(0)


def check_control_totals(root: Node, quantities: Sequence[tuple[str | None, Decimal]]) -> None:
    """Check each ``CNT`` against the quantities of its unit. The only one in a message may sum them all."""
    if not root.report.wants_warnings:
        return
    controls = root.matching("CNT", _SUM_OF_QUANTITIES)
    for control in controls:
        unit = control.sound("MEASURMENT_UNIT_QUALIFIER")
        groups = [[quantity for its_unit, quantity in quantities if unit in (None, its_unit)]]
        if len(controls) == 1:
            groups.append([quantity for _, quantity in quantities])
        with exact():
            sums = [sum(group, Decimal(0)) for group in groups]
            # Senders drop trailing zeros, so the finest value shows where they all were rounded.
            tolerance = min(map(half_last_digit, groups[-1]), default=Decimal(0)) * len(groups[-1])
        check_number(control, "CONTROL_VALUE", causes.CONTROL_TOTAL_DIFFERS, *sums, tolerance=tolerance)
