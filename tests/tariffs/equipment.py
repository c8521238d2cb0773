"""Rows of terms and meters, and what an OOM then has."""

from datetime import date
from decimal import Decimal

from portal.demo.parties import actor
from tariffs.layouts.meters import METERS
from tariffs.layouts.terms import TERMS
from tariffs.models import MeterRegister, TariffItem, TariffVersion, Terms
from tariffs.services import meters, terms
from tests.consumers.registry import row_of
from tests.market import point, upload
from tests.spreadsheets.books import workbook

LAYOUTS = {"terms": TERMS, "meters": METERS}


def preview(client, kind, *rows):
    """Uploads rows whose cells are in the template's order; those at the end may be left out."""
    headers = [column.header for column in LAYOUTS[kind].columns]
    return upload(client, {f"{kind}.xlsx": workbook(headers, *rows)}, kind)


def add_tariff(name, basis="energy", unit="KWH", *, since=date(2026, 1, 1), price="0.05"):
    version = TariffVersion.objects.create(operator=actor("pds").participant, name=name, start_date=since)
    TariffItem.objects.create(
        version=version, item="CC911.0", basis=basis, unit=unit, price=Decimal(price), vat_rate=23
    )


def set_terms(serial=1, start_date="1.1.2026", tariff="BYT", **cells):
    row = row_of(TERMS, point=point(serial), start_date=start_date, tariff=tariff, **cells)
    return terms.load([row], actor=actor("pds"))


def register(serial=1, meter="007", code="VT", start_date="1.1.2026", **cells):
    cells = {"unit": "kWh", "opening": "100"} | cells
    return row_of(METERS, point=point(serial), meter=meter, register=code, start_date=start_date, **cells)


def fit(*rows):
    return meters.load(rows, actor=actor("pds"))


def causes(plan):
    return [(finding.severity, finding.place.header, finding.cause) for finding in plan.findings]


def stored_terms(serial=1):
    return Terms.unscoped.filter(point__eic=point(serial)).order_by("start_date")


def stored_registers(serial=1):
    return MeterRegister.unscoped.filter(point__eic=point(serial)).order_by("start_date", "pk")


def registers_of(serial=1):
    return [
        (str(each), str(each.start_date), each.last_date and str(each.last_date), each.opening, each.closing)
        for each in stored_registers(serial)
    ]
