"""Files that the real LibreOffice has saved."""

import subprocess
from datetime import date
from decimal import Decimal

import pytest

from messages_app.workbooks import INVOICES
from spreadsheets.reader import read_tables
from spreadsheets.template_workbooks import template
from tests.market import INVOICE_HEADERS, invoice_row
from tests.requirements import require_program
from tests.spreadsheets.books import HEADERS, column, faults, opened, read, saved, workbook

pytestmark = pytest.mark.slow

# The separator, the quote, and LibreOffice's number for the encoding.
CSV = "csv:Text - txt - csv (StarCalc):{},34,{}"
EXPECTED = {
    "code": ["0450261", "Žľ-2", "Žľ-2"],
    "day": [date(2026, 2, 1), date(2026, 2, 2), date(2026, 12, 31)],
    "quantity": [Decimal("1.4"), Decimal("1234.56"), Decimal(-3)],
    "unit": ["KWH", "MON", None],
    "rate": [23, Decimal("5.5"), None],
}


@pytest.fixture(scope="module")
def resave(tmp_path_factory):
    program, folder = require_program("soffice"), tmp_path_factory.mktemp("libreoffice")

    def resaved(data, kind="xlsx"):
        (folder / "in.xlsx").write_bytes(data)
        options = [f"-env:UserInstallation={folder.as_uri()}/profile", "--headless", "--convert-to", kind]
        subprocess.run([program, *options, "--outdir", "out", "in.xlsx"], cwd=folder, check=True, timeout=300)
        [path] = (folder / "out").iterdir()
        data = path.read_bytes()
        path.unlink()
        return data

    return resaved


def goods():
    """Its formulas have no results until LibreOffice works them out."""

    def dress(sheet):
        formats = {"A3": "0000000", "C4": "#,##0.00", "E3": "0%", "E4": "0.0%"}
        for cell, code in (formats | dict.fromkeys(("B3", "B4", "B5"), "dd.mm.yyyy")).items():
            sheet[cell].number_format = code

    return workbook(
        ["Tovar za február"],
        HEADERS,
        [450261, date(2026, 2, 1), "=4.1-2.7", "kWh", 0.23],
        ["Žľ-2", "=B3+1", 1234.56, '="mes"&"iac"', 0.055],
        ["=A4", date(2026, 12, 31), -3, '=IF(1,"","x")'],
        ["Spolu", None, "=SUM(C3:C5)"],
        change=dress,
    )


@pytest.mark.parametrize("kind", ["xlsx", CSV.format(44, 76), CSV.format(59, 33), CSV.format(9, 65535)])
def test_its_workbook_and_its_csv_give_the_values_shown(resave, kind):
    contents = read(resave(goods(), kind))
    assert {name: column(contents, name) for name in EXPECTED} == EXPECTED
    assert faults(contents) == [("6:6", "table-totals-row")]


def test_its_errors_merges_and_hidden_rows_are_noticed(resave):
    def dress(sheet):
        sheet.merge_cells("C2:C3")
        sheet.row_dimensions[4].hidden = True

    rows = (["A", 46054, 1, None, "=1/0"], ["B", 46054], ["C", 46054, 1, "=NA()"])
    assert faults(read(resave(workbook(HEADERS, *rows, change=dress)))) == [
        ("E2", "cell-error-value"),
        ("C3", "cell-merged"),
        ("4:4", "table-hidden-rows"),
        ("D4", "cell-error-value"),
    ]


def test_a_template_that_it_has_saved_gives_the_same_rows(resave):
    book = opened(template(INVOICES, language="sk"))
    cells = dict(zip(INVOICE_HEADERS, invoice_row("007", quantity=22.06), strict=True))
    for header in book.active[1]:
        header.offset(row=1).value = cells.get(header.value.rstrip(" *"))
    contents = read_tables("a.xlsx", resave(saved(book)), [INVOICES])
    [row] = contents.rows(INVOICES)
    assert (row.values["document"], row.values["quantity"], contents.findings) == (
        "007",
        Decimal("22.06"),
        (),
    )


@pytest.mark.parametrize(("kind", "name"), [("xls", "XLS"), ("ods", "OpenDocument"), ("fods", "XML/HTML")])
def test_its_other_formats_are_named(resave, kind, name):
    [finding] = read(resave(goods(), kind)).findings
    assert f"in the {name} format" in finding.text.en
