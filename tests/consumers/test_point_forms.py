from datetime import date

import pytest

from consumers import eic_hints
from consumers.models import MeteringPoint, Supply
from participants.models import AuditEntry
from portal.demo.parties import actor
from tests.consumers.change_forms import errors, post, warnings
from tests.market import form_values, point, send, table_rows
from tests.tsvd.builders import an_invoice

pytestmark = pytest.mark.usefixtures("in_february_2026")

A, B = "24X-DEMO-DOD-A-P", "24X-DEMO-DOD-B-M"
NEW, EDIT, SUPPLIER = "/points/new/", f"/points/{point(1)}/edit/", f"/points/{point(1)}/supplier/"


def stored(serial=1):
    return MeteringPoint.unscoped.get(eic=point(serial))


def supplies(serial=1):
    rows = Supply.unscoped.filter(point__eic=point(serial)).order_by("start_date")
    return [(each.supplier.eic, each.last_date) for each in rows]


def test_a_new_point_is_saved_with_its_supplier_and_leads_to_its_terms(pds):
    typed = {"name": "Dielňa", "supplier": B, "start_date": "1.2.2026", "is_unmetered": "on"}
    assert post(pds, NEW, point=point(50).lower(), **typed).url == f"/points/{point(50)}/terms/"
    new = stored(50)
    assert (new.name, new.operator, new.is_unmetered) == ("Dielňa", actor("pds").participant, True)
    assert supplies(50) == [(B, None)]
    assert f"OOM {point(50)} from 2026-02-01" in AuditEntry.objects.filter(action="change").get().subject


def test_okte_names_the_operator_of_a_new_point(client_of):
    okte, operator = client_of("okte"), actor("mds").participant
    assert list(errors(post(okte, NEW, point=point(50)))) == ["operator"]
    assert post(okte, NEW, point=point(50), operator=operator.eic).url == f"/points/{point(50)}/"
    assert stored(50).operator == operator


def test_a_new_point_overwrites_no_other_and_needs_a_whole_supply(pds, client_of):
    name = stored().name
    assert "in the registry already" in errors(post(pds, NEW, point=point(1), name="X"))["point"]
    assert (
        "another operator's system" in errors(post(client_of("mds"), NEW, point=point(1), name="X"))["point"]
    )
    assert list(errors(post(pds, NEW, point=point(50), supplier=A))) == ["start_date"]
    assert list(errors(post(pds, NEW, point=point(50), start_date="1.2.2026"))) == ["supplier"]
    assert errors(post(pds, NEW, point=point(50)[:15]))["point"].endswith(f"the whole EIC is {point(50)}.")
    assert (stored().name, MeteringPoint.unscoped.filter(eic=point(50)).count()) == (name, 0)


@pytest.mark.parametrize(
    ("typed", "ending"),
    [
        ("24ZDM0000000001", "the whole EIC is 24ZDM0000000001J."),
        ("24ZDM0000000001K", "the whole EIC is 24ZDM0000000001J."),
        ("24ZDMOO00000001J", "for the letter O it would be valid: 24ZDM0000000001J."),
        ("24ZDM00000001J", "Characters typed: 14."),
        ("24ZDM_000000001J", "“_” cannot be in it."),
    ],
)
def test_a_refused_eic_gets_a_hint(settings, typed, ending):
    settings.LANGUAGE_CODE = "en"
    assert eic_hints.hint(typed).endswith(ending)


def test_details_are_edited_and_cleared_and_the_supply_stays(pds):
    before = supplies()
    assert (
        post(pds, EDIT, name="", billing_cycle="yearly", reading_month="3", kind="Sklad").status_code == 302
    )
    edited = stored()
    assert (edited.name, edited.billing_cycle, edited.reading_month, edited.kind) == (
        "",
        "yearly",
        3,
        "Sklad",
    )
    assert supplies() == before


def test_a_stale_form_does_not_undo_a_colleagues_change(pds):
    page = pds.get(EDIT)
    post(pds, EDIT, name="Kolegov názov")
    refused = post(pds, EDIT, page, kind="Sklad")
    assert list(errors(refused)) == ["name"]
    assert form_values(refused, "change")["name"] == ["Kolegov názov"]
    post(pds, EDIT, refused)
    assert (stored().name, stored().kind) == ("Kolegov názov", "Sklad")


def test_a_change_of_supplier_is_previewed_with_the_invoices_that_it_cuts(pds):
    send(an_invoice())
    preview = post(pds, SUPPLIER, supplier=B, start_date="17.1.2026")
    assert table_rows(preview)[0][:2] == [point(1), "17. 1. 2026"]
    assert any("has invoices in force: 910" in each for each in warnings(preview))
    assert supplies() == [(A, None)]

    another_day = post(pds, SUPPLIER, preview, start_date="18.1.2026")
    assert supplies() == [(A, None)]
    assert post(pds, SUPPLIER, another_day).status_code == 302
    assert supplies() == [(A, date(2026, 1, 17)), (B, None)]


def test_a_supply_is_ended_only_by_choice(pds):
    assert list(errors(post(pds, SUPPLIER, start_date="1.3.2026"))) == ["supplier"]
    preview = post(pds, SUPPLIER, supplier="none", start_date="1.3.2026")
    assert (warnings(preview), table_rows(preview)[0][-1]) == ([], "No supplier")
    post(pds, SUPPLIER, preview)
    assert supplies() == [(A, date(2026, 2, 28))]
