"""The rows of a search: what they say, and that their columns add up to the balances."""

from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

import tsvd
from code_lists.models import OwnCode
from messages_app.charges import correcting_lines
from messages_app.models import Channel, Message
from messages_app.services import delivery, intake
from messages_app.submissions import Submission
from portal.demo.parties import actor
from reports.selectors import traffic
from tests.consumers.registry import assign, assignment, register
from tests.market import NOW, downloaded, html, point, send, sheet_rows
from tests.messages_app.cycle import balances, bill, in_sequence, meters, readings
from tests.messages_app.lines.files import cells, lines, total
from tests.summaries.issuing import relay
from tests.tsvd.builders import JANUARY, a_line, a_reading, an_invoice, some_readings
from tsvd.messages.invoice import MeterStates

FEBRUARY = tsvd.Period.month_of(date(2026, 2, 1))
MONEY = ("Suma bez DPH", "DPH", "Suma s DPH")


def taxed(price, quantity="1", rate=23, **changes):
    return a_line(quantity=quantity, price=price, vat_rate=Decimal(rate), **changes)


def send_xml(*messages):
    return send(*in_sequence(*messages), channel=Channel.XML)


def reported():
    found = traffic.volumes(traffic.messages(actor("dod"), JANUARY), traffic.Dimension.MONTH)
    return {family: volume for (_month, family, _currency), volume in found.items()}


def test_a_line_has_its_item_price_and_vat_as_numbers_and_its_texts_as_text(dod):
    OwnCode.objects.create(operator=actor("pds").participant, item="=1+1", description_sk="Pripojenie")
    send(an_invoice(access_ref="007", lines=(taxed("10.5", "2", item="=1+1"),)))
    headers, values = sheet_rows(downloaded(dod.get("/messages/invoice-lines.xlsx")))
    expected = {
        "Číslo dokladu": "007",
        "EIC OOM": point(1),
        "Obdobie do": datetime.fromisoformat("2026-01-31"),
        "Platnosť": "Platná",
        "Kód položky": "=1+1",
        "Názov položky": "Pripojenie",
        "Množstvo": 2,
        "Jednotka": "MWh",
        "Jednotková cena": 10.5,
        "Suma bez DPH": 21,
        "Sadzba DPH": 23,
        "DPH": 4.83,
        "Suma s DPH": 25.83,
    }
    assert {header: values[headers.index(header)] for header in expected} == expected


def test_each_column_adds_up_to_the_balance_whatever_the_messages(dod, pds):
    before, after = taxed("10", "10"), taxed("12", "10")
    technical = a_line("CC901.0", "500", "KWH", None)
    lump_sum = a_line("CC930.0", None, None, None, amount=Decimal(7), vat_rate=Decimal(23))
    misstated = bill("910", "M", 50)
    send_xml(
        an_invoice(access_ref="F", lines=(before, technical, lump_sum)),
        replace(
            bill("915", "K", 0, "F"),
            lines=(changes := correcting_lines([before], [after])),
            totals=tsvd.totals_of(changes),
        ),
        bill("910", "C", 1000),
        bill("970", "S", -1000, "C"),
        bill("970", "S2", -1000, "C"),
        bill("970", "S3", -300, "UNKNOWN"),
        replace(misstated, totals=tsvd.Totals(net=Decimal(53), payable=Decimal(53))),
        bill("940", "SERVICE", 5),
        bill("911", "E", 400),
        bill("919", "EK", 40, "E"),
    )
    # 100 + 7 + 20 + 53 for the invoices.
    expected = {"910": 180, "940": 5, "911": 440}
    assert {family: amount for family, (_kwh, amount) in balances().items()} == expected
    assert {family: volume.net_amount for family, volume in reported().items()} == expected
    for rows in (lines(dod), lines(pds), lines(dod, query="standing=in_force")):
        # 23 % of 107 and of 20.
        assert [total(rows, header) for header in MONEY] == [185, Decimal("29.21"), Decimal("214.21")]
        assert total(rows, "Odhad bez DPH") == 440
        assert total(row for row in rows if row["Jednotka"] == "MWh") == 120
        assert total([row for row in rows if row["Jednotka"] == "MWh"], "Množstvo") == 10
    shown = ("Druh riadku", "Platnosť", "Jednotková cena", "Suma bez DPH", "Nezapočítaná suma")
    assert cells([row for row in lines(dod) if row["Číslo dokladu"] in "KC"], *shown) == [
        ("ORG", "Platná", "10", "", "-100,00"),
        ("NEW", "Platná", "12", "", "120,00"),
        ("DIF", "Platná", "12", "20,00", ""),
        ("NEW", "Neplatná: stornovaná", "1", "", "1000,00"),
    ]


