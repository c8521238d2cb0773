"""Reads and writes an ``Invoice`` as an INVOIC."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from tsvd.document.forms import Faults, Form
from tsvd.document.nodes import Node
from tsvd.grammar.dates import spell_day
from tsvd.grammar.invoic import INVOIC
from tsvd.layouts.envelope import EnvelopeForm, read_envelope, read_point
from tsvd.layouts.invoice_amounts import check_lines
from tsvd.layouts.invoice_lines import POINT, read_line, write_lines
from tsvd.layouts.invoice_totals import SURCHARGES, read_totals, write_totals
from tsvd.layouts.periods import BILLED, period_between, read_day
from tsvd.layouts.sums import check_control_totals
from tsvd.messages.invoice import Invoice, InvoiceLine, PaymentTerm
from tsvd.transactions import TRANSACTIONS, Content

_TERM_FROM, _TERM_TO, _TERM_DAY = "92", "93", "13"

_envelope = EnvelopeForm(INVOIC, Content.INVOICE, release="93A")
_currency = Form(INVOIC, "CUX")
_term = Form(INVOIC, "PAT")
_term_day = Form(INVOIC, "PAT/DTM", DATUMQUALIFIER=_TERM_FROM, FORMAT="102")


def write_invoice(invoice: Invoice) -> bytes:
    faults: Faults = []
    lines = write_lines(faults, invoice)
    currency = [_currency.often(faults, "CURRENCY_ID", invoice.currency)]
    terms = [
        _term(faults, PAYMENT_TERMS_TYPE=term.kind, DTM=[_term_day(faults, DATUM=spell_day(term.day))])
        for term in invoice.payment_terms
    ]
    return _envelope(
        faults, invoice, CUX=currency, PAT=terms, LIN=lines, **write_totals(faults, invoice.totals)
    )


def read_invoice(root: Node) -> Invoice:
    envelope, nodes = read_envelope(root), root.all("LIN")
    transaction = TRANSACTIONS[envelope["transaction"]]
    period = period_between(*(root.need("DTM", qualifier) for qualifier in BILLED))
    lines = tuple(read_line(node, transaction) for node in nodes)
    if transaction.is_summary:
        point, lines = _with_common_point(lines)
    else:
        point = read_point(root, nodes, POINT)
    if not lines:
        root.report.complete = False
    check_control_totals(root, [(line.unit, line.quantity) for line in lines if line.quantity is not None])
    # The right amounts serve the warnings, and tell whether surcharges are already among the lines.
    is_checked = root.report.wants_warnings or root.matching("MOA", SURCHARGES)
    mended = check_lines(nodes, lines, transaction, period) if is_checked else lines
    currency = root.first("CUX")
    return Invoice(
        **envelope,
        period=period,
        point=point,
        lines=lines,
        totals=read_totals(root, lines, mended),
        currency=currency.text("CURRENCY_ID") if currency else "EUR",
        payment_terms=tuple(map(_read_term, root.all("PAT"))),
    )


def _with_common_point(lines: Sequence[InvoiceLine]) -> tuple[str, tuple[InvoiceLine, ...]]:
    """Return a summary's point and lines. If all lines name the same one point, it moves to the message."""
    named = {line.points for line in lines}
    if len(named) == 1 and len(points := named.pop()) == 1:
        return points[0], tuple(replace(line, points=()) for line in lines)
    return "", tuple(lines)


def _read_term(node: Node) -> PaymentTerm:
    dated = node.find("DTM", _TERM_DAY) or node.find("DTM", _TERM_TO) or node.find("DTM", _TERM_FROM)
    day = read_day(dated) if dated else None
    if day is None:
        node.report.complete = False
    return PaymentTerm(node.text("PAYMENT_TERMS_TYPE"), day or date.min)
