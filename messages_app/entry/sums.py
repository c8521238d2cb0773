"""The live totals of a form that is still being typed. A line counts once its numbers can be read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.template.loader import render_to_string

import tsvd
from messages_app import curves
from messages_app.digests import consumed_kwh, total_kwh
from pages import formats

Lines = Sequence[Mapping[str, Any]]


@dataclass(frozen=True)
class Sums:
    # For each line, the value of its computed column; empty if it has none yet.
    computed: list[str]
    totals_html: str


def of_invoice(lines: Lines) -> Sums:
    amounts = [_amount(line) for line in lines]
    totals = tsvd.totals_of(
        tsvd.InvoiceLine(item="", quantity=None, unit=None, amount=amount, vat_rate=line.get("vat_rate"))
        for line, amount in zip(lines, amounts, strict=True)
    )
    return Sums(
        ["" if amount is None else formats.money(amount) for amount in amounts],
        render_to_string("messages_app/content/invoice_totals.html", {"totals": totals, "currency": "EUR"}),
    )


def of_readings(lines: Lines) -> Sums:
    consumptions = [_consumption(line) for line in lines]
    counted = [
        (line, consumption)
        for line, consumption in zip(lines, consumptions, strict=True)
        if consumption is not None and line.get("unit") in tsvd.UNITS
    ]
    energy_kwh = consumed_kwh(
        [(line.get("register", ""), consumption, line["unit"]) for line, consumption in counted],
        [_period(line) for line, _ in counted],
    )
    return Sums(
        ["" if consumption is None else formats.number(consumption) for consumption in consumptions],
        render_to_string("messages_app/content/energy_total.html", {"energy_kwh": energy_kwh}),
    )


def of_quarter_hours(lines: Lines) -> Sums:
    values = [line["value"] for line in lines if "value" in line]
    unit = lines[0].get("unit", "") if lines else ""
    energy_kwh = total_kwh([curves.energy_of(values, unit)]) if unit in tsvd.UNITS else None
    return Sums([], render_to_string("messages_app/content/energy_total.html", {"energy_kwh": energy_kwh}))


def _amount(line: Mapping[str, Any]) -> Decimal | None:
    amount: Decimal | None = line.get("amount")
    if amount is None and line.keys() >= {"quantity", "price", "amount"}:
        return tsvd.line_amount(line["quantity"], line["price"])
    return amount


def _consumption(line: Mapping[str, Any]) -> Decimal | None:
    consumption: Decimal | None = line.get("consumption")
    if consumption is None and line.keys() >= {"opening", "closing", "multiplier", "consumption"}:
        multiplier = Decimal(1) if line["multiplier"] is None else line["multiplier"]
        return tsvd.consumption_of(opening=line["opening"], closing=line["closing"], multiplier=multiplier)
    return consumption


def _period(line: Mapping[str, Any]) -> tsvd.Period:
    """Return a line's own days, with an open end where it names none."""
    first_date, last_date = line.get("first_date") or date.min, line.get("last_date")
    if last_date and first_date <= last_date < date.max:
        return tsvd.Period.inclusive(first_date, last_date)
    return tsvd.Period(first_date if first_date < date.max else date.min, date.max)
