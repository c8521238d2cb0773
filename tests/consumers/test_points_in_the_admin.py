"""Messages and complaints name an OOM by its EIC, so the admin must not take that away."""

import pytest
from django.urls import reverse

from consumers.models import MeteringPoint
from tests.admin_pages import import_file
from tests.consumers.registry import assign, assignment
from tests.market import html, point, send, words
from tests.messages_app.cycle import bill
from tests.reports.figures import at
from tests.spreadsheets.books import workbook

LIST, NEW = "/admin/consumers/meteringpoint/", point(503)


@pytest.fixture
def okte(client_of):
    return client_of("okte")


@pytest.fixture(params=["messages", "complaints", "assignments"])
def records(request, client_of):
    """What refers to the first point."""
    if request.param == "messages":
        send(bill("910", "F1", 10, **at(1)))
    elif request.param == "complaints":
        gap = {"point": point(1), "first_day": "2026-01-01", "last_day": "2026-01-31", "wanted": "invoice"}
        client_of("dod").post(reverse("complaints:from_gap"), gap)
    else:
        assign(assignment("1.1.2026", "Iný"))
    return request.param


def pk_of(serial):
    return MeteringPoint.unscoped.get(eic=point(serial)).pk


def registered(*eics):
    return [MeteringPoint.unscoped.filter(eic=eic).exists() for eic in eics]


def change(okte, serial, **fields):
    url = f"{LIST}{pk_of(serial)}/change/"
    form = html(okte.get(url)).get_element_by_id("meteringpoint_form")
    return okte.post(url, dict(form.form_values()) | fields)


def test_a_point_with_records_keeps_its_eic_but_not_its_name(okte, records):
    response = change(okte, 1, eic=NEW)
    assert registered(point(1), NEW) == [True, False]
    assert f"name it by this EIC: {records}" in words(html(response))
    change(okte, 1, name="Mlyn")
    assert MeteringPoint.unscoped.get(eic=point(1)).name == "Mlyn"


def test_a_point_with_records_is_not_deleted_alone_or_among_others(okte, records):
    alone = okte.post(f"{LIST}{pk_of(1)}/delete/", {"post": "yes"})
    assert registered(point(1)) == [True]
    ticked = {"post": "yes", "action": "delete_selected", "_selected_action": [pk_of(1), pk_of(3)]}
    among_others = okte.post(LIST, ticked)
    assert registered(point(1), point(3)) == [True, True]
    for response in (alone, among_others):
        assert f"{point(1)}: {records}" in words(html(response))


def test_a_mistyped_point_that_nothing_refers_to_is_renamed_or_deleted(okte):
    send(bill("910", "F1", 10, **at(1)))
    change(okte, 3, eic=NEW)
    okte.post(f"{LIST}{pk_of(5)}/delete/", {"post": "yes"})
    assert registered(point(3), NEW, point(5)) == [False, True, False]


def test_the_import_cannot_rename_a_point_by_its_id(okte):
    known = MeteringPoint.unscoped.get(eic=point(1))
    import_file(
        okte,
        "consumers/meteringpoint",
        workbook(("id", "eic", "operator"), (known.pk, NEW, known.operator.eic)),
    )
    assert (pk_of(1), registered(NEW)) == (known.pk, [True])
