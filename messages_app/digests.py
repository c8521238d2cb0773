"""Derives what a ``Message`` row keeps of its content: the fingerprint, the registers and the energy."""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from operator import attrgetter

import tsvd
from messages_app import curves
from tsvd import registers as register_codes
from tsvd.units import total_kwh as total_kwh

# In the published code lists, each item for the low or weekend rate with its partner for the high rate.
_HIGH_RATE_ITEMS = {"CC282.0": "CC283.0", "CC284.0": "CC283.0", "CC907.0": "CC906.0", "CC917.0": "CC916.0"}
_RATE_SUFFIX = re.compile(r"(^|[_ -])(V_)?[VN]T$")
_LINE = attrgetter("kind", "item", "sub_item", "quantity", "unit", "price", "amount", "vat_rate")
_READING = attrgetter(
    "meter", "register", "unit", "period", "opening", "closing", "multiplier", "consumption"
)


def fingerprint(message: tsvd.Message) -> str:
    """Return a hash of the message's content that ignores its reference, time and order of lines.

    Fingerprints are stored, so what goes into one must never change.
    """
    head = (message.transaction, message.access_ref, message.sender, message.recipient, message.point)
    content = [_spelled((*head, message.period, message.original)), *sorted(map(_spelled, _rows(message)))]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def registers(message: tsvd.Message) -> list[list[str]]:
    """Return each register that the message measures, with its meter."""
    match message:
        case tsvd.Readings():
            pairs = {(reading.register, reading.meter or "") for reading in message.readings}
        case tsvd.Intervals():
            pairs = {(series.register, "") for series in message.series}
        case _:
            return []
    return [list(pair) for pair in sorted(pairs)]


def energy_kwh(message: tsvd.Message) -> Decimal | None:
    """Return the active energy that a message is about, or None if it names none."""
    match message:
        case tsvd.Readings():
            return register_codes.energy_kwh(message.readings)
        case tsvd.Invoice():
            return billed_kwh(tsvd.billed_lines(message.lines))
        case tsvd.Intervals() if len({series.register for series in message.series}) == 1:
            # Several registers may measure parts of the same energy, so they have no sum.
            return total_kwh(curves.energy_of(series.values, series.unit) for series in message.series)
    return None


def consumed_kwh(
    readings: Sequence[tuple[str, Decimal, str]], periods: Sequence[tsvd.Period] = ()
) -> Decimal | None:
    """Add up the consumption in readings that are not yet a message: each a register, a quantity and a unit.

    Without ``periods``, they are all for the same days.
    """
    days = periods or [tsvd.Period(date.min, date.max)] * len(readings)
    return register_codes.energy_kwh(
        [
            tsvd.Reading(
                meter=None,
                register=register,
                unit=unit,
                period=period,
                opening=None,
                closing=None,
                consumption=quantity,
            )
            for (register, quantity, unit), period in zip(readings, days, strict=True)
        ]
    )


def billed_kwh(lines: Iterable[tsvd.InvoiceLine]) -> Decimal | None:
    """Return the energy of the largest item, since an invoice charges the same energy under several."""
    return max(kwh_by_item(lines), key=abs, default=None)


def kwh_by_item(lines: Iterable[tsvd.InvoiceLine]) -> list[Decimal]:
    """Return the energy of each item. The high and the low rate of one charge count as one item."""
    by_item = defaultdict(list)
    for line in lines:
        if line.price is not None and line.quantity is not None and line.unit:
            by_item[energy_item(line)].append((line.quantity, line.unit))
    return [total for quantities in by_item.values() if (total := total_kwh(quantities)) is not None]


def energy_item(line: tsvd.InvoiceLine) -> tuple[str, str]:
    """Return the line's item and additional code, alike for the high and the low rate of one charge."""
    return _HIGH_RATE_ITEMS.get(line.item, line.item), _RATE_SUFFIX.sub("", line.sub_item or "")


def _rows(message: tsvd.Message) -> list[tuple[object, ...]]:
    match message:
        case tsvd.Invoice():
            return [(message.currency, line.period or message.period, *_LINE(line)) for line in message.lines]
        case tsvd.Readings():
            return [_READING(reading) for reading in message.readings]
        case tsvd.Intervals():
            return [
                (each.register, each.unit, each.start_at.isoformat(), *each.values) for each in message.series
            ]
        case tsvd.MasterData():
            agreement = message.agreement
            return [
                ("IDE", message.process, message.new_holder, *message.notes),
                *([("AGR", agreement.kind, agreement.tariff)] if agreement else ()),
                *(("CCI", each.id, each.code, each.value) for each in message.characteristics),
                *(("NAD", holder) for holder in message.co_holders),
                *(("RFF", document) for document in message.documents),
            ]
    return []


def _spelled(values: Iterable[object]) -> list[str]:
    return [value if type(value) is str else _spelling(value) for value in values]


def _spelling(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, Decimal):
        return tsvd.format_number(value)
    if isinstance(value, tsvd.Period):
        return f"{value.start_date.isoformat()}/{value.end_date.isoformat()}"
    return str(value)
