import hashlib
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

import tsvd
from core import bulk
from messages_app.models import Body, Channel, Delivery, Message
from messages_app.services import intake
from messages_app.submissions import Submission
from participants.roles import Role
from portal.demo import parties
from tests.market import NOW, at_once, causes, eic_of, point, send, submit
from tests.tsvd.builders import a_line, an_invoice, some_readings

pytestmark = pytest.mark.usefixtures("market")

STRANGER = eic_of("24X-STRANGER---")


def test_an_accepted_message_is_stored_with_its_totals_and_queued():
    submit(an_invoice(), some_readings())
    columns = ("transaction", "net_amount", "energy_kwh", "delivery__state")
    assert list(Message.unscoped.order_by("pk").values_list(*columns)) == [
        ("910", Decimal("27493.76"), Decimal(22_060), "queued"),
        ("810", None, Decimal(7230 + 3246), "queued"),
    ]


def test_the_portal_numbers_what_it_writes_and_never_repeats_a_number():
    rows = [*send(an_invoice(), some_readings()), *send(an_invoice(access_ref="F2", point=point(3)))]
    references = [tsvd.read(row.body.xml).reference for row in rows]
    assert references == sorted(set(references))
    assert {(reference[:3], len(reference)) for reference in references} == {("OKT", 14)}
    assert [row.document_number for row in rows] == [f"{parties.PDS}.{each}" for each in references]


def test_received_bytes_are_stored_unchanged_with_their_checksum():
    xml = tsvd.write(an_invoice()).replace(b"\n", b"\r\n") + b"<!-- theirs -->"
    submission = Submission(message=an_invoice(), channel=Channel.XML, xml=xml)
    intake.accept([submission], actor=parties.actor("pds"), now=NOW)
    body = Body.unscoped.get()
    assert (body.xml, body.sha256) == (xml, hashlib.sha256(xml).hexdigest())


@pytest.mark.parametrize(
    ("changes", "channel", "expected"),
    [
        ({"sender": parties.MDS}, Channel.XML, [("error", "foreign-sender")]),
        ({"point": point(2, "24ZMD")}, Channel.XML, [("error", "foreign-point")]),
        ({"point": point(901)}, Channel.FORM, [("warning", "unknown-point")]),
        ({"point": point(2)}, Channel.FORM, [("error", "not-the-supplier")]),
        ({"point": point(2)}, Channel.WORKBOOK, [("warning", "not-the-supplier")]),
        (
            {"point": point(901), "recipient": STRANGER},
            Channel.XML,
            [("warning", "unknown-point"), ("warning", "unknown-recipient")],
        ),
        (
            {"lines": (a_line(quantity="999999999999", price="999"),), "point": point(1)},
            Channel.FORM,
            [],
        ),
        (
            {"lines": (a_line(quantity="999999999999999", price="0"),)},
            Channel.FORM,
            [("error", "total-too-large")],
        ),
    ],
)
def test_an_error_refuses_a_message_and_a_warning_travels_with_it(changes, channel, expected):
    [verdict] = submit(an_invoice(**changes), channel=channel)
    assert causes(verdict) == expected
    stored = [[(found.severity, found.cause) for found in body.warnings] for body in Body.unscoped.all()]
    assert stored == ([] if "error" in dict(expected) else [expected])


def test_a_warning_does_not_tell_one_supplier_about_another():
    [row] = send(an_invoice(point=point(2)))
    assert parties.SUPPLIER_B not in str(row.body.stored_warnings)


def test_a_participant_on_both_sides_sends_bills_only_as_an_operator():
    invoice = an_invoice(sender=parties.MDS, point=point(2, "24ZMD"))
    assert causes(*submit(invoice, by=parties.actor("mds", Role.DOD))) == [("error", "type-not-allowed")]
    assert causes(*submit(invoice, by=parties.actor("mds", Role.PDS))) == []


def test_seps_sends_for_its_own_system():
    [row] = send(an_invoice(sender=parties.SEPS, point=point(2, "24ZPS")), by="seps")
    assert (row.sender.eic, row.warning_count) == (parties.SEPS, 0)


def test_data_older_than_four_years_are_accepted():
    [row] = send(an_invoice(period=tsvd.Period.month_of(date(2019, 5, 1))))
    assert row.start_date == date(2019, 5, 1)


def test_the_same_content_is_already_sent_whatever_its_reference_and_order_of_lines():
    [first] = send(an_invoice())
    again = an_invoice(reference="THEIRS1", lines=an_invoice().lines[::-1])
    [verdict] = submit(again, channel=Channel.XML)
    assert (verdict.outcome, verdict.stored_pk, Message.unscoped.count()) == ("already_sent", first.pk, 1)


def test_a_repeat_within_one_batch_is_sent_once():
    assert [each.outcome for each in submit(an_invoice(), an_invoice())] == ["accepted", "already_sent"]


def test_a_message_id_names_one_sequence_of_bytes():
    send(an_invoice(), channel=Channel.XML)
    same, other = submit(an_invoice(), an_invoice(access_ref="F2"), channel=Channel.XML)
    assert (same.outcome, causes(other)) == ("already_sent", [("error", "document-number-taken")])


def test_a_refused_message_does_not_use_up_its_id():
    verdicts = submit(an_invoice(point=point(2, "24ZMD")), an_invoice(), channel=Channel.XML)
    assert [verdict.outcome for verdict in verdicts] == ["refused", "accepted"]


def test_a_document_number_used_again_with_other_values_draws_a_warning():
    send(an_invoice())
    assert ("warning", "document-reused") in causes(*submit(an_invoice(lines=(a_line(),))))


@pytest.mark.django_db(transaction=True)
def test_of_four_clerks_who_send_the_same_bill_at_once_only_one_does():
    outcomes = at_once(*[lambda: submit(an_invoice())[0].outcome] * 4)
    assert sorted(outcomes) == ["accepted", *["already_sent"] * 3]
    assert Message.unscoped.count() == 1


def test_a_failure_while_storing_leaves_nothing_behind(monkeypatch):
    def fail_at_the_last_table(model, *arguments, insert=bulk.insert):
        if model is Delivery:
            assert (Message.unscoped.count(), Body.unscoped.count()) == (1, 1)
            raise OSError("disk full")
        insert(model, *arguments)

    monkeypatch.setattr(bulk, "insert", fail_at_the_last_table)
    with pytest.raises(OSError, match="disk full"):
        submit(an_invoice())
    assert (Message.unscoped.count(), Body.unscoped.count()) == (0, 0)


def test_official_schemas_are_enforced_on_what_the_portal_writes(settings, tmp_path):
    schema = tsvd.xsd("INVOIC").replace(b'<xs:enumeration value="KVA"/>', b"")
    (tmp_path / "INVOIC.xsd").write_bytes(schema)
    settings.ISFU_SCHEMA_DIR = tmp_path
    refused, accepted = submit(an_invoice(), an_invoice(access_ref="F2", lines=(a_line(),)))
    assert ([finding.code for finding in refused.findings], accepted.outcome) == (["010"], "accepted")


def test_a_batch_takes_as_many_queries_as_one_message():
    def queries(numbers):
        with CaptureQueriesContext(connection) as captured:
            submit(*(replace(an_invoice(), access_ref=f"F{number}") for number in numbers))
        return len(captured)

    queries([0])
    assert queries(range(10, 40)) == queries([1])
