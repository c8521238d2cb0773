"""What the billing run sends is clean, and what it has yet to correct is not."""

import csv
from decimal import Decimal

import pytest

from portal.demo import points
from portal.demo.parties import actor
from tests.market import NOW, point
from tests.outside import shared_file
from tests.portal.test_bill_command import isfu
from tests.tsvd.builders import JANUARY
from verification import checking
from verification.models import CheckedMessage, InvoiceFinding


def found():
    checking.check_month(actor("pds"), JANUARY, now=NOW)
    return sorted(InvoiceFinding.unscoped.filter(settled_at=None).values_list("point_eic", "kind", "amount"))


@pytest.mark.usefixtures("market")
def test_a_stale_invoice_is_overbilled_by_what_its_correction_takes_back():
    with shared_file("cases/month/expected.csv").open(encoding="utf-8") as file:
        _headers, *rows = csv.reader(file, delimiter=";")
    points.create([each for each in points.points(regional_count=13) if each.eic == point(13)])
    for kind in ("points", "tariffs", "terms", "meters", "meter-states"):
        isfu("upload", kind, str(shared_file(f"cases/month/{kind}.xlsx")))
    isfu("bill", "--month", "2026-01")
    assert found() == []
    assert CheckedMessage.unscoped.filter(is_skipped=False).count() == len(rows)

    isfu("upload", "meter-states", str(shared_file("cases/month/meter-states-corrected.xlsx")))
    assert found() == [(eic, "billed-not-measured", -Decimal(net)) for eic, *_, net in rows if net]
    isfu("bill", "--month", "2026-01")
    assert found() == []
