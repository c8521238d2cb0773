"""Messages unlike the portal's own are shown, counted, exported, corrected and cancelled like any other."""

import re
from dataclasses import replace
from datetime import date
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps

import tsvd
from consumers.models import Assignment, ConsumerRecord
from messages_app import tasks
from messages_app.digests import fingerprint
from messages_app.models import Message
from portal.demo import parties
from tests.market import (
    confirm,
    downloaded,
    form_values,
    html,
    point,
    sheet_rows,
    table_rows,
    text_of,
    upload,
)
from tests.messages_app.forms import cancel, correct, correction_form, preview
from tests.outside import shared_file
from tests.tsvd.builders import a_change_request, a_new_holder, a_reading, an_invoice, some_readings
from tests.tsvd.documents import INVOICE, READINGS, moa, recounted, segment, swap, without, without_any

ENERGY, AMOUNT = 11, 9


def uploaded(client, xml):
    job = upload(client, {"message.xml": xml if isinstance(xml, bytes) else recounted(xml).encode()})
    assert [row.finding.text.en for row in job.findings.all() if row.finding.is_error] == []
    confirm(client, job)
    tasks.sweep_deliveries()
    return Message.unscoped.latest("pk")


def exported(client, column):
    return [row[column] for row in sheet_rows(downloaded(client.get("/messages/received/export.xlsx")))[1:]]


def with_losses():
    """The readings of 7230 and 3246 kWh, after a transformer's losses of 434 kWh that no meter shows."""
    losses = a_reading("LOSS", "1", "2", "1", meter="NONE", consumption=Decimal(434))
    document = tsvd.write(some_readings(readings=(losses, *some_readings().readings))).decode()
    return without(without(without(without_any(document, "CNT"), "QTY", ">139<"), "QTY", ">140<"), "RFF")


def test_losses_without_states_or_a_meter_are_shown_counted_corrected_and_cancelled(pds, dod):
    message = uploaded(pds, with_losses())
    assert ["–", "LOSS", "–", "–", "–", "434", "kWh"] in table_rows(dod.get(message.get_absolute_url()))
    assert exported(dod, ENERGY) == [7230 + 3246 + 434]
    correction = correct(pds, message, consumption="500")
    losses = correction.body.read().readings[0]
    assert (losses.meter, losses.opening, correction.energy_kwh) == (None, None, 7230 + 3246 + 500)
    [cancellation] = cancel(pds, message)
    assert (cancellation.transaction, tsvd.validate(cancellation.body.xml)) == ("870", ())


def test_a_correction_asks_for_the_consumption_of_a_register_without_states(pds):
    url, fields = correction_form(pds, uploaded(pds, with_losses()))
    fields["line-consumption"][0] = ""
    assert "Fill in both readings, or the consumption" in text_of(preview(pds, fields, url))


def test_the_month_after_a_register_without_states_is_copied_and_sent(pds):
    message = uploaded(pds, with_losses())
    form = form_values(pds.get(f"/messages/{message.pk}/copy/", follow=True), "entry")
    assert form["line-opening"][:3] == ["", "41985", "9437"]
    february = with_losses().replace("20260131", "20260228").replace("20260101", "20260201")
    assert (
        uploaded(pds, february.replace("OKT00000000002", "R2").replace("O2026-0001", "O2")).access_ref == "O2"
    )


def test_readings_without_units_are_counted_by_their_registers_and_say_so(pds, dod):
    document = re.sub(r"<MEA>\s*<MEASURMENT_APPLICATION>AAZ.*?</MEA>", "", READINGS, flags=re.S)
    message = uploaded(pds, document)
    assert table_rows(dod.get(message.get_absolute_url()))[0][-1] == "kWh not stated"
    assert exported(dod, ENERGY) == [7230 + 3246]
    assert correct(pds, message, closing="41990").energy_kwh == 7240 + 3246


def test_an_invoice_without_the_amount_payable_is_counted_corrected_and_cancelled(pds, dod):
    message = uploaded(pds, without(INVOICE, "MOA", ">9<"))
    assert exported(dod, AMOUNT) == [27493.76]
    assert correct(pds, message, quantity="23.06").net_amount == Decimal("373.72")
    assert [each.net_amount for each in cancel(pds, message)] == [Decimal("-373.72"), Decimal("-27493.76")]


def test_a_surcharge_is_shown_and_cancelled_with_its_invoice(pds, dod):
    message = uploaded(
        pds, swap(INVOICE, segment(INVOICE, "MOA", ">9<"), moa("131", "5") + moa("9", "27498.76"))
    )
    assert message.warning_count == 0
    assert re.search(
        r"Surcharges\s*5.00 €\s*Total payable\s*27 498.76", text_of(dod.get(message.get_absolute_url()))
    )
    [cancellation] = cancel(pds, message)
    assert cancellation.body.read().totals.payable == Decimal("-27498.76")
    assert tsvd.validate(cancellation.body.xml) == ()


