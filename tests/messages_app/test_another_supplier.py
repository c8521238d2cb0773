"""A message for a supplier who does not supply its OOM would show a competitor the customer's bill."""

import pytest
from django.core.management import call_command

import tsvd
from messages_app.models import Message
from messages_app.uploads import contents, totals
from portal.demo.parties import SUPPLIER_A, actor
from spreadsheets import services
from spreadsheets.importers import Upload
from tests.market import (
    NOW,
    confirm,
    html,
    invoice_book,
    invoice_row,
    misaddressed,
    point,
    send,
    text_of,
    upload,
    words,
    work,
)
from tests.messages_app.forms import LINE, press_send, preview, typed
from tests.tsvd.builders import an_invoice

BOOK = invoice_book(invoice_row("F1"), misaddressed("F2", 2), misaddressed("F4", 4))


def sent():
    return list(Message.unscoped.order_by("pk").values_list("access_ref", flat=True))


def boxes(client, job):
    return html(client.get(job.get_absolute_url())).xpath("//input[@name='ticked']/@value")


def left_out(client, job):
    rows = html(client.get(job.get_absolute_url())).xpath("//*[@id='left-out']//tbody/tr")
    return [words(row) for row in rows]


def test_an_upload_leaves_out_what_is_for_another_supplier_and_names_it(pds):
    job = upload(pds, {"january.xlsx": BOOK})
    assert [(each["count"], each["net_amount"]) for each in job.summary["recipients"]] == [(1, "20.00")]
    confirm(pds, job)
    assert (job.state, job.change_count, sent()) == ("done", 1, ["F1"])
    first, second = left_out(pds, job)
    assert first.startswith(f"F2 910 {point(2)} Demo Dodávateľ A, a.s. Demo Dodávateľ B, s.r.o.")
    assert second.startswith("F4")
    assert job.needs_attention


@pytest.mark.parametrize("weight_of_a_slice", [1, 20_000])
def test_only_the_ticked_message_is_sent_with_the_rest(pds, monkeypatch, weight_of_a_slice):
    monkeypatch.setattr(contents, "_WEIGHT_OF_A_SLICE", weight_of_a_slice)
    job = upload(pds, {"january.xlsx": BOOK})
    confirm(pds, job, ticked=boxes(pds, job)[1])
    assert (job.state, job.change_count, sent()) == ("done", 2, ["F1", "F4"])
    assert [row.split()[0] for row in left_out(pds, job)] == ["F2"]
    assert [each["pk"] is not None for each in job.summary["messages"]] == [True, False, True]


def test_one_box_stands_for_those_that_are_too_many_to_list(pds, monkeypatch):
    monkeypatch.setattr(totals, "_LISTED_MESSAGES", 1)
    job = upload(pds, {"january.xlsx": BOOK})
    _listed, further = boxes(pds, job)
    confirm(pds, job, ticked=further)
    assert sent() == ["F1", "F4"]


def test_an_xml_file_and_its_copy_are_left_out_too(pds):
    xml = tsvd.write(an_invoice(point=point(2)))
    job = upload(pds, {"a.xml": xml, "copy.xml": xml})
    assert job.state == "preview"
    confirm(pds, job)
    assert (job.state, sent()) == ("done", [])
    assert "nothing to do" not in text_of(pds.get(job.get_absolute_url()))


def test_a_preview_that_offered_no_boxes_is_shown_again_with_them(pds):
    uploads = [Upload("january.xlsx", BOOK)]
    job = work(services.start_import(actor=actor("pds"), kind="messages", uploads=uploads, now=NOW))
    assert job.change_count == 3
    confirm(pds, job)
    assert (job.state, job.change_count, len(boxes(pds, job)), sent()) == ("preview", 1, 2, [])


def test_the_command_sends_it_with_a_warning(market, tmp_path):
    (tmp_path / "january.xlsx").write_bytes(BOOK)
    call_command("upload", "messages", tmp_path / "january.xlsx", "--user", "pds")
    assert list(Message.unscoped.order_by("pk").values_list("warning_count", flat=True)) == [0, 1, 1]


def test_a_cancellation_follows_its_original_to_the_wrong_supplier(pds):
    send(an_invoice(point=point(2), access_ref="F2"))
    cancellation = an_invoice(point=point(2), transaction="970", access_ref="F2", reference="STORNO")
    confirm(pds, upload(pds, {"a.xml": tsvd.write(cancellation)}))
    assert sent() == ["F2", "F2"]


def test_a_correction_typed_for_another_supplier_is_sent_only_when_ticked(pds):
    page = preview(pds, typed(LINE, transaction="915", original="F0", point=point(2), recipient=SUPPLIER_A))
    press_send(pds, page)
    assert sent() == []
    [form] = html(page).xpath("//form[contains(@action, '/send/')]")
    form.inputs["remarks"].checked = True
    pds.post(form.action, dict(form.form_values()))
    assert sent() == ["F1"]
