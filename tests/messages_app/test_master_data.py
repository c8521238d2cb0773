import pytest
from lxml import etree

import tsvd
from messages_app import tasks
from messages_app.models import Message
from portal.demo import parties
from tests.market import confirm, downloaded, html, point, table_rows, text_of, upload
from tests.tsvd.builders import a_change_request, an_invoice

HEAD = {"process": "COP", "number": "7", "valid_from": "1.3.2026"}
DOCUMENT = f"{point(1)}-20260203-A1.pdf"


def compose(client, code, **fields):
    return client.post(f"/points/{point(1)}/new/{code}/", HEAD | fields)


def send_twice(client, page):
    [form] = html(page).xpath("//main//form")
    for _ in range(2):
        client.post(page.request["PATH_INFO"], dict(form.form_values()) | {"action": "send"})
    tasks.sweep_deliveries()
    return Message.unscoped.get()


def test_a_change_request_goes_once_from_the_points_page_to_its_operator(dod, pds):
    assert f"/points/{point(1)}/new/021/" in html(dod.get(f"/points/{point(1)}/messages/")).xpath("//a/@href")
    page = compose(
        dod, "021", capacity="63", agreement="E02", tariff="C2", note="Nový\r\nistič", documents=DOCUMENT
    )
    assert not Message.unscoped.exists()
    message = send_twice(dod, page)
    assert [row[1] for row in table_rows(pds.get("/messages/received/"))] == [f"COP.{point(1)}.7"]
    assert ["Reserved capacity (A)", "63"] in table_rows(pds.get(message.get_absolute_url()))
    xml = downloaded(pds.get(f"/messages/{message.pk}/xml/"))
    paths = {
        "NAD[ACTION='MR']/PARTNER": parties.PDS,
        "RFF[REFERENCEQUALIFIER='DM']/REFERENCENUMBER": DOCUMENT,
        "IDE/DTM[DATUMQUALIFIER='92']/DATUM": "20260301",
        "IDE/PRC/PROCESS_TYPE": "S99",
        "IDE/FTX/FREE_TEXT_1": "Nový istič",
        "IDE/AGR/AGREE_TYPE_CODE_LIST": "C2",
        "IDE/CCI[CHARACTERISTIC_ID='221']/CAV/CHARACTERISTIC_VALUE": "63",
    }
    assert ({path: etree.fromstring(xml).findtext(path) for path in paths}, tsvd.validate(xml)) == (paths, ())


def test_a_new_contract_holder_is_reported(dod):
    root = etree.fromstring(
        send_twice(dod, compose(dod, "020", process="CMD", new_holder="5100042")).body.xml
    )
    assert root.findtext("UNH/ACCESSREF") == f"CMD.{point(1)}.7"
    assert root.findtext("IDE/NAD[ACTION='IZ']/RFF[REFERENCEQUALIFIER='CAZ']/REFERENCENUMBER") == "5100042"


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({}, "at least one thing"),
        ({"tariff": "C2"}, "Choose its kind"),
        ({"documents": "zmluva.pdf"}, "zmluva.pdf"),
        ({"capacity": "63", "number": "7.1"}, "Use only digits"),
        ({"capacity": "63", "valid_from": "1.3.2023"}, "does not supply"),
        ({"capacity": "63", "valid_from": "31.12.9999"}, "Check the year"),
    ],
)
def test_a_bad_request_is_explained_and_not_sent(dod, fields, reason):
    errors = html(compose(dod, "021", action="send", **fields)).xpath(
        "//*[contains(@class, 'invalid-feedback') or @role='alert']/text()"
    )
    assert (reason in " ".join(errors), Message.unscoped.count()) == (True, 0)


def test_a_supplier_uploads_requests_but_no_bills(dod, pds):
    bill = an_invoice(sender=parties.SUPPLIER_A, reference="R2")
    job = upload(dod, {"a.xml": tsvd.write(a_change_request()), "b.xml": tsvd.write(bill)})
    assert [row.finding.cause for row in job.findings.all()] == ["type-not-allowed"]
    confirm(dod, job, skip_invalid="1")
    tasks.sweep_deliveries()
    assert "1 New requests from suppliers" in text_of(pds.get("/"))
