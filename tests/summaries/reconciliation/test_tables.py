"""Reading an operator's own table."""

import io

import openpyxl
import pytest

from spreadsheets.importers import Upload
from tests.market import point
from tests.summaries.issuing import document, relay
from tests.summaries.reconciliation.lists import csv, findings, outcome, reconciled, result_of, table

TOTAL_DIFFERS = "reconciliation-total-differs"


@pytest.fixture(autouse=True)
def invoices(market):
    relay(document("910", "0002", "1200.50"), document("910", "SUM-1", 50, point=point(3)))


@pytest.mark.parametrize(
    "text",
    [
        "Číslo faktúry;Základ dane;DPH;Spolu s DPH\n0002;1 200,50;276,12;1 476,62\nSUM-1;50;11,5;61,5\n",
        "invoice_no,issue_date,NetAmount\n2,2026-02-03,1200.5\nSUM-1,2026-02-03,50\n",
        "Rozpis faktúr;január\nStrana;1\n\nDoklad;Suma\n0002;1200,50 €\nDoklad;Suma\nSUM-1;50,00 €\n",
        "P. č.;Pôvodný doklad;Doklad;kWh;Celkom\n1;SUM-1;0002;10,5;1200,5\n2;0002;SUM-1;3;50\n",
        "Faktúra;Čiastkový doklad;Suma\nZ1;0002;1200,5\nZ1;SUM-1;50\n",
        "Poradie;Beleg;Betrag\n1;0002;1200,5\n2;SUM-1;50\n",
        "0002;1200,5\nSUM-1;50\n",
        "Doklad;Suma\n0002;1200,5\nSUM-1;50\nSpolu za 1/2026;1250,5\n",
        "Doklad;Suma\n0002;1200,5\nMedzisúčet;1200,5\nSUM-1;50\nMedzisúčet;50\nSpolu;1250,5\n",
        "Odberateľ;Doklad;Suma\nTotal s.r.o.;0002;1200,5\nTotal s.r.o.;SUM-1;50\nSpolu;2;1250,5\n",
    ],
)
def test_columns_are_guessed_and_totals_are_no_documents(text):
    job = reconciled(csv(text))

    assert (outcome(job), findings(job), result_of(job).agreeing) == ((0, []), [], 2)


def test_a_total_that_is_not_the_sum_of_the_rows_and_a_note_are_pointed_out():
    job = reconciled(table(("0002", 1200.5), ("SUM-1", 50), ("Celkom:", 1300), ("Vystavil: účtáreň",)))

    assert findings(job) == [(TOTAL_DIFFERS, "B4"), ("reconciliation-note", "5:5")]
    assert "1 300.00, but the rows above it add up to 1 250.50" in job.findings.first().finding.text.en
    assert outcome(job) == (0, [])


def test_a_total_without_a_label_is_pointed_out():
    job = reconciled(table(("0002", 1200.5), ("SUM-1", 50), (None, 1250.5)))

    assert (outcome(job), findings(job)) == ((0, []), [("table-totals-row", "4:4")])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Doklad;Druh;Suma\nFA 1;faktúra;\n0002;faktúra;5\n", [("cell-required", "C2")]),
        ("Doklad;Suma\n0002;veľa\nSUM-1;50\n", [("cell-not-a-number", "B2")]),
        ("Doklad;Suma\n0002;\n;7\nSUM-1;50\n", [("cell-required", "B2"), ("cell-required", "A3")]),
        ("Doklad;Suma\n2,0261E+11;5\n", [("cell-not-text", "A2")]),
        ("Doklad;Od;Do;Suma\n2;2.1.2026;1.1.2026;5\n", [("reconciliation-backward-period", "C2")]),
        ("Doklad;X;Y\n0002;1,5;2,5\n", [("reconciliation-which-columns", "")]),
        ("0002\nSUM-1\n", [("reconciliation-no-table", "")]),
    ],
)
def test_a_table_that_cannot_be_read_whole_gives_no_result(text, expected):
    job = reconciled(csv(text))

    assert (job.state, findings(job), "result" in job.summary) == ("refused", expected, False)


def test_two_files_are_refused():
    assert findings(reconciled(csv("F1;1"), csv("F2;1"))) == [("reconciliation-one-file", "")]


def test_sheets_with_the_same_headers_are_one_table_and_another_can_be_chosen():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Dodávateľ", "Energia"])
    sheets = {"A": ("Doklad", "0002", 1200.5), "B": ("Doklad", "SUM-1", 50), "C": ("Faktúra", "0002", 1200.5)}
    for name, (header, *row) in sheets.items():
        book.create_sheet(name).append([header, "Suma"])
        book[name].append(row)
    book.save(stream)
    upload = Upload("list.xlsx", stream.getvalue())

    job = reconciled(upload)

    assert (outcome(job), findings(job)) == ((0, []), [("reconciliation-other-sheet", "")])
    assert outcome(reconciled(upload, sheet="C")) == (-50, [("extra", "SUM-1", None, 50)])
