"""A complaint about missing data says what is not expected and why, and which days are still missing."""

from datetime import date

import pytest

from complaints.models import Complaint
from consumers.models import Supply
from tests.complaints import desk
from tests.complaints.desk import fresh, move, work
from tests.market import html, send, table_rows, text_of, words
from tests.messages_app.cycle import bill, readings
from tests.reports.figures import days, set_point
from tests.tsvd.builders import POINT

pytestmark = pytest.mark.usefixtures("clock")

JANUARY = {"point": POINT, "first_day": "1.1.2026", "last_day": "31.1.2026"}
IN_JUNE = {"billing_cycle": "yearly", "reading_month": 6}
INDIVIDUAL = "The consumer has an individual contract with the operator, so the supplier gets no invoice."
UNMETERED = "The OOM is unmetered, so it has no readings."
YEARLY = "The OOM is billed yearly and read in June, so nothing falls due in this period."
INVITATION = "If this does not settle it, file a complaint"


def look_up(client, wanted):
    return client.get("/complaints/new/missing/", JANUARY | {"wanted": wanted})


def owed(client, complaint):
    lines = html(client.get(complaint.get_absolute_url())).xpath("//*[@id='owed']/div")
    return [words(each) for each in lines]


def upheld(wanted):
    return move(desk.missing(wanted), "okte:pass", "pds:uphold")


@pytest.mark.parametrize(
    ("registry", "wanted", "reason"),
    [
        ({"has_individual_contract": True}, "invoice", INDIVIDUAL),
        ({"is_unmetered": True}, "readings", UNMETERED),
        (IN_JUNE, "readings", YEARLY),
    ],
)
def test_the_look_up_says_what_is_not_expected_and_invites_no_complaint(dod, registry, wanted, reason):
    set_point(1, **registry)
    page = look_up(dod, wanted)
    assert [row[1:] for row in table_rows(page)] == [["Not expected", reason]]
    assert INVITATION not in text_of(page)
    dod.post("/complaints/new/gap/", JANUARY | {"wanted": wanted})
    assert not Complaint.unscoped.exists()


def test_the_other_kind_of_data_is_still_missed(dod):
    set_point(1, is_unmetered=True)
    page = look_up(dod, "both")
    assert [row[:2] for row in table_rows(page)] == [
        ["Readings", "Not expected"],
        ["Invoice", "Never received"],
    ]
    assert INVITATION in text_of(page)


def test_a_supplier_learns_nothing_of_the_registry_for_days_that_are_not_its_own(dod):
    send(bill("910", "F1", 5))
    Supply.unscoped.filter(point__eic=POINT).update(end_date=date(2026, 1, 1))
    set_point(1, is_unmetered=True)
    assert [row[1] for row in table_rows(look_up(dod, "readings"))] == ["Never received"]


@pytest.mark.parametrize(
    ("registry", "wanted", "said"),
    [
        ({"has_individual_contract": True}, "invoice", f"Invoice: nothing more is owed. {INDIVIDUAL}"),
        ({"is_unmetered": True}, "readings", f"Readings: nothing more is owed. {UNMETERED}"),
        ({"is_unmetered": True, **IN_JUNE}, "readings", f"Readings: nothing more is owed. {UNMETERED}"),
    ],
)
def test_both_parties_are_told_why_an_upheld_complaint_waits_for_nothing(dod, pds, registry, wanted, said):
    set_point(1, **registry)
    complaint = upheld(wanted)
    assert complaint.turn == "complainant"
    assert owed(dod, complaint) == owed(pds, complaint) == [said]


def test_a_yearly_reading_before_the_months_end_is_given_as_the_reason(dod):
    set_point(1, billing_cycle="yearly", reading_month=1)
    send(readings("810", "O1", 5, period=days("2025-01-13", "2026-01-12")))
    [said] = owed(dod, upheld("readings"))
    assert said.endswith("billed yearly, and the data that fall due in this period have come.")


def test_a_complaint_that_still_waits_names_the_missing_days_of_its_own_supply(dod, pds):
    Supply.unscoped.filter(point__eic=POINT).update(end_date=date(2026, 1, 29))
    complaint = upheld("invoice")
    send(bill("910", "F1", 5, period=days("2026-01-02", "2026-01-20")))
    work()
    said = "Invoice: the inbox still has nothing in force for 1 Jan 2026; 21 Jan 2026 – 28 Jan 2026."
    assert (fresh(complaint).turn, owed(dod, complaint), owed(pds, complaint)) == ("operator", [said], [said])
    send(bill("910", "F2", 5, period=days("2026-01-01", "2026-01-01")))
    send(bill("910", "F3", 5, period=days("2026-01-21", "2026-01-28")))
    work()
    [said] = owed(dod, complaint)
    assert said.endswith("did not supply the OOM on these days: 29 Jan 2026 – 31 Jan 2026.")
