"""Valid messages between the demo market's participants, to be changed one field at a time."""

from datetime import date, datetime
from decimal import Decimal

from tsvd import (
    MARKET_ZONE,
    Agreement,
    Assignment,
    Characteristic,
    ConsumerCategory,
    ConsumerMessage,
    Intervals,
    Invoice,
    InvoiceLine,
    MasterData,
    Partner,
    Period,
    Reading,
    Readings,
    Series,
    consumption_of,
    line_amount,
    quarter_hours,
    totals_of,
)
from tsvd.eic import OKTE

SENDER = "24X-DEMO-PDS---2"
RECIPIENT = "24X-DEMO-DOD-A-P"
POINT = "24ZDM0000000001J"
JANUARY = Period(date(2026, 1, 1), date(2026, 2, 1))
ONE_DAY = Period(date(2026, 1, 15), date(2026, 1, 16))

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


def a_series(register="PS15", unit="KWT", period=ONE_DAY, values=None):
    """Unless given, the values fill the period with 1, 2, 3 and so on."""
    starts = quarter_hours(period)
    values = range(1, len(starts) + 1) if values is None else values
    return Series(register=register, unit=unit, start_at=starts[0], values=tuple(map(Decimal, values)))


def some_intervals(**changes):
    """The series follows the period, or the period the series, unless both are given."""
    fields = _ENVELOPE | {"transaction": "890", "reference": "OKT00000000003", "access_ref": "P2026-0001"}
    days = [series.period for series in changes.get("series", ()) if series.values] or [ONE_DAY]
    fields["period"] = Period(min(each.start_date for each in days), max(each.end_date for each in days))
    fields |= changes
    if "series" not in fields:
        fields["series"] = (a_series(period=fields["period"]),)
    return Intervals(**fields)


def a_change_request(**changes):
    """The supplier asks for 25 A and the tariff D2 from 1 March. ACCESSREF follows the point."""
    fields = _ENVELOPE | {
        "transaction": "021",
        "reference": "OKT00000000004",
        "access_ref": f"COP.{changes.get('point', POINT)}.1",
        "sender": RECIPIENT,
        "recipient": SENDER,
        "period": Period(date(2026, 3, 1), date(2026, 3, 2)),
        "process": "S99",
        "notes": ("Žiadame o zmenu ističa.",),
        "agreement": Agreement(kind="E02", tariff="D2"),
        "characteristics": (Characteristic(id="221", code="E91", value="25"),),
    }
    return MasterData(**fields | changes)


def a_new_holder(**changes):
    nothing_else = {"process": None, "notes": (), "agreement": None, "characteristics": ()}
    return a_change_request(**nothing_else | {"transaction": "020", "new_holder": "0012345678"} | changes)


def an_assignment(**changes):
    """A 751 from the supplier to OKTE."""
    first_day = Period.inclusive(JANUARY.start_date, JANUARY.start_date)
    head = {
        "transaction": "751",
        "reference": "A1",
        "access_ref": "A1",
        "sender": RECIPIENT,
        "recipient": OKTE,
    }
    content = {"period": first_day, "category": ConsumerCategory.SOCIAL_FACILITY, "consumer": None}
    return Assignment(**_ENVELOPE | head | content | changes)


def a_consumer_request(**changes):
    """A 702 from the supplier to OKTE."""
    partner = Partner(number="00123455", names=("Vzorová pekáreň, s.r.o.",), city="Žilina", zip_code="01001")
    head = {
        "transaction": "702",
        "reference": "Q1",
        "access_ref": "CASE-1",
        "sender": RECIPIENT,
        "recipient": OKTE,
    }
    fields = _ENVELOPE | head | {"point": "", "partner": partner} | changes
    day = fields["created_at"].date()
    return ConsumerMessage(**fields | {"period": Period.inclusive(day, day)})
