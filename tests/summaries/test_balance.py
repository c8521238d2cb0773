"""What a summary holds, and that its total is the change in the balance in force."""

import random
from collections import Counter
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest

import tsvd
from messages_app import selectors as messages
from messages_app.models import Message, Validity
from portal.demo.parties import MDS, SUPPLIER_A, SUPPLIER_B, actor
from summaries import selectors
from summaries.issuing import changes
from summaries.models import Summary
from tests.market import NOW, point
from tests.summaries.issuing import correction, document, held, issue, line, relay, relay_illegible
from tests.tsvd.builders import some_readings

pytestmark = pytest.mark.usefixtures("market")

INVOICE, CANCELLATION = document("910", "F1", 100), document("970", "S1", -100, of="F1", minute=5)


def sums(summary):
    return [
        (each.item, each.quantity, each.price, each.vat_rate, each.amount) for each in summary.invoice.lines
    ]


def test_it_holds_one_operators_invoices_and_services_for_one_supplier_and_no_estimates():
    relay(
        INVOICE,
        document("940", "V1", 30),
        correction("V2", -5, of="V1", code="945", minute=1),
        document("911", "E1", 1000),
        correction("E2", 7, of="E1", code="919", minute=1),
        document("971", "E3", -1000, of="E1", minute=2),
        document("910", "B1", 500, recipient=SUPPLIER_B, point=point(2)),
        some_readings(),
    )
    relay(document("910", "M1", 900, sender=MDS), by="mds")

    summary = issue("1")

    assert held(summary) == [("F1", 100, ""), ("V1", 30, ""), ("V2", -5, "")]
    assert (summary.net_amount, summary.payable) == (125, Decimal("153.75"))


def test_lines_are_summed_by_item_unit_price_and_rate_and_vat_is_rounded_once():
    small = line("0.02")
    relay(
        document("910", "F1", small, line(2, "3"), line(10, vat="19"), line(7, vat=None, item="CC912.0")),
        document("910", "F2", small, line(4, "3.00"), point=point(3)),
        document("910", "F3", small, line(5, "3", unit="KWH"), point=point(5)),
    )

    summary = issue("1", advances=Decimal(20))

    assert sums(summary) == [
        ("CC911.0", 5, 3, 23, 15),
        ("CC911.0", 10, 1, 19, 10),
        ("CC911.0", Decimal("0.06"), 1, 23, Decimal("0.06")),
        ("CC911.0", 6, 3, 23, 18),
        ("CC912.0", 7, 1, None, 7),
    ]
    # 23 % of 33.06 is 7.6038. The three invoices' own VAT at that rate is 1.38 + 2.76 + 3.45 = 7.59.
    assert [(each.rate, each.tax) for each in summary.invoice.vat] == [
        (19, Decimal("1.90")),
        (23, Decimal("7.60")),
    ]
    assert (summary.net_amount, summary.payable) == (Decimal("50.06"), Decimal("39.56"))


def test_a_late_change_of_price_falls_into_the_next_summary_at_both_prices():
    relay(document("910", "F1", line(10, "5")))
    first = issue("1")
    before, after = line(-10, "5", kind=tsvd.LineKind.ORIGINAL), line(10, "4")
    difference = line(0, "4", kind=tsvd.LineKind.DIFFERENCE, amount=Decimal(-10))
    relay(document("915", "O1", before, after, difference, of="F1", minute=1))

    second = issue("2")

    assert (held(first), held(second)) == ([("F1", 50, "")], [("O1", -10, "")])
    assert sums(second) == [("CC911.0", 10, 4, 23, 40), ("CC911.0", -10, 5, 23, -50)]
    assert second.invoice.is_credit_note


@pytest.mark.parametrize(
    ("batches", "expected"),
    [
        ([[INVOICE], [CANCELLATION]], [[("F1", 100, "")], [("S1", -100, "")]]),
        ([[INVOICE, CANCELLATION]], [[("F1", 100, ""), ("S1", -100, "")]]),
        ([[CANCELLATION, INVOICE]], [[("S1", -100, ""), ("F1", 100, "")]]),
        ([[CANCELLATION], [INVOICE]], [[("S1", 0, "cancels_nothing")], [("F1", 0, "cancelled_before")]]),
        (
            [[INVOICE], [CANCELLATION], [document("970", "S2", -100, of="F1", minute=6)]],
            [[("F1", 100, "")], [("S1", -100, "")], [("S2", 0, "cancels_nothing")]],
        ),
        (
            [[INVOICE], [document("970", "S1", -1, of="F1", minute=5)]],
            [[("F1", 100, "")], [("S1", -100, "")]],
        ),
        ([[correction("O1", 8, of="F1", minute=1)], [INVOICE]], [[("O1", 8, "")], [("F1", 100, "")]]),
        (
            [
                [INVOICE, correction("O1", 8, of="F1", minute=1)],
                [CANCELLATION],
                [document("975", "S2", -8, of="O1", minute=6)],
            ],
            [[("F1", 100, ""), ("O1", 8, "")], [("S1", -100, "")], [("S2", -8, "")]],
        ),
        (
            [[document("910", "F1", 40, minute=1)], [CANCELLATION], [INVOICE]],
            [[("F1", 40, "")], [("S1", -40, "")], [("F1", 40, "moves_cancellation")]],
        ),
        (
            [[document("910", "F1", 100, currency="SKK")], [CANCELLATION]],
            [[("F1", 0, "other_currency")], [("S1", 0, "other_currency")]],
        ),
    ],
    ids=[
        "cancelled later",
        "cancelled at once",
        "both at once, reversed",
        "the cancellation first",
        "cancelled twice",
        "cancelled with another amount",
        "an orphan correction",
        "a 970 leaves the 915",
        "the cancellation finds a better target",
        "crowns",
    ],
)
def test_each_document_adds_what_it_changes_in_the_balance(batches, expected):
    for number, (batch, documents) in enumerate(zip(batches, expected, strict=True)):
        for message in batch:
            relay(message)

        summary = issue(str(number))

        assert held(summary) == documents
        assert summary.invoice.net == sum(amount for _number, amount, _remark in documents)


