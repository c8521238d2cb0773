"""“Správa nebola korektná”: the evidence, and OKTE's repair of its own transformation."""

import hashlib
import zlib
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

import tsvd
from complaints.models import Complaint, Redo
from complaints.services import regeneration
from complaints.tasks import transform_again
from messages_app.models import Body, Channel, Message, Way
from messages_app.services import intake, mailbox
from messages_app.submissions import Submission
from portal.demo import parties
from portal.demo.parties import actor
from spreadsheets.models import JobFile
from tests.complaints import desk
from tests.complaints.desk import attached, fresh, move, thread, work
from tests.gateway import systems
from tests.market import (
    confirm,
    downloaded,
    html,
    invoice_book,
    invoice_row,
    send,
    table_rows,
    text_of,
    upload,
    words,
)
from tests.messages_app import forms
from tests.messages_app.cycle import balances
from tests.tsvd.builders import an_invoice


def checksums(client, complaint):
    page = html(client.get(complaint.get_absolute_url()))
    return [
        [words(cell) for cell in row[1:]] for row in page.xpath("//table[contains(@class, 'checksums')]//tr")
    ]


def test_the_case_shows_the_findings_the_channel_and_the_checksum_of_what_came_and_went(
    trusted, dod, okte, tmp_path
):
    systems.switch(Way.PULL)
    xml = tsvd.write(systems.invoice()).replace(b"<NUMSEG>", b"<NUMSEG>9")
    message = systems.System("in", parties.PDS, "PDS", tmp_path).upload(systems.invoice(), xml=xml).message
    [pulled] = systems.System("out", parties.SUPPLIER_A, "DOD", tmp_path).pull().MESSAGE
    copies = [
        desk.file("got.zip", pulled.CONTENT),
        desk.file("got.XML", xml),
        desk.file("log.xml", b"<log>error</log>"),
        desk.file("broken.zip", b"PK\x03\x04"),
    ]
    desk.fill(dod, f"/complaints/new/incorrect/{message.pk}/", uploads=copies)
    complaint, expected = Complaint.unscoped.get(), hashlib.sha256(xml).hexdigest()
    assert checksums(okte, complaint) == [[expected, ""], *[[expected, "Same"]] * 4]
    page = okte.get(complaint.get_absolute_url())
    for fact in ("Web service", "The operator wrote the XML.", "The same bytes at every step", "/UNT/NUMSEG"):
        assert fact in text_of(page)
    assert "Transform again" not in text_of(page)
    assert downloaded(okte.get(f"/complaints/{complaint.pk}/xml/")) == xml


def test_the_proof_fails_for_another_copy_and_for_bytes_that_changed_in_the_archive(dod):
    systems.switch(Way.PULL)
    [message] = send(an_invoice(), channel=Channel.XML)
    original = message.body.xml
    Body.unscoped.update(compressed_xml=zlib.compress(original + b"\n"))
    mailbox.pull(actor=actor("dod"), request_id="1", count=1, awaits_acknowledgement=True, now=timezone.now())
    Body.unscoped.update(compressed_xml=zlib.compress(original))
    complaint = desk.incorrect(message)
    response = desk.reply(dod, complaint, uploads=[desk.file("got.xml", original[:-9])])
    assert [row[1] for row in checksums(dod, complaint)] == ["", "Differs", "Same", "Differs"]
    assert "The bytes differ" in text_of(response)


def typed(pds):
    return forms.enter(pds, forms.typed(forms.LINE | {"quantity": "1,500", "price": "10"}))


def uploaded(pds):
    confirm(
        pds, upload(pds, {"a.xlsx": invoice_book(invoice_row("F0", 3), invoice_row("F1", quantity="1,5"))})
    )
    return Message.unscoped.get(access_ref="F1")


def written_wrongly(send_it, client, monkeypatch):
    """As by a portal with a fault, since mended, that multiplies an invoice's quantities by ten."""

    def spoilt(message):
        if isinstance(message, tsvd.Readings):
            return replace(message, readings=tuple(replace(each, meter="WRONG") for each in message.readings))
        lines = tuple(
            replace(each, quantity=each.quantity * 10, amount=each.amount * 10) for each in message.lines
        )
        return replace(message, lines=lines, totals=tsvd.totals_of(lines))

    def faulty(accept):
        return lambda slices, **options: accept(
            (
                [Submission(message=spoilt(each.message), channel=each.channel) for each in part]
                for part in slices
            ),
            **options,
        )

    with monkeypatch.context() as patch:
        for name in ("accept_slices", "review_slices"):
            patch.setattr(intake, name, faulty(getattr(intake, name)))
        message = send_it(client)
    work()
    return message


