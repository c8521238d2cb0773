"""What is missing, extra or different, and that those explain the remainder."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

import tsvd
from messages_app.models import Delivery
from portal.demo.parties import MDS, PDS, SUPPLIER_B
from summaries.reconciliation import received
from tests.market import NOW, point
from tests.summaries.issuing import correction, document, line, relay, relay_illegible
from tests.summaries.reconciliation.lists import (
    WHOLE_JANUARY,
    csv,
    findings,
    notes,
    outcome,
    reconciled,
    result_of,
    table,
)

pytestmark = pytest.mark.usefixtures("market")

DECEMBER = tsvd.Period.month_of(date(2025, 12, 1))
WITH_POINT = ("Doklad", "Odberné miesto", "Základ dane")
F1, F2 = document("910", "F1", 100), document("910", "F2", 50, point=point(3))
K1 = correction("K1", -10, of="F1", minute=1)
S1 = document("970", "S1", -100, of="F1", minute=5)


def of_december(number, amount, **changes):
    return document("910", number, line(amount, period=DECEMBER), period=DECEMBER, **changes)


@pytest.mark.parametrize("batch", [1, 1_000])
def test_the_three_groups_explain_the_remainder(monkeypatch, batch):
    monkeypatch.setattr(received, "DOCUMENTS_PER_BATCH", batch)
    relay(F1, F2, K1, document("940", "V1", "7.25", point=point(5)), of_december("D1", 999))

    job = reconciled(table(("F1", 100), ("K1", -10), ("F2", 50.01), ("F9", 30)))

    assert outcome(job) == (
        Decimal("22.76"),
        [
            ("missing", "F9", 30, None),
            ("extra", "V1", None, Decimal("7.25")),
            ("different", "F2", Decimal("50.01"), 50),
        ],
    )
    result = result_of(job)
    assert (result.listed, result.held, result.agreeing) == (Decimal("170.01"), Decimal("147.25"), 2)
    assert (result.operator_eic, str(result.days.period)) == (PDS, "1. 1. 2026 – 31. 1. 2026")


def test_differences_that_cancel_out_do_not_agree():
    relay(F1, F2)

    result = result_of(reconciled(table(("F1", 50), ("F2", 100))))

    assert (result.remainder, result.is_in_order) == (0, False)


@pytest.mark.parametrize(
    ("sent", "listed", "expected"),
    [
        ([K1], [("F1", 100), ("K1", -10)], (0, [])),
        ([K1], [("F1", 90)], (0, [])),
        ([K1], [("F1", 100), ("F1", -10)], (0, [])),
        ([K1], [("F1", 100)], (10, [("extra", "K1", None, -10)])),
        ([K1, correction("K2", 3, of="F1", minute=2)], [("F1", 90)], (-3, [("extra", "K2", None, 3)])),
        ([S1], [("F1", 100), ("S1", -100)], (0, [])),
        ([S1], [("F1", 0)], (0, [])),
        ([S1], [], (0, [])),
        ([S1], [("F1", 100)], (100, [("extra", "S1", None, -100)])),
        ([S1], [("S1", -100)], (-100, [("extra", "F1", None, 100)])),
        ([S1], [("F1", 100), ("S1", 100)], (200, [("different", "S1", 100, -100)])),
        ([document("970", "F1", -100, minute=5)], [("F1", 100), ("F1", -100)], (0, [])),
        ([K1, document("975", "T1", 10, of="K1", minute=2)], [("F1", 100)], (0, [])),
        ([], [("F1", 60), ("F1", 40)], (0, [])),
        ([], [("F1", 100), ("F1", 100)], (100, [("different", "F1", 200, 100)])),
    ],
)
def test_amendments_may_be_listed_or_netted_and_rows_of_one_number_add_up(sent, listed, expected):
    relay(F1, F2, *sent)

    assert outcome(reconciled(table(("F2", 50), *listed))) == expected


def test_what_adds_nothing_to_the_balance_says_why():
    relay(
        document("970", "S9", -30, of="F9"),
        document("911", "E1", 20),
        document("911", "E2", 5, point=point(3)),
    )
    relay_illegible(document("910", "N1", 10, point=point(5)))

    job = reconciled(table(("S9", -30), ("E1", 20), ("N1", 10)), **WHOLE_JANUARY)

    assert [entry[1:] for entry in outcome(job)[1]] == [("S9", -30, 0), ("E1", 20, 0), ("N1", 10, 0)]
    assert notes(job) == ["cancels_nothing", "estimate", "illegible"]


def test_one_number_may_stand_for_several_oom():
    relay(F1, document("910", "F1", 50, point=point(3), reference="second"))
    by_point = table(("F1", point(1), 100), ("F1", point(5), 50), headers=WITH_POINT)

    assert outcome(reconciled(table(("F1", 150)))) == (0, [])
    assert outcome(reconciled(table(("F1", 50), ("F1", 100)))) == (0, [])
    assert outcome(reconciled(table(("F1", 100)))) == (-50, [("extra", "F1", None, 50)])
    assert outcome(job := reconciled(by_point)) == (
        0,
        [("missing", "F1", 50, None), ("extra", "F1", None, 50)],
    )
    assert notes(job) == ["other_use", ""]


def test_a_number_is_found_without_its_zeros_and_in_small_letters_but_the_exact_one_comes_first():
    numbers = {"000123": 1, "07": 2, "7": 4, "FA1": 8}
    relay(*(document("910", x, amount, point=point(2 * amount + 1)) for x, amount in numbers.items()))

    assert outcome(reconciled(table((123, 1), ("07", 2), (7, 4), ("fa1", 8)))) == (0, [])
    assert outcome(reconciled(table((123, 1))))[0] == -14


def test_a_listed_document_of_another_month_is_pointed_out_and_brings_no_others_with_it():
    relay(*(document("910", f"F{each}", 10, point=point(2 * each + 1)) for each in range(5)))
    relay(
        of_december("D1", 7),
        of_december("D2", 8, point=point(3)),
        of_december("F0", 9, point=point(5), minute=1),
    )

    job = reconciled(table(*((f"F{each}", 10) for each in range(5)), ("D1", 7)))

    assert outcome(job) == (0, [("other-days", "D1", 7, 7)])


def test_last_months_invoice_does_not_stand_in_for_a_missing_one_of_the_same_number():
    relay(of_december("1", 7))

    job = reconciled(csv("Doklad;Od;Do;Základ\n1;1.1.2026;31.1.2026;7\n"))

    assert outcome(job) == (7, [("missing", "1", 7, None)])


def test_days_of_acceptance_are_those_of_the_markets_clock():
    midnight = NOW.replace(hour=23, minute=0)
    relay(F1, now=midnight - timedelta(seconds=1))
    relay(F2, S1, now=midnight)
    listed = table(("F1", 100))

    assert outcome(reconciled(listed, days={"accepted_to": "2026-02-03"})) == (0, [])
    assert outcome(reconciled(listed, days={"accepted_from": "2026-02-04"}))[1] == [
        ("extra", "S1", None, -100),
        ("extra", "F2", None, 50),
        ("other-days", "F1", 100, 100),
    ]


@pytest.mark.parametrize(
    ("header", "amounts", "includes_vat"),
    [
        ("Spolu s DPH", (123, -12.3, 61.5, -61.5), True),
        ("Suma", (123, -12.3, 61.5, -61.5), True),
        ("Suma", (100, -10, 50, -50), False),
    ],
)
def test_amounts_may_include_vat(header, amounts, includes_vat):
    relay(F1, K1, F2, document("970", "S2", -50, of="F2", point=point(3), minute=1))

    job = reconciled(table(*zip(("F1", "K1", "F2", "S2"), amounts, strict=True), headers=("Doklad", header)))

    assert (outcome(job), result_of(job).includes_vat) == ((0, []), includes_vat)


def test_only_what_this_operator_delivered_to_this_supplier_counts():
    *_rows, queued = relay(F1, document("910", "B1", 5, recipient=SUPPLIER_B, point=point(2)), F2)
    relay(document("910", "M1", 9, sender=MDS), by="mds")
    Delivery.unscoped.filter(message=queued).update(state="queued", delivered_at=None)

    job = reconciled(table(("F1", 100), ("F2", 50), ("M1", 9), ("B1", 5)), operator=PDS)

    assert [entry[:2] for entry in outcome(job)[1]] == [
        ("missing", "F2"),
        ("missing", "M1"),
        ("missing", "B1"),
    ]
    assert notes(job) == ["", "", ""]


def test_the_clerk_is_asked_for_what_the_list_does_not_show():
    relay(F1)
    relay(document("910", "F1", 9, sender=MDS), by="mds")

    assert findings(reconciled(table(("F1", 9)))) == [("reconciliation-which-operator", "")]
    assert findings(reconciled(table(("X1", 9)), operator=PDS)) == [("reconciliation-which-days", "")]
    assert outcome(reconciled(table(("F1", 9)), operator=MDS)) == (0, [])
