"""Units that people write but that have no code in a message, and their conversion to ones that have."""

from dataclasses import replace
from decimal import Decimal

from messages_app.workbooks.grouping import Group
from messages_app.workbooks.layouts import CONVERTED_UNITS, QUANTITY_LENGTH
from messages_app.workbooks.parts import check_length
from spreadsheets.columns import Row
from tsvd import Finding
from tsvd.arithmetic import exact

# The power of the unit in each column: a price is per unit.
_POWERS = {"quantity": 1, "price": -1, "opening": 1, "closing": 1, "consumption": 1, "value": 1}


def in_coded_units(group: Group, findings: list[Finding]) -> Group:
    """Return the group with its quantities and prices converted, so that every amount stays the same."""
    if CONVERTED_UNITS.keys().isdisjoint([row.values.get("unit") for row in group.rows]):
        return group
    return replace(group, rows=[_converted(row, findings) for row in group.rows])


def _converted(row: Row, findings: list[Finding]) -> Row:
    if row.values.get("unit") not in CONVERTED_UNITS:
        return row
    code, exponent = CONVERTED_UNITS[row.values["unit"]]
    values = {**row.values, "unit": code}
    for name, power in _POWERS.items():
        if values.get(name) is not None:
            with exact():
                values[name] = Decimal(f"{values[name].scaleb(exponent * power).normalize():f}")
            check_length(values[name], row, name, limit=QUANTITY_LENGTH, findings=findings)
    return replace(row, values=values)
