"""Reads and writes INVOICOKTE: a numbered page of statements."""

from collections.abc import Callable, Sequence

from tsvd import causes
from tsvd.document.forms import Faults, Form, finish
from tsvd.document.nodes import Node
from tsvd.document.parsing import Element, code_of, drop_namespace, format_of, parse, place_of
from tsvd.document.report import MOST_FINDINGS, Report
from tsvd.document.structure import read_document
from tsvd.findings import Cause, Finding, InvalidInputError
from tsvd.grammar.renewables import INVOICOKTE, STATEMENTS
from tsvd.messages.base import Message
from tsvd.messages.statements import Statement, StatementPage

COUNT_DISAGREES = Cause(
    "page-count-disagrees",
    "100",
    en="{field} is {value}, which does not agree with the page's other counts or its {count} statements.",
    sk="Hodnota {value} v poli {field} nesedí s ostatnými počtami alebo s počtom podkladov ({count}).",
)

_page = Form(INVOICOKTE)


def write_page(
    statements: Sequence[bytes], *, report_number: str, number: int, page_count: int, total_count: int
) -> bytes:
    """Write a page of statements.

    ``statements`` come from ``write``, and go in as they are, less their XML declarations.
    """
    head, tail = page_frame(
        report_number=report_number,
        number=number,
        page_count=page_count,
        count=len(statements),
        total_count=total_count,
    )
    return b"".join([head, *map(as_page_item, statements), tail])


def page_frame(
    *, report_number: str, number: int, page_count: int, count: int, total_count: int
) -> tuple[bytes, bytes]:
    """Return what stands before and after a page's statements, for writing a long page piece by piece."""
    faults: Faults = []
    text = _page(
        faults,
        REPORTNUMBER=report_number,
        PAGENUMBER=number,
        PAGECOUNT=page_count,
        INVOICCOUNT=count,
        TOTALINVOICCOUNT=total_count,
        # Empty stand-ins, so that the grammar still checks how many there are.
        INVOIC=[""] * count,
    )
    head, closing, end = finish(text, faults).rpartition(f"</{INVOICOKTE.tag}>".encode())
    return head, closing + end


def as_page_item(statement: bytes) -> bytes:
    """Return a written statement without its XML declaration."""
    return statement[statement.index(b"<INVOIC>") :]


def inspect_page(
    data: bytes, read_element: Callable[[Element], tuple[Message | None, Report]]
) -> tuple[StatementPage | None, tuple[Finding, ...]]:
    """Read a page of statements, and return it with its findings. The page is None if it is unreadable.

    Each statement is checked against its own type's grammar, and counts its own segments.
    """
    root = parse(data)
    if (name := format_of(root)) != INVOICOKTE.tag:
        raise InvalidInputError(
            causes.UNKNOWN_FORMAT.error(place_of(root), name=name, allowed=INVOICOKTE.tag)
        )
    drop_namespace(root)
    elements, report = root.findall("INVOIC"), Report()
    statements, findings = [], list[Finding]()
    for element in elements:
        if (code := code_of(element)) not in STATEMENTS:
            allowed = ", ".join(STATEMENTS)
            report.error(causes.UNKNOWN_TRANSACTION, element, value=code, format=name, allowed=allowed)
            continue
        message, own = read_element(element)
        findings += own.in_document_order()
        if isinstance(message, Statement) and own.complete:
            statements.append(message)
    for element in elements:
        root.remove(element)
    page = _read_header(read_document(root, INVOICOKTE, report), statements, count=len(elements))
    findings = sorted([*report.findings, *findings], key=lambda each: not each.is_error)[:MOST_FINDINGS]
    return page if report.complete and len(statements) == len(elements) else None, tuple(findings)


def _read_header(node: Node, statements: Sequence[Statement], *, count: int) -> StatementPage:
    number, pages, stated, total = (
        int(node.text(name) or 0) for name in ("PAGENUMBER", "PAGECOUNT", "INVOICCOUNT", "TOTALINVOICCOUNT")
    )
    agrees = {
        "PAGENUMBER": 1 <= number <= max(pages, 1),
        "INVOICCOUNT": stated == count,
        "TOTALINVOICCOUNT": total == count if pages <= 1 else total >= count + pages - 1,
    }
    for name in (name for name, is_right in agrees.items() if node.report.complete and not is_right):
        node.report.error(COUNT_DISAGREES, node.field(name), field=name, value=node.text(name), count=count)
    return StatementPage(
        report_number=node.text("REPORTNUMBER"),
        number=number,
        page_count=pages,
        total_count=total,
        statements=tuple(statements),
    )
