"""The month's page of findings, and the other pages that show them."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from complaints.lines import DisputedLine
from messages_app.models import Channel, Message
from portal.demo.parties import actor
from tests.complaints import desk
from tests.market import NOW, downloaded, html, point, send, sheet_rows, table_rows, text_of, words
from tests.tsvd.builders import a_line, an_invoice, some_readings
from tests.verification import stored
from tests.verification.stored import PAGE, listed, shown, tiles

NOTE = "Agreed with the board"


@pytest.fixture
def found(market):
    """Supplier A has three open findings and one in each other state. Supplier B has one."""
    first, second, third = (stored.invoice(f"F{serial}", serial) for serial in (1, 3, 5))
    accepted = {"accepted_at": NOW, "accepted_by": actor("dod").user, "note": NOTE}
    return {
        "small": stored.finding(first, "10.05"),
        "under": stored.finding(first, "-40.00", "billed-not-measured"),
        "large": stored.finding(second, "300.10"),
        "disputed": stored.finding(third, "7.00", complaint=desk.disputed(third)),
        "accepted": stored.finding(stored.invoice("F7", 7), "0.50", "arithmetic", **accepted),
        "settled": stored.finding(stored.invoice("F9", 9), "999.00", settled_at=NOW),
        "of B": stored.finding(stored.invoice("F2", 2), "20.00"),
    }


def ids(found, *names):
    return [found[name].pk for name in names]


def test_open_findings_are_listed_by_euros_at_stake_with_their_totals(found, dod):
    page = dod.get(PAGE)
    assert listed(page) == ids(found, "large", "under", "small")
    assert tiles(page) == [
        "3 Open Overbilled 310.15 € Underbilled 40.00 €",
        "1 In complaint Overbilled 7.00 €",
        "1 Accepted Overbilled 0.50 €",
        "1 Settled Overbilled 999.00 €",
    ]
    operator = actor("pds").participant.name
    assert table_rows(page, "//*[@id='by-partner']") == [[operator, "3", "310.15 €", "40.00 €"]]
    assert table_rows(page, "//*[@id='by-kind']") == [
        ["Price or fixed quantity", "2", "310.15 €", "0.00 €"],
        ["Billed energy is not the measured one", "1", "0.00 €", "40.00 €"],
    ]


def test_the_search_narrows_the_list(found, dod, pds):
    for client, query, names in [
        (dod, "state=complaint", ["disputed"]),
        (dod, "state=accepted", ["accepted"]),
        (dod, "state=settled", ["settled"]),
        (dod, "state=unsettled", ["large", "under", "small", "disputed", "accepted"]),
        (dod, "kind=price", ["large", "small"]),
        (dod, "text=f3", ["large"]),
        (dod, f"text={point(1).lower()}", ["under", "small"]),
        (dod, f"partner={actor('seps').participant.eic}", []),
        (dod, "kind=unknown", []),
        (dod, "text=%00", []),
        (pds, "partner=24X-DEMO-DOD-B-M", ["of B"]),
    ]:
        assert listed(client.get(f"{PAGE}?{query}")) == ids(found, *names), query
    assert listed(dod.get("/check/2026-02/")) == []


def test_a_number_that_many_messages_hold_is_searched_for_among_the_findings(found, dod, monkeypatch):
    monkeypatch.setattr("verification.selectors.findings.MOST_COUNTED", 0)
    assert listed(dod.get(f"{PAGE}?text=f3")) == ids(found, "large")


def test_a_complaint_that_ends_without_a_remedy_leaves_its_finding_open(found, dod):
    desk.move(found["disputed"].complaint, "pds:reject")
    assert listed(dod.get(f"{PAGE}?state=complaint")) == ids(found, "disputed")
    desk.move(found["disputed"].complaint, "dod:close")
    assert "closed (rejected)" in words(shown(dod.get(PAGE), found["disputed"]))


@pytest.mark.parametrize(
    ("username", "box", "total", "documents"),
    [
        ("dod", "received", ["3", "310.15 €", "40.00 €"], {"F1", "F3"}),
        ("dod-b", "received", ["1", "20.00 €", "0.00 €"], {"F2"}),
        ("pds", "sent", ["5", "330.65 €", "40.00 €"], {"F1", "F2", "F3", "F7"}),
    ],
)
def test_every_page_means_the_same_by_open(found, client_of, username, box, total, documents):
    client = client_of(username)
    page, home = client.get("/check/", follow=True), client.get("/")
    assert [words(cell) for cell in html(page).xpath("//*[@id='by-partner']//tfoot//td")] == total
    assert table_rows(home, "//*[@id='open-findings']") == [["January 2026", *total]]

    _headers, *rows = sheet_rows(downloaded(client.get(f"{PAGE}export.xlsx")))
    amounts = [Decimal(str(row[3])) for row in rows]
    over, under = sum(each for each in amounts if each > 0), sum(-each for each in amounts if each < 0)
    assert [str(len(rows)), f"{over:.2f} €", f"{under:.2f} €"] == total
    assert {row[0] for row in rows} == documents

    everything = table_rows(client.get(f"/messages/{box}/"))
    assert {row[1] for row in everything if "Finding" in row[-1]} == documents
    assert {row[0] for row in table_rows(home) if "Finding" in row[-1]} == documents
    assert {row[1] for row in table_rows(client.get(f"/messages/{box}/?findings=open"))} == documents
    others = {row[1] for row in table_rows(client.get(f"/messages/{box}/?findings=none"))}
    disputed = {row[1] for row in table_rows(client.get(f"/messages/{box}/?findings=complaint"))}
    assert disputed == {row[1] for row in everything if "In complaint" in row[-1]}
    assert disputed == (set() if username == "dod-b" else {"F5"})
    assert others == {row[1] for row in everything} - documents - disputed


def test_the_lists_mark_an_invoice_whose_readings_have_a_finding(dod):
    readings, invoice, unbilled = send(
        some_readings(), an_invoice(), some_readings(access_ref="O3", point=point(3))
    )
    stored.finding(readings, "5.00", "broken-chain", invoice=invoice)
    stored.finding(unbilled, "0.00", "broken-chain", invoice=None)
    stored.invoice("clean", 5)
    marked = [row[1] for row in table_rows(dod.get("/messages/received/")) if "Finding" in row[-1]]
    assert marked == ["O3", invoice.access_ref, readings.access_ref]
    assert [row[1] for row in table_rows(dod.get("/messages/received/?findings=open"))] == marked
    assert [row[1] for row in table_rows(dod.get("/messages/received/?findings=none"))] == ["clean"]


def test_an_acceptance_changes_nothing_that_the_operator_sees(found, pds, dod):
    message = found["large"].message
    pages = [
        "/",
        PAGE,
        f"{PAGE}?state=unsettled",
        "/messages/sent/?findings=open",
        message.get_absolute_url(),
    ]

    def seen():
        return [text_of(pds.get(page)) for page in pages], downloaded(pds.get(f"{PAGE}export.csv"))

    before = seen()
    stored.press(dod, shown(dod.get(PAGE), found["large"]), "Accept", note=NOTE)
    assert found["large"].pk in listed(dod.get(f"{PAGE}?state=accepted"))
    assert seen() == before
    assert NOTE not in str(before)
    assert html(pds.get(f"{PAGE}?state=accepted")).find_class("invalid-feedback")


def test_a_finding_shows_its_proof_and_its_lines(dod):
    line = a_line("CC911.0", "2", "MWH", "100")
    lines = [
        DisputedLine.expecting(line, quantity=None, price=Decimal(10)),
        DisputedLine(replace(line, vat_rate=Decimal(20)), replace(line, vat_rate=Decimal(23))),
    ]
    finding = stored.finding(stored.invoice("<b>F1</b>"), "180.00", lines=lines)
    card = shown(dod.get(PAGE), finding)
    assert "910 <b>F1</b>" in words(card)
    assert "Off by 180.00." in words(card)
    assert [words(cell) for cell in card.xpath(".//td[@class='number']")] == [
        "200.00 2 MWh × 100.00",
        "20.00 2 MWh × 10.00",
        "200.00 2 MWh × 100.00 VAT 20 %",
        "200.00 2 MWh × 100.00 VAT 23 %",
    ]


def test_a_messages_page_shows_the_findings_of_its_document_and_of_the_readings_that_it_bills(dod):
    readings, invoice = send(some_readings(), an_invoice())
    (correction,) = send(an_invoice(transaction="915", lines=(a_line(quantity="1"),)))
    chain = stored.finding(readings, "5.00", "broken-chain", invoice=invoice)
    price, settled = (
        stored.finding(invoice, "1.00"),
        stored.finding(invoice, "9.00", "arithmetic", settled_at=NOW),
    )
    stored.finding(stored.invoice("another", 3), "2.00")
    assert listed(dod.get(readings.get_absolute_url())) == [chain.pk]
    for message in (invoice, correction):
        assert listed(dod.get(message.get_absolute_url())) == [chain.pk, price.pk, settled.pk]


def test_the_operator_is_led_to_where_each_finding_is_mended(pds):
    price = stored.finding(stored.invoice("F1"), "1.00")
    twice = stored.finding(stored.invoice("F3", 3), "2.00", "billed-twice")
    of_run = stored.finding(stored.invoice("F5", 5), "3.00")
    Message.unscoped.filter(pk=of_run.message_id).update(channel=Channel.RUN)
    page = pds.get(PAGE)

    def links(finding):
        return shown(page, finding).xpath(".//*[@class='finding-actions']/a/@href")

    assert links(price) == [f"/messages/{price.message_id}/correct/"]
    assert links(of_run) == [f"/billing/2026-01/?text={point(5)}"]
    assert "F3" in text_of(stored.press(pds, shown(page, twice), "Cancel"))
    assert not html(page).xpath("//form[@id='selection'] | //input[@name='note']")


def test_home_adds_up_the_earlier_months_in_one_row(dod):
    message = stored.invoice("F1")
    kinds = ("price", "billed-twice", "broken-chain", "not-supplied", "vat-rate", "arithmetic")
    for number, kind in enumerate(kinds, start=1):
        stored.finding(message, number, kind, month=date(2025, number, 1))
    assert table_rows(dod.get("/"), "//*[@id='open-findings']")[3:] == [
        ["March 2025", "1", "3.00 €", "0.00 €"],
        ["February 2025 and earlier", "2", "3.00 €", "0.00 €"],
    ]


def test_a_mistyped_year_and_absurd_amounts_break_no_page(dod):
    message = stored.invoice("F1")
    for kind in ("price", "arithmetic"):
        stored.finding(message, "90000000000000000.01", kind, month=date(2206, 1, 1))
    for page in ("/", "/check/"):
        assert "180 000 000 000 000 000.02 €" in text_of(dod.get(page, follow=True)).replace(",", " ")
    assert len(listed(dod.get(message.get_absolute_url()))) == 2


@pytest.mark.parametrize("page", [PAGE, "/messages/received/", "/"])
def test_more_findings_take_no_more_queries(dod, page):
    def queries_with(*serials):
        for serial in serials:
            message = stored.invoice(f"F{serial}", serial)
            line = message.body.read().lines[0]
            stored.finding(message, serial, lines=[DisputedLine(line, line)])
        dod.get(page)
        with CaptureQueriesContext(connection) as queries:
            dod.get(page)
        return len(queries)

    assert queries_with(1) == queries_with(3, 5, 7)
