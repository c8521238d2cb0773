"""A run's preview and the pages behind it. A kWh costs 0.10 and a month 3.10."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from billing.models import PreviewEntry, RunPreview
from billing.previews.omissions import OMISSIONS
from billing.previews.outliers import Comparison, deviation
from billing.runs.services import start_run
from code_lists.models import CodeList, ListUse
from messages_app.services.delivery import deliver_all
from pages import tables
from portal.demo.parties import actor
from spreadsheets.importers import Upload
from tariffs.models import MeterRegister
from tests.billing.runs.billing_month import (
    FEBRUARY,
    JANUARY,
    A,
    B,
    bill,
    change_supplier,
    last,
    oom,
    read,
    reread,
    set_point,
    set_tariff,
    set_terms,
    set_unmetered,
)
from tests.market import confirm, html, point, table_rows, text_of, words, work
from tests.spreadsheets.books import workbook

pytestmark = pytest.mark.usefixtures("priced")


def previewed(month=JANUARY, uploads=()):
    return work(start_run(actor("pds"), month, uploads, now=timezone.now()))


def panel(response, name):
    return table_rows(response, f"//*[@id='{name}']")


def opened(client, job, serial=1):
    """Follows the OOM's link from the job's page."""
    page = html(client.get(job.get_absolute_url()))
    return client.get(page.xpath(f"//*[@id='invoices']//a[.='{point(serial)}']/@href")[0])


def listed(client, job, query="", page="invoices"):
    return [row[0][:16] for row in table_rows(client.get(f"/billing/runs/{job.pk}/{page}/?{query}"))]


@pytest.fixture
def february(priced):
    """January was 13.10, 23.10 and 503.10. February is 103.10, 22.10 and 453.10."""
    for serial, kwh in ((1, 100), (2, 200), (3, 5000)):
        read(serial, kwh)
    bill()
    for serial, opening, kwh in ((1, 100, 1000), (2, 200, 190), (3, 5000, 4500)):
        read(serial, kwh, FEBRUARY, opening=opening)
    set_point(2, name="Pekáreň <b>Žito</b>")
    return previewed(FEBRUARY)


def test_the_totals_are_by_supplier_against_last_month_and_by_item(february, pds):
    ListUse.objects.create(operator=actor("pds").participant, code_list=CodeList.objects.get(name="SSE"))
    page = pds.get(february.get_absolute_url())
    assert [row[1:] for row in panel(page, "suppliers")] == [
        ["2", "556.20", "556.20", "516.20", "+40.00 (+8 %)"],
        ["1", "22.10", "22.10", "23.10", "-1.00 (-4 %)"],
    ]
    energy, fee = panel(page, "items")
    assert (energy[0], *energy[2:]) == ("CC911.0", "5 690", "kWh", "569.00")
    assert (fee[0], *fee[2:]) == ("CC928.0", "3", "month", "9.30")
    assert "distribution" in energy[1].lower()


def test_an_outlier_comes_before_larger_invoices_and_says_what_was_expected(february, pds):
    rows = panel(pds.get(february.get_absolute_url()), "invoices")
    # 13.10 for 31 days would be 11.83 for 28.
    assert [row[-2:] for row in rows] == [["103.10", "Unusual +772 %"], ["453.10", "0 %"], ["22.10", "+6 %"]]
    assert "13.10 € was billed, which would make 11.83 €" in text_of(opened(pds, february))


@pytest.mark.parametrize(
    ("net", "expected", "off"), [(30, 20, 10), (20, 30, 10), (149, 100, None), (10, 1, None), (-5, 5, 10)]
)
def test_an_outlier_is_off_by_half_and_by_ten_euros(net, expected, off):
    assert deviation(Decimal(net), Comparison(JANUARY, Decimal(expected), Decimal(expected))) == off


def test_all_invoices_can_be_searched_sorted_and_paged(february, pds, monkeypatch):
    for query, serials in {
        "text=zito+PEKAREN": [2],
        "text=F2026000006": [3],
        f"supplier={A}": [1, 3],
        "outliers=on": [1],
        "action=correct": [],
        "supplier=nobody": [],
        "text=%00": [],
        "sort=difference": [2, 1, 3],
    }.items():
        assert listed(pds, february, query) == [point(each) for each in serials], query
    assert "Pekáreň <b>Žito</b>" in text_of(pds.get(f"/billing/runs/{february.pk}/invoices/"))
    monkeypatch.setattr(tables, "ROWS_PER_PAGE", 2)
    assert listed(pds, february, "page=2") == [point(2)]


def test_an_invoice_is_explained_before_its_readings_are_stored_and_after_it_is_sent(pds, dod):
    fields = {"register": "VT", "unit": "KWH", "start_date": JANUARY.start_date}
    MeterRegister.unscoped.create(point=oom(1), meter="M1", opening=50, multiplier=2, **fields)
    sheet = workbook(("Číslo elektromera", "Dátum odpočtu", "VT"), ("M1", "31.1.2026", 80))
    job, sums = previewed(uploads=[Upload("stavy.xlsx", sheet)]), "Meter M1: (80 − 50) × 2 = 60 kWh"
    types = panel(pds.get(job.get_absolute_url()), "types")
    assert [(row[0][:3], row[1]) for row in types[:2]] == [("810", "1"), ("910", "1")]
    before = opened(pds, job)
    assert [row[1:] for row in panel(before, "explanation")[1:]] == [
        [sums, "60 kWh", ""],
        ["VT 60 kWh", "60 kWh", "0.10", "6.00"],
        ["1 mo.", "1 month", "3.10", "3.10"],
    ]
    assert "Not sent yet" in text_of(before)

    after, message_url = opened(pds, confirm(pds, job)), f"/messages/{last('910').pk}/"
    assert sums in text_of(after)
    assert html(after).xpath(f"//a[@href='{message_url}']")
    set_tariff(kwh="9")
    assert panel(pds.get(message_url), "explanation") == panel(before, "explanation")
    deliver_all(clock=timezone.now)
    assert not panel(dod.get(message_url), "explanation")


def test_a_correction_shows_old_against_new(january, pds):
    reread(january, 130)
    job = previewed()
    assert [row[1:] for row in panel(opened(pds, job), "changes")] == [
        ["10.00 100 kWh × 0.10", "13.00 130 kWh × 0.10", "+3.00"],
        ["3.10 1 month × 3.10", "3.10 1 month × 3.10", "no change"],
    ]
    page = pds.get(job.get_absolute_url())
    assert [row[2:] for row in panel(page, "items")] == [["30", "kWh", "3.00"]]
    assert panel(page, "suppliers")[0][1:4] == ["1", "3.00", "16.10"]
    confirm(pds, job)
    assert "the whole invoice with the new values" in text_of(pds.get(f"/messages/{last('915').pk}/"))


def test_an_invoice_that_moves_to_another_supplier_leaves_the_first_ones_total(pds):
    set_unmetered(1)
    bill()
    change_supplier(1, B, JANUARY.start_date)
    job = previewed()
    assert [row[2:4] for row in panel(pds.get(job.get_absolute_url()), "suppliers")] == [
        ["-3.10", "0.00"],
        ["3.10", "3.10"],
    ]
    assert panel(opened(pds, job), "changes")


def test_other_months_that_now_differ_are_named(january, pds):
    set_tariff(kwh="0.20")
    read(1, 50, FEBRUARY, opening=100)
    notice = html(pds.get(previewed(FEBRUARY).get_absolute_url())).get_element_by_id("other-months")
    assert "January 2026: invoices to correct: 1, by +10.00 €" in words(notice)
    assert notice.xpath(".//a/@href") == ["/billing/2026-01/"]


def test_what_is_left_out_is_grouped_by_what_must_be_mended(pds):
    set_tariff("LATE", since=date(2026, 1, 20))
    set_terms(2, tariff="LATE")
    for serial in (1, 2, 5, 6):
        read(serial)
    job = previewed()
    rows = panel(pds.get(job.get_absolute_url()), "left-out")
    assert [row[0] for row in rows if len(row) == 2][1:] == ["No terms (2)", "The tariff has no prices (1)"]
    assert "The tariff LATE has no prices for 1. 1. 2026 – 19. 1. 2026" in rows[-1][1]
    assert listed(pds, job, "omission=no_terms", "left-out") == [point(5), point(6)]


def test_a_state_missing_at_a_change_of_supplier_leads_to_its_field_in_the_grid(pds):
    read(1, 100)
    bill()
    change_supplier(1, B, date(2026, 1, 16))
    page = html(pds.get(previewed().get_absolute_url()))
    [remedy] = page.xpath(f"//*[@id='left-out']//tr[td/a='{point(1)}']/td[last()]/a/@href")
    rows = table_rows(pds.get(remedy))
    assert all(point(1) in row[0] for row in rows)
    assert "as of 15 Jan 2026, the supplier's last day" in rows[0][0]


def test_missing_quarter_hours_lead_to_the_upload_of_a_table():
    assert OMISSIONS["no_quarter_hours"].remedy(point(1), "2026-01").url == "/uploads/quarter-hours/"


def test_a_documents_number_opens_its_invoice(february, pds):
    page = html(pds.get(february.get_absolute_url()))
    [link] = page.xpath("//*[@id='invoices']//a[.='910 F2026000006']/@href")
    assert "453.10 €" in text_of(pds.get(link))


def test_each_remedy_leads_to_a_page(pds):
    for url in {each.remedy(point(1), "2026-01").url for each in OMISSIONS.values()}:
        assert pds.get(url, follow=True).status_code == 200, url


def test_more_invoices_take_no_more_queries_to_show(pds):
    def queries():
        job = previewed()
        with CaptureQueriesContext(connection) as captured:
            pds.get(job.get_absolute_url())
            pds.get(f"/billing/runs/{job.pk}/invoices/")
        return len(captured)

    read(1)
    queries()
    for_one = queries()
    for serial in (2, 3, 4):
        read(serial)
    assert queries() == for_one


def test_a_later_run_deletes_the_previews_that_no_job_shows(pds):
    read()
    discarded = previewed()
    pds.post(f"/uploads/{discarded.pk}/discard/")
    sent = confirm(pds, previewed())
    read(2)
    waiting = previewed()
    RunPreview.unscoped.update(created_at=timezone.now() - timedelta(days=1))
    kept = {job.summary["preview"]["id"] for job in (waiting, sent, previewed())}
    assert set(PreviewEntry.unscoped.values_list("preview", flat=True)) == kept
    assert pds.get(discarded.get_absolute_url()).status_code == 200
