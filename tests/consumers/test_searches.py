"""The short cuts that a large registry needs find what the long way does."""

from datetime import date

import pytest

from consumers import selectors
from consumers.models import MeteringPoint
from participants.actors import actors_of
from participants.models import User
from portal.demo.parties import actor
from tests.consumers.registry import assign, assignment, register
from tests.market import point

DAY = date(2026, 1, 15)


@pytest.fixture
def mill(market):
    eic = register("00123455", name="Vzorové mlyny")
    register("00123455", by="dod-b", name="Tajný názov")
    assign(assignment("1.1.2026", "Iný", eic), assignment("1.1.2026", "Iný", eic, serial=3))
    assign(assignment("1.1.2026", "Iný", register("99000008", name="Pekáreň"), serial=5))
    return eic


@pytest.mark.parametrize("few", [0, 2_000])
@pytest.mark.parametrize(
    ("username", "text", "serials"),
    [
        ("dod", "MLYN", [1, 3]),
        ("dod", "pe", [5]),
        ("dod", "123 455", [1, 3]),
        ("dod", "9900", [5]),
        ("pds", "9900", []),
        ("pds", "123455", [1, 3]),
        ("pds", "24xc000012345509", [1, 3]),
        ("pds", "tajny", []),
        ("okte", "tajny", [1, 3]),
        ("dod-b", "tajny", []),
    ],
)
def test_points_are_found_by_consumer_with_few_hits_or_many(mill, monkeypatch, few, username, text, serials):
    monkeypatch.setattr("consumers.selectors.registry._FEW", few)
    found = selectors.points_on(actor(username), day=DAY, consumer=text).order_by("eic")
    assert [each.eic for each in found] == [point(serial) for serial in serials]


@pytest.mark.parametrize("few", [0, 2_000])
@pytest.mark.parametrize(
    ("text", "names"),
    [("24xc", ["Pekáreň", "Vzorové mlyny"]), ("0008", ["Pekáreň"]), ("karen", ["Pekáreň"]), ("tajny", [])],
)
def test_consumers_are_found_with_few_hits_or_many(mill, monkeypatch, few, text, names):
    monkeypatch.setattr("consumers.selectors.registry._FEW", few)
    assert sorted(each.name for each in selectors.records_matching(actor("dod"), text=text)) == names


@pytest.mark.parametrize("with_others", [False, True])
def test_no_role_gets_a_point_outside_its_scope(market, with_others):
    for each in (each for user in User.objects.all() for each in actors_of(user)):
        found = selectors.points_on(each, day=DAY, with_others=with_others)
        assert set(found) == set(MeteringPoint.visible_to(each)), each.key
