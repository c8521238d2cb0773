from datetime import date

import pytest
from django.db import IntegrityError, transaction

from consumers import selectors
from consumers.models import MeteringPoint, Supply
from portal.demo import parties
from tests.admin_pages import export_file, import_file
from tests.market import html, point, sheet_rows
from tests.spreadsheets.books import workbook
from tsvd import Period

pytestmark = pytest.mark.usefixtures("market")


def add_supply(start_date, end_date=None, *, supplier="dod-b"):
    return Supply.unscoped.create(
        point=MeteringPoint.unscoped.get(eic=point(1)),
        supplier=parties.actor(supplier).participant,
        start_date=start_date,
        end_date=end_date,
    )


def end_supply(day):
    Supply.unscoped.filter(point__eic=point(1)).update(end_date=day)


@pytest.mark.parametrize(
    ("start_date", "end_date"),
    [(date(2025, 12, 31), None), (date(2023, 1, 1), date(2024, 1, 2)), (date(2025, 3, 1), date(2025, 4, 1))],
)
def test_the_database_refuses_a_second_supplier_on_any_day(start_date, end_date):
    end_supply(date(2026, 1, 1))
    with pytest.raises(IntegrityError), transaction.atomic():
        add_supply(start_date, end_date)


def test_a_period_may_touch_its_neighbour_but_not_be_stretched_over_it():
    earlier = add_supply(date(2023, 1, 1), date(2024, 1, 1))
    with pytest.raises(IntegrityError), transaction.atomic():
        Supply.unscoped.filter(pk=earlier.pk).update(end_date=date(2024, 1, 2))


@pytest.mark.parametrize(
    ("first_day", "last_day", "expected"),
    [(1, 9, parties.SUPPLIER_A), (1, 10, None), (15, 31, parties.SUPPLIER_B), (14, 31, None), (1, 31, None)],
)
def test_a_period_has_a_supplier_only_if_one_covers_every_day(first_day, last_day, expected):
    end_supply(date(2026, 1, 10))
    add_supply(date(2026, 1, 15))
    period = Period.inclusive(date(2026, 1, first_day), date(2026, 1, last_day))
    supplier = selectors.supplier_throughout(parties.actor("pds"), point=point(1), period=period)
    assert (supplier and supplier.eic) == expected


@pytest.mark.parametrize(
    ("username", "text", "expected"),
    [
        ("pds", "24zdm0000000003", [point(3)]),
        ("pds", "Sklad", [point(2), point(11)]),
        ("pds", "SKOLA", [point(3), point(12)]),
        ("pds", "24ZMD", []),
        ("dod-b", "24ZDM0000000003", []),
        ("dod", "24ZDM0000000003", [point(3)]),
    ],
)
def test_the_type_ahead_offers_only_ones_own_points(client_of, username, text, expected):
    response = client_of(username).get("/points/suggest/", {"point": text})
    assert (html(response).xpath("//option/@value") if response.content.strip() else []) == expected


def test_okte_imports_and_exports_points_and_their_suppliers(client_of):
    okte, new = client_of("okte"), point(503)
    import_file(
        okte, "consumers/meteringpoint", workbook(("eic", "name", "operator"), (new, "Mlyn", parties.PDS))
    )
    supplies = workbook(("point", "supplier", "start_date"), (new, parties.SUPPLIER_B, "2.3.2026"))
    import_file(okte, "consumers/supply", supplies)
    supply = Supply.unscoped.get(point__eic=new)
    assert (supply.supplier.eic, supply.start_date) == (parties.SUPPLIER_B, date(2026, 3, 2))
    exported = sheet_rows(export_file(okte, "consumers/meteringpoint"))
    assert (new, "Mlyn", parties.PDS) in [row[:3] for row in exported]


def test_an_imported_supply_that_overlaps_is_explained(client_of):
    supplies = workbook(("point", "supplier", "start_date"), (point(1), parties.SUPPLIER_B, "2.3.2026"))
    assert "overlaps another one" in import_file(client_of("okte"), "consumers/supply", supplies)
    assert Supply.unscoped.filter(point__eic=point(1)).count() == 1