def test_vat_is_shared_out_so_that_the_gross_amounts_add_up_to_the_invoice(dod):
    # Each 0.115 alone would round to 0.12, but 23 % of 1.50 is 0.35.
    halves = [taxed("0.5", item=f"CC91{digit}.0") for digit in "124"]
    send(an_invoice(lines=(*halves, taxed("100", rate=19), a_line(quantity="1", price="3"))))
    assert cells(lines(dod), *MONEY) == [
        ("0,50", "0,12", "0,62"),
        ("0,50", "0,11", "0,61"),
        ("0,50", "0,12", "0,62"),
        ("100,00", "19,00", "119,00"),
        ("3,00", "0,00", "3,00"),
    ]


@pytest.mark.parametrize(
    ("rate", "stated", "expected"),
    [
        # The rate stands in the summary alone.
        (None, (100, 23, 0, 123), [("100,00", "23,00", "123,00", "")]),
        (23, (110, 26, 0, 136), [("100,00", "23,00", "123,00", ""), ("10,00", "3,00", "13,00", "")]),
        (23, (100, 23, 5, 128), [("100,00", "23,00", "123,00", ""), ("", "", "5,00", "")]),
        (23, (100, 23, 0, 83), [("100,00", "23,00", "123,00", ""), ("", "", "-40,00", "")]),
    ],
)
def test_what_the_totals_have_beyond_the_lines_gets_a_row(dod, rate, stated, expected):
    net, tax, surcharges, payable = map(Decimal, stated)
    vat = tsvd.VatTotal(rate=Decimal(23), base=net, tax=tax)
    totals = tsvd.Totals(net=net, payable=payable, vat=(vat,), surcharges=surcharges)
    send_xml(
        an_invoice(lines=(a_line(quantity="1", price="100", vat_rate=rate and Decimal(rate)),), totals=totals)
    )
    rows = lines(dod)
    assert cells(rows, *MONEY, "Nezapočítaná suma") == expected
    assert all(row["Poznámka"] for row in rows[1:])


@pytest.mark.parametrize(
    ("totals", "expected"),
    [
        ({"net": "100", "payable": "123"}, ["100", "23", "123", "0"]),
        ({"net": "100", "payable": "83", "advances": "40"}, ["100", "23", "123", "-40"]),
        ({"net": "100", "payable": "60"}, ["100", "0", "60", "0"]),
        ({"net": "99", "payable": "99"}, ["100.01", "0", "100.01", "0"]),
    ],
    ids=[
        "VAT in the amount payable alone",
        "advances",
        "too little to pay",
        "a total that the balance rounds",
    ],
)
def test_the_rows_add_up_to_the_stated_totals_in_cents(dod, totals, expected):
    stated = tsvd.Totals(**{name: Decimal(value) for name, value in totals.items()})
    invoice = an_invoice(lines=(a_line(quantity="1", price="100"),), totals=stated)
    # The writer refuses a third decimal, which a partner's system may still send.
    relay(invoice, change=lambda xml: xml.replace(b">99.00<", b">100.005<"))

    rows = lines(dod)

    assert [total(rows, header) for header in (*MONEY, "Nezapočítaná suma")] == list(map(Decimal, expected))
    assert balances()["910"][1] == Decimal(expected[0])


