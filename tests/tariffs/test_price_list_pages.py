from datetime import date, timedelta

import pytest
from django.utils import timezone

from participants.models import AuditEntry
from portal.demo.parties import PDS
from tests.market import downloaded, html, sheet_rows, table_rows, text_of, upload
from tests.open_pages import OpenForm
from tests.tariffs.equipment import set_terms
from tests.tariffs.price_lists import JANUARY, JULY, fee, loaded, row, stored

FORM = "//form[@id='version']"
EDIT = "/price-lists/version/?name=C2&from=2026-01-01"
TARIFF = f"/price-lists/{PDS}/tariff/?name=C2"
C2 = {("C2", JANUARY): {"CC911.0": "40", "CC928.0": "4.58"}}


@pytest.fixture
def c2(pds):
    loaded(pds, row(), fee())


def new_year():
    return date(timezone.localdate().year + 1, 1, 1)


def prices(*texts):
    return {"line-price": [*texts, ""]}


def marked(response):
    return html(response).xpath(f"{FORM}//*[contains(@class, 'is-invalid')]/@name")


def deletion(client):
    return OpenForm.at(
        client, TARIFF, "//form[contains(@action, 'delete') and contains(@action, '2026-01-01')]"
    )


def test_the_list_shows_the_current_and_coming_versions_and_who_uses_each_today(pds, c2):
    loaded(pds, row(day=new_year(), price=400), fee(day=new_year()), row("D/1 & 2"))
    set_terms(1, tariff="C2")
    set_terms(2, tariff="C2")
    set_terms(2, "2.1.2026", tariff="D/1 & 2")
    set_terms(1, timezone.localdate() + timedelta(days=1), tariff="D/1 & 2")
    page = pds.get("/price-lists/")
    assert [cells[:4] for cells in table_rows(page, "//*[@id='own']")] == [
        ["C2 Check the prices", "from 1 Jan 2026", f"from 1 Jan {new_year().year}", "1"],
        ["D/1 & 2", "from 1 Jan 2026", "–", "1"],
    ]
    [link] = html(page).xpath("//a[text()='D/1 & 2']/@href")
    assert "Tariff D/1 & 2" in text_of(pds.get(link))
    assert "400 €/MWh is at least ten times" in text_of(pds.get(TARIFF))


def test_a_supplier_reads_the_prices_but_not_who_uses_them(dod, c2):
    [link] = html(dod.get("/price-lists/")).xpath("//*[@id='others']//a/@href")
    assert table_rows(dod.get(link)) == [["C2", "from 1 Jan 2026", "–"]]
    page = dod.get(TARIFF)
    assert table_rows(page)[0] == ["CC911.0", "energy", "", "40.00 €/MWh", "", "23 %"]
    assert not html(page).xpath("//main//form")


def test_a_new_tariff_is_typed_into_the_grid(client_of):
    line = {"item": "CC916.0", "basis": "Energia", "register": "VT", "unit": "kwh", "price": "0,0355"}
    cells = {f"line-{name}": text for name, text in (line | {"vat_rate": "23"}).items()}
    form = OpenForm.at(client_of("pds", language="sk"), "/price-lists/version/", FORM)
    assert form.submit(tariff=" BYT ", start_date="1.7.2026", **cells).status_code == 302
    assert stored() == {("BYT", JULY): {"CC916.0": "0.0355"}}


def test_errors_stand_at_their_fields_and_keep_what_was_typed(pds, c2):
    page = OpenForm.at(pds, EDIT, FORM).submit(**prices("41", "x"), **{"line-unit": ["A", "mesiac", ""]})
    assert marked(page) == ["line-unit", "line-price"]
    assert OpenForm(pds, page, FORM).values["line-price"][:2] == ["41", "x"]
    assert stored() == C2


@pytest.mark.parametrize("name", ["C2", "c2", "C2.", "-", "x" * 36, ""])
def test_a_new_tariff_needs_a_name_of_its_own(pds, c2, name):
    lines = {key: value for key, value in OpenForm.at(pds, EDIT, FORM).values.items() if "line-" in key}
    assert marked(pds.post("/price-lists/version/", {"tariff": name, "start_date": "1.7.2026", **lines})) == [
        "tariff"
    ]


def test_a_version_without_items_is_refused(pds, c2):
    assert "Enter at least one item." in text_of(pds.post(EDIT, {"start_date": "1.1.2026"}))
    assert stored() == C2


def test_a_new_version_starts_from_the_latest_prices_on_next_new_year(pds, c2):
    form = OpenForm.at(pds, "/price-lists/version/?name=C2", FORM)
    assert form.values["line-price"][:2] == ["40", "4.58"]
    assert marked(form.submit(start_date="1.1.2026")) == ["start_date"]
    form.submit(**prices("42.5", "4.58"))
    assert stored() == C2 | {("C2", new_year()): {"CC911.0": "42.5", "CC928.0": "4.58"}}


