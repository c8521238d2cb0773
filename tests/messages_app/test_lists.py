import io
import zipfile
from datetime import date, datetime

import pytest

import tsvd
from messages_app import sorting
from messages_app.models import Channel, Delivery
from pages import tables
from participants.roles import Role
from portal.demo import parties
from tests.market import downloaded, eic_of, html, point, send, sheet_rows, table_rows, text_of
from tests.tsvd.builders import an_invoice, some_readings

FEBRUARY = tsvd.Period.month_of(date(2026, 2, 1))


@pytest.fixture
def archive(market):
    return send(
        an_invoice(access_ref="F1", reference="R1"),
        some_readings(access_ref="O2", reference="R2", period=FEBRUARY, point=point(3)),
        an_invoice(access_ref="=F3", reference="R3", point=point(2), recipient=parties.SUPPLIER_B),
        channel=Channel.XML,
    )


def documents(client, box="sent", **search):
    return [row[1] for row in table_rows(client.get(f"/messages/{box}/", search))]


@pytest.mark.parametrize(
    ("search", "expected"),
    [
        ({}, ["=F3", "O2", "F1"]),
        ({"type": "810"}, ["O2"]),
        ({"point": point(2).lower()}, ["=F3"]),
        ({"point": "00003"}, ["O2"]),
        ({"partner": "DODAVATEL b"}, ["=F3"]),
        ({"partner": "dod-a"}, ["O2", "F1"]),
        ({"document": "f1"}, ["F1"]),
        ({"document": "%"}, []),
        ({"document": "r2"}, ["O2"]),
        ({"document": f"{parties.PDS}.R2".lower()}, ["O2"]),
        ({"document": "24X-OTHER-PDS---2.R2"}, []),
        ({"document": parties.PDS}, []),
        ({"first_day": "1.2.2026"}, ["O2"]),
        ({"first_day": "31.1.2026", "last_day": "31.1.2026"}, ["=F3", "F1"]),
        ({"state": "opened"}, []),
        ({"first_day": "31.2.2026"}, []),
        ({"sort": "-point_eic"}, ["O2", "=F3", "F1"]),
        ({"page": "99"}, ["=F3", "O2", "F1"]),
        ({"page": "x"}, ["=F3", "O2", "F1"]),
    ],
)
def test_the_list_is_searched_and_sorted(archive, pds, search, expected):
    assert documents(pds, **search) == expected


def test_a_supplier_lists_its_own_messages_and_which_are_new(archive, dod):
    dod.get(archive[0].get_absolute_url())
    assert (documents(dod, "received"), documents(dod, "received", state="delivered")) == (
        ["O2", "F1"],
        ["O2"],
    )


def test_each_role_of_a_local_system_sees_only_its_own_post(client_of):
    send(an_invoice(sender=parties.MDS, point=point(2, "24ZMD"), access_ref="OUT"), by="mds")
    incoming = an_invoice(
        sender=parties.SEPS, recipient=parties.MDS, point=point(1, "24ZPS"), access_ref="IN"
    )
    send(incoming, by="seps")
    operator, supplier = client_of("mds", role=Role.PDS), client_of("mds", role=Role.DOD)
    assert (documents(operator), documents(operator, "received")) == (["OUT"], [])
    assert (documents(supplier), documents(supplier, "received")) == ([], ["IN"])


def test_the_export_has_the_rows_found_with_numbers_and_dates_as_such(archive, pds):
    headers, row = sheet_rows(downloaded(pds.get("/messages/sent/export.xlsx", {"document": "F3"})))
    cells = dict(zip(headers, row, strict=True))
    assert (cells["Document number"], cells["Amount without VAT"]) == ("=F3", 27493.76)
    assert cells["Period to"] == datetime.fromisoformat("2026-01-31")


def test_the_csv_export_suits_slovak_excel_and_runs_no_formula(archive, pds):
    data = downloaded(pds.get("/messages/sent/export.csv", {"document": "F3"}))
    cells = data.decode().splitlines()[1].split(";")
    assert (data[:3], cells[1], cells[9]) == (b"\xef\xbb\xbf", "'=F3", "27493,76")