def test_a_note_is_shown_with_its_line_breaks(pds, dod):
    message = uploaded(dod, swap(tsvd.write(a_change_request()).decode(), "o zmenu ", "o zmenu\n&lt;b&gt;"))
    [cell] = html(pds.get(message.get_absolute_url())).xpath("//tr[th='Note']/td")
    assert list(cell.itertext()) == ["Žiadame o zmenu", "<b>ističa."]


def test_an_operator_sends_a_021_from_the_points_page_to_the_supplier_of_that_day(pds, dod):
    url = f"/points/{point(1)}/new/021/"
    assert url in html(pds.get(f"/points/{point(1)}/messages/")).xpath("//a/@href")
    fields = {"process": "COP", "number": "7", "capacity": "63", "action": "send"}
    assert "no supplier on that day" in text_of(pds.post(url, fields | {"valid_from": "1.3.2023"}))
    pds.post(url, fields | {"valid_from": "1.3.2026"})
    tasks.sweep_deliveries()
    message = Message.unscoped.get()
    assert (message.recipient_eic, message.warning_count) == (parties.SUPPLIER_A, 0)
    assert "Sent message" in text_of(pds.get(message.get_absolute_url()))
    assert ["Reserved capacity (A)", "63"] in table_rows(dod.get(message.get_absolute_url()))
    boxes = [(pds, "sent"), (pds, "received"), (dod, "sent"), (dod, "received")]
    assert [len(table_rows(client.get(f"/messages/{box}/"))) for client, box in boxes] == [1, 0, 0, 1]


def test_an_operators_uploaded_021_is_checked_against_the_points_supplier(pds, client_of):
    request = a_change_request(sender=parties.PDS, recipient=parties.SUPPLIER_A)
    assert uploaded(pds, tsvd.write(request)).warning_count == 0
    astray = replace(request, reference="R2", recipient=parties.SUPPLIER_B)
    job = upload(pds, {"astray.xml": tsvd.write(astray)})
    assert [row.finding.cause for row in job.findings.all()] == ["not-the-supplier"]


@pytest.mark.parametrize(
    ("message", "stored"),
    [
        (an_invoice(), "a637e87f170988b1"),
        (some_readings(), "3adcebc1606ca665"),
        (a_change_request(), "010c4d538cd14154"),
        (a_new_holder(), "c0165608ba250349"),
    ],
    ids=["910", "810", "021", "020"],
)
def test_the_fingerprints_that_earlier_versions_stored_still_hold(message, stored):
    assert fingerprint(tsvd.read(tsvd.write(message))).startswith(stored)


@pytest.mark.parametrize(
    ("name", "column", "figure", "change"),
    [
        ("810-consumption-without-states", ENERGY, 7230 + 3246 + 434, {"consumption": "54"}),
        ("810-without-unit", ENERGY, 7230 + 3246, {"consumption": "54"}),
        ("910-only-moa-79", AMOUNT, 50, {"quantity": "3"}),
        ("910-surcharge", AMOUNT, 50, {"quantity": "3"}),
    ],
)
def test_the_billing_cases_are_legible(pds, dod, name, column, figure, change):
    xml = shared_file(f"cases/messages/{name}.xml").read_bytes()
    assert name == "810-without-unit" or tsvd.validate(xml) == ()
    message = uploaded(pds, xml)
    assert "keeps the portal from showing" not in text_of(dod.get(message.get_absolute_url()))
    assert exported(dod, column) == [figure]
    assert correct(pds, message, **change).kind.corrects == message.transaction
    assert cancel(pds, message)[-1].kind.cancels == message.transaction


def test_the_registry_cases_are_loaded(dod):
    for kind, name in (("consumers", "702-long-address.xml"), ("assignments", "751-md-alone.xml")):
        confirm(dod, upload(dod, {name: shared_file(f"cases/messages/{name}").read_bytes()}, kind))
    record, assignment = ConsumerRecord.unscoped.get(), Assignment.unscoped.get()
    assert (record.city, record.zip_code) == ("Bratislava - mestská časť Staré Mesto", "81108")
    assert (assignment.category, assignment.start_date) == ("other", date(2027, 3, 1))


def test_an_upgrade_marks_suppliers_messages_and_counts_what_was_stored_as_illegible(pds, dod):
    request, readings = uploaded(dod, tsvd.write(a_change_request())), uploaded(pds, with_losses())
    Message.unscoped.update(sender_side="operator")
    Message.unscoped.filter(pk=readings.pk).update(
        is_legible=False, energy_kwh=None, registers=[], fingerprint="of the heading"
    )
    for operation in import_module(
        "messages_app.migrations.0008_sides_and_legible_messages"
    ).Migration.operations:
        operation.code(apps, None)
    readings.refresh_from_db()
    assert (readings.is_legible, readings.energy_kwh, readings.fingerprint) == (
        True,
        10_910,
        "of the heading",
    )
    assert [row[1] for row in table_rows(pds.get("/messages/received/"))] == [request.access_ref]
