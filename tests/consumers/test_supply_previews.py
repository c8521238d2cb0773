"""A supply lasts until the next change of supplier, and the preview says what moving its days means."""

from datetime import date
from importlib import import_module

import pytest
from django.apps import apps

from consumers.models import BalanceGroup, Supply
from participants.models import Participant
from portal.demo.parties import BALANCE_RESPONSIBLE as GROUP
from portal.demo.parties import MDS
from portal.demo.parties import SUPPLIER_A as A
from portal.demo.parties import SUPPLIER_B as B
from tests.consumers.registry import findings, load, preview
from tests.market import eic_of, point, send, table_rows, text_of
from tests.messages_app.cycle import bill, readings
from tests.reports.figures import at, days

pytestmark = pytest.mark.usefixtures("market", "in_february_2026")


def row(supplier, day, group=GROUP, serial=1):
    return point(serial), None, supplier, supplier and group, day


def stored():
    return Supply.unscoped.filter(point__eic=point(1)).order_by("start_date")


def supplies():
    return [
        (each.supplier.eic, str(each.start_date), each.last_date and str(each.last_date)) for each in stored()
    ]


def cut(day, **changes):
    """Goes on with the point's last supply in a new row."""
    last = stored().last()
    stored().filter(pk=last.pk).update(end_date=day)
    kept = {name: getattr(last, name) for name in ("point", "supplier", "balance_group")}
    Supply.unscoped.create(start_date=day, **(kept | changes))


def warnings(job):
    return [each.finding.text.en for each in job.findings.all()]


B_FROM_THE_10TH = [(A, "2024-01-01", "2025-12-09"), (B, "2025-12-10", None)]


@pytest.mark.parametrize("group", [GROUP, None])
def test_a_change_that_was_undone_does_not_end_an_earlier_one(pds, group):
    load(pds, "points", row(B, "15.12.2025", group))
    load(pds, "points", row(A, "15.12.2025", group))
    undone = list(stored().values_list("supplier__eic", "balance_group__eic", "end_date"))
    load(pds, "points", row(B, "10.12.2025", group))
    assert (supplies(), undone) == (B_FROM_THE_10TH, [(A, GROUP, None)])


def test_a_row_that_restates_the_supplier_changes_nothing(pds):
    assert (
        preview(pds, "points", row(A, "15.12.2025")).summary.items() >= {"changes": 0, "unchanged": 1}.items()
    )


@pytest.mark.parametrize("changes", [{}, {"balance_group": None}], ids=["same group", "other group"])
@pytest.mark.parametrize(("supplier", "expected"), [(B, B_FROM_THE_10TH), (None, B_FROM_THE_10TH[:1])])
def test_a_stored_row_of_the_same_supplier_does_not_bring_it_back(pds, changes, supplier, expected):
    cut(date(2025, 12, 15), **changes)
    load(pds, "points", row(supplier, "10.12.2025"))
    assert supplies() == expected


def test_the_migration_joins_only_the_rows_that_restate_supplier_and_group():
    supplier_b = Participant.objects.get(eic=B)
    for day, changes in enumerate([{}, {}, {"balance_group": None}, {}, {"supplier": supplier_b}], start=1):
        cut(date(2025, 12, day), **changes)
    import_module("consumers.migrations.0007_joined_supplies").join_supplies(apps, None)
    assert supplies() == [
        (A, "2024-01-01", "2025-12-02"),
        (A, "2025-12-03", "2025-12-04"),
        (B, "2025-12-05", None),
    ]


def test_a_later_change_of_group_stays_while_its_supplier_does(pds):
    other = BalanceGroup.objects.create(
        eic=eic_of("24Y-OTHER-GROUP"), responsible=Participant.objects.get(eic=GROUP)
    )
    cut(date(2025, 12, 15), balance_group=other)
    load(pds, "points", row(B, "1.12.2025"), row(A, "10.12.2025"))
    assert list(stored().values_list("supplier__eic", "balance_group__eic", "start_date__day"))[1:] == [
        (B, GROUP, 1),
        (A, GROUP, 10),
        (A, other.eic, 15),
    ]


def test_the_preview_gives_each_rows_last_day_and_warns_of_a_later_change(pds):
    load(pds, "points", row(MDS, "1.1.2026"))
    job = preview(pds, "points", row(B, "1.11.2025"), row(None, "1.10.2025"), row(B, "1.11.2025", serial=3))
    changes = table_rows(pds.get(job.get_absolute_url()))[-3:]
    assert [each[1] for each in changes] == [
        "1. 10. 2025 until 31. 10. 2025",
        "1. 11. 2025 until 31. 12. 2025",
        "1. 11. 2025 with no end",
    ]
    assert findings(job) == [("E2", "point-supply-before-a-later-one"), ("C3", "point-supply-ends")]


@pytest.mark.parametrize(
    ("serial", "day", "causes"),
    [
        (1, "1.2.2027", []),
        (1, "1.3.2027", ["point-supply-far-ahead"]),
        (503, "1.3.2062", ["point-supply-far-ahead"]),
        (1, "1.1.2024", []),
        (1, "1.1.2016", ["point-supply-far-back", "point-supply-before-a-later-one"]),
        (503, "1.1.2016", []),
    ],
)
def test_a_far_date_is_warned_of_unless_it_is_a_new_points_past(pds, serial, day, causes):
    job = preview(pds, "points", row(B, day, serial=serial))
    assert sorted(findings(job)) == sorted(("E2", cause) for cause in causes)


def test_an_inactive_supplier_is_warned_of(pds):
    Participant.objects.filter(eic=B).update(is_active=False)
    job = preview(pds, "points", row(B, "1.3.2026"), row(B, "1.3.2026", serial=2))
    assert (job.state, findings(job)) == ("preview", [("C2", "point-supplier-inactive")])


@pytest.fixture
def _billed(market, in_february_2026):
    """November and January stand; December is cancelled."""
    november, december = days("2025-11-01", "2025-11-30"), days("2025-12-01", "2025-12-31")
    send(
        bill("910", "NOV", 10, **at(1, period=november)),
        bill("910", "DEC", 10, **at(1, period=december)),
        bill("910", "JAN", 10, **at(1)),
        readings("810", "READ", 10, **at(1)),
        bill("910", "ELSEWHERE", 10, **at(3)),
    )
    send(bill("970", "VOID", -10, "DEC", **at(1, period=december)))


@pytest.mark.usefixtures("_billed")
@pytest.mark.parametrize("who", ["pds", "okte"])
def test_bills_in_force_for_the_days_that_move_are_named(client_of, who):
    client = client_of(who)
    job = preview(client, "points", row(B, "30.11.2025"))
    assert findings(job) == [("E2", "point-days-already-billed")]
    assert "910 NOV, 910 JAN." in text_of(client.get(job.get_absolute_url()))


@pytest.mark.usefixtures("_billed")
@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ([row(B, "1.2.2026")], []),
        ([row(B, "31.1.2026")], ["910 JAN."]),
        ([row(None, "1.12.2025")], ["910 JAN."]),
        ([row(B, "1.12.2025"), row(A, "1.1.2026")], []),
        ([row(B, "1.11.2025"), row(MDS, "1.12.2025")], ["910 NOV.", "910 JAN."]),
    ],
)
def test_only_the_days_that_move_count(pds, rows, named):
    said = [text for text in warnings(preview(pds, "points", *rows)) if "in force" in text]
    assert [text.split(": ")[1][:8] for text in said] == named
