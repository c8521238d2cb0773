"""Turns a ``SummaryInvoice`` into JSON and back. Its documents are stored apart."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from summaries.invoice import InvoiceParty, SummarisedDocument, SummaryInvoice, SummaryLine
from tsvd import Period, Text


def to_json(invoice: SummaryInvoice) -> dict[str, Any]:
    stored: dict[str, Any] = json.loads(json.dumps(asdict(replace(invoice, documents=())), default=str))
    del stored["documents"]
    return stored


def from_json(stored: Mapping[str, Any], *, documents: Iterable[SummarisedDocument] = ()) -> SummaryInvoice:
    return SummaryInvoice(
        number=stored["number"],
        operator=InvoiceParty(**stored["operator"]),
        supplier=InvoiceParty(**stored["supplier"]),
        issue_date=date.fromisoformat(stored["issue_date"]),
        supply_date=date.fromisoformat(stored["supply_date"]),
        due_date=date.fromisoformat(stored["due_date"]),
        variable_symbol=stored["variable_symbol"],
        period=Period(**{name: date.fromisoformat(day) for name, day in stored["period"].items()}),
        cut_off=datetime.fromisoformat(stored["cut_off"]),
        lines=tuple(map(_line, stored["lines"])),
        advances=Decimal(stored["advances"]),
        document_count=stored["document_count"],
        documents=documents,
    )


def _line(stored: Mapping[str, Any]) -> SummaryLine:
    return SummaryLine(
        item=stored["item"],
        sub_item=stored["sub_item"],
        name=Text(**stored["name"]) if stored["name"] else None,
        unit=stored["unit"],
        quantity=Decimal(stored["quantity"]),
        price=Decimal(stored["price"]),
        amount=Decimal(stored["amount"]),
        vat_rate=None if stored["vat_rate"] is None else Decimal(stored["vat_rate"]),
    )
