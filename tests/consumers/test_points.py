import pytest

from consumers.models import MeteringPoint, Supply
from portal.demo import parties
from portal.demo.parties import BALANCE_RESPONSIBLE as GROUP
from portal.demo.parties import SUPPLIER_A as A
from portal.demo.parties import SUPPLIER_B as B
from tests.consumers.registry import assign, assignment, findings, load, preview, register
from tests.market import confirm, point, table_rows, upload
from tests.spreadsheets.books import workbook

pytestmark = pytest.mark.usefixtures("market", "in_february_2026")

NEW = point(503)


def supplies(eic):
    rows = Supply.unscoped.filter(point__eic=eic).order_by("start_date")
    return [(row.supplier.eic, str(row.start_date), row.last_date and str(row.last_date)) for row in rows]


def listed(client, **search):
    return [
        cell[:16]
        for row in table_rows(client.get("/points/", search))
        for cell in row
        if cell.startswith("24Z")
    ]


def test_an_operator_loads_points_and_changes_of_supplier_and_again_changes_nothing(pds):
    rows = [
        (NEW, "Mlyn", B, GROUP, "1.3.2026"),
        (NEW, None, A, GROUP, "1.1.2026"),
        (point(1), None, B, GROUP, "1.1.2026"),
        (point(1), None, None, None, "1.7.2026"),
        (point(2), "Nový názov"),
    ]
    assert findings(load(pds, "points", *rows)) == [("C5", "point-supply-ends")]
    assert supplies(NEW) == [(A, "2026-01-01", "2026-02-28"), (B, "2026-03-01", None)]
    assert supplies(point(1)) == [(A, "2024-01-01", "2025-12-31"), (B, "2026-01-01", "2026-06-30")]
    assert (listed(pds, text="novy nazov"), MeteringPoint.unscoped.get(eic=point(1)).name) == (
        [point(2)],
        "Dielňa, Ukážková 1",
    )
    assert preview(pds, "points", *rows).summary.items() >= {"changes": 0, "unchanged": 5}.items()


def test_a_supply_dated_between_two_others_slots_in(pds):
    load(pds, "points", (point(1), None, parties.MDS, None, "1.1.2026"))
    load(pds, "points", (point(1), None, B, None, "1.1.2025"))
    assert [last for _, _, last in supplies(point(1))] == ["2024-12-31", "2025-12-31", None]


def groups():
    rows = Supply.unscoped.filter(point__eic=point(1)).order_by("start_date")
    return list(rows.values_list("balance_group__eic", flat=True))


def test_without_its_column_the_balance_group_stays_with_the_same_supplier(pds):
    data = workbook(
        ("EIC OOM", "EIC dodávateľa", "Dodávka od"), (point(1), A, "1.1.2024"), (point(1), A, "1.1.2025")
    )
    job = confirm(pds, upload(pds, {"a.xlsx": data}, "points"))
    assert (groups(), findings(job)) == ([GROUP], [])


def test_a_new_supplier_without_a_group_is_warned_of_and_the_old_one_returns_to_its_own(pds):
    job = load(pds, "points", (point(1), None, B, None, "1.1.2025"), (point(1), None, A, None, "1.1.2026"))
    assert (groups(), findings(job)) == ([GROUP, None, GROUP], [("D2", "point-group-lost")])


def test_all_errors_are_reported_together_and_nothing_is_loaded(pds):
    rows = [
        (NEW, "Mlyn"),
        (point(2, "24ZMD"), "Cudzie"),
        (point(504), None, None, None, None, parties.MDS),
        (point(1), None, parties.BUYER, parties.BUYER, "1.1.2026"),
        (point(2), None, A),
        (NEW, "Iný mlyn", A, None, "1.1.2026"),
    ]
    assert findings(preview(pds, "points", *rows)) == [
        ("A3", "point-of-another-operator"),
        ("A4", "point-of-another-operator"),
        ("C5", "point-party-not-registered"),
        ("D5", "point-party-not-registered"),
        ("E6", "cell-required"),
        ("B7", "row-contradicts"),
    ]


def test_okte_loads_for_any_operator_but_must_name_it(client_of):
    okte = client_of("okte")
    assert findings(preview(okte, "points", (NEW, "Mlyn"))) == [("F2", "cell-required")]
    load(okte, "points", (NEW, "Mlyn", None, None, None, parties.MDS))
    assert listed(client_of("mds"), text="mlyn") == [NEW]


@pytest.mark.parametrize(
    ("username", "regional", "local"),
    [("pds", 12, 0), ("mds", 0, 12), ("dod", 6, 6), ("dod-b", 6, 0), ("sz", 12, 6), ("okte", 12, 12)],
)
def test_each_role_lists_its_own_points(client_of, username, regional, local):
    systems = [eic[:5] for eic in listed(client_of(username))]
    assert (systems.count("24ZDM"), systems.count("24ZMD")) == (regional, local)


def test_the_list_is_searched_by_date_category_and_consumer(dod, pds):
    assign(assignment("1.1.2026", "Iný", register("00123455", name="Pekáreň Vzor"), serial=3))
    for search in ({"categories": "other"}, {"consumer": "pekaren"}, {"consumer": "123455"}):
        assert (listed(dod, **search), listed(dod, day="31.12.2025", **search)) == ([point(3)], [])
    assert listed(dod, day="31.12.2023") == listed(dod, day="x") == []
    assert listed(pds, supplier=parties.actor("dod-b").participant.pk) == [
        point(serial) for serial in range(2, 13, 2)
    ]


@pytest.mark.parametrize("username", ["pds", "dod"])
def test_the_list_takes_a_fixed_number_of_queries(client_of, django_assert_max_num_queries, username):
    client = client_of(username)
    with django_assert_max_num_queries(7):
        assert len(listed(client)) >= 12


def test_a_consumer_is_shown_by_the_name_that_the_points_supplier_has_for_it_now(client_of):
    eic = register("00123455", name="Preklep")
    assign(assignment("1.1.2026", "Iný", eic))
    assign(assignment("1.1.2026", "Iný", eic, serial=2), by="dod-b")
    register("00123455", name="Pekáreň", first_name="Vzor")

    def shown(username, search):
        rows = table_rows(client_of(username).get("/points/", {"consumer": search}))
        return [row[-1].removeprefix("Other consumer") for row in rows]

    assert [shown(username, eic) for username in ("dod", "dod-b", "pds")] == [
        ["Pekáreň Vzor"],
        ["00123455"],
        ["Pekáreň Vzor", "00123455"],
    ]
    assert (shown("dod-b", "pekaren"), shown("pds", "pekaren")) == ([], ["Pekáreň Vzor"])
    pages = (client_of("pds").get(f"/points/{point(serial)}/") for serial in (1, 2))
    assert [table_rows(page)[0][3] for page in pages] == [f"Pekáreň Vzor{eic}", f"00123455{eic}"]
