"""Adds up a run slice by slice: by type of message, by supplier, by item and by month."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

import tsvd
from billing import months
from billing.previews.outliers import percent_change
from billing.runs.billed import NO_MONEY, Billed
from billing.runs.plans import Plan
from messages_app.submissions import Verdict
from pages import formats


@dataclass(slots=True)
class _Sum:
    count: int = 0
    quantity: Decimal = Decimal(0)
    amount: Decimal = NO_MONEY


@dataclass(slots=True)
class _OfSupplier:
    """Amounts without VAT: what the run adds, and what is then in force for this month and the last."""

    invoices: int = 0
    difference: Decimal = NO_MONEY
    month: Decimal = NO_MONEY
    last_month: Decimal = NO_MONEY

    def to_json(self) -> dict[str, Any]:
        return {
            "invoices": self.invoices,
            "difference": str(self.difference),
            "month": str(self.month),
            "last_month": str(self.last_month),
            "change": str(self.month - self.last_month),
            "percent": percent_change(self.month, self.last_month),
        }


class Totals:
    """Its size depends on the number of suppliers and items, not of OOM."""

    def __init__(self, month: tsvd.Period) -> None:
        self._month, self._last_month = month, months.before(month)
        self._types: Counter[str] = Counter()
        self._suppliers: defaultdict[str, _OfSupplier] = defaultdict(_OfSupplier)
        self._items: defaultdict[tuple[str, str, str], _Sum] = defaultdict(_Sum)
        self._other_months: defaultdict[str, _Sum] = defaultdict(_Sum)

    @property
    def suppliers(self) -> list[str]:
        return sorted(self._suppliers)

    def add_messages(self, verdicts: Iterable[Verdict]) -> None:
        self._types.update(each.message.transaction for each in verdicts)

    def add_billed(self, invoices: Iterable[Billed]) -> None:
        """Count the invoices that were in force before the run."""
        for each in invoices:
            self._add_to_its_month(each.supplier, each.period, each.net)

    def add_plan(self, plan: Plan) -> None:
        """Count a plan that sends something. What it replaces may have gone to another supplier."""
        self._suppliers[plan.supplier].invoices += 1
        self._change(plan.supplier, plan.period, plan.net)
        for each in plan.billed:
            self._change(each.supplier, each.period, -each.net)
        for sign, lines in ((1, plan.priced.lines if plan.priced else ()), (-1, plan.billed_lines)):
            for line in lines:
                total = self._items[line.item, line.sub_item or "", line.unit or ""]
                total.quantity += sign * (line.quantity or 0)
                total.amount += sign * (line.amount or 0)

    def add_other_month(self, plan: Plan) -> None:
        total = self._other_months[months.key(plan.month)]
        total.count += 1
        total.amount += plan.difference

    def to_json(self, names: Mapping[str, str]) -> dict[str, Any]:
        """Return the totals. ``names`` are the suppliers' by their EIC."""
        parts = self._suppliers.values()
        whole = _OfSupplier(
            invoices=sum(each.invoices for each in parts),
            difference=sum((each.difference for each in parts), NO_MONEY),
            month=sum((each.month for each in parts), NO_MONEY),
            last_month=sum((each.last_month for each in parts), NO_MONEY),
        )
        return {
            "types": [{"code": code, "count": count} for code, count in sorted(self._types.items())],
            "total": whole.to_json(),
            "suppliers": [
                {"eic": eic, "name": names.get(eic, eic), **self._suppliers[eic].to_json()}
                for eic in self.suppliers
            ],
            "items": [
                {
                    "item": item,
                    "sub_item": sub_item,
                    "unit": unit,
                    "quantity": tsvd.format_number(total.quantity),
                    "amount": str(total.amount),
                }
                for (item, sub_item, unit), total in sorted(self._items.items())
                if total.quantity or total.amount
            ],
            "other_months": [
                {"month": key, "count": total.count, "difference": str(total.amount)}
                for key, total in sorted(self._other_months.items())
            ],
        }

    def _change(self, supplier: str, period: tsvd.Period, amount: Decimal) -> None:
        self._suppliers[supplier].difference += amount
        self._add_to_its_month(supplier, period, amount)

    def _add_to_its_month(self, supplier: str, period: tsvd.Period, amount: Decimal) -> None:
        if period.ends_in(self._month):
            self._suppliers[supplier].month += amount
        elif period.ends_in(self._last_month):
            self._suppliers[supplier].last_month += amount


def describe(preview: Mapping[str, Any]) -> str:
    """Return a preview's summary in one line."""
    return _("Messages: %(messages)s. Amount without VAT: %(amount)s €. Left out: %(left_out)s.") % {
        "messages": ", ".join(f"{each['count']} × {each['code']}" for each in preview["types"]) or 0,
        "amount": formats.money(Decimal(preview["total"]["difference"])),
        "left_out": sum(preview["omissions"].values()),
    }
