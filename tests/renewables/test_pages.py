"""What buyers, producers and OKTE see in the portal."""

import io
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext

import tsvd
from renewables.models import Contract
from renewables.selectors import due
from tests.market import confirm, downloaded, html, sheet_rows, table_rows, text_of, upload
from tests.renewables.settlement import A_DAY, JANUARY, A, B, C, D, publish, row

OWN = {
    "vyrobca": {"BUY-1", "TOP-1"},
    "farm": {"BUY-FARM", "TOP-FARM"},
    "vykupca": {"BUYER", "BUY-1", "BUY-FARM"},
    "rival": {"RIVAL", "BUY-MILL"},
    "okte": {"BUYER", "RIVAL", "BUY-1", "BUY-FARM", "BUY-MILL", "TOP-1", "TOP-FARM"},
}


def listed(client, **query):
    return sorted(int(cells[0][3:14]) for cells in table_rows(client.get("/statements/", query)))


@pytest.mark.parametrize("who", OWN)
def test_each_party_lists_opens_and_downloads_its_own_statements_and_no_others(published, client_of, who):
    client, own = client_of(who), [each for each in published if each.contract.number in OWN[who]]
    assert listed(client) == [each.pk for each in own]
    for each in published:
        urls = [each.get_absolute_url() + name for name in ("", "statement.xml", "statement.xlsx")]
        assert {client.get(url).status_code for url in urls} == {200 if each in own else 404}
    page = tsvd.read_page(downloaded(client.get("/statements/export.xml")))
    assert page.statements == tuple(each.read() for each in own)
    assert downloaded(client.get(f"{own[0].get_absolute_url()}statement.xml")) == own[0].xml


def test_the_search_narrows_the_list(published, client_of):
    buyer = client_of("vykupca")
    assert listed(buyer, type="602") == listed(buyer, summary=5) + listed(buyer, summary=6) == [10, 11]
    assert listed(buyer, plant="elektraren 3") == listed(buyer, partner="farm") == [4, 11]
    assert listed(buyer, document="oze00000000017") == listed(buyer, plant=A, type="603") == [17]
    assert listed(buyer, type="monthly", document="BUY-1") == [10, 17]
    assert listed(buyer, plant=D) == listed(buyer, first_day="1.2.2026") == []
    assert "Change the search" in text_of(buyer.get("/statements/export.xlsx?first_day=x", follow=True))


def test_a_statement_leads_to_its_correction_and_back_but_a_producer_not_to_the_buyers_summary(
    published, client_of
):
    def links(who, serial):
        hrefs = html(client_of(who).get(f"/statements/{serial}/")).xpath("//main//a/@href")
        return [href for href in hrefs if href.startswith("/statements/") and "statement." not in href]

    assert links("vyrobca", 10) == ["/statements/17/"]
    assert links("vykupca", 17) == ["/statements/15/", "/statements/10/"]
    assert links("vykupca", 5) == ["/statements/15/", "/statements/?summary=5"]


def test_the_spreadsheet_has_a_row_a_line_and_each_total_once(published, client_of):
    headers, *rows = sheet_rows(
        downloaded(client_of("vyrobca").get("/statements/export.xlsx?document=BUY-1&type=monthly"))
    )
    columns = {name: [cells[index] for cells in rows] for index, name in enumerate(headers)}
    assert columns["Quantity (MWh)"] == [100.123456, 10.005, 20, 98]
    assert columns["Change of the amount"] == [None, None, None, -202.79]
    assert columns["Payable"] == [14919.35, None, None, -241.32]


