"""Turns a run's plans into the rows of its preview."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from typing import NamedTuple, TypedDict

import tsvd
from billing.previews import omissions, outliers
from billing.runs.billed import Billed
from billing.runs.plans import Plan
from messages_app.cases.documents import Document
from messages_app.submissions import Verdict
from spreadsheets.cells import folded
from tariffs.pricing.explanation import Days, Explanation, days_of


class Named(TypedDict):
    """A message. It has no ``pk`` until it is sent."""

    code: str
    number: str
    pk: int | None


class Earlier(TypedDict):
    days: Days
    net: str
    expected: str
    percent: int | None


class OldLine(TypedDict):
    item: str
    sub_item: str
    days: Days
    quantity: str
    unit: str
    price: str
    amount: str
    vat_rate: str


class Details(TypedDict, total=False):
    """What an entry shows but is not searched by."""

    detail: dict[str, str]
    messages: list[Named]
    readings: Named
    kwh: str
    earlier: Earlier
    billed: list[Named]
    old_lines: list[OldLine]
    # Only until the invoice is sent. From then on its ``RunMessage`` has it.
    explanation: Explanation


class Row(NamedTuple):
    """The values of a ``PreviewEntry``, for a bulk insert."""

    preview_id: int
    position: int
    eic: str
    name: str
    search_text: str
    supplier: str
    start_date: date
    end_date: date
    action: str
    omission: str
    net: Decimal
    difference: Decimal
    deviation: Decimal | None
    details: Details


def row_of(
    plan: Plan, verdicts: Sequence[Verdict], billed: Sequence[Billed], *, preview_id: int, position: int
) -> Row:
    """Describe a plan. ``verdicts`` are of its messages, and ``billed`` the OOM's invoices in force."""
    net, comparison = plan.net, outliers.compared(plan, billed) if plan.priced and plan.sends else None
    details = _sending(plan, verdicts) if plan.sends else _left_out(plan)
    if plan.billed:
        details["billed"] = [_named(document) for each in plan.billed for document in each.documents]
    if comparison:
        details["earlier"] = Earlier(
            days=days_of(comparison.period),
            net=str(comparison.net),
            expected=str(comparison.expected),
            percent=outliers.percent_change(net, comparison.expected),
        )
    numbers = [each["number"] for each in (*details.get("messages", ()), *details.get("billed", ()))]
    return Row(
        preview_id=preview_id,
        position=position,
        eic=plan.point.eic,
        name=plan.point.name,
        search_text=folded(" ".join([plan.point.eic, plan.point.name, *numbers])),
        supplier=plan.supplier,
        start_date=plan.period.start_date,
        end_date=plan.period.end_date,
        action=plan.action.value,
        omission=omissions.key_of(plan),
        net=net,
        difference=net - plan.billed_net,
        deviation=outliers.deviation(net, comparison),
        details=details,
    )


def _left_out(plan: Plan) -> Details:
    return Details(detail=asdict(plan.detail) if plan.detail else {"en": "", "sk": ""})


def _sending(plan: Plan, verdicts: Sequence[Verdict]) -> Details:
    details = Details(
        messages=[
            Named(code=each.message.transaction, number=each.message.access_ref, pk=each.stored_pk)
            for each in verdicts
        ]
    )
    if plan.readings:
        details["readings"] = _named(plan.readings)
        if plan.priced and plan.readings.energy_kwh is not None:
            details["kwh"] = tsvd.format_number(plan.readings.energy_kwh)
    if plan.billed:
        details["old_lines"] = [_old_line(line, plan.period) for line in plan.billed_lines]
    if plan.priced and not any(each.stored_pk for each in verdicts):
        details["explanation"] = plan.priced.explanation
    return details


def _named(document: Document) -> Named:
    return Named(code=document.transaction, number=document.access_ref, pk=document.pk)


def _old_line(line: tsvd.InvoiceLine, period: tsvd.Period) -> OldLine:
    return OldLine(
        item=line.item,
        sub_item=line.sub_item or "",
        days=days_of(line.period or period),
        quantity=_spelled(line.quantity),
        unit=line.unit or "",
        price=_spelled(line.price),
        amount=_spelled(line.amount),
        vat_rate=_spelled(line.vat_rate),
    )


def _spelled(number: Decimal | None) -> str:
    return "" if number is None else tsvd.format_number(number)
