"""“Fill in the consumer”: whom it leaves out, what it starts from, and how it gets its points."""

from urllib.parse import urlsplit

import pytest

from consumers.models import Assignment, MeteringPoint
from portal.demo.parties import SUPPLIER_B
from spreadsheets.models import Job
from tests.consumers.registry import assign, assignment, load, register
from tests.market import confirm, form_values, point, text_of, work

URL = "/points/assign/"


pytestmark = pytest.mark.usefixtures("market", "in_february_2026")


@pytest.fixture
def tenants():
    """The first point's consumers: a household now, and another one from June."""
    present, next_one = register("00123455"), register("99000008")
    assign(assignment("1.1.2026", "Domácnosť", present), assignment("1.6.2026", "Iný", next_one))
    return present, next_one


def ids(*serials):
    return [MeteringPoint.unscoped.get(eic=point(serial)).pk for serial in serials]


def url_for(*serials):
    return f"{URL}?" + "&".join(f"selected={pk}" for pk in ids(*serials))


def shown(response):
    values = form_values(response, "assignment")
    return [values.get(name, [""])[0] for name in ("start_date", "category", "consumer")]


def test_the_preview_and_the_result_name_the_points_left_out(pds, dod):
    load(pds, "points", (point(3), None, SUPPLIER_B, None, "1.3.2026"))
    dod.post(url_for(1, 3), {"category": "other", "start_date": "1.4.2026"})
    job, said = work(Job.unscoped.latest("pk")), f"The OOM {point(3)} is left out"
    assert said in text_of(dod.get(job.get_absolute_url()))
    assert (confirm(dod, job).state, Assignment.unscoped.get().point.eic) == ("done", point(1))
    assert said in text_of(dod.get(job.get_absolute_url()))


def test_the_form_starts_from_a_future_date_that_the_list_was_searched_for(dod, tenants):
    assert shown(dod.get(f"{url_for(1)}&day=1.7.2026")) == ["01.07.2026", "other", tenants[1]]
    assert shown(dod.get(f"{url_for(1)}&day=1.7.2025")) == ["05.02.2026", "household", tenants[0]]


def test_todays_consumer_is_not_carried_unseen_to_a_date_that_has_another(dod, tenants):
    typed = {"category": "social_facility", "start_date": "1.7.2026"}
    again = dod.post(url_for(1), form_values(dod.get(url_for(1)), "assignment") | typed)
    assert not Job.unscoped.exists()
    assert shown(again) == ["1.7.2026", "social_facility", tenants[1]]
    dod.post(url_for(1), form_values(again, "assignment"))
    confirm(dod, work(Job.unscoped.get()))
    added = Assignment.unscoped.get(start_date="2026-07-01")
    assert (added.category, added.consumer.eic) == ("social_facility", tenants[1])


@pytest.mark.parametrize(
    "typed", [{"start_date": "1.4.2026"}, {"start_date": "1.7.2026", "consumer": "123455"}], ids=str
)
def test_the_form_is_not_shown_again_if_the_date_changes_nothing_that_was_prefilled(dod, tenants, typed):
    values = form_values(dod.get(url_for(1)), "assignment") | {"category": "social_facility"}
    assert dod.post(url_for(1), values | typed).status_code == 302


def test_more_ticks_than_an_address_holds_reach_the_form(dod, client_of):
    ticked = [*ids(1, 3), *range(1_000_000, 1_000_500)]
    address = dod.post(URL, {"choose": "1", "selected": ticked, "text": "24ZDM"})["Location"]
    assert (urlsplit(address).path, len(address) < 200) == (URL, True)
    assert "Metering points: 2" in text_of(dod.get(address))
    assert client_of("dod-b").get(address)["Location"] == "/points/"


def test_with_no_ticks_the_search_reaches_the_form(dod):
    values = form_values(dod.get("/points/", {"text": "24ZDM"}), "selection")
    assert "Metering points: 6" in text_of(dod.post(URL, values, follow=True))
