from datetime import timedelta
from decimal import Decimal

import pytest

from gateway.services import receiving
from messages_app.models import Channel, Delivery, Message
from participants.roles import Role
from portal.demo.parties import actor
from tests.gateway.systems import work
from tests.market import (
    NOW,
    downloaded,
    html,
    invoice_book,
    invoice_row,
    send,
    submit,
    table_rows,
    text_of,
    upload,
)
from tests.messages_app.cycle import bill, readings
from tests.reports.figures import at, days, link

VOLUMES = "/reports/volumes/"


@pytest.fixture
def traffic(market):
    send(
        bill("910", "F1", "0.10"),
        bill("910", "F3", "0.20", **at(3)),
        bill("910", "F5", 500, **at(5)),
        bill("910", "F7", 70, **at(7)),
        bill("911", "E1", 40),
        readings("810", "R1", 100),
    )
    # Only the gateway lets another currency through.
    Message.unscoped.filter(access_ref="F7").update(currency="CZK")
    send(bill("910", "F2", 9, **at(2, period=days("2025-11-15", "2025-12-31"))), channel=Channel.FORM)
    send(bill("915", "O1", 5, "F1"), bill("970", "S5", -500, "F5", **at(5)), readings("860", "RO", 120, "R1"))


def test_amounts_are_those_in_force_with_estimates_and_currencies_apart(traffic, pds, dod, client_of):
    january = [
        ["January 2026", "Meter readings", "2", "1", "120", "", ""],
        ["January 2026", "Billing data", "1", "1", "", "70.00", "CZK"],
        ["January 2026", "Billing data", "5", "3", "", "5.30", "EUR"],
        ["January 2026", "Estimated billing data", "1", "1", "", "40.00", "EUR"],
    ]
    december = ["December 2025", "Billing data", "1", "1", "", "9.00", "EUR"]
    assert table_rows(dod.get(VOLUMES)) == january
    assert table_rows(pds.get(VOLUMES)) == table_rows(client_of("okte").get(VOLUMES)) == [december, *january]
    assert table_rows(client_of("seps").get(VOLUMES)) == []
    assert "Billing data;5;3;;5,30;EUR" in downloaded(dod.get(VOLUMES, {"format": "csv"})).decode()


@pytest.mark.parametrize(
    ("by", "amounts"),
    [
        ("month", ["9.00", "5.30"]),
        ("type", ["9.30", "5.00", "0.00"]),
        ("partner", ["5.30", "9.00"]),
        ("channel", ["9.00", "5.30"]),
    ],
)
def test_each_breakdown_leads_to_as_many_messages_as_it_counts(traffic, pds, by, amounts):
    page = pds.get(VOLUMES, {"by": by})
    rows = table_rows(page)
    assert [row[5] for row in rows if (row[1], row[6]) == ("Billing data", "EUR")] == amounts
    for index, row in enumerate(rows):
        assert len(table_rows(pds.get(link(page, index, 2)))) == int(row[2])


def test_a_sum_beyond_64_bits_is_exact(pds):
    send(bill("910", "F1", 1), bill("910", "F3", 1, **at(3)))
    Message.unscoped.update(net_amount=Decimal("90000000000000000.01"))
    assert table_rows(pds.get(VOLUMES))[0][5] == "180 000 000 000 000 000.02"


def test_okte_gets_no_link_to_a_message(traffic, client_of, pds):
    def links(client):
        return html(client.get(f"{VOLUMES}messages/")).xpath("//tbody//a")

    assert (len(links(pds)), len(links(client_of("okte")))) == (10, 0)


def test_times_to_delivery_and_what_the_supplier_has_not_got(pds, dod):
    sent = send(*(bill("910", f"F{number}", 1) for number in range(4)))
    for message, seconds in zip(sent, (60, 140, 7_200, 90_000), strict=True):
        Delivery.unscoped.filter(message=message).update(delivered_at=NOW + timedelta(seconds=seconds))
    submit(bill("910", "QUEUED", 1))
    page = pds.get("/reports/delivery/")
    assert table_rows(page) == [["January 2026", "1", "1", "1", "1", "1", "24 350", "90 000"]]
    assert [row[0] for row in table_rows(pds.get(link(page, 0, 5)))] == ["QUEUED"]
    assert [row[0] for row in table_rows(pds.get(link(page, 0, 3)))] == ["F2"]
    assert table_rows(dod.get("/reports/delivery/"))[0][5] == "0"


def test_refusals_count_receipts_and_uploads_by_cause(pds, client_of):
    twice_empty = invoice_book(invoice_row("F1", quantity=None), invoice_row("F3", 3, quantity=None))
    for name, data in (("a.xlsx", twice_empty), ("b.xlsx", twice_empty), ("c.xml", b"<")):
        upload(pds, {name: data})
    upload(pds, {"good.xlsx": invoice_book(invoice_row())})
    upload(client_of("mds", role=Role.PDS), {"d.xml": b"<"})
    metadata = {"ACCESSREF": "", "DOCUMENTNUMBER": ""}
    receiving.store_request(
        b"", file_name="x", metadata=metadata, message_id="1", actor=actor("pds"), now=NOW
    )
    work()

    def counted(client, source):
        return [(row[1], row[4]) for row in table_rows(client.get("/reports/refusals/", {"source": source}))]

    okte = client_of("okte")
    assert counted(pds, "upload") == [("cell-required", "2"), ("not-xml", "1")]
    assert counted(okte, "upload") == [("cell-required", "2"), ("not-xml", "2")]
    assert [count for _, count in counted(pds, "soap")] == ["1"]
    assert counted(client_of("mds", role=Role.DOD), "") == []
    behind = table_rows(pds.get(link(pds.get("/reports/refusals/"), 0, 4)))
    assert [row[3] for row in behind] == ["a.xlsx", "b.xlsx"]
    listed = okte.get("/reports/refusals/rows/")
    assert len(table_rows(listed)) == 5
    assert [okte.get(url).status_code for url in html(listed).xpath("//tbody//a/@href")] == [200]


@pytest.mark.parametrize(
    "url",
    [
        "completeness/?month=0000-13",
        "completeness/gaps/?operator=%00",
        "completeness/gaps/?wanted=intervals&format=csv",
        "volumes/?first_month=2026-02&last_month=2026-01",
        "volumes/?by=recipient",
        "volumes/messages/?partner=%00",
        "consumption/?year=x",
        "consumption/?consumer=x",
    ],
)
def test_a_bad_parameter_is_an_error_at_its_field(dod, url):
    page = html(dod.get(f"/reports/{url}"))
    assert (len(page.find_class("invalid-feedback")), page.find_class("report")) == (1, [])


@pytest.mark.parametrize("page", ["x", "0", "-1", "7", "9" * 30])
def test_a_page_that_does_not_exist_is_the_first(traffic, dod, page):
    assert "F1" in text_of(dod.get(f"{VOLUMES}messages/", {"page": page}))