def test_a_plants_months_hold_corrections_and_fall_back_on_days(published, okte, client_of):
    publish(okte, row(mwh="2", days=(2, 2), month=3), row(mwh="1,5", days=(3, 3), month=3))
    page = client_of("vyrobca").get(f"/plants/{A}/")
    assert table_rows(page) == [
        ["3/2026 Preliminary", "3.500000", "350.00 €", ""],
        ["2/2026", "", "", ""],
        ["1/2026", "98.000000", "9 359.00 €", "2 401.00 €"],
    ]
    # The axis runs to 100 MWh over 220 units.
    assert [(each.get("height"), each.get("class")) for each in html(page).iter("rect")] == [
        ("216", "column"),
        ("0", "column"),
        ("8", "column pale"),
    ]
    assert table_rows(client_of("vykupca").get(f"/plants/{A}/"))[-1] == ["1/2026", "98.000000", "9 359.00 €"]
    assert [client_of(who).get(f"/plants/{A}/").status_code for who in ("farm", "rival")] == [404, 404]
    assert [cells[1] for cells in table_rows(client_of("vykupca").get("/plants/"))] == [A, B, C]


def test_the_list_takes_no_more_queries_as_it_grows(okte):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            okte.get("/statements/")
        return len(captured)

    publish(okte, row())
    before = queries()
    publish(okte, *JANUARY, *A_DAY)
    assert queries() == before


def at(text):
    return datetime.fromisoformat(text).replace(tzinfo=tsvd.MARKET_ZONE)


def lateness(now, first_day):
    duties = due.duties(now=at(now))
    return {each.stream: each.is_late for each in duties if str(each.period.start_date) == first_day}


@pytest.mark.parametrize(
    ("now", "first_day", "expected"),
    [
        ("2026-03-29 23:59", "2026-03-29", {}),
        ("2026-03-29 10:30", "2026-03-28", {"daily": False}),
        ("2026-03-29 10:31", "2026-03-28", {"daily": True}),
        ("2026-03-14 23:59", "2026-02-01", {"purchase": False, "top_up": False}),
        ("2026-03-15 00:00", "2026-02-01", {"purchase": True, "top_up": False}),
        ("2026-03-16 00:00", "2026-02-01", {"purchase": True, "top_up": True}),
    ],
)
def test_an_evaluation_is_late_after_its_deadline_on_the_slovak_clock(okte, now, first_day, expected):
    assert lateness(now, first_day) == expected


def test_corrections_are_counted_towards_the_next_fifteenth(okte):
    with time_machine.travel(at("2026-02-20 09:00")):
        publish(okte, row())
        publish(okte, row(mwh="9"))
    found = [due.corrections(now=at(now)) for now in ("2026-03-15 12:00", "2026-03-16 12:00")]
    assert [(each.due_at.date(), each.published_count) for each in found] == [
        (date(2026, 3, 15), 1),
        (date(2026, 4, 15), 0),
    ]


def test_okte_sees_what_a_month_lacks_and_its_template_closes_the_gap(okte, client_of):
    Contract.unscoped.filter(number="BUY-MILL").update(start_date=date(2026, 1, 20))
    publish(okte, row(A), row(B, days=(1, 10)), row(C))

    def month():
        return [
            cells[2:4]
            for cells in table_rows(clerk.get("/evaluations/"), "//*[@id='open']")
            if cells[0] == "Monthly purchase"
        ]

    with time_machine.travel(at("2026-02-15 09:00")):
        clerk = client_of("okte")
        assert month() == [["14 Feb 2026 23:59 Overdue", "2 / 4"]]
        book = openpyxl.load_workbook(
            io.BytesIO(downloaded(clerk.get("/evaluations/purchase/2026-01-01.xlsx")))
        )
        rows = list(book.worksheets[0].iter_rows(min_row=2))
        assert [(each[0].value, each[1].value.day, each[2].value.day) for each in rows] == [
            (B, 11, 31),
            (D, 20, 31),
        ]
        for cells in rows:
            cells[3].value, cells[4].value, cells[5].value = Decimal("1.5"), 100, 120
        book.save(stream := io.BytesIO())
        confirm(clerk, upload(clerk, {"filled.xlsx": stream.getvalue()}, "settlement"))
        assert month() == []
