"""An assignment holds only while the supplier that announced it supplies the point."""

import random
from datetime import date, timedelta
from itertools import takewhile

import pytest

import tsvd
from consumers import layouts, selectors
from consumers.models import Assignment, FormerAssignment, Supply
from consumers.services import assignments, points
from portal.demo import points as demo_points
from portal.demo.parties import BALANCE_RESPONSIBLE as GROUP
from portal.demo.parties import PDS, actor
from portal.demo.parties import SUPPLIER_A as A
from portal.demo.parties import SUPPLIER_B as B
from tests.admin_pages import import_file
from tests.consumers.registry import assign, assignment, findings, load, periods, preview, register, row_of
from tests.market import NOW, confirm, downloaded, point, table_rows, text_of
from tests.spreadsheets.books import workbook

pytestmark = pytest.mark.usefixtures("market", "in_february_2026")

CLERKS = {A: "dod", B: "dod-b"}
CATEGORIES = ["household", "up_to_30_mwh", "social_facility", "other", None]
FIRST_DAY, DAYS = date(2026, 3, 1), range(14)


def day(offset):
    return FIRST_DAY + timedelta(days=offset)


def move(supplier, start_date):
    row = row_of(layouts.POINTS, point=point(1), supplier=supplier, start_date=start_date)
    points.load([row], actor=actor("pds"), now=NOW)


def history():
    return [(str(row.start_date), row.reason) for row in FormerAssignment.unscoped.order_by("pk")]


class Model:
    """Who supplies each day, and what was said of which day by whom."""

    def __init__(self):
        self.suppliers, self.said = dict.fromkeys(DAYS, A), {}

    def move(self, supplier, offset):
        replaced = self.suppliers[offset]
        for each in list(takewhile(lambda each: self.suppliers[each] == replaced, DAYS[offset:])):
            self.suppliers[each] = supplier
        self.said = {each: said for each, said in self.said.items() if said[0] == self.suppliers[each]}

    def days(self):
        holds = None
        for offset in DAYS:
            holds = self.said.get(offset, holds)
            holds = holds if holds and holds[0] == self.suppliers[offset] else None
            yield holds[1:] if holds else (None, None)


@pytest.mark.parametrize("seed", range(20))
def test_assignments_withdrawals_and_changes_of_supplier_agree_with_a_day_by_day_model(seed):
    chance, model = random.Random(seed), Model()
    consumers = [None, register("00123455"), register("99000008")]
    for step in range(24):
        supplier, luck = chance.choice([A, B]), chance.random()
        own = [offset for offset in DAYS if model.suppliers[offset] == supplier]
        if luck < 0.3 or not own:
            supplier, offset = chance.choice([A, A, B, B, None]), chance.choice(DAYS)
            move(supplier, day(offset))
            model.move(supplier, offset)
        elif luck < 0.45 and model.said:
            offset = chance.choice(sorted(model.said))
            clerk = actor(CLERKS[model.said.pop(offset)[0]])
            assignments.withdraw(Assignment.unscoped.get(start_date=day(offset)), actor=clerk, now=NOW)
        else:
            offsets = chance.sample(own, min(len(own), chance.randint(1, 3)))
            model.said |= {
                each: (supplier, chance.choice(CATEGORIES), chance.choice(consumers)) for each in offsets
            }
            assign(*(assignment(day(each), *model.said[each][1:]) for each in offsets), by=CLERKS[supplier])
        if step % 6 == 5:
            okte = actor("okte")
            rows = [selectors.points_on(okte, day=day(offset)).get(eic=point(1)) for offset in DAYS]
            assert [(row.category or None, row.consumer_eic or None) for row in rows] == list(model.days())


def test_a_change_of_supplier_withdraws_what_the_former_one_announced_for_later_and_says_so(pds, client_of):
    assign(assignment("1.1.2026", "Domácnosť"), assignment("1.3.2027", "Iný"))
    job = preview(pds, "points", (point(1), None, B, GROUP, "1.1.2027"))
    assert findings(job) == [("E2", "point-assignment-withdrawn")]
    assert "the assignment of the consumer ends" in text_of(pds.get(job.get_absolute_url()))
    confirm(pds, job)
    assign(assignment("1.1.2027", "SocZariadenie"), by="dod-b")
    assert periods() == [("2026-01-01", "2026-12-31", "household"), ("2027-01-01", None, "social_facility")]
    assert history() == [("2027-03-01", "supply_changed")]
    pages = {name: text_of(client_of(name).get(f"/points/{point(1)}/")) for name in ("dod", "dod-b", "pds")}
    assert [name for name, text in pages.items() if "Withdrawn by a change" in text] == ["dod", "pds"]


def test_an_assignment_made_after_the_operators_preview_is_not_withdrawn_unseen(pds):
    job = preview(pds, "points", (point(1), None, B, GROUP, "1.1.2027"))
    assign(assignment("1.3.2027", "Iný"))
    assert (confirm(pds, job).preview_was_outdated, history()) == (True, [])


