"""Checks that each stored summary still agrees with its row and with the documents that it holds."""

from collections.abc import Iterator

from django.db.models import Count, Q

from core import sums
from summaries.models import Summary

_ROWS_IN_MEMORY = 200


def verdicts() -> Iterator[tuple[str, bool]]:
    """Yield each summary's id and number, and whether it is intact."""
    for summary in Summary.unscoped.order_by("pk").iterator(_ROWS_IN_MEMORY):
        yield f"{summary.pk} {summary.number}", _is_intact(summary)


def _is_intact(summary: Summary) -> bool:
    held = summary.documents.aggregate(count=Count("pk"), **sums.in_parts("amount", where=Q()))
    try:
        invoice = summary.invoice
        return (
            (invoice.number, invoice.payable) == (summary.number, summary.payable)
            and invoice.net == summary.net_amount == sums.total(held, "amount", places=2)
            and invoice.document_count == summary.document_count == held["count"]
        )
    except (ArithmeticError, LookupError, TypeError, ValueError):
        return False
