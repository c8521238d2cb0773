import re
from dataclasses import replace

import pytest
import xmlschema
from django.db import OperationalError, transaction
from django.utils import timezone
from lxml import etree

import tsvd
from gateway.models import Receipt
from gateway.services import aperaks, processing
from messages_app.models import Message
from messages_app.services import intake
from messages_app.submissions import Submission
from portal.demo import parties
from tests.gateway.partner import fault
from tests.gateway.systems import errors_of, invoice, later, parcel, work, zipped
from tests.market import downloaded, eic_of, point, table_rows, text_of
from tests.messages_app.cycle import bill, curve, readings
from tests.tsvd.builders import some_readings

XML = tsvd.write(invoice())


def changed(pattern, replacement, xml=XML):
    result, count = re.subn(pattern, replacement, xml, count=1, flags=re.DOTALL)
    assert count
    return result


def aperak_of(receipt):
    root = etree.fromstring(bytes(receipt.aperak))
    results = [
        (each.findtext("ERROR_ID"), each.findtext("FTX/FREE_TEXT_VALUE_CODE")) for each in root.iter("ERC")
    ]
    return root.findtext("BGM/DOCUMENTFUNC"), results


def test_an_upload_reaches_the_supplier_unchanged_and_is_acknowledged_as_the_source_prescribes(operator, dod):
    receipt = operator.upload(invoice())
    assert downloaded(dod.get(f"/messages/{receipt.message_id}/xml/")) == XML
    root = etree.fromstring(bytes(receipt.aperak))
    xmlschema.XMLSchema(tsvd.xsd("APERAK").decode()).validate(root)
    own, time = root.findtext("UNH/REFERENCENUMBER"), f"{timezone.localtime(receipt.processed_at):%Y%m%d%H%M}"
    assert [(each.tag, " ".join(filter(None, map(str.strip, each.itertext())))) for each in root] == [
        ("UNH", f"{own} APERAK D 96A UN E4SK40 F1"),
        ("BGM", f"799 260 24X-OT-SK------V.{own} 29 NA"),
        ("DTM", f"137 {time} 203"),
        ("RFF", "ACW 24X-DEMO-PDS---2.R1"),
        ("NAD", "MS 24X-OT-SK------V 305"),
        ("NAD", "MR 24X-DEMO-PDS---2 305"),
        ("ERC", "OK SKE ACD 3 000 OER SKE OK - bez chyby"),
        ("UNT", f"9 {own}"),
    ]


REFUSALS = {
    "002": {"xml": b"not XML"},
    "003": {"xml": b"<ORDERS/>"},
    "004": {"xml": changed(b">910<", b">810<")},
    "006": {"CONTENT": zipped({"a.xml": XML, "b.xml": XML})},
    "006 empty": {"CONTENT": zipped({})},
    "007": {"CONTENT": zipped({"a.pdf": b"%PDF"})},
    "007 not named as a ZIP": {"FILENAME": "24ZDM0000000001J-R1.xml", "CONTENT": XML},
    "008": {"CONTENT": XML},
    "008 cut short": {"CONTENT": zipped({"a.xml": XML})[:-30]},
    "100 file name": {"FILENAME": "24ZDM0000000001J-R2.zip"},
    **{
        f"100 {name}": {name: "202601010000"}
        for name in (
            "REFERENCENUMBER",
            "ACCESSREF",
            "DOCUMENTNUMBER",
            "MESSAGEDATETIME",
            "SENDER",
            "RECEIVER",
        )
    },
    "100 no supplier beside it": {"RECEIVER": None},
    "102 no supplier in it": {"xml": changed(rb"<NAD>\s*<ACTION>MR.*?</NAD>", b"")},
    "107": {"xml": changed(b"<ACCESSREF>F1</ACCESSREF>", b"")},
    "116": {"xml": changed(rb"<DATUM>\d{12}<", b"<DATUM>202602300000<")},
    "118": {"xml": changed(rb"(<NAD>\s*<ACTION>MR.*?</NAD>)", rb"\1\1")},
}
WARNINGS = {
    "001": changed(b">MWH<", b">BARRELS<"),
    "100": changed(rb"<NUMSEG>\d+", b"<NUMSEG>1"),
    "102": changed(rb"<UNS>.*?</UNS>", b""),
    "107": changed(b"<CONTROLAGENCY>UN</CONTROLAGENCY>", b""),
    "116": changed(b">20260131<", b">20260132<"),
    "117": changed(b"</UNH>", b"<EXTRA>1</EXTRA></UNH>"),
    "118": changed(rb"(<UNS>.*?</UNS>)", rb"\1\1"),
}


