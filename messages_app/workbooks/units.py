"""Units that people write but that have no code in a message, and their conversion to ones that have."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from messages_app.workbooks.layouts import CONVERTED_UNITS, QUANTITY_LENGTH
from messages_app.workbooks.parts import check_length
from spreadsheets.columns import Row
from tsvd import Finding
from tsvd.arithmetic import exact

# The power of the unit in each column: a price is per unit.
_POWERS = {"quantity": 1, "price": -1, "opening": 1, "closing": 1, "consumption": 1, "value": 1}


def in_coded_units(rows: Sequence[Row], findings: list[Finding]) -> Sequence[Row]:
    """Return the rows with their quantities and prices converted, so that every amount stays the same."""
    return [_converted(row, findings) if row.values.get("unit") in CONVERTED_UNITS else row for row in rows]


def _converted(row: Row, findings: list[Finding]) -> Row:
    code, exponent = CONVERTED_UNITS[row.values["unit"]]
    values = {**row.values, "unit": code}
    for name, power in _POWERS.items():
        if values.get(name) is not None:
            with exact():
                values[name] = Decimal(f"{values[name].scaleb(exponent * power).normalize():f}")
            check_length(values[name], row, name, limit=QUANTITY_LENGTH, findings=findings)
    return replace(row, values=values)
