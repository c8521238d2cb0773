"""Exports statements as a spreadsheet with a row for each line, or as one INVOICOKTE."""

import io
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import IO

from django.utils.translation import gettext as _

import tsvd
from renewables.models import Statement
from spreadsheets.writer import FileFormat
from tsvd.grammar.renewables import RULES, TOP_UP
from tsvd.layouts.statement_pages import as_page_item, page_frame
from tsvd.references import reference_number, serial_at


def as_one_page(statements: Sequence[Statement], *, now: datetime) -> bytes:
    stream = io.BytesIO()
    write_one_page(stream, statements, now=now)
    return stream.getvalue()


def write_one_page(stream: IO[bytes], statements: Iterable[Statement], *, now: datetime) -> None:
    """Write one INVOICOKTE. Its head counts the statements, so they wait in a file until all are read."""
    with tempfile.TemporaryFile() as items:
        count = 0
        for statement in statements:
            items.write(as_page_item(statement.xml))
            count += 1
        head, tail = page_frame(
            report_number=reference_number(serial_at(now)),
            number=1,
            page_count=1,
            count=count,
            total_count=count,
        )
        stream.write(head)
        items.seek(0)
        shutil.copyfileobj(items, stream)
        stream.write(tail)


def write_lines(stream: IO[bytes], statements: Iterable[Statement], *, file_format: FileFormat) -> None:
    """Write a spreadsheet with a row for each line of the statements.

    A statement's totals stand in its first row only, so that their columns can be summed.
    """
    headers = [
        *(_("Statement"), _("Type"), _("Payee's EIC"), _("Payee"), _("Payer's EIC"), _("Payer")),
        *(_("Contract number"), _("Variable symbol"), _("Date of issue"), _("Summed up in"), _("Corrects")),
        *(
            _("Meaning of the line"),
            _("EIC of the plant"),
            _("Period from"),
            _("Period to"),
            _("Quantity (MWh)"),
        ),
        *(
            _("Price index or fee"),
            _("Limit price"),
            _("Top-up price"),
            _("Price decision"),
            _("Reduction coefficient"),
        ),
        *(_("Amount without VAT"), _("Change of the quantity"), _("Change of the amount")),
        *(_("Statement's amount without VAT"), _("Statement's VAT"), _("Payable")),
    ]
    rows = (row for statement in statements for row in _rows(statement.read()))
    file_format.write(stream, title=_("Statements"), headers=headers, rows=rows)


def _rows(content: tsvd.Statement) -> Iterator[list[object]]:
    totals: list[object] = [content.totals.billed, content.totals.vat, content.totals.payable]
    is_top_up = RULES[content.transaction].line_type == TOP_UP
    for line in content.lines:
        yield [
            *(content.access_ref, content.transaction, content.sender, content.issuer.name),
            *(content.recipient, content.addressee.name, content.contract, content.variable_symbol),
            *(content.issue_date, content.summary, ", ".join(content.corrects)),
            *(line.meaning, line.plant, line.period.start_date, line.period.last_date, line.quantity),
            *(None if is_top_up else line.price, line.limit_price, line.price if is_top_up else None),
            *(line.decision, line.coefficient, line.amount, line.quantity_change, line.amount_change),
            *totals,
        ]
        totals = [None] * len(totals)