@pytest.mark.parametrize(("day", "is_told"), [(JULY, True), (date(2099, 1, 1), False)])
def test_a_backdated_version_says_that_billed_days_will_need_corrections(pds, c2, day, is_told):
    OpenForm.at(pds, "/price-lists/version/?name=C2", FORM).submit(start_date=f"{day:%d.%m.%Y}")
    assert ("the month's page offers the corrections" in text_of(pds.get(TARIFF))) is is_told


def test_a_jump_is_saved_only_after_its_warning_was_shown(pds, c2):
    warned = OpenForm(pds, OpenForm.at(pds, EDIT, FORM).submit(**prices("400", "4.58")), FORM)
    assert "400 €/MWh is at least ten times" in warned.text
    assert "4000 €/MWh is at least" in text_of(warned.submit(**prices("4000", "4.58")))
    assert stored() == C2
    warned.submit()
    assert stored()["C2", JANUARY]["CC911.0"] == "400"


def test_another_first_day_moves_the_version(pds, c2):
    OpenForm.at(pds, EDIT, FORM).submit(start_date="1.7.2026")
    assert stored() == {("C2", JULY): C2["C2", JANUARY]}


def test_a_stale_form_does_not_undo_a_colleagues_change_until_it_is_saved_again(pds, c2):
    form = OpenForm.at(pds, EDIT, FORM)
    loaded(pds, row(), fee(price=5))
    refused = OpenForm(pds, form.submit(**prices("41", "4.58")), FORM)
    assert "CC928.0 mesiac mesiac 5 23 %”, so nothing was saved" in refused.text
    assert stored()["C2", JANUARY] == {"CC911.0": "40", "CC928.0": "5"}
    refused.submit()
    assert stored()["C2", JANUARY] == {"CC911.0": "41", "CC928.0": "4.58"}


def test_a_form_of_a_deleted_version_keeps_what_was_typed(pds, c2):
    form = OpenForm.at(pds, EDIT, FORM)
    deletion(pds).submit()
    refused = OpenForm(pds, form.submit(), FORM)
    assert (stored(), "Somebody deleted or moved" in refused.text) == ({}, True)
    refused.submit()
    assert stored() == C2


def test_a_deleted_versions_prices_stay_in_the_audit_log(pds, c2):
    deletion(pds).submit()
    assert AuditEntry.objects.filter(action="change").latest("pk").subject == (
        "tariff C2 2026-01-01: CC911.0 energia 40 €/MWh 23 %; CC928.0 mesiac 4.58 €/mesiac 23 % → –"
    )


def test_a_version_is_not_deleted_if_it_has_changed_or_is_all_that_some_terms_have(pds, c2):
    opened = deletion(pds)
    loaded(pds, row(price=41))
    assert "changed or deleted meanwhile" in text_of(opened.submit(follow=True))
    set_terms(tariff="C2")
    assert "its only version cannot be deleted" in text_of(deletion(pds).submit(follow=True))
    assert stored() == {("C2", JANUARY): {"CC911.0": "41"}}


def test_all_tariffs_get_a_new_version_once_and_those_that_have_it_keep_theirs(pds, c2):
    later = new_year() + timedelta(days=1)
    loaded(pds, row("C2", JULY, price=44), row("C3"), row("C3", new_year(), price=45), row("C4", later))
    before, form = stored(), OpenForm.at(pds, "/price-lists/new-versions/", "//form[@id='new-versions']")
    assert "Prices unchanged" in text_of(form.submit(follow=True))
    assert "Nothing was added" in text_of(form.submit(follow=True))
    assert stored() == before | {("C2", new_year()): {"CC911.0": "44"}}


def test_a_copy_takes_the_ticked_tariffs_and_then_goes_its_own_way(client_of, pds, c2):
    mds = client_of("mds")
    loaded(pds, row("C2", JULY, price=44), row("C3"), row("C4"))
    loaded(mds, row("C3", price=50))
    page = mds.get(f"/price-lists/{PDS}/")
    assert html(page).xpath("//input[@form='copy']/@value") == ["C2", "C4"]
    OpenForm(mds, page, "//form[@id='copy']").submit(name=["C2", "C3"])
    loaded(pds, row(price=41))
    assert stored("mds") == C2 | {("C2", JULY): {"CC911.0": "44"}, ("C3", JANUARY): {"CC911.0": "50"}}


@pytest.mark.parametrize("suffix", ["xlsx", "csv"])
def test_the_export_uploads_again_unchanged(pds, c2, suffix):
    loaded(pds, row("+A1", basis="kapacita", unit="KW", price=1.234), row("007", register="1.8.1", price=-2))
    data = downloaded(pds.get(f"/price-lists/{PDS}/export.{suffix}"))
    job = upload(pds, {f"cennik.{suffix}": data}, kind="tariffs")
    assert (job.state, job.summary["unchanged"], job.change_count, job.warning_count) == ("done", 3, 0, 0)
    if suffix == "xlsx":
        assert sheet_rows(data)[-1][2:] == ("CC928.0", None, "mesiac", None, "mesiac", 4.58, 23)