def transformed(okte, message):
    complaint = desk.incorrect(message, now=timezone.now())
    assert "Being processed" in text_of(okte.post(f"/complaints/{complaint.pk}/transform/", follow=True))
    transform_again(complaint.pk)
    return complaint, text_of(okte.get(complaint.get_absolute_url()))


def mend(okte, complaint):
    return text_of(
        okte.post(f"/complaints/{complaint.pk}/mend/", {"version": fresh(complaint).version}, follow=True)
    )


@pytest.mark.parametrize("send_it", [typed, uploaded])
def test_a_sound_transformation_gives_the_same_bytes_and_nothing_to_send(client_of, okte, send_it):
    message = send_it(client_of("pds", language="sk"))
    work()
    complaint, text = transformed(okte, message)
    assert "Today's portal writes the same XML." in text
    assert "There is no mended message to send." in mend(okte, complaint)


@pytest.mark.parametrize("send_it", [typed, uploaded])
def test_okte_replaces_an_invoice_that_the_portal_wrote_wrongly(client_of, okte, monkeypatch, send_it):
    complaint, text = transformed(
        okte, written_wrongly(send_it, client_of("pds", language="sk"), monkeypatch)
    )
    assert balances()["910"] == (15_000, 150)
    assert "- <QUANTITY>15</QUANTITY> + <QUANTITY>1.5</QUANTITY>" in text
    mend(okte, complaint)
    assert "There is no mended message to send." in mend(okte, complaint)
    work()
    assert balances()["910"] == (1_500, Decimal(15))
    assert (thread(complaint)[1], attached(complaint)) == ("mended", ["970 F1-S1", "910 F1"])
    assert desk.told("mended") == ["dod", "pds", "pds-admin"]
    assert move(complaint, "okte:uphold").turn == "complainant"


def test_okte_replaces_readings_without_cancelling_them(pds, okte, monkeypatch):
    def typed_readings(client):
        return forms.enter(client, forms.typed(forms.READING, transaction="810"), "/messages/new/readings/")

    mend(okte, transformed(okte, written_wrongly(typed_readings, pds, monkeypatch))[0])
    assert list(Message.unscoped.order_by("pk").values_list("transaction", "standing")) == [
        ("810", "replaced"),
        ("810", "in_force"),
    ]


@pytest.mark.parametrize("amend", [lambda pds, row: forms.correct(pds, row, quantity="2"), forms.cancel])
def test_okte_sends_nothing_once_the_operator_has_amended_the_invoice(
    client_of, pds, okte, monkeypatch, amend
):
    message = written_wrongly(typed, client_of("pds", language="sk"), monkeypatch)
    complaint, _text = transformed(okte, message)
    amend(pds, message)
    assert "Nothing was sent." in mend(okte, complaint)
    assert Message.unscoped.count() == 2


def test_a_workbook_that_has_been_pruned_cannot_be_transformed_again(client_of):
    message = uploaded(client_of("pds", language="sk"))
    work()
    complaint = desk.incorrect(message)
    assert regeneration.may_regenerate(complaint, "okte")
    JobFile.unscoped.all().delete()
    assert not regeneration.may_regenerate(complaint, "okte")


def test_input_that_kills_its_worker_ends_with_an_explanation(client_of, okte):
    message = typed(client_of("pds", language="sk"))
    work()
    complaint = desk.incorrect(message)
    regeneration.request(complaint, actor=actor("okte"))
    Redo.unscoped.update(attempts=3, started_at=timezone.now() - timedelta(minutes=6))
    transform_again(complaint.pk)
    assert "makes no valid message" in text_of(okte.get(complaint.get_absolute_url()))


def test_the_operator_corrects_readings_from_a_complaint_that_okte_has_passed_on(pds):
    message = forms.enter(pds, forms.typed(forms.READING, transaction="810"), "/messages/new/readings/")
    work()
    complaint = move(desk.incorrect(message), "okte:pass", "pds:uphold")
    page = pds.post(f"/complaints/{complaint.pk}/correct/", follow=True)
    assert html(page).xpath("//*[@data-grid]//input[@name='line-closing']/@value")[0] == "41985"
    assert table_rows(pds.get("/drafts/"))[0][1] == "860"
