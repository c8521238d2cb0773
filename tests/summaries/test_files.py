"""A summary as an INVOIC 980 and as a workbook, from its page and from `isfu summary`."""

import io
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest
from django.core.management import CommandError, call_command
from lxml import etree

import tsvd
from code_lists.models import OwnCode
from participants.models import BillingDetails, Participant
from portal.demo import billing_details
from portal.demo.parties import PDS, SUPPLIER_A, SUPPLIER_B, actor
from summaries.files import WRITERS
from summaries.issuing import drafts
from summaries.models import Summary
from tests.market import downloaded, point, sheet_rows
from tests.summaries.issuing import document, issue, line, relay
from tests.tsvd.builders import JANUARY

pytestmark = pytest.mark.usefixtures("market")


def file_of(summary, name):
    stream = io.BytesIO()
    WRITERS[name](stream, Summary.unscoped.get(pk=summary.pk))
    return stream.getvalue()


def invoic_of(summary):
    inspection = tsvd.inspect(file_of(summary, "980.xml"))
    assert inspection.findings == ()
    return inspection.message


def charges(message):
    return [(each.item, each.quantity, each.price, each.amount) for each in tsvd.billed_lines(message.lines)]


def test_the_980_has_the_sums_the_rounding_every_reference_and_the_advances():
    numbers = [f"F{serial}" for serial in range(23)]
    relay(*(document("910", number, line(1, "0.335")) for number in numbers))

    message = invoic_of(issue("SF 7/2026", advances=Decimal(5)))

    # Each invoice rounds 0.335 up to 0.34, which makes 7.82, while 23 times 0.335 is 7.705.
    assert charges(message) == [
        ("CC911.0", 23, Decimal("0.335"), Decimal("7.71")),
        ("CC911.0", None, None, Decimal("0.11")),
    ]
    vat = tsvd.VatTotal(rate=23, base=Decimal("7.82"), tax=Decimal("1.80"))
    assert message.totals == tsvd.Totals(net=Decimal("7.82"), vat=(vat,), advances=5, payable=Decimal("4.62"))
    references = [each.references for each in message.lines if each.references]
    assert list(map(len, references)) == [10, 10, 3]
    assert sum(references, ()) == tuple(tsvd.Reference("IV", number) for number in numbers)
    assert (message.transaction, message.access_ref, message.period) == ("980", "SF 7/2026", JANUARY)
    assert (message.sender, message.recipient) == (PDS, SUPPLIER_A)
    assert message.references == (tsvd.Reference("VS", "72026"),)
    terms = {term.kind: term.day for term in message.payment_terms}
    assert terms == {"DV": date(2026, 2, 5), "DD": date(2026, 1, 31), "DS": date(2026, 2, 19)}


def test_a_summary_of_nothing_but_a_cancelled_invoice_is_a_valid_980():
    relay(document("910", "F1", 100), document("970", "S1", -100, of="F1", minute=1))

    message = invoic_of(issue("1"))

    assert (message.totals.net, message.totals.payable) == (0, 0)
    assert [each.value for each in message.lines[-1].references] == ["F1", "S1"]


def test_a_sum_of_quantities_that_outgrows_its_field_keeps_its_amount():
    large = line("99999999.600001", "2")
    relay(document("910", "F1", large), document("910", "F2", large, point=point(3)))

    assert charges(invoic_of(issue("1"))) == [
        ("CC911.0", 199_999_999, 2, 399_999_998),
        ("CC911.0", None, None, Decimal("0.40")),
    ]


def test_a_lump_sum_that_is_too_long_for_a_price_keeps_its_amount():
    amount = Decimal("10000000000000.55")
    relay(document("910", "F1", line(1, None, amount=amount)))

    assert charges(invoic_of(issue("1"))) == [("CC911.0", None, None, amount)]


def test_the_workbook_has_the_documents_the_items_and_the_totals(dod):
    relay(document("910", "=F1", 100, reference="1"), document("970", "S9", -7, of="F9"))

    response = dod.get(f"/summaries/{issue('7/2026').pk}/documents.xlsx")

    documents, items, totals = (
        list(each.values) for each in openpyxl.load_workbook(io.BytesIO(downloaded(response)))
    )
    days = (datetime(2026, 1, 1), datetime(2026, 1, 31))  # noqa: DTZ001 - a cell has no zone
    assert documents[1:] == [
        ("=F1", "910", point(1), *days, 100, None, f"{PDS}.1", "7/2026"),
        ("S9", "970", point(1), *days, 0, "Cancels nothing", f"{PDS}.S9-0", "7/2026"),
    ]
    assert [(row[0], *row[3:]) for row in items[1:]] == [("CC911.0", 100, "MWH", 1, 23, 100)]
    assert {("VAT", 23, 23), ("Total payable", None, 123)} <= set(totals)
    assert '"7_2026-documents.xlsx"' in response["Content-Disposition"]


