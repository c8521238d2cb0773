"""Deleting a plant that a contract names, and undoing a sale that was entered by mistake."""

from datetime import date

import pytest

from portal.demo import parties
from renewables.models import Contract, Plant
from tests.market import form_values, text_of
from tests.renewables.settlement import FARM, MILL, RIVAL, A, B, check, contract, problems, publish, row
from tests.renewables.test_changes_of_parties import change_plant

FEBRUARY = {"days": (1, 28), "month": 2}


def page_of(eic, view="change"):
    return f"/admin/renewables/plant/{Plant.unscoped.get(eic=eic).pk}/{view}/"


def naming(*eics):
    named = contract("NAMED", parties.PRODUCER, RIVAL, 19)
    named.plants.set(Plant.unscoped.filter(eic__in=eics))
    return named


def plants_of(named):
    return sorted(named.plants.values_list("eic", flat=True))


def owners():
    plant = Plant.unscoped.get(eic=A)
    return [(each.producer.eic, each.start_date) for each in (*plant.former_owners.all(), plant)]


def undo_sale(client):
    values = form_values(client.get(page_of(A)), "plant_form")
    return text_of(client.post(page_of(A), values | {"undoes_sale": "on"}, follow=True))


def test_a_contracts_last_plant_cannot_be_deleted(okte):
    named = naming(A, B)
    okte.post(page_of(B, "delete"), {"post": "yes"})
    refusal = okte.post(page_of(A, "delete"), {"post": "yes"})
    assert plants_of(named) == [A]
    assert "NAMED would be left without plants" in text_of(refusal)


def test_all_of_a_contracts_plants_cannot_be_deleted_in_one_go(okte):
    named = naming(A, B)
    chosen = list(named.plants.values_list("pk", flat=True))
    okte.post(
        "/admin/renewables/plant/", {"action": "delete_selected", "_selected_action": chosen, "post": "yes"}
    )
    assert plants_of(named) == [A, B]


@pytest.mark.parametrize(("number", "is_warned"), [("NAMED", True), ("TOP-1", False)])
def test_taking_the_last_plant_out_of_a_contract_is_warned_of(okte, number, is_warned):
    naming(A)
    url = f"/admin/renewables/contract/{Contract.unscoped.get(number=number).pk}/change/"
    values = form_values(okte.get(url), "contract_form") | {"plants": []}
    assert ("now covers all" in text_of(okte.post(url, values, follow=True))) == is_warned


def test_sales_are_undone_one_by_one_and_the_months_are_the_sellers_again(okte):
    publish(okte, row())
    change_plant(okte, start_date="1.2.2026")
    change_plant(okte, producer=MILL, start_date="15.2.2026")
    assert "again" not in undo_sale(okte)
    assert owners() == [(parties.PRODUCER, None), (FARM, date(2026, 2, 1))]
    undo_sale(okte)
    assert owners() == [(parties.PRODUCER, None)]
    assert "Undo the last sale" not in text_of(okte.get(page_of(A)))
    assert [each.contract.number for each in publish(okte, row(**FEBRUARY))] == ["BUYER", "BUY-1"]


def test_importing_the_former_producer_with_its_own_first_day_undoes_the_sale(okte):
    Plant.unscoped.filter(eic=A).update(start_date=date(2025, 3, 1))
    change_plant(okte, start_date="1.2.2026")
    change_plant(okte, producer=parties.PRODUCER, start_date="1.3.2025")
    assert owners() == [(parties.PRODUCER, date(2025, 3, 1))]


def test_buying_a_plant_back_is_a_sale_of_its_own(okte):
    change_plant(okte, start_date="1.2.2026")
    change_plant(okte, producer=parties.PRODUCER, start_date="1.3.2026")
    assert [eic for eic, _day in owners()] == [parties.PRODUCER, FARM, parties.PRODUCER]


def test_undoing_a_sale_names_the_contracts_that_have_statements_for_the_days_since(okte):
    change_plant(okte, start_date="1.2.2026")
    publish(okte, row(), row(**FEBRUARY))
    assert "published under BUY-FARM. Load them again" in undo_sale(okte)
    assert problems(check(okte, row(**FEBRUARY))) == [("evaluation-moved", "A2")]
