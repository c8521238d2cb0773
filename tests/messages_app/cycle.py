"""Messages of a billing cycle with round numbers, each issued a minute after the one before."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import tsvd
from messages_app.cases.history import History, balances_of
from messages_app.models import Message
from portal.demo.parties import actor
from tests.market import NOW
from tests.tsvd.builders import (
    JANUARY,
    POINT,
    a_line,
    a_reading,
    a_series,
    an_invoice,
    some_intervals,
    some_readings,
)


def _head(code, number, original, period):
    references = (tsvd.Reference("IVO", original),) if original else ()
    return {"transaction": code, "access_ref": number, "references": references, "period": period}


def bill(code, number, kwh, original=None, *, period=JANUARY, **changes):
    """At one euro a kWh."""
    kind = tsvd.LineKind("DIF" if code in ("915", "919", "945", "975", "979") else "NEW")
    line = a_line(quantity=str(kwh), unit="KWH", price="1", kind=kind, period=period)
    return an_invoice(**_head(code, number, original, period), lines=(line,), **changes)


def readings(code, number, kwh, original=None, *, period=JANUARY, opening=0, **changes):
    reading = a_reading(opening=str(opening), closing=str(opening + kwh), multiplier="1", period=period)
    return some_readings(**_head(code, number, original, period), readings=(reading,), **changes)


def meters(number, *measured):
    """An 810 of (meter, register, kWh)."""
    rows = (
        replace(a_reading(register, "0", str(kwh), "1"), meter=meter) for meter, register, kwh in measured
    )
    return some_readings(access_ref=number, readings=tuple(rows))


def curve(number, original=None, *, kilowatts=1, register="PS15", days=1):
    period = tsvd.Period(JANUARY.start_date, JANUARY.start_date + timedelta(days))
    series = a_series(register=register, period=period, values=(Decimal(kilowatts),) * 96 * days)
    return some_intervals(**_head("890", number, original, period), series=(series,))


def in_sequence(*messages):
    return [
        replace(message, reference=f"R{index}", created_at=NOW + timedelta(minutes=index))
        for index, message in enumerate(messages)
    ]


def standings():
    return list(Message.unscoped.order_by("created_at", "document_number").values_list("standing", flat=True))


def balances(username="dod"):
    """By family: the energy and the amount in force."""
    found = balances_of(History(actor(username), POINT).chains)
    return {balance.kind.code: (balance.energy_kwh, balance.net_amount) for balance in found}
