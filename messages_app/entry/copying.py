"""Fills a form from a message: as it is, or for the next period with the measured values left empty."""

from decimal import Decimal

import tsvd
from pages import formats
from tsvd.periods import ONE_DAY

_MEASURED_UNITS = {"K3", *(unit.code for unit in tsvd.UNITS.values() if unit.kilowatt_hours)}


def following(period: tsvd.Period) -> tsvd.Period:
    """Return the period that follows this one.

    After whole months it is as many months again; after anything else it runs to the end of the month.
    """
    start, end = period.start_date, period.end_date
    months = (end.year - start.year) * 12 + end.month - start.month if start.day == end.day == 1 else 1
    last_date = end - ONE_DAY
    for _ in range(months):
        last_date = tsvd.Period.month_of(last_date + ONE_DAY).last_date
    return tsvd.Period.inclusive(end, last_date)


def next_invoice_rows(invoice: tsvd.Invoice) -> list[dict[str, str]]:
    return [
        _invoice_row(line) | ({"quantity": ""} if line.unit in _MEASURED_UNITS else {})
        for line in invoice.lines
        if line.price is not None and _lasts_to_the_end(line.period, invoice)
    ]


def next_reading_rows(message: tsvd.Readings) -> list[dict[str, str]]:
    return [
        _reading_row(reading) | {"opening": typed_number(reading.closing)}
        for reading in message.readings
        if _lasts_to_the_end(reading.period, message)
    ]


def rows_as_they_are(message: tsvd.Message) -> list[dict[str, str]]:
    """Return the message's lines as rows of the correction form.

    A value that the form would work out itself is left empty.
    """
    rows = []
    for line in message.lines if isinstance(message, tsvd.Invoice) else ():
        computed = tsvd.line_amount(line.quantity or Decimal(0), line.price or Decimal(0))
        amount = "" if line.amount == computed else typed_number(line.amount)
        rows.append({**_invoice_row(line), "amount": amount, **_own_period(line.period, message)})
    for reading in message.readings if isinstance(message, tsvd.Readings) else ():
        states = {"opening": reading.opening, "closing": reading.closing}
        consumption = "" if reading.follows_from_states else typed_number(reading.consumption)
        numbers = {name: typed_number(state) for name, state in states.items()} | {"consumption": consumption}
        rows.append({**_reading_row(reading), **numbers, **_own_period(reading.period, message)})
    return rows


def row_with_its_period(line: tsvd.InvoiceLine) -> dict[str, str]:
    return _invoice_row(line) | (typed_period(line.period) if line.period else {})


def _invoice_row(line: tsvd.InvoiceLine) -> dict[str, str]:
    return {
        "item": line.item,
        "sub_item": line.sub_item or "",
        "quantity": typed_number(line.quantity),
        "unit": typed_unit(line.unit),
        "price": typed_number(line.price),
        "vat_rate": "" if line.vat_rate is None else f"{typed_number(line.vat_rate)} %",
    }


def _reading_row(reading: tsvd.Reading) -> dict[str, str]:
    return {
        "meter": reading.meter or "",
        "register": reading.register,
        "multiplier": typed_number(reading.multiplier),
        "unit": typed_unit(reading.unit),
    }


def _own_period(period: tsvd.Period | None, message: tsvd.Message) -> dict[str, str]:
    return typed_period(period) if period and period != message.period else {}


def typed_number(value: Decimal | None) -> str:
    return "" if value is None else tsvd.format_number(value).replace(".", formats.decimal_mark())


def typed_unit(code: str | None) -> str:
    # Two codes mean kW, and only the code itself brings the second one back.
    return code or "" if code in (None, "KW") else tsvd.UNITS[str(code)].symbol.sk


def typed_period(period: tsvd.Period) -> dict[str, str]:
    return {
        "first_date": formats.typed_day(period.start_date),
        "last_date": formats.typed_day(period.last_date),
    }


def _lasts_to_the_end(period: tsvd.Period | None, message: tsvd.Message) -> bool:
    """Return whether a line's period reaches the end of the message's.

    One that does not is a replaced meter or an outdated price, and is not copied to the next period.
    """
    return period is None or period.end_date >= message.period.end_date