def test_xml_downloads_byte_for_byte_singly_or_zipped_and_counts_as_opened(archive, dod):
    xml = tsvd.write(an_invoice(access_ref="F1", reference="R1"))
    with zipfile.ZipFile(io.BytesIO(downloaded(dod.post("/messages/received/xml.zip")))) as packed:
        assert packed.namelist() == [f"{point(1)}-R1.xml", f"{point(3)}-R2.xml"]
        assert packed.read(f"{point(1)}-R1.xml") == xml
    assert list(Delivery.unscoped.order_by("pk").values_list("state", flat=True)) == [
        *["opened"] * 2,
        "delivered",
    ]
    assert downloaded(dod.get(f"/messages/{archive[0].pk}/xml/")) == xml


def test_ticking_another_suppliers_message_does_not_download_it(archive, dod):
    response = dod.post("/messages/received/xml.zip", {"selected": [archive[1].pk, archive[2].pk]})
    assert zipfile.ZipFile(io.BytesIO(downloaded(response))).namelist() == [f"{point(3)}-R2.xml"]


def test_the_detail_reads_like_a_slovak_invoice(archive, client_of):
    response = client_of("dod", language="sk").get(archive[0].get_absolute_url())
    assert table_rows(response, "//article")[0][-5:] == ["22,06", "MWh", "373,72", "", "8 244,26"]
    assert "1. 1. 2026 – 31. 1. 2026" in text_of(response)
    assert "27 493,76 €" in text_of(response)


def test_the_timeline_shows_the_sender_that_it_was_opened_but_not_by_whom(archive, pds, client_of):
    def steps_done():
        return len(html(pds.get(archive[0].get_absolute_url())).xpath("//ol/li[@class='done']"))

    assert steps_done() == 2
    client_of("dod-admin").get(archive[0].get_absolute_url())
    assert steps_done() == 3
    assert "dod-admin" not in text_of(pds.get(archive[0].get_absolute_url()))


def test_a_senders_markup_stays_text(dod):
    [row] = send(an_invoice(access_ref="<script>x</script>"))
    for url in ("/", "/messages/received/", row.get_absolute_url()):
        assert "<script>x</script>" in text_of(dod.get(url))


@pytest.mark.parametrize(("username", "url"), [("pds", "/messages/sent/"), ("dod", "/messages/received/")])
def test_a_list_takes_eight_queries_however_long_it_is(client_of, django_assert_num_queries, username, url):
    send(*(an_invoice(access_ref=f"F{number}") for number in range(60)))
    client = client_of(username)
    with django_assert_num_queries(8):
        assert len(table_rows(client.get(url))) == 50


def test_a_recipient_that_is_not_registered_is_found_by_a_part_of_its_eic(archive, pds):
    send(an_invoice(access_ref="HELD", point=point(901), recipient=eic_of("24X-NEW--------")))
    assert (documents(pds, partner="x-new"), documents(pds, partner="x-old")) == (["HELD"], [])


@pytest.mark.parametrize("sort", ["partner", "-partner"])
def test_a_long_list_sorts_by_partner_as_a_short_one_does(pds, dod, monkeypatch, sort):
    recipients = (parties.SUPPLIER_B, eic_of("24X-NEW--------"), parties.SUPPLIER_A)
    send(
        *(an_invoice(access_ref=f"F{n}", point=point(900 + n), recipient=recipients[n % 3]) for n in range(9))
    )
    send(an_invoice(access_ref="M", sender=parties.MDS, point=point(901, "24ZMD")), by="mds")
    monkeypatch.setattr(tables, "ROWS_PER_PAGE", 2)

    def pages(client, box, count):
        return [each for page in range(1, count + 1) for each in documents(client, box, sort=sort, page=page)]

    short = pages(pds, "sent", 5)
    monkeypatch.setattr(sorting, "_FEW", 1)
    step = -1 if sort == "-partner" else 1
    assert pages(pds, "sent", 5) == short
    assert [each for each in short if each not in ("F1", "F4", "F7")][::step] == [
        "F2",
        "F5",
        "F8",
        "F0",
        "F3",
        "F6",
    ]
    assert pages(dod, "received", 2)[::step] == ["F2", "F5", "F8", "M"]
