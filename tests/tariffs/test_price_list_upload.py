from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command

from code_lists.services import use_list
from participants.models import AuditEntry
from portal.demo.parties import actor
from tariffs.pricing.inputs import Basis, PricedItem
from tariffs.selectors.prices import price_list
from tests.market import confirm, table_rows, text_of, upload
from tests.outside import shared_file
from tests.tariffs.price_lists import JANUARY, JULY, fee, loaded, previewed, row, stored


def found(job):
    findings = [each.finding for each in job.findings.all()]
    return [(each.severity, each.cause, each.place.row, each.place.header) for each in findings]


def audited():
    return list(AuditEntry.objects.filter(action="change").order_by("pk").values_list("username", "subject"))


def test_the_shared_price_list_loads_by_command(market, capsys):
    call_command("upload", "tariffs", str(shared_file("cases/month/tariffs.xlsx")), user="pds", language="en")
    assert "new versions: 6, replaced: 0, unchanged: 0" in capsys.readouterr().out
    prices = price_list(actor("pds").participant)
    assert [each.start_date for each in prices["FIRMA"]] == [JANUARY, date(2026, 1, 12)]
    assert prices["VN-KVARTAL"][0].items[-1] == PricedItem(
        item="CC940.0",
        basis=Basis.ENERGY,
        register="JD",
        unit="K3",
        price=Decimal("0.6"),
        vat_rate=Decimal(23),
    )


def test_rows_become_versions_of_the_uploading_operator_only_once_confirmed(pds):
    job = previewed(pds, row(day=JULY, price=44), row(unit="kWh", price=0.0266864), fee(day=JULY), fee())
    assert (job.state, job.change_count, stored()) == ("preview", 2, {})
    confirm(pds, job)
    assert stored() == {
        ("C2", JANUARY): {"CC911.0": "0.0266864", "CC928.0": "4.58"},
        ("C2", JULY): {"CC911.0": "44", "CC928.0": "4.58"},
    }
    assert stored("mds") == {}


def test_a_repeated_upload_changes_nothing(pds):
    loaded(pds, row(), fee())
    again = previewed(pds, row(price="40,00"), fee())
    assert (again.state, again.change_count, len(audited())) == ("done", 0, 1)


def test_the_same_tariff_and_day_replace_that_version_whole_and_leave_the_others(pds):
    loaded(pds, row(), fee(), row("C3"))
    job = previewed(pds, row(unit="kWh", price=0.05), row(item="CC912.0", price=8))
    rows = table_rows(pds.get(job.get_absolute_url()), "//*[@id='summary']")
    assert [(cells[0].split()[0], *cells[2:5]) for cells in rows] == [
        ("CC911.0", "40.00 €/MWh", "0.05 €/kWh", "+25 %"),
        ("CC912.0", "", "8.00 €/MWh", "Added"),
        ("CC928.0", "4.58 €/month", "", "Dropped"),
    ]
    assert found(job) == [("warning", "tariff-item-dropped", 2, "Sadzba")]
    confirm(pds, job)
    assert stored() == {
        ("C2", JANUARY): {"CC911.0": "0.05", "CC912.0": "8"},
        ("C3", JANUARY): {"CC911.0": "40"},
    }
    assert audited()[-1] == (
        "pds",
        "tariff C2 2026-01-01: CC911.0 energia 40 €/MWh 23 %; CC928.0 mesiac 4.58 €/mesiac 23 % → "
        "CC911.0 energia 0.05 €/kWh 23 %; CC912.0 energia 8 €/MWh 23 %",
    )


def test_all_errors_are_reported_at_their_cells_and_nothing_is_saved(pds):
    job = previewed(
        pds,
        row(),
        row(item="CC965.6", basis="istič", unit="kW"),
        row(item="CC940.0", unit="kVArh"),
        row(item="CC928.0", basis="mesiac", register="VT", unit="mesiac"),
        row(price=41),
        row("c2"),
        row("C3", price=10**14),
        row("C4", basis="rok"),
    )
    assert found(job) == [
        ("error", "tariff-wrong-unit", 3, "Jednotka"),
        ("error", "tariff-register-needed", 4, "Register"),
        ("error", "tariff-register-not-used", 5, "Register"),
        ("error", "tariff-repeated-item", 6, "Kód položky"),
        ("error", "tariff-name-spelt-otherwise", 7, "Sadzba"),
        ("error", "tariff-price-too-high", 8, "Jednotková cena"),
        ("error", "cell-unknown-choice", 9, "Základ"),
    ]
    assert confirm(pds, job, skip_invalid="1").state == "refused"
    assert stored() == {}


def test_a_jump_is_warned_of_against_a_version_of_the_same_file(pds):
    job = previewed(pds, row(), row(day=JULY, unit="kWh", price=40))
    assert found(job) == [("warning", "tariff-price-jump", 3, "Jednotková cena")]
    assert "C2, CC911.0: 40 €/kWh is at least ten times or at most a tenth of 40 €/MWh" in text_of(
        pds.get(job.get_absolute_url())
    )


def test_an_item_outside_the_code_list_is_a_warning(pds):
    assert found(previewed(pds, row(item="JADRO"))) == []
    use_list(operator=actor("pds").participant, name="SSE")
    assert found(previewed(pds, row(item="JADRO"))) == [("warning", "tariff-unknown-item", 2, "Kód položky")]


def test_a_version_changed_after_the_preview_is_not_overwritten_unseen(pds):
    loaded(pds, row())
    job = previewed(pds, row(price=41))
    other = "Sadzba;Platnosť od;Kód položky;Základ;Jednotka;Jednotková cena;Sadzba DPH\n"
    other += "C2;1.1.2026;CC911.0;energia;MWh;42;23\n"
    confirm(pds, upload(pds, {"iny.csv": other.encode()}, kind="tariffs"))
    assert confirm(pds, job).preview_was_outdated
    assert stored() == {("C2", JANUARY): {"CC911.0": "42"}}


def test_a_file_far_longer_than_any_price_list_is_refused(pds, monkeypatch):
    monkeypatch.setattr("tariffs.importers.prices.MOST_ROWS", 1)
    assert [each[1] for each in found(previewed(pds, row(), fee()))] == ["tariff-too-many-rows"]


@pytest.mark.django_db
def test_the_template_has_the_fixed_columns(tmp_path):
    call_command("template", "tariffs", out=tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text("utf-8-sig").strip() == (
        "Sadzba;Platnosť od;Kód položky;Doplnkový kód;Základ;Register;Jednotka;Jednotková cena;Sadzba DPH"
    )
