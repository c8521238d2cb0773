"""Template tags for a run's preview and for the explanation of an invoice."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import template

import tsvd
from billing import months
from billing.previews import selectors, tables
from billing.previews.calculations import calculation_steps
from billing.previews.omissions import OMISSIONS
from billing.runs.plans import Reason
from code_lists.selectors import CodeBook, code_book
from pages import formats
from participants.actors import Actor
from spreadsheets.models import Job
from tariffs.pricing import Explanation

register = template.Library()

_INVOICES_SHOWN, _LEFT_OUT_SHOWN = 10, 5

register.filter(calculation_steps)
register.simple_tag(selectors.explanation_of_message)


@register.simple_tag
def overview(job: Job, actor: Actor) -> dict[str, Any]:
    """Return what the job's page shows of a preview besides its stored totals."""
    preview = job.summary["preview"]
    counts = {
        content: sum(each["count"] for each in preview["types"] if _kind(each).content is content)
        for content in (tsvd.Content.READINGS, tsvd.Content.INVOICE)
    }
    first = list(selectors.invoices(preview, actor)[:_INVOICES_SHOWN])
    return {
        "readings": counts[tsvd.Content.READINGS],
        "invoices": counts[tsvd.Content.INVOICE],
        "types": [{**each, "name": _kind(each).name} for each in preview["types"]],
        "first_invoices": tables.InvoiceTable(first, job=job, orderable=False),
        "left_out": sum(preview["omissions"].values()),
        "omissions": [
            _omission(preview, key, actor)
            for key in sorted(preview["omissions"], key=lambda key: (-preview["omissions"][key], key))
        ],
        "not_due": [(Reason(key).label, count) for key, count in sorted(preview["not_due"].items())],
    }


@register.simple_tag
def item_names(actor: Actor) -> CodeBook | None:
    return code_book(actor.participant.eic)


@register.simple_tag
def item_name(book: CodeBook | None, item: str, sub_item: str) -> str:
    return formats.text((book and book.describe(item, sub_item)) or "")


@register.filter
def net_of(explanation: Explanation) -> Decimal:
    return sum(
        (Decimal(line["amount"]) for span in explanation["spans"] for line in span["lines"]), Decimal(0)
    )


@register.filter
def month_name(key: str) -> str:
    return months.name(months.from_key(key))


@register.filter
def signed_money(value: Decimal | str) -> str:
    return tables.signed(Decimal(value), formats.money(Decimal(value)))


@register.filter
def signed_percent(value: int | None) -> str:
    return "" if value is None else tables.signed(value, f"{formats.number(value)} %")


def _kind(row: Mapping[str, Any]) -> tsvd.Transaction:
    return tsvd.TRANSACTIONS[row["code"]]


def _omission(preview: Mapping[str, Any], key: str, actor: Actor) -> dict[str, Any]:
    title, remedy = OMISSIONS[key]
    first = selectors.left_out(preview, actor).filter(omission=key)[:_LEFT_OUT_SHOWN]
    return {
        "key": key,
        "title": title,
        "count": preview["omissions"][key],
        "entries": [(entry, remedy(entry.eic, preview["month"])) for entry in first],
    }
