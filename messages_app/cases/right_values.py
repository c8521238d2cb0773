"""Turns an invoice as it should have been into its correction, for the form and for workbooks alike."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import tsvd
from messages_app import charges
from spreadsheets.columns import Row

RATE_CHANGED = tsvd.Cause(
    "correction-changes-vat-rate",
    "100",
    en="A correction keeps the original's VAT rate. To change it, cancel the invoice and send it anew.",
    sk="Oprava zachováva sadzbu DPH pôvodného dokladu. Na zmenu sadzby doklad stornujte a odošlite nový.",
)


def as_corrected(invoice: tsvd.Invoice, corrections: Iterable[tsvd.Message]) -> tsvd.Invoice:
    """Return the invoice with the lines that are in force after these corrections."""
    lines = charges.lines_in_force(invoice, (each for each in corrections if isinstance(each, tsvd.Invoice)))
    return replace(invoice, lines=lines, totals=tsvd.totals_of(lines))


def correction_of(before: tsvd.Invoice, after: tsvd.Invoice) -> tsvd.Invoice:
    """Return ``after`` with ORG, NEW and DIF lines in place of its own. With no change it has no lines."""
    lines = charges.correcting_lines(before.lines, after.lines)
    return replace(
        after, lines=lines, totals=tsvd.totals_of(lines), period=before.period, currency=before.currency
    )


def changed_rates(before: tsvd.Invoice, after: tsvd.Invoice, rows: Sequence[Row]) -> list[tsvd.Finding]:
    """Return an error for each line of ``after``, given in ``rows``, whose VAT rate is not the original's."""
    faults = []
    for row, line in zip(rows, after.lines, strict=True):
        same_item = [old for old in before.lines if (old.item, old.sub_item) == (line.item, line.sub_item)]
        if before.lines and line.vat_rate not in {old.vat_rate for old in same_item or before.lines}:
            faults.append(RATE_CHANGED.error(row.place("vat_rate")))
    return faults
