from tablib import Dataset

from consumers.models import MeteringPoint
from consumers.resources import MeteringPointResource
from tests.consumers.registry import findings, load
from tests.market import confirm, point, text_of, upload
from tests.spreadsheets.books import workbook

HEADERS = ("EIC OOM", "Fakturačný cyklus", "Mesiac odpočtu", "Nemeraný odber")


def check(client, *cells):
    return upload(client, {"oom.xlsx": workbook(HEADERS, (point(1), *cells))}, "points")


def stored():
    return MeteringPoint.unscoped.values_list("billing_cycle", "reading_month", "is_unmetered").get(
        eic=point(1)
    )


def test_billing_is_loaded_and_kept_by_a_file_that_does_not_name_it(pds):
    confirm(pds, check(pds, "ročný", 3, "Áno"))
    load(pds, "points", (point(1), "Renamed", None, None, None, None))
    assert stored() == ("yearly", 3, True)
    assert "Metering typeunmetered Billing cycleYearly (March)" in text_of(pds.get(f"/points/{point(1)}/"))
    confirm(pds, check(pds, None, None, "Nie"))
    assert stored() == ("yearly", 3, False)


def test_there_is_no_thirteenth_month(pds):
    assert findings(check(pds, None, 13, None)) == [("C2", "cell-unknown-choice")]


def test_an_empty_cell_in_the_admins_import_keeps_the_value(market):
    headers = ("eic", "billing_cycle", "reading_month", "is_unmetered")
    for cells in (("yearly", "3", "1"), ("", "4", "")):
        MeteringPointResource().import_data(Dataset((point(1), *cells), headers=headers), raise_errors=True)
    assert stored() == ("yearly", 4, True)