def test_an_illegible_message_gets_a_row_that_says_so(dod):
    message = bill("910", "F", 123)
    xml = tsvd.write(message).replace(b"<QUANTITY>123<", b"<QUANTITY>many<")
    relayed = Submission(message=tsvd.inspect_for_relay(xml).message, channel=Channel.SOAP, xml=xml)
    intake.accept([relayed], actor=actor("pds"), now=NOW)
    delivery.deliver_all(clock=lambda: NOW)
    assert cells(lines(dod), "Číslo dokladu", "Suma bez DPH", "Poznámka") == [
        ("F", "", "Riadky sa pre chybu v správe nedajú prečítať")
    ]
    assert Message.unscoped.get().net_amount is None


def test_the_meters_of_an_invoices_line_are_all_given(dod):
    states = (MeterStates("01", Decimal(5), Decimal(9)), MeterStates("02", Decimal(0), Decimal(3)))
    send_xml(an_invoice(lines=(taxed("1", "7", meters=states),)))
    assert cells(lines(dod), "Číslo elektromera", "Počiatočný stav", "Konečný stav", "Množstvo") == [
        ("01", "5", "9", "7"),
        ("02", "0", "3", ""),
    ]


def test_the_energy_of_the_readings_adds_up_to_their_balance(dod):
    others = (a_reading("JALOVA", "0", "9", "1", unit="K3"), a_reading("1.8.1", "0", "0.5", "2", unit="MWH"))
    send_xml(
        readings("810", "A", 100),
        readings("860", "AK", 120, "A"),
        meters("B", ("M2", "1.8.0", 30), ("M2", "1.8.1", 10), ("M2", "1.8.2", 20), ("M2", "2.8.0", 7)),
        some_readings(access_ref="C", readings=others),
        meters("D", ("M3", "VT", 5000)),
        replace(
            meters("DS", ("M3", "VT", 5000)), transaction="870", references=(tsvd.Reference("IVO", "D"),)
        ),
    )
    rows = lines(dod, "reading-lines")
    assert total(rows, "Energia (kWh)") == balances()["810"][0] == reported()["810"].energy_kwh == 1150
    shown = ("Číslo elektromera", "Počiatočný stav", "Konečný stav", "Spotreba", "Nezapočítaná spotreba")
    assert cells(rows[:2], *shown) == [("0450261", "0", "100", "", "100"), ("0450261", "0", "120", "120", "")]


def test_the_consumer_is_the_recipients_own_in_the_lines_period(dod, pds, client_of):
    mill, bakery = register("00123455", name="Mlyn"), register("00151866", name="Pekáreň")
    assign(assignment("1.1.2026", "Iný", mill), assignment("1.2.2026", "Iný", bakery))
    send(
        bill("910", "F1", 1),
        bill("910", "F2", 1, period=FEBRUARY),
        bill("910", "MISADDRESSED", 2, recipient="24X-DEMO-DOD-B-M"),
    )
    shown = ("Odberateľ", "Identifikačné číslo odberateľa", "EIC odberateľa")
    assert cells(lines(dod), *shown) == [("Mlyn", "00123455", mill), ("Pekáreň", "00151866", bakery)]
    assert cells(lines(pds), *shown) == [("Mlyn", "", ""), ("Pekáreň", "", ""), ("", "", "")]
    assert cells(lines(client_of("dod-b")), "Číslo dokladu", *shown) == [("MISADDRESSED", "", "", "")]


def test_more_messages_take_no_more_queries(dod):
    def queries(*serials):
        send(*(bill("910", f"F{serial}", 1, point=point(serial)) for serial in serials))
        with CaptureQueriesContext(connection) as made:
            lines(dod)
        return len(made)

    lines(dod)
    assert queries(1) == queries(3, 5, 7, 9)


def test_the_list_that_has_the_lines_offers_them_for_its_search(dod):
    def offered(box):
        return html(dod.get(f"/messages/{box}/?type=910&page=2")).xpath("//details[@data-menu]//a/@href")

    assert "/messages/invoice-lines.xlsx?type=910" in offered("received")
    assert "/messages/reading-lines/?type=910" in offered("received")
    assert offered("sent") == [f"/messages/sent/export.{suffix}?type=910" for suffix in ("xlsx", "csv")]
