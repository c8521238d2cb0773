import io
from datetime import UTC, datetime

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from complaints.models import Complaint
from participants.roles import Role
from portal.demo.parties import SUPPLIER_A, SUPPLIER_B
from tests.consumers.registry import load
from tests.market import (
    confirm,
    downloaded,
    html,
    point,
    send,
    sheet_rows,
    submit,
    table_rows,
    text_of,
    upload,
)
from tests.messages_app.cycle import bill, in_sequence, readings
from tests.reports.figures import at, both, days, keep_only, link, set_point

SUMMARY, GAPS = "/reports/completeness/", "/reports/completeness/gaps/"
BOTH, JANUARY = "Readings and invoice", ("1 Jan 2026", "31 Jan 2026")


def gaps(client, **query):
    return [(int(row[0][5:15]), *row[-4:-1]) for row in table_rows(client.get(GAPS, query))]


def counts(client, **query):
    return [[int(cell) for cell in row[2:]] for row in table_rows(client.get(SUMMARY, query))]


def change_supplier(pds, serial, supplier, day, group=None):
    load(pds, "points", (point(serial), None, supplier, group, day, None))


@pytest.fixture
def january(market):
    """A: 1 complete, 3 without an invoice, 5 with an estimate alone, 7 unmetered and billed.

    B: 2 cancelled, 4 corrected, 6 yearly and not due.
    """
    keep_only(1, 2, 3, 4, 5, 6, 7)
    set_point(7, is_unmetered=True)
    set_point(6, billing_cycle="yearly")
    send(
        *both(1),
        *both(2),
        *both(4),
        readings("810", "R3", 10, **at(3)),
        bill("911", "E5", 10, **at(5)),
        bill("910", "F7", 10, **at(7)),
    )
    send(
        readings("870", "RS", 10, "R1", **at(2)),
        bill("970", "FS", -10, "F1", **at(2)),
        readings("860", "RO", 12, "R1", **at(4)),
        bill("915", "FO", 2, "F1", **at(4)),
    )


def test_each_role_counts_its_own_part_of_the_market(january, client_of):
    of_a, of_b = [4, 2, 2, 1, 2], [2, 1, 1, 1, 1]
    seen = {who: counts(client_of(who)) for who in ("pds", "okte", "dod", "dod-b", "seps")}
    assert seen == {"pds": [of_a, of_b], "okte": [of_a, of_b], "dod": [of_a], "dod-b": [of_b], "seps": []}


def test_the_figures_lead_to_their_rows_and_are_exported(january, pds):
    assert gaps(pds) == [(2, *JANUARY, BOTH), (3, *JANUARY, "Invoice"), (5, *JANUARY, BOTH)]
    without_readings = pds.get(link(pds.get(SUMMARY), 0, 5))
    assert [row[0] for row in table_rows(without_readings)] == [point(5)]
    exported = sheet_rows(downloaded(pds.get(SUMMARY, {"format": "xlsx"})))
    assert [row[2:] for row in exported[1:]] == [(4, 2, 2, 1, 2), (2, 1, 1, 1, 1)]
    assert "01.01.2026;31.01.2026;Invoice" in downloaded(pds.get(GAPS, {"format": "csv"})).decode()


@pytest.mark.parametrize(
    ("sent", "missing"),
    [
        ([(1, 15), (16, 31)], []),
        ([(1, 20), (5, 10), (15, 31)], []),
        ([(1, 30)], [(31, 31)]),
        ([(2, 31)], [(1, 1)]),
        ([(1, 10), (12, 31)], [(11, 11)]),
        ([(5, 10)], [(1, 4), (11, 31)]),
    ],
)
def test_every_day_of_the_month_must_be_covered(pds, sent, missing):
    keep_only(1)
    for first, last in sent:
        send(*both(1, first, period=days(f"2026-01-{first:02}", f"2026-01-{last:02}")))
    assert gaps(pds) == [(1, f"{first} Jan 2026", f"{last} Jan 2026", BOTH) for first, last in missing]
    assert counts(pds)[0][2] == bool(missing)


def test_each_supplier_is_owed_its_own_days(pds, client_of):
    keep_only(1, 3)
    change_supplier(pds, 1, SUPPLIER_B, "16.1.2026")
    change_supplier(pds, 3, None, "11.1.2026")
    send(*both(1), *both(3, period=days("2026-01-01", "2026-01-10")))
    assert gaps(pds) == gaps(client_of("dod-b")) == [(1, "16 Jan 2026", "31 Jan 2026", BOTH)]
    assert gaps(client_of("dod")) == []
    assert counts(pds, month="2026-02") == [[1, 0, 1, 1, 1]]


def test_a_yearly_point_is_due_in_its_reading_month_from_its_last_reading(pds):
    keep_only(1, 3, 5, 7)
    for serial in (1, 3, 5, 7):
        set_point(serial, billing_cycle="yearly", reading_month=1)
    change_supplier(pds, 7, SUPPLIER_B, "1.1.2026")
    send(*both(1, period=days("2025-01-13", "2026-01-12")), *both(3, period=days("2024-01-21", "2025-01-20")))
    assert gaps(pds) == [(3, "21 Jan 2025", "31 Jan 2026", BOTH), (5, "1 Feb 2025", "31 Jan 2026", BOTH)]
    assert gaps(pds, month="2025-12") == [(7, "1 Jan 2025", "31 Dec 2025", BOTH)]
    assert counts(pds, month="2025-11") == []


