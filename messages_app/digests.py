"""What the narrow row keeps of a message's content."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from operator import attrgetter

import tsvd
from tsvd.arithmetic import exact

_LINE = attrgetter("kind", "item", "sub_item", "quantity", "unit", "price", "amount", "vat_rate")
_READING = attrgetter(
    "meter", "register", "unit", "period", "opening", "closing", "multiplier", "consumption"
)


def fingerprint(message: tsvd.Message) -> str:
    """Equal for messages that say the same, whatever their reference, time and order of lines.

    Fingerprints are stored, so what goes into one must never change.
    """
    head = (message.transaction, message.access_ref, message.sender, message.recipient, message.point)
    content = [_spelled((*head, message.period, message.original)), *sorted(map(_spelled, _rows(message)))]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def energy_kwh(message: tsvd.Message) -> Decimal | None:
    """The active energy that a message is about, or None if it names none."""
    match message:
        case tsvd.Readings():
            return total_kwh((reading.consumption, reading.unit) for reading in message.readings)
        case tsvd.Invoice():
            return _billed_kwh(message)
    return None


def _billed_kwh(invoice: tsvd.Invoice) -> Decimal | None:
    """An invoice charges the same energy under several items, so it is that of the largest item."""
    by_item = defaultdict(list)
    for line in tsvd.billed_lines(invoice.lines):
        if line.price is not None and line.quantity is not None and line.unit:
            by_item[line.item, line.sub_item].append((line.quantity, line.unit))
    totals = [total for quantities in by_item.values() if (total := total_kwh(quantities)) is not None]
    return max(totals, key=abs, default=None)


def total_kwh(quantities: Iterable[tuple[Decimal, str]]) -> Decimal | None:
    """Adds up those of the quantities, each with its unit, that are active energy."""
    with exact():
        energies = [
            quantity * factor for quantity, unit in quantities if (factor := tsvd.UNITS[unit].kilowatt_hours)
        ]
        return sum(energies, Decimal(0)) if energies else None


def _rows(message: tsvd.Message) -> list[tuple[object, ...]]:
    match message:
        case tsvd.Invoice():
            return [(message.currency, line.period or message.period, *_LINE(line)) for line in message.lines]
        case tsvd.Readings():
            return [_READING(reading) for reading in message.readings]
    raise TypeError(f"No fingerprint for {type(message).__name__}")


def _spelled(values: Iterable[object]) -> list[str]:
    return [_spelling(value) for value in values]


def _spelling(value: object) -> str:
    if isinstance(value, Decimal):
        return tsvd.format_number(value)
    if isinstance(value, tsvd.Period):
        return f"{value.start_date}/{value.end_date}"
    return "" if value is None else str(value)
