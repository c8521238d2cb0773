import pytest

from consumers.admin import MeteringPointAdmin
from portal.demo import parties
from tests.consumers.registry import assign, assignment, register
from tests.market import html, point, send, text_of
from tests.tsvd.builders import an_invoice, some_readings

POINTS = "/admin/consumers/meteringpoint/"


def row_count(response):
    assert response.status_code == 200
    return len(html(response).xpath("//table[@id='result_list']/tbody/tr"))


@pytest.mark.parametrize(
    ("model", "text", "count"),
    [
        ("messages_app/message", "f1", 1),
        ("messages_app/message", "F", 0),
        ("messages_app/message", f"{parties.PDS}.r2".lower(), 1),
        ("messages_app/message", "R2", 0),
        ("messages_app/message", parties.SUPPLIER_A.lower(), 2),
        ("messages_app/message", f"{parties.SUPPLIER_A} {point(3)}", 1),
        ("consumers/meteringpoint", point(3).lower(), 1),
        ("consumers/meteringpoint", "zdm000000001", 3),
        ("consumers/supply", point(3).lower(), 1),
        ("consumers/supply", "zdm000000001", 3),
        ("consumers/assignment", point(3).lower(), 1),
        ("consumers/assignment", "24xc000012345509", 2),
        ("consumers/consumer", "00123455", 1),
        ("consumers/consumer", '"vzorové mlyny"', 1),
        ("consumers/consumer", '"mlyny vzorové"', 0),
    ],
)
def test_a_search_finds_its_rows(client_of, model, text, count):
    invoice, readings = (
        an_invoice(access_ref="F1", reference="R1"),
        some_readings(reference="R2", point=point(3)),
    )
    send(invoice, readings, channel="xml")
    eic = register("00123455", name="Vzorové mlyny")
    register("00123455", name="Vzorové mlyny", by="dod-b")
    assign(assignment("1.1.2026", "Iný", eic), assignment("1.1.2026", "Iný", eic, serial=3))
    assert row_count(client_of("okte").get(f"/admin/{model}/", {"q": text})) == count


def test_a_list_counts_only_some_pages_ahead_and_reaches_every_page(client_of, monkeypatch):
    monkeypatch.setattr(MeteringPointAdmin, "list_per_page", 1)
    okte = client_of("okte")
    assert "10+ metering points" in text_of(okte.get(POINTS, {"q": "24ZDM"}))
    last = okte.get(POINTS, {"q": "24ZDM", "p": 12})
    assert ("12 metering points" in text_of(last), point(12) in text_of(last)) == (True, True)
    assert row_count(okte.get(POINTS, {"p": "x"})) == 1


def test_the_filter_of_types_offers_those_in_the_archive(client_of):
    send(an_invoice(), some_readings())
    page = html(client_of("okte").get("/admin/messages_app/message/"))
    assert page.xpath("//a[contains(@href, 'transaction=')]/text()") == ["810", "910"]
