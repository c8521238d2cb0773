"""The queues of complaints and their export."""

from datetime import datetime, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from complaints.models import Complaint
from tests.complaints import desk
from tests.complaints.desk import move
from tests.market import NOW, downloaded, html, point, send, sheet_rows, table_rows, words
from tests.tsvd.builders import an_invoice


@pytest.fixture
def complaints(clock, market):
    """By their invoices' numbers. Today is the last day for DUE."""
    steps = {
        "LATE": [],
        "DUE": ["pds:take_up"],
        "ASKED": ["pds-admin:ask"],
        "OWED": ["pds:uphold"],
        "REJECTED": ["pds:reject"],
        "CLOSED": ["pds:reject", "dod:close"],
    }
    invoices = send(*(an_invoice(access_ref=name, point=point(2 * n + 1)) for n, name in enumerate(steps)))
    ages = {"LATE": 31, "DUE": 30, "REJECTED": 40}
    return {
        name: move(desk.disputed(invoice, now=NOW - timedelta(ages.get(name, 0))), *steps[name])
        for name, invoice in zip(steps, invoices, strict=True)
    }


def listed(client, **query):
    return {row[1].split()[-1] for row in table_rows(client.get("/complaints/", query))}


@pytest.mark.parametrize(
    ("who", "show", "expected"),
    [
        ("pds", "", {"LATE", "DUE", "ASKED", "OWED", "REJECTED"}),
        ("pds", "ours", {"LATE", "DUE", "OWED"}),
        ("pds", "mine", {"DUE", "OWED", "REJECTED"}),
        ("pds-admin", "mine", {"ASKED"}),
        ("pds", "overdue", {"LATE"}),
        ("dod", "ours", {"ASKED", "REJECTED"}),
        ("dod", "overdue", {"LATE"}),
        ("dod-admin", "mine", set()),
        ("dod", "all", {"LATE", "DUE", "ASKED", "OWED", "REJECTED", "CLOSED"}),
        ("dod-b", "all", set()),
        ("okte", "all", set()),
        ("dod", "nonsense", set()),
    ],
)
def test_each_queue_holds_its_complaints(complaints, client_of, who, show, expected):
    assert listed(client_of(who), show=show) == expected


def test_the_tabs_count_their_queues(complaints, pds):
    tabs = html(pds.get("/complaints/")).find_class("nav-link")
    assert list(map(words, tabs)) == ["Open 5", "Waiting for us 3", "Mine 3", "Overdue 1", "All"]


def test_the_search_narrows_a_queue(complaints, dod):
    assert listed(dod, text=complaints["OWED"].number.lower()) == listed(dod, text="owed") == {"OWED"}
    assert listed(dod, text=point(5)) == listed(dod, state="waiting") == {"ASKED"}
    assert listed(dod, show="all", outcome="rejected") == {"REJECTED", "CLOSED"}
    assert listed(dod, outcome="open", first_day="4.1.2026", last_day="4.1.2026") == {"DUE"}
    assert listed(dod, partner="park") == listed(dod, kind="missing") == listed(dod, text="9" * 30) == set()


@pytest.mark.parametrize("column", ["number", "subject", "claimed_amount", "due_date", "assignee", "state"])
def test_the_queue_sorts(complaints, pds, column):
    assert len(listed(pds, sort=f"-{column}")) == 5


def test_the_export_holds_the_queue_and_keeps_text_as_text(complaints, pds):
    Complaint.unscoped.update(description="=1+1")
    headers, *rows = sheet_rows(downloaded(pds.get("/complaints/export.xlsx?show=overdue")))
    [row] = (dict(zip(headers, each, strict=True)) for each in rows)
    assert (row["Number"], row["Subject"], row["Days overdue"]) == (complaints["LATE"].number, "910 LATE", 1)
    assert (row["Decide by"], row["Description and reasons"]) == (datetime(2026, 2, 2), "=1+1")  # noqa: DTZ001
    assert b";=1+1" not in downloaded(pds.get("/complaints/export.csv"))
    assert pds.get("/complaints/export.csv?first_day=never").status_code == 302


def test_the_queue_and_the_thread_take_no_more_queries_as_they_grow(clock, dod):
    def queries(url):
        with CaptureQueriesContext(connection) as captured:
            dod.get(url)
        return len(captured)

    complaint = desk.disputed()
    urls = ("/complaints/", "/notices/", complaint.get_absolute_url())
    move(complaint, "pds:take_up")
    before = list(map(queries, urls))
    for each in (desk.missing(), desk.code_change()):
        move(each, "okte:pass", "pds:reject")
    for _ in range(3):
        desk.reply(dod, complaint, uploads=[desk.file()])
    assert list(map(queries, urls))[:2] == before[:2]
    assert queries(urls[2]) <= before[2] + 1