def test_a_cancellation_after_the_cut_off_waits_for_the_next_summary():
    relay(INVOICE)
    relay(CANCELLATION, now=NOW + timedelta(seconds=1))

    assert issue("0", cut_off=NOW - timedelta(seconds=1)) is None
    assert held(issue("1", cut_off=NOW)) == [("F1", 100, "")]
    assert held(issue("2")) == [("S1", -100, "")]


def test_a_stated_total_counts_and_its_difference_from_the_lines_comes_back_with_the_cancellation():
    stated = replace(INVOICE.totals, net=Decimal("101.50"))
    relay(replace(INVOICE, totals=stated))
    first = issue("1")
    relay(CANCELLATION)

    assert sums(first) == [("CC911.0", 100, 1, 23, 100), ("ROZDIEL", Decimal("1.5"), 1, 23, Decimal("1.5"))]
    assert sums(issue("2")) == [
        ("CC911.0", -100, 1, 23, -100),
        ("ROZDIEL", Decimal("-1.5"), 1, 23, Decimal("-1.5")),
    ]


def test_an_illegible_invoice_adds_nothing_but_an_illegible_cancellation_cancels():
    relay(INVOICE)
    relay_illegible(document("910", "F2", 55, point=point(3)))
    first = issue("1")
    relay_illegible(CANCELLATION)

    assert held(first) == [("F1", 100, ""), ("F2", 0, "illegible")]
    assert held(issue("2")) == [("S1", -100, "")]


def random_document(chance, serial):
    """Few numbers and amounts, so that amendments find their originals, or several, or none."""
    code = chance.choice(["910"] * 4 + ["970"] * 3 + ["915", "915", "975", "940", "945", "911"])
    kind = tsvd.TRANSACTIONS[code]
    lines = [
        line(chance.choice([1, 3]) * (-1 if kind.cancels else 1), chance.choice(["0.335", "7"]), vat)
        for vat in chance.sample(["23", "19", None], chance.randint(1, 2))
    ]
    message = document(
        code,
        f"{code}-{chance.randint(1, 2)}",
        *lines,
        of=kind.amends and f"{kind.amends}-{chance.randint(1, 2)}",
        minute=chance.randrange(100),
        reference=f"R{serial}",
        point=point(chance.choice([1, 3])),
        recipient=chance.choice([SUPPLIER_A] * 7 + [SUPPLIER_B]),
        currency=chance.choice(["EUR"] * 9 + ["SKK"]),
    )
    return replace(
        message, totals=replace(message.totals, net=message.totals.net + chance.choice([0, 0, 0, 1]))
    )


def summarisable():
    codes = ["910", "915", "970", "975", "940", "945"]
    return messages.sent(actor("pds")).filter(recipient_eic=SUPPLIER_A, transaction__in=codes)


def balance():
    """By the validity that the intake has stored, which the summaries do not read."""
    return sum(each.net_amount for each in summarisable().filter(Validity.IN_FORCE.condition, currency="EUR"))


@pytest.mark.parametrize("seed", range(6))
def test_consecutive_summaries_hold_each_document_once_and_add_up_to_the_balance(seed, monkeypatch):
    monkeypatch.setattr(changes, "DOCUMENTS_PER_BATCH", 3)
    chance, balances, issued_up_to = random.Random(seed), [], 0

    def issue_up_to(step):
        issue(f"S{step}", cut_off=NOW + timedelta(minutes=step))
        assert sum(each.net_amount for each in Summary.unscoped.all()) == balances[step]

    for step in range(40):
        send = relay_illegible if chance.random() < 0.05 else relay
        send(random_document(chance, step), now=NOW + timedelta(minutes=step), may_repeat=True)
        balances.append(balance())
        if chance.random() < 0.2:
            # The cut-off may lie well behind what has arrived.
            issued_up_to = chance.randint(issued_up_to, step)
            issue_up_to(issued_up_to)
    [waiting] = [each for each in selectors.waiting(actor("pds")) if each.eic == SUPPLIER_A]
    before = list(Summary.unscoped.all())
    issue_up_to(39)

    invoices = [each.invoice for each in Summary.unscoped.order_by("pk")]
    ids = Counter(each.message_id for invoice in invoices for each in invoice.documents)
    assert ids == Counter(summarisable().values_list("document_number", flat=True))
    assert len(invoices) > 1
    for invoice in invoices:
        assert sum(each.amount for each in invoice.documents) == invoice.net
        assert len(list(invoice.documents)) == invoice.document_count
    last = invoices[len(before) :]
    assert waiting.document_count == sum(each.document_count for each in last)
    assert waiting.net_amount == sum(each.net for each in last)
    assert not Message.unscoped.filter(transaction="980").exists()
