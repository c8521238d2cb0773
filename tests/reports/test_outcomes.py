from datetime import timedelta

from complaints.models import Complaint
from complaints.services import filing
from portal.demo.parties import actor
from tests.market import NOW, point, table_rows
from tests.reports.figures import days, link


def file(serial, *, days_ago, outcome="", took_hours=0):
    filed_at = NOW - timedelta(days=days_ago)
    complaint = filing.report_missing(
        filing.FilingDetails(contact_name="A", reply_address="B", description="C"),
        point=point(serial),
        period=days("2025-06-01", "2025-06-30"),
        wanted="both",
        actor=actor("dod"),
        now=filed_at,
    )
    rows = Complaint.unscoped.filter(pk=complaint.pk)
    rows.update(due_date=filed_at.date() + timedelta(days=30))
    if outcome:
        rows.update(state=outcome, outcome=outcome, resolved_at=filed_at + timedelta(hours=took_hours))


def test_complaints_are_counted_by_outcome_and_timed_until_their_decision(dod, client_of):
    file(1, days_ago=60, outcome="upheld", took_hours=36)
    file(3, days_ago=60, outcome="rejected", took_hours=24 * 31 + 12)
    file(5, days_ago=60, outcome="withdrawn", took_hours=24 * 50)
    file(7, days_ago=31)
    file(9, days_ago=30)
    page = dod.get("/reports/complaints/")
    assert table_rows(page) == [
        ["Message not made available", "5", "2", "1", "1", "1", "1", "1", "16.5", "31.5"]
    ]
    assert [len(table_rows(dod.get(link(page, 0, column)))) for column in range(1, 6)] == [5, 2, 1, 1, 1]
    assert table_rows(dod.get("/reports/complaints/", {"first_month": "2026-01"}))[0][1] == "2"
    assert table_rows(client_of("dod-b").get("/reports/complaints/")) == []
