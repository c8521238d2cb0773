"""The invoices that the hub does not relay, and what a line carries beside its charge."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from lxml import etree

import tsvd
from tests.tsvd.builders import POINT, a_line, an_invoice
from tests.tsvd.documents import INVOICE, SUMMARY, causes_in, dtm, recounted, segment, swap, without
from tsvd import Inspection, LineKind, MeterStates, PaymentTerm, Reference

CODES = ["912", "914", "916", "918", "980", "985"]
OTHER_POINT = "24ZDM0000000002H"
BILLED = a_line(quantity="10", price="2", references=(Reference("IV", "F2026-0001"),))


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize(
    "points", [((POINT,), (OTHER_POINT,)), ((POINT,), ()), ((), ())], ids=["two", "some", "none"]
)
def test_a_summary_covers_any_number_of_points_and_is_not_relayed(code, points):
    lines = tuple(replace(BILLED, kind=LineKind.ACTUAL, points=each) for each in points)
    message = an_invoice(transaction=code, point="", lines=lines)

    assert tsvd.inspect(tsvd.write(message)) == Inspection(message, ())
    assert code not in tsvd.relayed_codes()


def test_a_settlement_adds_up_invoices_estimates_and_settled_estimates():
    message = tsvd.read(SUMMARY.encode())

    assert [line.kind for line in message.lines] == ["S_A", "S_B", "S_C"]
    assert message.totals.net == Decimal("100.00") + Decimal("40.00") - Decimal("30.00")
    assert message.file_name == "OKT00000000001.xml"


def test_the_points_of_a_summary_are_checked():
    assert causes_in(swap(SUMMARY, OTHER_POINT, "24ZDM0000000002J")) == ["eic-check-character"]


def test_the_correction_of_a_summary_needs_a_reference_in_its_header_or_on_a_line():
    document = swap(SUMMARY, ">914<", ">916<")

    assert causes_in(document) == []
    assert causes_in(swap(document, ">IV<", ">VS<")) == ["no-original"]


def test_an_estimate_may_mark_its_lines_as_the_settlement_does():
    assert causes_in(swap(swap(INVOICE, ">910<", ">911<"), "NEW", "S_B")) == []


@pytest.mark.parametrize(
    ("cause", "changes"),
    [("code-not-allowed", {"kind": LineKind.ACTUAL}), ("several-points", {"points": (OTHER_POINT,)})],
)
def test_an_ordinary_invoice_cannot_have_the_lines_of_a_summary(cause, changes):
    with pytest.raises(tsvd.InvalidInputError) as refusal:
        tsvd.write(an_invoice(lines=(replace(BILLED, **changes),)))

    assert [finding.cause for finding in refusal.value.findings] == [cause]


@pytest.mark.parametrize("dropped", [(), ("PRI",), ("MOA",)], ids=["both", "amount", "price"])
def test_a_technical_line_bills_nothing_even_with_a_price_or_an_amount(dropped):
    document = swap(INVOICE, "PRL", "TEI").replace("27493.76", "19249.50")
    for tag in dropped:
        document = recounted(without(document, tag))

    inspection = tsvd.inspect(document.encode())

    assert inspection.findings == ()
    assert tsvd.totals_of(inspection.message.lines).net == Decimal("27493.76") - Decimal("8244.26")
    assert tsvd.inspect(tsvd.write(inspection.message)) == inspection


def test_a_total_that_counts_a_technical_line_draws_a_warning():
    assert causes_in(swap(INVOICE, "PRL", "TEI")) == ["net-total-differs"]


def test_a_technical_difference_does_not_hide_the_charges():
    assert tsvd.totals_of([BILLED, a_line(price=None, kind=LineKind.DIFFERENCE)]).net == 20


def test_an_amount_without_a_price_counts_unless_it_is_technical():
    inspection = tsvd.inspect(recounted(without(INVOICE, "PRI")).encode())

    assert inspection.findings == ()
    assert tsvd.inspect(tsvd.write(inspection.message)) == inspection


def test_meter_states_and_payment_terms_stand_under_the_guides_codes():
    line = replace(BILLED, meters=(MeterStates("0450261", Decimal(38370), Decimal(41985)),))
    root = etree.fromstring(
        tsvd.write(an_invoice(lines=(line,), payment_terms=(PaymentTerm("DS", date(2026, 2, 17)),)))
    )

    assert root.xpath("LIN/LOC[PLACE_QUALIFIER='MG'][PLACE_ID='0450261']/QTY/*/text()") == [
        "79",
        "38370",
        "74",
        "41985",
    ]
    assert root.xpath("PAT//*[not(*)]/text()") == ["DS", "66", "1", "92", "20260217", "102"]


@pytest.mark.parametrize("dates", [dtm("13", "20260220"), dtm("92", "20260203") + dtm("93", "20260220")])
def test_a_payment_term_is_its_own_day_or_the_end_of_its_period(dates):
    document = recounted(swap(SUMMARY, segment(SUMMARY, "DTM", ">92<"), dates))

    assert tsvd.read(document.encode()).payment_terms == (PaymentTerm("DS", date(2026, 2, 20)),)


def test_a_payment_term_needs_a_day():
    assert causes_in(without(SUMMARY, "DTM", ">92<")) == ["segment-missing"]
