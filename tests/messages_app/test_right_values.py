"""A workbook's correction without kinds of line is the whole invoice as it should have been."""

from decimal import Decimal

import pytest

from messages_app.models import Message
from tests.market import INVOICE_HEADERS, confirm, invoice_row, upload
from tests.spreadsheets.books import workbook

HEADERS = (*INVOICE_HEADERS, "Pôvodný doklad", "Sadzba DPH", "Suma bez DPH")


def row(number, item, quantity, price, *, original=None, vat="23", amount=None, last="31.1.2026"):
    _code, _number, point, supplier, first, *_rest = invoice_row()
    head = ("915" if original else "910", number, point, supplier, first, last)
    return (*head, item, quantity, "MWh", price, original, vat, amount)


INVOICE = [row("F1", "CC911.0", "2", "10"), row("F1", "CC912.0", "2", "5", amount="10,01")]


def right(number, quantity, price="10", **options):
    options = {"original": "F1"} | options
    return [row(number, "CC911.0", quantity, price, **options), row(number, "CC912.0", "2", "5", **options)]


def check(client, *rows):
    return upload(client, {"a.xlsx": workbook(HEADERS, *rows)})


def send(client, *rows):
    job = confirm(client, check(client, *rows))
    assert job.state == "done"
    return job


def lines_of(number):
    lines = Message.unscoped.get(access_ref=number).body.read().lines
    return [(line.kind, line.item, line.quantity, line.price, line.amount) for line in lines]


def found(job):
    findings = (each.finding for each in job.findings.all())
    return [(each.place.cell, each.cause) for each in findings]


def test_each_correction_is_worked_out_against_the_invoice_as_corrected_so_far(pds):
    send(pds, *INVOICE)
    send(pds, *right("O1", "3", vat=None))
    send(pds, *right("O2", "3", "12"))
    assert lines_of("O1") == [
        ("ORG", "CC911.0", -2, 10, -20),
        ("NEW", "CC911.0", 3, 10, 30),
        ("DIF", "CC911.0", 1, 10, 10),
    ]
    assert lines_of("O2") == [
        ("ORG", "CC911.0", -3, 10, -30),
        ("NEW", "CC911.0", 3, 12, 36),
        ("DIF", "CC911.0", 0, 12, 6),
    ]
    assert Message.unscoped.get(access_ref="O1").body.read().totals.payable == Decimal("12.30")


def test_a_workbook_with_the_invoice_and_two_corrections_is_sent_once(pds):
    rows = [*INVOICE, *right("O1", "3"), *right("O2", "5")]
    send(pds, *rows)
    for again, count in ((rows, 3), (right("O1", "3"), 1), (right("O3", "5"), 1)):
        summary = check(pds, *again).summary
        assert (summary["accepted"], summary["already_sent"], summary["refused"]) == (0, count, 0)
    amounts = Message.unscoped.order_by("pk").values_list("net_amount", flat=True)
    assert list(amounts) == [Decimal("30.01"), 10, 20]


def test_an_item_without_a_row_is_taken_back_with_a_warning(pds):
    job = send(pds, *INVOICE, right("O1", "2")[0])
    assert ("B4", "right-values-item-dropped") in found(job)
    assert lines_of("O1")[-1] == ("DIF", "CC912.0", -2, 5, Decimal("-10.01"))


def test_a_correction_sent_after_the_preview_brings_a_new_preview(pds):
    send(pds, *INVOICE)
    waiting = upload(pds, {"b.xlsx": workbook(HEADERS, *right("O2", "5"))})
    send(pds, *right("O1", "3"))
    assert confirm(pds, waiting).preview_was_outdated
    confirm(pds, waiting)
    assert lines_of("O2")[-1] == ("DIF", "CC911.0", 2, 10, 20)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (right("O2", "4", original="F9"), ("K2", "right-values-no-original")),
        (right("O1", "4"), ("B2", "right-values-number-used")),
        (right("O2", "4", vat="19"), ("L2", "correction-changes-vat-rate")),
        (right("O2", "4", last="1.2.2026"), ("F2", "right-values-outside-period")),
    ],
)
def test_what_cannot_be_worked_out_is_an_error_at_its_cell(pds, rows, expected):
    send(pds, *INVOICE, *right("O1", "3"))
    job = check(pds, *rows)
    assert (job.state, job.summary["refused"], found(job)[0]) == ("refused", 1, expected)
