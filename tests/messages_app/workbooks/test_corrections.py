from decimal import Decimal

import pytest

import tsvd
from messages_app.workbooks import read_workbook
from tests.market import INVOICE_HEADERS, NOW, invoice_row
from tests.spreadsheets.books import workbook
from tests.tsvd.builders import SENDER


def read(*lines, transaction="915", original="F0"):
    rows = [
        (transaction, *invoice_row(quantity=quantity, price=price)[1:], original, kind)
        for kind, quantity, price in lines
    ]
    data = workbook((*INVOICE_HEADERS, "Pôvodný doklad", "Druh riadku"), *rows)
    return read_workbook("a.xlsx", data, sender=SENDER, now=NOW)


def test_after_a_change_of_price_the_difference_is_the_sum_of_org_and_new():
    result = read(("ORG", "-2", "10"), ("NEW", "2", "12"), ("DIF", "0", "12"))
    message = result.messages[0].message
    assert ([line.amount for line in message.lines], message.totals.net) == ([-20, 24, 4], Decimal(4))
    assert (result.findings, tsvd.validate(tsvd.write(message))) == ((), ())


@pytest.mark.parametrize(
    ("lines", "options", "expected"),
    [
        ([("", "3", "10")], {}, ("L2", "row-no-difference")),
        (
            [("ORG", "2", "10"), ("NEW", "3", "10"), ("DIF", "1", "10")],
            {},
            ("H4", "row-difference-not-the-sum"),
        ),
        ([("DIF", "1", "10")], {"original": None}, ("K2", "row-no-original")),
        ([("", "-1", "10")], {"original": None, "transaction": "970"}, ("K2", "row-no-original")),
        ([("DIF", "1", "10")], {"transaction": "940"}, ("L2", "row-kind-not-new")),
    ],
)
def test_a_correction_that_would_bill_wrongly_is_refused_at_its_cell(lines, options, expected):
    result = read(*lines, **options)
    assert ([(found.place.cell, found.cause) for found in result.findings], result.messages) == (
        [expected],
        (),
    )