@pytest.mark.parametrize("case", REFUSALS)
def test_a_message_that_cannot_be_relayed_is_refused_with_its_code_and_may_come_again(operator, pds, case):
    receipt = operator.upload(invoice(), **REFUSALS[case])
    assert (aperak_of(receipt), Message.unscoped.count()) == (("27", [("ERROR", case[:3])]), 0)
    assert receipt.findings[0].text.en in text_of(pds.get(receipt.get_absolute_url()))
    assert operator.upload(invoice()).state == "accepted"


@pytest.mark.parametrize("code", WARNINGS)
def test_a_faulty_field_only_warns_and_the_bytes_go_on(operator, dod, code):
    receipt = operator.upload(invoice(), xml=WARNINGS[code])
    function, results = aperak_of(receipt)
    assert (function, results[:2]) == ("29", [("OK", "000"), ("OK", code)])
    assert downloaded(dod.get(f"/messages/{receipt.message_id}/xml/")) == WARNINGS[code]


def test_the_official_schema_is_enforced_with_code_010(operator, settings, tmp_path):
    (tmp_path / "INVOIC.xsd").write_bytes(tsvd.xsd("INVOIC"))
    settings.ISFU_SCHEMA_DIR = tmp_path
    function, results = aperak_of(operator.upload(invoice(), xml=WARNINGS["117"]))
    assert (function, results[0]) == ("27", ("ERROR", "010"))


def test_values_that_cannot_be_read_are_not_guessed_at(operator, pds, dod):
    message = operator.upload(invoice(), xml=WARNINGS["001"]).message
    assert (message.net_amount, message.energy_kwh) == (None, None)
    assert "the balance leaves them out" in text_of(dod.get(message.get_absolute_url()))
    assert "Correct" not in text_of(pds.get(message.get_absolute_url()))
    assert operator.upload(
        invoice(2), xml=changed(rb"<NUMSEG>\d+", b"<NUMSEG>1", tsvd.write(invoice(2)))
    ).message.net_amount


@pytest.mark.parametrize(
    "message",
    [bill("915", "K", 1, "F"), readings("860", "P", 1, "O"), curve("C", "O")],
    ids=lambda each: each.transaction,
)
@pytest.mark.parametrize("text", [None, "x" * 80, "-1"])
def test_whichever_field_is_spoilt_the_door_and_the_pages_cope(operator, pds, message, text):
    root, seen, accepted = etree.fromstring(tsvd.write(message)), set(), 0
    for field in root.iter():
        if len(field) or (field.getparent().tag, field.tag) in seen:
            continue
        seen.add((field.getparent().tag, field.tag))
        sound, field.text = field.text, text
        xml, field.text = etree.tostring(root), sound
        inspection = tsvd.inspect_for_relay(xml)
        assert (inspection.message is None) == tsvd.has_errors(inspection.findings), field.tag
        if inspection.message:
            with transaction.atomic():
                submission = Submission(message=inspection.message, channel="soap", xml=xml)
                [verdict] = intake.accept([submission], actor=parties.actor("pds"), now=timezone.now())
                if verdict.stored_pk:
                    accepted += 1
                    assert pds.get(f"/messages/{verdict.stored_pk}/").status_code == 200
                transaction.set_rollback(True)
    assert accepted > len(seen) / 2


def test_only_ones_own_billing_data_is_taken(operator):
    assert errors_of(operator.upload(invoice(sender=parties.MDS))) == [("100", "foreign-sender")]
    assert errors_of(operator.upload(invoice(transaction="980"))) == [("100", "type-not-allowed")]


def test_the_registry_and_the_supplier_never_turn_the_answer_into_a_refusal(operator):
    unregistered = operator.upload(invoice(1, recipient=eic_of("24X-NEW--------"), point=point(901)))
    foreign = operator.upload(invoice(2, point=point(2, "24ZMD")))
    assert [(each.state, [found.cause for found in each.findings]) for each in (unregistered, foreign)] == [
        ("accepted", ["unknown-point"]),
        ("accepted", ["foreign-point"]),
    ]
    assert unregistered.message.delivery.state == "held"


def test_a_number_names_one_sequence_of_bytes_but_the_same_content_may_come_under_a_new_one(operator):
    first, again = operator.upload(invoice()), operator.upload(invoice())
    assert (again.state, again.message, aperak_of(again)) == (
        "already_sent",
        first.message,
        ("29", [("OK", "000")]),
    )
    assert errors_of(operator.upload(invoice(access_ref="OTHER"))) == [("100", "document-number-taken")]
    twin = operator.upload(invoice(reference="R2"))
    assert [warning.cause for warning in twin.message.body.warnings] == ["same-content"]


