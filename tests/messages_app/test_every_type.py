"""Each relayed type goes from a form to XML that its recipient downloads."""

import pytest
import xmlschema
from lxml import etree

import tsvd
from messages_app import tasks
from tests.market import downloaded
from tests.messages_app.forms import LINE, READING, cancel, correct, enter, typed

BILLING_TYPES = [
    "810",
    "860",
    "870",
    "890",
    "910",
    "915",
    "970",
    "975",
    "911",
    "919",
    "971",
    "979",
    "940",
    "945",
]


def typed_by_hand(client, code, original=""):
    if code == "890":
        fields = typed(transaction=code, last_date="1.1.2026", register="PS15", unit="kW", values="1\n" * 96)
        return enter(client, fields, "/messages/new/intervals/")
    line, kind = (READING, "readings") if code < "9" else (LINE, "invoices")
    return enter(client, typed(line, transaction=code, original=original), f"/messages/new/{kind}/")


def made_by_the_portal(client, code):
    kind = tsvd.TRANSACTIONS[code]
    if kind.cancels:
        return cancel(client, made_by_the_portal(client, kind.cancels))[-1]
    if kind.corrects:
        return correct(
            client, typed_by_hand(client, kind.corrects), **{"closing" if code < "9" else "price": "50000"}
        )
    return typed_by_hand(client, code)


def received(dod, message):
    tasks.sweep_deliveries()
    xml = downloaded(dod.get(f"/messages/{message.pk}/xml/"))
    root = etree.fromstring(xml)
    xmlschema.XMLSchema(dod.get(f"/schemas/{root.tag}.xsd").content.decode()).validate(root)
    assert (tsvd.validate(xml), dod.get(message.get_absolute_url()).status_code) == ((), 200)
    return root.findtext("BGM/NAME"), root.findtext("RFF[REFERENCEQUALIFIER='IVO']/REFERENCENUMBER")


def test_these_are_all_the_types_that_an_operator_sends():
    assert sorted(tsvd.relayed_codes(sent_by=tsvd.Side.OPERATOR)) == sorted(BILLING_TYPES)


@pytest.mark.parametrize("code", BILLING_TYPES)
def test_a_type_reaches_the_supplier(pds, dod, code):
    original = (
        None if code in ("810", "890", "910", "911", "940") else "F1-O1" if code in ("975", "979") else "F1"
    )
    message = made_by_the_portal(pds, code)
    assert (received(dod, message), message.warning_count) == ((code, original), 0)


@pytest.mark.parametrize("code", ["860", "870", "915", "970", "975", "945"])
def test_an_original_from_before_the_portal_is_amended_by_hand(pds, dod, code):
    assert received(dod, typed_by_hand(pds, code, original="OLD")) == (code, "OLD")
