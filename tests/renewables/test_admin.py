"""Billing details, plants and contracts in the administration, with import and export."""

from datetime import date
from decimal import Decimal

import pytest
from django.forms.models import model_to_dict

from portal.demo import parties
from renewables.models import Company, Contract, Plant
from tests.admin_pages import export_file, import_file
from tests.market import html, words
from tests.renewables.settlement import FARM, RIVAL, A, B, C, publish, row
from tests.spreadsheets.books import workbook

CONTRACT = {
    "number": "NEW",
    "producer": parties.PRODUCER,
    "buyer": RIVAL,
    "plants": f"{A}, {B.lower()}",
    "start_date": "1.2.2026",
    "variable_symbol": 20260001,
    "constant_symbol": 308,
    "iban": "sk89 7500 0000 0000 1234 5671",
    "billing": "yearly",
    "is_vat_payer": "áno",
    "vat_rate": "19 %",
}
COMPANY = {
    "participant": FARM,
    "zip_code": 1001,
    "company_number": 123455,
    "tax_number": 2020000002,
    "legal_form": 1,
}


def load(client, model, cells):
    return import_file(client, f"renewables/{model}", workbook(tuple(cells), tuple(cells.values())))


def stored():
    def plain(each):
        return model_to_dict(each, exclude=["id", "plants"]), sorted(
            p.eic for p in each.plants.all()
        ) if hasattr(each, "plants") else ()

    return {
        model: [plain(each) for each in model.unscoped.order_by("pk")] for model in (Company, Plant, Contract)
    }


def test_everything_comes_back_from_its_own_export(okte):
    load(okte, "contract", CONTRACT)
    before = stored()
    files = {model: export_file(okte, f"renewables/{model}") for model in ("company", "plant", "contract")}
    for model in (Contract, Plant, Company):
        model.unscoped.all().delete()
    for model, data in files.items():
        import_file(okte, f"renewables/{model}", data)
    assert {model: sorted(rows, key=str) for model, rows in stored().items()} == {
        model: sorted(rows, key=str) for model, rows in before.items()
    }
    assert len(before[Contract]) == 8


def test_a_tax_number_that_fails_its_check_is_warned_of_by_the_import_and_the_form(okte):
    def warnings(response):
        return [
            words(each) for each in html(response).xpath("//ul[@class='messagelist']/li[@class='warning']")
        ]

    # Eleven divides 2020123457, so not the number before it.
    load(okte, "company", COMPANY | {"tax_number": 2020123457, "vat_number": "SK2020123456"})
    [warning] = warnings(okte.get("/admin/renewables/company/"))
    assert "SK2020123456 fails its check" in warning
    url = f"/admin/renewables/company/{Company.unscoped.get(participant__eic=FARM).pk}/change/"
    values = dict(html(okte.get(url)).get_element_by_id("company_form").form_values())
    assert warnings(okte.post(url, values, follow=True)) == [warning]
    values = dict(html(okte.get(url)).get_element_by_id("company_form").form_values())
    assert warnings(okte.post(url, values | {"vat_number": "SK2020123457"}, follow=True)) == []


def test_codes_are_read_as_a_spreadsheet_leaves_them(okte):
    load(okte, "contract", CONTRACT)
    load(okte, "company", COMPANY)
    contract, company = Contract.unscoped.get(number="NEW"), Company.unscoped.get(participant__eic=FARM)
    assert (contract.variable_symbol, contract.constant_symbol, contract.vat_rate) == (
        "20260001",
        "0308",
        Decimal(19),
    )
    assert (contract.iban, contract.start_date) == ("SK8975000000000012345671", date(2026, 2, 1))
    assert sorted(plant.eic for plant in contract.plants.all()) == [A, B]
    assert (company.zip_code, company.company_number, company.legal_form) == ("01001", "00123455", "01")
    statement = publish(okte, row(days=(1, 28), month=2))[1].read()
    assert (statement.contract, statement.issuer.iban, statement.issuer.bic) == ("NEW", contract.iban, None)


@pytest.mark.parametrize(
    ("model", "change", "error"),
    [
        ("contract", {"plants": f"{A} {C}"}, f"no such plants: {C}"),
        ("contract", {"iban": "SK8975000000000012345672"}, "not an IBAN"),
        ("contract", {"variable_symbol": "F1"}, "up to 10 digits"),
        ("contract", {"vat_rate": 0.19}, "could mean"),
        ("contract", {"vat_rate": None}, "Enter a VAT rate"),
        ("contract", {"buyer": FARM}, "buyer"),
        ("contract", {"producer": None, "buyer": None, "plants": None}, "Choose a producer, a buyer or both"),
        ("contract", {"end_date": "1.1.2026"}, "cannot end before"),
        ("company", {"vat_number": 2020000002}, "country's code"),
        ("company", {"bic": "BANK"}, "8 or 11"),
        ("company", {"participant": parties.PDS}, "street"),
    ],
)
def test_a_bad_row_is_refused_with_its_cause(okte, model, change, error):
    before = stored()
    assert error in load(okte, model, {"contract": CONTRACT, "company": COMPANY}[model] | change)
    assert stored() == before


@pytest.mark.parametrize("change", ["buyer", "plants"])
def test_the_form_keeps_the_parties_of_a_contract_with_statements_and_takes_only_their_plants(okte, change):
    publish(okte, row())
    contract, before = Contract.unscoped.get(number="BUY-1"), stored()
    url = f"/admin/renewables/contract/{contract.pk}/change/"
    values = dict(html(okte.get(url)).get_element_by_id("contract_form").form_values())
    values[change] = {
        "buyer": Contract.unscoped.get(number="RIVAL").buyer_id,
        "plants": Plant.unscoped.get(eic=C).pk,
    }[change]
    [error] = html(okte.post(url, values)).find_class("errorlist")
    assert {"buyer": "so its parties stay", "plants": "no such plants"}[change] in words(error)
    assert stored() == before
