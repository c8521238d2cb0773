"""Corrections and cancellations: what their lines must add up to, and what they refer to."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

import tsvd
from tests.tsvd.builders import RECIPIENT, SENDER, a_line, an_invoice, some_readings
from tests.tsvd.documents import causes_in, swap
from tsvd import LineKind, Period, Reference

TO_ORIGINAL = (Reference("IVO", "F2026-0001"),)
HALF = Period(date(2026, 1, 1), date(2026, 1, 16))


def line(kind, quantity, price, amount=None, rate=None, **changes):
    if amount is not None:
        changes["amount"] = Decimal(amount)
    return a_line(
        quantity=quantity, price=price, kind=LineKind(kind), vat_rate=rate and Decimal(rate), **changes
    )


def correction(*lines, transaction="915"):
    return an_invoice(transaction=transaction, references=TO_ORIGINAL, lines=lines)


def found_in(message):
    return [(each.severity, each.cause, each.place.path) for each in tsvd.validate(tsvd.write(message))]


OLD, NEW, CHANGE = line("ORG", "-10", "2"), line("NEW", "13", "2"), line("DIF", "3", "2")
REPRICED = (OLD, line("NEW", "10", "2.5"), line("DIF", "0", "2.5", "5.00"))
RATES = (line("ORG", "-10", "2", rate="20"), line("NEW", "10", "2", rate="23"))

RIGHT = {
    "a new quantity": ("6.00", OLD, NEW, CHANGE),
    "a new price": ("5.00", *REPRICED),
    "a cent of rounding": ("6.01", OLD, NEW, line("DIF", "3", "2", "6.01")),
    "an item taken away": ("-20.00", OLD, line("DIF", "-10", "2")),
    "an item added": ("26.00", NEW, line("DIF", "13", "2")),
    "one difference for several lines": (
        "-9.00",
        OLD,
        line("ORG", "-5", "3"),
        NEW,
        line("DIF", "-2", "2", "-9"),
    ),
    "a difference for each rate": (
        "0.00",
        *RATES,
        line("DIF", "-10", "2", rate="20"),
        line("DIF", "10", "2", rate="23"),
    ),
    "the message's period left unsaid": ("5.00", *REPRICED[:2], replace(REPRICED[2], period=None)),
    "a technical line with no difference": ("6.00", CHANGE, line("NEW", "7", None, item="TG_FI")),
    "the guide's example 8.2": (
        "7965.21",
        *(line("DIF", "9.024", price, item=price) for price in ("373.72", "127.95", "88.00", "293.00")),
    ),
}


@pytest.mark.parametrize("case", RIGHT)
def test_a_right_correction_draws_no_finding_and_is_totalled_by_its_differences(case):
    net, *lines = RIGHT[case]

    inspection = tsvd.inspect(tsvd.write(correction(*lines)))

    assert inspection.findings == ()
    assert inspection.message.totals.net == Decimal(net)


AMOUNT, QUANTITY = "MOA/MONETARY_AMOUNT_VALUE", "QTY/QUANTITY"
DOUBTFUL = [
    ("difference-amount-differs", f"LIN[3]/{AMOUNT}", (OLD, NEW, line("DIF", "3", "2", "6.02"))),
    ("difference-amount-differs", f"LIN[3]/{AMOUNT}", (*REPRICED[:2], line("DIF", "0", "2.5"))),
    ("difference-quantity-differs", f"LIN[3]/{QUANTITY}", (OLD, NEW, line("DIF", "3.001", "2", "6"))),
    ("line-amount-differs", f"LIN/{AMOUNT}", (REPRICED[2],)),
    ("line-amount-differs", f"LIN[2]/{AMOUNT}", (OLD, line("NEW", "13", "2", "27"), CHANGE)),
    ("line-amount-differs", f"LIN[2]/{AMOUNT}", (OLD, line("NEW", "14", "2", "26"), CHANGE)),
    ("no-difference-line", "LIN[1]", (OLD, NEW)),
    *(
        ("no-difference-line", "LIN[4]", (OLD, NEW, CHANGE, replace(NEW, **other)))
        for other in ({"item": "CC912.0"}, {"sub_item": "X01"}, {"unit": "KWH"}, {"period": HALF})
    ),
]


@pytest.mark.parametrize(("cause", "path", "lines"), DOUBTFUL, ids=[row[0] for row in DOUBTFUL])
def test_a_wrong_number_or_a_missing_difference_draws_one_warning(cause, path, lines):
    assert found_in(correction(*lines)) == [("warning", cause, f"/INVOIC/{path}")]


def test_differences_that_cancel_out_across_rates_are_still_checked_rate_by_rate():
    lines = (*RATES, line("DIF", "-10", "2", "-15", rate="20"), line("DIF", "10", "2", "15", rate="23"))

    assert [cause for _, cause, _ in found_in(correction(*lines))] == ["difference-amount-differs"] * 2


def test_a_mistyped_difference_is_not_held_against_the_totals_too():
    document = swap(tsvd.write(correction(*REPRICED)).decode(), ">5.00<", ">50.00<")

    (finding,) = tsvd.validate(document.encode())

    assert "is 50.00, but the ORG and NEW lines of CC911.0 give 5.00" in finding.text.en


@pytest.mark.parametrize(("old", "new"), [(">DIF<", ">DIFF<"), (">MWH<", ">MWh<")])
def test_a_line_that_cannot_be_told_to_its_item_draws_its_error_alone(old, new):
    document = swap(tsvd.write(correction(OLD, NEW, CHANGE)).decode(), old, new)

    assert causes_in(document) == ["code-not-allowed"]


def test_the_cancellation_of_a_correction_repeats_its_lines_with_the_opposite_sign():
    lines = (replace(each, quantity=-each.quantity, amount=-each.amount) for each in REPRICED)

    inspection = tsvd.inspect(tsvd.write(correction(*lines, transaction="975")))

    assert inspection.findings == ()
    assert inspection.message.totals.payable == Decimal("-5.00")


def test_the_cancellation_of_an_original_needs_no_differences():
    assert found_in(correction(line("NEW", "-10", "2"), transaction="970")) == []


@pytest.mark.parametrize("code", ["910", "911", "940"])
@pytest.mark.parametrize("lines", [(OLD, NEW, CHANGE), (CHANGE, replace(CHANGE, item="CC912.0"))])
def test_the_lines_of_a_correction_in_an_original_draw_one_warning(code, lines):
    assert found_in(an_invoice(transaction=code, lines=lines)) == [
        ("warning", "correction-line-in-original", "/INVOIC/LIN[1]/ACTION_REQUEST_NOT_CODE")
    ]


AMENDMENTS = [some_readings(transaction=code) for code in ("860", "870")] + [
    an_invoice(transaction=code, lines=(CHANGE,))
    for code in ("915", "970", "975", "919", "971", "979", "945")
]


@pytest.mark.parametrize("message", AMENDMENTS, ids=lambda message: message.transaction)
def test_an_amendment_should_refer_to_its_original(message):
    def causes_with(qualifier):
        return [cause for _, cause, _ in found_in(replace(message, references=(Reference(qualifier, "1"),)))]

    assert [(severity, cause) for severity, cause, _ in found_in(message)] == [("warning", "no-original")]
    assert causes_with("MSC") == ["no-original"]
    assert causes_with("IVO") == causes_with("IV") == causes_with("ACW") == []


@pytest.mark.parametrize(
    ("references", "expected"),
    [
        ({"IVO": "F1", "ACW": f"{SENDER}.OKT1"}, f"{SENDER}.OKT1"),
        ({"ACW": f"{SENDER}.1", "IV": f"{SENDER}.2"}, f"{SENDER}.2"),
        ({"IVO": "F1"}, None),
        ({"IV": f"{RECIPIENT}.OKT1"}, None),
        ({"MSC": f"{SENDER}.OKT1"}, None),
        ({"IV": f"{SENDER}."}, None),
        ({"IV": f"{SENDER}.{'1' * 15}"}, None),
    ],
)
def test_the_originals_id_is_a_document_number_of_the_same_sender(references, expected):
    message = an_invoice(references=tuple(Reference(*pair) for pair in references.items()))

    assert message.original_id == expected
