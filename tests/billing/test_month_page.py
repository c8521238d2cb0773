from decimal import Decimal

import pytest

from billing import months
from portal.demo import parties
from tests.billing.clerk import EARLIER, LAST, Clerk, eic, url
from tests.market import html, send, table_rows, text_of, words
from tests.tsvd.builders import a_line, an_invoice


def invoice_by_hand(serial, month=EARLIER):
    """Bills 1 MWh for 90 €, outside the run."""
    lines = (a_line(quantity="1", price="90", period=month, vat_rate=Decimal(23)),)
    parties_ = {"sender": parties.SEPS, "recipient": parties.MDS if serial % 2 else parties.SUPPLIER_A}
    invoice = an_invoice(point=eic(serial), access_ref=f"HAND{serial}", period=month, lines=lines, **parties_)
    send(invoice, by="seps")


def test_a_new_operator_is_led_through_price_list_terms_and_meters(market):
    clerk = Clerk()

    def steps():
        return [
            each.get("class") for each in html(clerk.client.get(url())).xpath("//ol[@class='timeline']/li")
        ]

    assert steps() == [None, None, None]
    assert "Bill the month" not in text_of(clerk.client.get("/"))
    clerk.prices()
    assert steps() == ["done", None, None]
    clerk.terms(1)
    assert steps() == ["done", "done", None]
    clerk.meters(1)
    assert steps() == []
    assert "Bill the month" in text_of(clerk.client.get("/"))


def test_each_oom_shows_its_state_and_the_most_urgent_come_first(clerk):
    clerk.bill(EARLIER, {1: 1000})
    clerk.read(EARLIER, {2: 2000, 3: 300})
    invoice_by_hand(3)
    rows = clerk.rows(EARLIER)
    assert [row[0][:16] for row in rows] == [eic(3), eic(4), eic(2), eic(1)]
    assert rows[0][2].startswith("Left out Billed outside the run")
    assert [row[2:6] for row in rows[1:]] == [
        ["No reading", "", "", ""],
        ["Read, not billed", "2 000", "", "205.00"],
        ["Billed", "1 000", "105.00", ""],
    ]
    year = EARLIER.start_date.year
    assert rows[3][6] == f"810 O{year}000001910 F{year}000001"
    assert clerk.counts(url(EARLIER)) == [
        "1 No reading",
        "1 Read, not billed 205.00 € without VAT",
        "1 Billed 105.00 € without VAT",
        "1 Left out",
    ]


def test_the_list_is_searched_by_state_supplier_reason_and_name(clerk):
    clerk.read(EARLIER, {1: 10, 2: 20})

    def found(**search):
        return [row[0][:16] for row in clerk.rows(EARLIER, **search)]

    assert found(state="read") == [eic(1), eic(2)]
    assert found(state="read", supplier=parties.SUPPLIER_A) == [eic(2)]
    assert found(reason="no_reading") == [eic(3), eic(4)]
    assert found(text="skola") == [eic(3)]
    assert found(sort="-energy_kwh", state="read") == [eic(2), eic(1)]
    assert found(state="nonsense") == []


def test_the_button_bills_what_is_read_and_is_gone_afterwards(clerk):
    def buttons():
        page = html(clerk.client.get(url(EARLIER)))
        return [words(each) for each in page.xpath("//form[contains(@class, 'month-step')]//button")]

    assert buttons() == []
    clerk.read(EARLIER, {1: 1000, 2: 2000})
    assert buttons() == ["Bill what is read"]
    clerk.bill(EARLIER)
    assert buttons() == []
    assert "2 Billed 310.00 € without VAT" in clerk.counts(url(EARLIER))
    clerk.prices(110)
    assert buttons() == ["Prepare the corrections"]


def test_a_waiting_preview_is_named_on_its_own_month_only(clerk):
    clerk.preview(EARLIER, {1: 1000})
    assert clerk.alerts(url(EARLIER)) == ["A preview of this month waits for confirmation. Open it"]
    assert len(table_rows(clerk.client.get(url(EARLIER)), "//section[@id='runs']")) == 1
    assert clerk.alerts(url(LAST)) == []


def test_a_post_without_a_file_says_so(clerk):
    assert "Choose at least one file." in text_of(clerk.client.post(url()))


def test_periods_are_handed_over_singly_or_as_found(clerk):
    clerk.read(EARLIER, {1: 1000, 2: 1000, 3: 1000, 4: 1000})
    for serial in (1, 2, 3, 4):
        invoice_by_hand(serial)
    [first, *_others] = html(clerk.client.get(url(EARLIER))).xpath("//button[@name='one']/@value")
    clerk.client.post(f"{url(EARLIER)}hand-over/", {"one": first})
    assert clerk.counts(url(EARLIER)) == ["1 To be corrected +15.00 € without VAT", "3 Left out"]

    clerk.client.post(f"{url(EARLIER)}hand-over/?supplier={parties.SUPPLIER_A}", {"all": "1"})
    assert [row[0][:16] for row in clerk.rows(EARLIER, state="left_out")] == [eic(3)]

    again = clerk.client.post(f"{url(EARLIER)}hand-over/", {"one": first}, follow=True)
    assert "Nothing was handed over" in text_of(again)


def test_the_menu_leads_to_last_month_and_then_to_a_stale_one(clerk):
    clerk.bill(EARLIER, dict.fromkeys((1, 2, 3, 4), 1000))
    clerk.prices(100, since=LAST.start_date)
    clerk.prices(110)
    assert clerk.client.get("/billing/").url == url(LAST)
    clerk.bill(LAST, dict.fromkeys((1, 2, 3, 4), 2000))
    assert clerk.client.get("/billing/").url == url(EARLIER)


@pytest.mark.parametrize(("key", "links"), [("2000-01", ["2000-02"]), ("2099-12", ["2099-11"])])
def test_the_first_and_the_last_month_link_to_one_neighbour(client_of, key, links):
    page = html(client_of("seps").get(f"/billing/{key}/"))
    assert page.xpath("//main//a[@rel]/@href") == [f"/billing/{each}/" for each in links]


@pytest.mark.parametrize("text", ["2026-13", "2026-1", "26-01", "0000-01", "2026-01\n"])
def test_only_a_year_and_a_month_name_a_month(text):
    with pytest.raises(ValueError, match="is not a month"):
        months.from_key(text)
