"""An OOM whose consumer has a contract with the operator gets readings, but no 910."""

from consumers.models import MeteringPoint
from tests.admin_pages import export_file, import_file
from tests.market import confirm, downloaded, point, send, sheet_rows, table_rows, text_of, upload
from tests.messages_app.cycle import readings
from tests.reports.figures import at, keep_only
from tests.spreadsheets.books import workbook

HEADERS = ("EIC OOM", "Individuálna zmluva", "Nemeraný odber")


def load(client, *rows):
    return confirm(client, upload(client, {"oom.xlsx": workbook(HEADERS, *rows)}, "points"))


def counts(client):
    """Due, complete, incomplete, without readings and without an invoice."""
    return [[int(cell) for cell in row[2:]] for row in table_rows(client.get("/reports/completeness/"))]


def test_an_individual_contract_needs_readings_but_no_invoice(pds, dod):
    keep_only(1, 3, 5)
    load(pds, (point(1), "Áno"), (point(3), "Áno"))
    send(readings("810", "R1", 10, **at(1)), readings("810", "R5", 10, **at(5)))
    assert counts(pds) == counts(dod) == [[3, 1, 2, 1, 1]]
    gaps = table_rows(pds.get("/reports/completeness/gaps/"))
    assert [(row[0], row[-2]) for row in gaps] == [(point(3), "Readings"), (point(5), "Invoice")]
    assert "2 OOM with data missing for last month" in text_of(pds.get("/"))
    invoices = downloaded(pds.get("/reports/completeness/workbook/", {"wanted": "invoice"}))
    assert [row[2] for row in sheet_rows(invoices)[1:]] == [point(5)]


def test_nothing_is_due_for_an_unmetered_point_under_an_individual_contract(pds):
    keep_only(1, 3)
    load(pds, (point(1), "Áno", "Áno"))
    assert counts(pds) == [[1, 0, 1, 1, 1]]


def test_the_flag_is_previewed_shown_kept_by_an_empty_cell_and_cleared(pds):
    def is_shown():
        return "Individual: no 910 is expected" in text_of(pds.get(f"/points/{point(1)}/"))

    assert "individual contract" in text_of(pds.get(load(pds, (point(1), "Áno")).get_absolute_url()))
    load(pds, (point(1), None, "Áno"))
    assert is_shown()
    load(pds, (point(1), "Nie"))
    assert not is_shown()


def test_the_admin_imports_and_exports_the_flags_and_understands_slovak(client_of):
    okte, flags = client_of("okte"), ("is_unmetered", "has_individual_contract")
    import_file(okte, "consumers/meteringpoint", workbook(("eic", *flags), (point(1), "Áno", "áno")))
    assert MeteringPoint.unscoped.values_list(*flags).get(eic=point(1)) == (True, True)
    headers, *rows = sheet_rows(export_file(okte, "consumers/meteringpoint"))
    assert headers[-2:] == flags
    assert [row[0] for row in rows if str(row[-1]) in ("1", "True")] == [point(1)]
