"""Reconciling an INVOIC 980, be it an operator's own or one that the portal issued."""

import io
from datetime import date, timedelta
from decimal import Decimal

import pytest

import tsvd
from portal.demo.parties import MDS, SUPPLIER_B
from spreadsheets.importers import Upload
from summaries.files import WRITERS
from tests.market import NOW, eic_of, point
from tests.summaries.issuing import correction, document, issue, line, relay
from tests.summaries.reconciliation.lists import (
    findings,
    item,
    outcome,
    reconciled,
    result_of,
    summary_invoice,
)

pytestmark = pytest.mark.usefixtures("market")

FEBRUARY = tsvd.Period.month_of(date(2026, 2, 1))
F1 = document("910", "F1", 100, line(20, item="CC912.0"))
F2 = document("910", "F2", 50, point=point(3))
LOSSES = item(20, code="CC912.0")


def file_of(summary, name):
    WRITERS[name](stream := io.BytesIO(), summary)
    return Upload(name, stream.getvalue())


def test_lines_that_each_name_one_document_are_compared_by_document():
    relay(F1, F2)

    job = reconciled(
        summary_invoice(item(100, "F1"), item(20, "F1"), item(55, F2.document_number), item(9, "F3"))
    )

    assert outcome(job) == (14, [("missing", "F3", 9, None), ("different", F2.document_number, 55, 50)])
    assert not result_of(job).is_by_item


def test_amounts_by_item_are_compared_by_item_and_references_by_number():
    relay(F1, F2, document("910", "F4", 7, point=point(5)))

    job = reconciled(summary_invoice(item(159, "F1", "F2"), LOSSES, item(None, "F3")))

    assert outcome(job) == (
        2,
        [("missing", "F3", None, None), ("extra", "F4", None, 7), ("items", "CC911.0", 159, 150)],
    )
    assert result_of(job).is_by_item


@pytest.mark.parametrize(("billed", "expected"), [(140, (0, [])), (150, (10, [("extra", "K1", None, -10)]))])
def test_it_may_hold_the_corrections_of_the_invoices_that_it_names(billed, expected):
    relay(F1, F2, correction("K1", -10, of="F1", minute=1))

    assert outcome(reconciled(summary_invoice(item(billed, "F1", "F2"), LOSSES))) == expected


def test_without_references_it_is_compared_with_what_was_accepted_by_its_day():
    relay(F1)
    relay(F2, now=NOW + timedelta(days=1))

    assert outcome(reconciled(summary_invoice(item(100)))) == (-20, [("items", "CC912.0", None, 20)])


def test_a_total_that_is_not_the_sum_of_its_lines_is_a_part_of_the_remainder():
    relay(F2)
    totals = tsvd.Totals(net=Decimal(53), payable=Decimal(53))

    job = reconciled(summary_invoice(item(50, "F2"), totals=totals))

    assert outcome(job) == (3, [("total", "SF-1", 3, None)])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"recipient": SUPPLIER_B}, "other-supplier"),
        ({"sender": eic_of("24X-NOBODY-----")}, "unknown-operator"),
        ({"currency": "SKK"}, "other-currency"),
        ({"transaction": "914"}, "not-a-summary"),
    ],
)
def test_one_that_cannot_be_compared_is_refused(changes, cause):
    job = reconciled(summary_invoice(item(50, "F2"), **changes))

    assert (job.state, findings(job), job.summary) == ("refused", [(f"reconciliation-{cause}", "")], {})


def test_its_sender_wins_over_the_operator_that_was_chosen():
    relay(F2)

    job = reconciled(summary_invoice(item(50, "F2")), operator=MDS)

    assert (outcome(job), findings(job)) == ((0, []), [("reconciliation-other-operator", "")])


@pytest.mark.parametrize("name", ["980.xml", "documents.xlsx"])
def test_each_of_the_portals_own_summaries_reconciles_to_zero_whatever_came_before_and_after(name):
    early_cancellation = document("970", "S5", -8, of="F5", point=point(5), minute=9)
    relay(F1, F2, early_cancellation, document("910", "F1", line("0.333", "0.5"), point=point(7), minute=1))
    first = issue("1")
    relay(
        correction("K1", -10, of="F1", minute=2),
        document("970", "S2", -50, of="F2", point=point(3), minute=3),
        document("910", "F5", 8, point=point(5)),
        document("910", "F2", line(60, period=FEBRUARY), period=FEBRUARY, point=point(3), minute=4),
    )
    second = issue("2")
    relay(document("910", "F9", 9, point=point(9)), correction("K2", 1, of="F1", minute=6))

    for summary, total in ((first, Decimal("170.17")), (second, 0)):
        job = reconciled(file_of(summary, name))
        assert (outcome(job), findings(job), result_of(job).held) == ((0, []), [], total)


def test_the_portals_980_agrees_under_another_number_and_not_once_it_is_changed():
    relay(F1, F2, correction("K1", -10, of="F1", minute=1))
    name, xml = file_of(issue("OURS"), "980.xml")

    renamed = reconciled(Upload(name, xml.replace(b"OURS", b"THEIRS")))
    changed = reconciled(Upload(name, xml.replace(b">F2<", b">F3<")))

    assert (outcome(renamed), result_of(renamed).summary) == ((0, []), None)
    assert outcome(changed) == (
        0,
        [("missing", "F3", None, None), ("extra", "F2", None, 50), ("items", "CC911.0", 140, 90)],
    )