def test_a_request_that_is_repeated_after_a_lost_reply_is_stored_once(operator):
    operator.signing.message_id, values = "urn:same", parcel(invoice())
    service = operator.client("UploadMessage").service
    for each in (values, values, parcel(invoice(2))):
        service.UploadData(**each)
    assert [receipt.metadata["ACCESSREF"] for receipt in Receipt.unscoped.order_by("pk")] == ["F1", "F2"]


@pytest.fixture
def three_waiting(operator):
    service = operator.client("UploadMessage").service
    for number in (3, 1, 2):
        service.UploadData(
            **parcel(replace(some_readings(), reference=f"R{number}", access_ref=f"F{number}"))
        )


def states():
    return list(Receipt.unscoped.order_by("pk").values_list("state", flat=True))


def fail_on_f1(monkeypatch, error):
    accept = intake.accept

    def failing(submissions, **options):
        verdicts = accept(submissions, **options)
        if any(each.message.access_ref == "F1" for each in submissions):
            raise error
        return verdicts

    monkeypatch.setattr(intake, "accept", failing)


def test_requests_are_processed_in_their_order_of_arrival(three_waiting):
    work()
    assert list(Message.unscoped.order_by("pk").values_list("access_ref", flat=True)) == ["F3", "F1", "F2"]


def test_receipts_are_found_by_any_part_of_their_name_whatever_became_of_them(three_waiting, pds):
    first, second, third = Receipt.unscoped.order_by("pk")
    Receipt.unscoped.filter(pk=second.pk).update(title=f"copy of {second.title}")
    work()
    Receipt.unscoped.filter(pk=third.pk).update(state="waiting", processed_at=None, message=None)

    def found(text):
        rows = table_rows(pds.get("/receipts/", {"title": text}))
        return [row[3] for row in rows if len(row) > 1]

    assert found(first.title.lower()) == found(first.title[5:]) == ["Accepted"]
    assert found(second.title) == ["Refused"]
    assert found(third.title) == ["Being processed"]
    assert found(point(99)) == []


def test_a_request_that_breaks_the_hub_ends_with_999_and_spares_its_neighbours(three_waiting, monkeypatch):
    fail_on_f1(monkeypatch, ZeroDivisionError())
    work()
    assert (states(), Message.unscoped.count()) == (["accepted", "refused", "accepted"], 2)
    assert aperak_of(Receipt.unscoped.get(state="refused")) == ("27", [("ERROR", "999")])


def test_so_does_one_that_kills_every_worker(three_waiting, monkeypatch):
    fail_on_f1(monkeypatch, SystemExit())
    for death in range(3):
        with pytest.raises(SystemExit):
            processing.process(parties.PDS, clock=later(minutes=6 * death))
    work(later(hours=1))
    assert states() == ["accepted", "refused", "accepted"]


def test_trouble_with_the_database_refuses_nothing_however_long_it_lasts(three_waiting, monkeypatch):
    with monkeypatch.context() as patch:
        fail_on_f1(patch, OperationalError())
        for hour in range(5):
            processing.process(parties.PDS, clock=later(hours=hour))
    assert states() == ["waiting"] * 3
    work(later(hours=6))
    assert states() == ["accepted"] * 3


def test_answers_wait_for_an_endpoint_and_then_go_in_order_with_retries(
    three_waiting, partner, pds, client_of
):
    work()
    aperaks.send(parties.PDS, clock=timezone.now)
    partner.serve_as("status", parties.PDS)
    partner.answers = [(503, b""), (200, b""), (400, fault("Sender"))]
    for minute in (0, 0, 1):
        aperaks.send(parties.PDS, clock=later(minutes=minute))
    assert partner.texts("ACCESSREF") == ["F3", "F3", "F1", "F2"]
    assert (set(partner.texts("Password")), partner.callers) == ({"the partner's password"}, {"hub"})
    assert [row[-1] for row in table_rows(pds.get("/receipts/"))] == ["Delivered", "Parked", "Delivered"]

    schema = etree.fromstring(pds.get("/interfaces/StatusResponse/service.svc?wsdl").content).find(
        ".//{*}schema"
    )
    body = etree.fromstring(partner.calls[0]).find("{*}Body")[0]
    assert body.tag == "{http://okte.sk/isfu/services/types/StatusResponse/2025/04}StatusResponse"
    xmlschema.XMLSchema(etree.tostring(schema).decode()).validate(body)

    client_of("okte").post(f"/gateway/partners/{parties.PDS}/queues/answers/resend/")
    aperaks.send(parties.PDS, clock=timezone.now)
    assert partner.texts("ACCESSREF")[4:] == ["F1"]
