import csv
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from billing.models import NumberSequence, RunPreview
from messages_app.models import Delivery, Message
from portal.demo import points
from spreadsheets.models import Job
from tests.billing.runs.billing_month import FEBRUARY, read, set_tariff, set_terms
from tests.market import point, sheet_rows
from tests.outside import shared_file

pytestmark = pytest.mark.usefixtures("market")


def isfu(*arguments, user="pds"):
    """The lines of standard output and of standard error."""
    out, errors = StringIO(), StringIO()
    call_command(*arguments, "--user", user, "--language", "en", stdout=out, stderr=errors)
    return out.getvalue().splitlines(), errors.getvalue().splitlines()


def amounts(code):
    return sorted(
        Message.unscoped.filter(transaction=code).values_list("point_eic", "recipient_eic", "net_amount")
    )


def findings(folder):
    """What both suppliers export for January."""
    rows, file = [], folder / "findings.xlsx"
    for user in ("dod", "dod-b"):
        isfu("export", "invoice-check", "--month", "2026-01", "--out", str(file), user=user)
        headers, *values = sheet_rows(file.read_bytes())
        rows += [dict(zip(headers, each, strict=True)) for each in values]
    return sorted((row["EIC OOM"], row["Kontrola"], Decimal(str(row["Rozdiel bez DPH"]))) for row in rows)


@pytest.fixture
def two_read(market):
    set_tariff()
    set_terms(1)
    read(1)
    read(2)


def test_the_shared_month_is_billed_checked_and_corrected_to_the_cent(tmp_path):
    with shared_file("cases/month/expected.csv").open(encoding="utf-8") as file:
        _headers, *rows = csv.reader(file, delimiter=";")
    # The market has twelve OOM, and the case a thirteenth.
    points.create([each for each in points.points(regional_count=13) if each.eic == point(13)])
    for kind in ("points", "tariffs", "terms", "meters", "meter-states"):
        isfu("upload", kind, str(shared_file(f"cases/month/{kind}.xlsx")))
    isfu("bill", "--month", "2026-01")
    invoices = sorted((eic, supplier, Decimal(net)) for eic, supplier, _, net, _ in rows)
    assert amounts("910") == invoices
    assert findings(tmp_path) == []

    isfu("upload", "meter-states", str(shared_file("cases/month/meter-states-corrected.xlsx")))
    assert findings(tmp_path) == [(eic, "billed-not-measured", -Decimal(net)) for eic, *_, net in rows if net]
    isfu("bill", "--month", "2026-01")
    assert findings(tmp_path) == []
    assert amounts("915") == sorted((eic, supplier, Decimal(net)) for eic, supplier, *_, net in rows if net)
    assert isfu("bill", "--month", "2026-01")[0][0].startswith("Done – Messages: 0.")
    assert amounts("910") == invoices


def test_it_delivers_the_invoices_and_lists_what_is_left_out(two_read):
    [result], errors = isfu("bill", "--month", "2026-01")
    assert result.startswith("Done – Messages: 1 × 910. Amount without VAT: 13.10")
    assert errors[0].startswith(f"{point(2)}: left out. The OOM has no terms")
    assert len(errors) == 11
    assert Delivery.unscoped.get(message__transaction="910").state == "delivered"


def test_a_dry_run_says_the_same_and_writes_nothing(two_read):
    [checked], errors = isfu("bill", "--month", "2026-01", "--dry-run")
    assert amounts("910") == []
    assert not any(model.unscoped.exists() for model in (Job, NumberSequence, RunPreview))
    assert isfu("bill", "--month", "2026-01") == ([checked.replace("Checked only", "Done")], errors)


def test_it_names_the_other_months_that_differ(two_read):
    isfu("bill", "--month", "2026-01")
    read(1, 100, FEBRUARY, opening=100)
    set_tariff(kwh="0.15")
    [_result, other], _errors = isfu("bill", "--month", "2026-02")
    assert other == "Invoices to be corrected in 2026-01: 1. Difference without VAT: 5.00 €."


@pytest.mark.parametrize(
    ("month", "user", "complaint"), [("2026-13", "pds", "YYYY-MM"), ("2026-01", "dod", "no role")]
)
def test_a_wrong_call_is_explained(month, user, complaint):
    with pytest.raises(CommandError, match=complaint):
        isfu("bill", "--month", month, user=user)