def test_an_issued_summary_never_changes():
    billing_details.create()
    code = OwnCode.objects.create(operator=actor("pds").participant, item="NJF", description_sk="Starý názov")
    relay(document("910", "F1", line(100, item="NJF")))
    summary = issue("1")

    def everything():
        invoice = Summary.unscoped.get(pk=summary.pk).invoice
        xml = [file_of(summary, name) for name in ("980.xml", "ubl.xml")]
        return (
            replace(invoice, documents=list(invoice.documents)),
            xml,
            sheet_rows(file_of(summary, "documents.xlsx")),
        )

    before = everything()
    code.delete()
    BillingDetails.unscoped.update(street="Iná 1")
    Participant.objects.update(name="Iný názov")
    relay(document("970", "S1", -100, of="F1", minute=1))
    issue("2")

    assert everything() == before
    assert before[0].lines[0].name.sk == "Starý názov"


@pytest.fixture
def run(tmp_path):
    def summary(number, *more, supplier=SUPPLIER_A, out="out"):
        said = io.StringIO()
        arguments = [
            "--supplier",
            supplier,
            "--number",
            number,
            "--user",
            "pds",
            "--out",
            str(tmp_path / out),
        ]
        call_command("summary", *arguments, "--language", "en", *more, stdout=said, stderr=said)
        return said.getvalue()

    return summary


def test_the_command_issues_once_and_exports_as_often_as_it_is_asked(run, tmp_path):
    billing_details.create()
    relay(document("910", "F1", 100))

    said = run("S1", "--advances", "23,5", "--issue-date", "2026-02-05")
    relay(document("910", "F2", 50, point=point(3)))
    again = run("S1", out="again")

    assert "Documents: 1. Without VAT: 100.00 €. Payable: 99.50 €." in said
    assert "Issued before" in again
    assert Summary.unscoped.get().due_date == date(2026, 2, 19)
    first, second = (
        {each.name: each.read_bytes() for each in (tmp_path / out).iterdir()} for out in ("out", "again")
    )
    assert set(first) == {"980.xml", "ubl.xml", "documents.xlsx"}
    assert (first["980.xml"], first["ubl.xml"]) == (second["980.xml"], second["ubl.xml"])
    assert tsvd.read(first["980.xml"]).totals.payable == Decimal("99.50")
    assert etree.fromstring(first["ubl.xml"]).findtext(".//{*}PayableAmount") == "99.50"


@pytest.mark.parametrize(
    ("arguments", "options", "status", "text"),
    [
        (["S1"], {"supplier": SUPPLIER_B}, 1, "There are errors"),
        (["S2"], {}, 1, "Nothing was issued"),
        (["S2"], {"supplier": PDS}, 2, "There is no supplier"),
        (["S" * 36], {}, 2, "--number: Ensure this value has at most 35"),
        (["S2", "--advances", "-1"], {}, 2, "--advances"),
        (["S2"], {"supplier": SUPPLIER_B, "out": "out/980.xml"}, 2, "File exists"),
    ],
    ids=["another's number", "nothing new", "no supplier", "long number", "negative advances", "no folder"],
)
def test_the_command_says_why_it_issues_nothing(run, arguments, options, status, text):
    billing_details.create()
    relay(document("910", "F1", 100), document("910", "F2", 50, recipient=SUPPLIER_B, point=point(2)))
    run("S1")

    with pytest.raises(CommandError, match=text) as refusal:
        run(*arguments, **options)

    assert (refusal.value.returncode, Summary.unscoped.count()) == (status, 1)


def test_the_command_issues_nothing_that_would_lack_its_e_invoice(run, tmp_path):
    relay(document("910", "F1", 100))

    with pytest.raises(CommandError, match="There are errors"):
        run("S1")

    assert not Summary.unscoped.exists()
    assert not list((tmp_path / "out").iterdir())


def test_the_most_documents_of_a_summary_fit_one_message():
    relay(*(document("910", f"F{serial}", 1) for serial in range(10)))
    ten = tsvd.document.markup.most_nodes(file_of(issue("1"), "980.xml"))
    relay(*(document("910", f"G{serial}", 1) for serial in range(20)))
    ten_more = tsvd.document.markup.most_nodes(file_of(issue("2"), "980.xml")) - ten

    assert (
        0 < ten + ten_more * drafts.MOST_DOCUMENTS // 10 < tsvd.document.parsing.MOST_NODES_OF_A_NEW_MESSAGE
    )
