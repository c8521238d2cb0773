"""Plants that are sold or new, and contracts that end or are replaced, after months were published."""

from datetime import date

import pytest
from django.utils import timezone

from portal.demo import parties
from renewables import selectors
from renewables.models import Company, Contract, Plant
from renewables.selectors import due
from renewables.selectors.registry import Registry
from tests.admin_pages import import_file
from tests.market import html, text_of
from tests.renewables.settlement import (
    FARM,
    RIVAL,
    A,
    B,
    check,
    contract,
    figures,
    problems,
    publish,
    row,
    stated,
)
from tests.spreadsheets.books import workbook
from tsvd import Period

JANUARY = Period.month_of(date(2026, 1, 1))


def change_plant(client, **cells):
    cells = {"eic": A, "producer": FARM} | cells
    return import_file(client, "renewables/plant", workbook(tuple(cells), tuple(cells.values())))


def test_the_months_before_a_sale_stay_the_sellers(okte):
    publish(okte, row())
    assert "Give the day from which" in change_plant(okte)
    change_plant(okte, start_date="1.2.2026")
    assert publish(okte, row()) == []
    both = publish(okte, row(mwh="9"), row(days=(1, 28), month=2))
    assert [(each.transaction, each.contract.number, each.payable) for each in both] == [
        ("613", "BUYER", -119),
        ("603", "BUY-1", -119),
        ("612", "BUYER", 1000),
        ("602", "BUY-FARM", 1000),
    ]


def test_a_sale_that_is_recorded_late_moves_the_month_with_a_warning(okte):
    publish(okte, row())
    change_plant(okte, start_date="1.1.2026")
    assert problems(check(okte, row())) == [("evaluation-moved", "A2")]


def test_a_plant_with_statements_keeps_its_eic(okte):
    publish(okte, row())
    url = f"/admin/renewables/plant/{Plant.unscoped.get(eic=A).pk}/change/"
    values = dict(html(okte.get(url)).get_element_by_id("plant_form").form_values())
    assert "so its EIC stays" in text_of(okte.post(url, values | {"eic": "24WDEMO000000018"}))


def test_a_plant_is_due_only_while_it_runs_and_once_for_each_day(okte):
    Plant.unscoped.filter(eic=A).update(start_date=date(2026, 1, 10), end_date=date(2026, 1, 21))
    contract("NAMED", parties.PRODUCER, RIVAL, 19, start_date=date(2026, 1, 16)).plants.set(
        Plant.unscoped.filter(eic=B)
    )
    lacking = due.duty("purchase", JANUARY, registry=Registry(), now=timezone.now()).lacking
    days = [(plant.eic, each.start_date.day, each.last_date.day) for plant, each in lacking]
    assert sorted(each for each in days if each[0] in (A, B)) == [(A, 10, 20), (B, 1, 15), (B, 16, 31)]


def test_a_fee_is_corrected_at_its_own_rate_after_the_buyers_contract_is_replaced(okte):
    _purchases, fee, _part = publish(okte, row(fee="2"))
    Contract.unscoped.filter(number="BUYER").update(end_date=date(2026, 1, 20))
    contract("BUYER-2", None, parties.BUYER, 19, start_date=date(2026, 1, 20))
    correction = publish(okte, row(mwh="0", fee="2"))[1]
    assert figures([correction]) == stated("613 BUYER-2 ODMENA_VYKUP -20 -4.60 -24.60")
    assert correction.read().corrects == (fee.access_ref,)
    assert list(selectors.corrections_of(parties.actor("vykupca"), fee)) == [correction]


def test_a_line_is_taken_back_after_its_contract_was_cut_short(okte):
    publish(okte, row(index=None, top_up="20"))
    Contract.unscoped.filter(number="TOP-1").update(end_date=date(2026, 1, 1))
    assert problems(check(okte, row(mwh="1", index=None, top_up="20"))) == [("evaluation-no-contract", "G2")]
    [correction] = publish(okte, row(mwh="0", index=None, top_up="20"))
    assert (correction.transaction, correction.payable) == ("605", -238)


def test_a_negative_quantity_is_warned_of(okte):
    assert problems(check(okte, row(mwh="-5"))) == [("evaluation-negative", "D2")]


@pytest.mark.parametrize("detail", ["vat_number", "iban"])
def test_a_payee_without_a_vat_number_or_an_account_is_warned_of(okte, detail):
    Company.unscoped.filter(participant__eic=parties.PRODUCER).update(**{detail: ""})
    assert problems(check(okte, row())) == [("evaluation-detail-missing", "A2")]


def test_saving_a_contract_warns_of_another_for_the_same_plants_and_days(okte):
    def save(number):
        url = f"/admin/renewables/contract/{Contract.unscoped.get(number=number).pk}/change/"
        values = dict(html(okte.get(url)).get_element_by_id("contract_form").form_values())
        return text_of(okte.post(url, values, follow=True))

    contract("SECOND", parties.PRODUCER, RIVAL, 19)
    assert "BUY-1 holds for the same plants" in save("SECOND")
    assert "holds for the same plants" not in save("TOP-1")
