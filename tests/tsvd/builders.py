"""Valid messages between the demo market's participants, to be changed one field at a time."""

from datetime import date, datetime
from decimal import Decimal

from tsvd import (
    MARKET_ZONE,
    Invoice,
    InvoiceLine,
    Period,
    Reading,
    Readings,
    consumption_of,
    line_amount,
    totals_of,
)

SENDER = "24X-DEMO-PDS---2"
RECIPIENT = "24X-DEMO-DOD-A-P"
POINT = "24ZDM0000000001J"
JANUARY = Period(date(2026, 1, 1), date(2026, 2, 1))

_ENVELOPE = {
    "created_at": datetime(2026, 2, 3, 9, 15, tzinfo=MARKET_ZONE),
    "sender": SENDER,
    "recipient": RECIPIENT,
    "point": POINT,
    "period": JANUARY,
}

# The INVOIC guide's worked example 8.1, which comes to 27493.76.
_CHARGES = (
    ("CC911.0", "22.060", "MWH", "373.72"),
    ("CC912.0", "22.060", "MWH", "127.95"),
    ("CC914.0", "22.060", "MWH", "88.00"),
    ("CC915.0", "22.060", "MWH", "293.00"),
    ("CC923.0", "0.059", "MAW", "129084.15"),
    ("CC924.0", "62", "KVA", "6.55"),
)


def a_line(item="CC911.0", quantity="22.060", unit="MWH", price="373.72", **changes):
    """The amount follows the quantity and the price unless it is given."""
    quantity, price = (None if number is None else Decimal(number) for number in (quantity, price))
    if "amount" not in changes and None not in (quantity, price):
        changes["amount"] = line_amount(quantity, price)
    return InvoiceLine(item=item, quantity=quantity, unit=unit, price=price, **{"period": JANUARY} | changes)


def an_invoice(**changes):
    """The lines follow the period, and the totals the lines, unless they are given."""
    fields = _ENVELOPE | {"transaction": "910", "reference": "OKT00000000001", "access_ref": "F2026-0001"}
    fields |= changes
    fields.setdefault("lines", tuple(a_line(*charge, period=fields["period"]) for charge in _CHARGES))
    if "totals" not in fields:
        fields["totals"] = totals_of(fields["lines"])
    return Invoice(**fields)


def a_reading(register="CINNY_ODBER_VT", opening="38370", closing="41985", multiplier="2", **changes):
    """The consumption follows the other numbers unless it is given."""
    numbers = {"opening": Decimal(opening), "closing": Decimal(closing), "multiplier": Decimal(multiplier)}
    fields = {"meter": "0450261", "unit": "KWH", "period": JANUARY, "consumption": consumption_of(**numbers)}
    return Reading(register=register, **numbers, **fields | changes)


def some_readings(**changes):
    """The active energy of the guide's example 8.4: 7230 and 3246 kWh."""
    fields = _ENVELOPE | {"transaction": "810", "reference": "OKT00000000002", "access_ref": "O2026-0001"}
    fields |= changes
    period = fields["period"]
    high, low = a_reading(period=period), a_reading("CINNY_ODBER_NT", "7814", "9437", period=period)
    fields.setdefault("readings", (high, low))
    return Readings(**fields)