def test_a_former_supplier_does_not_reach_the_new_ones_days(dod):
    move(B, "1.7.2026")
    job = load(dod, "assignments", (point(1), "Iný", None, "30.6.2026"))
    assert (periods(), findings(job)) == ([("2026-06-30", "2026-06-30", "other")], [])
    assert "until 30. 6. 2026" in text_of(dod.get(job.get_absolute_url()))


def test_an_assignment_goes_on_when_a_mistaken_change_of_supplier_is_undone():
    assign(assignment("1.1.2026", "Iný"))
    move(B, "1.7.2026")
    move(A, "1.7.2026")
    assert periods() == [("2026-01-01", None, "other")]


def test_each_sees_only_its_own_periods_and_a_751_names_its_announcer(dod, pds, client_of):
    assign(assignment("1.1.2025", "Domácnosť"), assignment("1.6.2025", "Iný"))
    move(B, "1.1.2026")
    assign(assignment("1.3.2026", "SocZariadenie"), by="dod-b")

    def timeline(client):
        rows = table_rows(client.get(f"/points/{point(1)}/"))
        return [(row[0].removesuffix(" today"), row[2]) for row in rows]

    of_b = [("1 Mar 2026 – …", "Operator of a social facility"), ("1 Jan 2026 – 28 Feb 2026", "Not given")]
    of_a = [
        ("1 Jun 2025 – 31 Dec 2025", "Other consumer"),
        ("1 Jan 2025 – 31 May 2025", "Household"),
        ("1 Jan 2024 – 31 Dec 2024", "Not given"),
    ]
    new = client_of("dod-b")
    assert [timeline(each) for each in (dod, new, client_of("sz"), pds)] == [of_a, of_b, of_a, of_b + of_a]
    urls = [f"/assignments/{row.pk}/751.xml" for row in Assignment.unscoped.order_by("start_date")]
    assert [[client.get(url).status_code for url in urls] for client in (dod, new)] == [
        [200, 200, 404],
        [404, 404, 200],
    ]
    assert [tsvd.read(downloaded(pds.get(url))).sender for url in urls] == [A, A, B]


def test_a_former_point_is_listed_as_not_ones_own_and_matches_no_category(dod):
    move(B, "1.1.2026")
    assign(assignment("1.1.2026", "SocZariadenie"), by="dod-b")
    search = {"text": point(1), "with_others": "on"}
    assert table_rows(dod.get("/points/", search))[0][-1] == "Not yours on this date"
    for category in ("social_facility", "Nezadané"):
        assert table_rows(dod.get("/points/", search | {"categories": category})) == []


@pytest.mark.parametrize("way", ["form", "import"])
def test_a_supply_shortened_in_the_admin_has_the_same_effect(client_of, way):
    assign(assignment("1.1.2026", "Domácnosť"), assignment("1.3.2027", "Iný"))
    okte, supply = client_of("okte"), Supply.unscoped.get(point__eic=point(1))
    fields = {"point": point(1), "supplier": A, "start_date": "2024-01-01", "end_date": "2027-01-01"}
    if way == "form":
        fields |= {"point": supply.point_id, "supplier": supply.supplier_id}
        okte.post(f"/admin/consumers/supply/{supply.pk}/change/", fields)
    else:
        import_file(okte, "consumers/supply", workbook(tuple(fields), tuple(fields.values())))
    assert periods() == [("2026-01-01", "2026-12-31", "household")]
    assert history() == [("2027-03-01", "supply_changed")]


@pytest.mark.parametrize("path", ["", "{pk}/delete/"])
def test_a_supply_deleted_in_the_admin_takes_its_assignments_into_the_history(client_of, path):
    assign(assignment("1.1.2026", "Domácnosť"))
    pk = Supply.unscoped.get(point__eic=point(1)).pk
    fields = {"post": "yes", "action": "delete_selected", "_selected_action": pk}
    client_of("okte").post(f"/admin/consumers/supply/{path.format(pk=pk)}", fields)
    assert (periods(), history()) == ([], [("2026-01-01", "supply_changed")])


def test_moving_many_points_takes_queries_by_batch(django_assert_max_num_queries):
    more = [
        each for each in demo_points.points(regional_count=400) if each.operator == PDS and each.serial > 12
    ]
    demo_points.create(more)
    serials = [each.serial for each in more if each.supplier == A]
    assign(
        *(assignment(each, "Iný", serial=serial) for serial in serials for each in ("1.1.2025", "1.1.2027"))
    )
    rows = [
        row_of(layouts.POINTS, point=point(serial), supplier=B, start_date="1.1.2026") for serial in serials
    ]
    clerk = actor("pds")
    with django_assert_max_num_queries(30):
        points.load(rows, actor=clerk, now=NOW)
    assert len(history()) == Assignment.unscoped.filter(end_date="2026-01-01").count() == len(serials) > 100