def test_a_yearly_point_is_due_when_its_supply_ends_but_not_when_it_goes_on(pds):
    keep_only(1, 3)
    for serial, supplier in ((1, None), (3, SUPPLIER_A)):
        set_point(serial, billing_cycle="yearly")
        change_supplier(pds, serial, supplier, "21.1.2026")
    send(*both(1, period=days("2025-01-01", "2026-01-05")))
    assert gaps(pds) == [(1, "6 Jan 2026", "20 Jan 2026", BOTH)]


def test_an_undelivered_message_counts_for_its_sender_alone(client_of):
    keep_only(1)
    submit(*both(1))
    seen = {who: gaps(client_of(who)) for who in ("pds", "dod", "okte")}
    assert seen == {"pds": [], "dod": [(1, *JANUARY, BOTH)], "okte": [(1, *JANUARY, BOTH)]}


def test_a_company_on_both_sides_sees_one_side_at_a_time(client_of):
    def systems(role):
        rows = table_rows(client_of("mds", role=role).get(GAPS))
        return {(row[0][:5], int(row[0][5:15]) % 2) for row in rows}

    assert systems(Role.PDS) == {("24ZMD", 0), ("24ZMD", 1)}
    assert systems(Role.DOD) == {("24ZMD", 1), ("24ZPS", 1)}


@pytest.mark.parametrize(
    ("today", "month", "who", "said"),
    [
        ("2026-04-02", "2026-03", "pds", "8 Apr 2026 working days left: 2"),
        ("2026-04-04", "2026-03", "dod", "9 Apr 2026 working days left: 3"),
        ("2026-05-04", "2026-04", "pds", "7 May 2026 working days left: 3"),
        ("2026-05-08", "2026-04", "pds", "7 May 2026 past the deadline"),
        ("2026-05-08", "2026-04", "okte", "8 May 2026 the deadline is today"),
        ("2026-12-23", "2026-12", "pds", "8 Jan 2027 working days left: 8"),
        ("2027-01-09", "2026-12", "dod", "11 Jan 2027 working days left: 1"),
    ],
)
def test_deadlines_count_slovak_working_days(clock, client_of, today, month, who, said):
    clock.move_to(datetime.fromisoformat(f"{today}T10:00+00:00"))
    assert f"due on {said}" in text_of(client_of(who).get(SUMMARY, {"month": month}))


def test_the_home_page_counts_last_months_gaps_by_the_slovak_clock(january, clock, client_of):
    assert "3 OOM with data missing for last month (working days left: 2)" in text_of(
        client_of("pds").get("/")
    )
    clock.move_to(datetime(2026, 2, 6, 23, 30, tzinfo=UTC))
    assert "2 OOM with data missing for last month (past the deadline)" in text_of(client_of("dod").get("/"))


def test_the_prefilled_workbooks_close_the_gaps(january, pds):
    send(*in_sequence(readings("810", "DEC", 5, **at(5, period=days("2025-12-01", "2025-12-31")))))
    typed = {
        "readings": {"Číslo elektromera": "7", "Register": "VT", "Počiatočný stav": 5, "Konečný stav": 9},
        "invoice": {"Kód položky": "CC911.0", "Množstvo": 4, "Jednotková cena": 1},
    }
    prefilled = {}
    for wanted, values in typed.items():
        data = downloaded(pds.get("/reports/completeness/workbook/", {"wanted": wanted}))
        prefilled[wanted] = [(row[2], row[7]) for row in sheet_rows(data)[1:]]
        book, stream = openpyxl.load_workbook(io.BytesIO(data)), io.BytesIO()
        headers, *rows = book.worksheets[0].rows
        for row in rows:
            for header, cell in zip(headers, row, strict=True):
                filled = values | {"Číslo dokladu": "NEW", "Jednotka": "kWh"}
                cell.value = cell.value or filled.get(header.value.removesuffix(" *"))
        book.save(stream)
        assert confirm(pds, upload(pds, {f"{wanted}.xlsx": stream.getvalue()})).state == "done"
    assert prefilled["readings"] == [(point(2), None), (point(5), "0450261")]
    assert [eic for eic, _ in prefilled["invoice"]] == [point(2), point(3), point(5)]
    assert gaps(pds) == []


def test_one_click_files_a_complaint_and_the_gap_then_leads_to_it(january, dod, pds):
    def forms(client):
        return html(client.get(GAPS)).xpath("//tbody//form")

    form = forms(dod)[0]
    dod.post(form.action, dict(form.form_values()))
    complaint = Complaint.unscoped.get()
    assert (complaint.point_eic, complaint.wanted) == (point(3), "invoice")
    assert complaint.period == days("2026-01-01", "2026-01-31")
    assert link(dod.get(GAPS), 0, 7) == complaint.get_absolute_url()
    assert (len(forms(dod)), len(forms(pds))) == (1, 0)
    Complaint.unscoped.update(wanted="readings")
    assert len(forms(dod)) == 2
    Complaint.unscoped.update(wanted="invoice")
    Complaint.unscoped.update(state="withdrawn", outcome="withdrawn", resolved_at=complaint.filed_at)
    assert len(forms(dod)) == 2


@pytest.mark.parametrize("url", [SUMMARY, GAPS])
def test_more_rows_take_no_more_queries(pds, url):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            pds.get(url)
        return len(captured)

    many = queries()
    keep_only(1)
    assert queries() == many
