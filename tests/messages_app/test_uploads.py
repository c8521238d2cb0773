from decimal import Decimal

import pytest

import tsvd
from messages_app.models import Message
from tests.market import (
    confirm,
    downloaded,
    invoice_book,
    invoice_row,
    point,
    table_rows,
    text_of,
    upload,
)
from tests.spreadsheets.books import opened
from tests.tsvd.builders import an_invoice, some_readings
from tests.tsvd.documents import zipped

BOOK = invoice_book(
    invoice_row("F1"), invoice_row("F1", quantity="3"), invoice_row("F2", 2), invoice_row("F3", 3)
)
BOOK_WITH_ERROR = invoice_book(invoice_row("F1"), invoice_row("F3", 3), invoice_row("F3", 3, quantity="dva"))


def sent():
    return list(Message.unscoped.order_by("pk").values_list("access_ref", flat=True))


def test_the_preview_gives_totals_by_supplier_and_sends_nothing(pds):
    job = upload(pds, {"january.xlsx": BOOK})
    assert table_rows(pds.get(job.get_absolute_url()))[:2] == [
        ["Demo Dodávateľ A, a.s.", "24X-DEMO-DOD-A-P", "910", "2", "70.00 €"],
        ["Demo Dodávateľ B, s.r.o.", "24X-DEMO-DOD-B-M", "910", "1", "20.00 €"],
    ]
    assert (job.state, sent()) == ("preview", [])


def test_confirming_twice_sends_once_in_the_order_of_the_file(pds):
    job = upload(pds, {"january.xlsx": BOOK})
    confirm(pds, job)
    confirm(pds, job)
    assert (job.state, sent()) == ("done", ["F1", "F2", "F3"])
    assert Message.unscoped.get(access_ref="F1").net_amount == Decimal("50.00")


def test_the_same_workbook_again_is_reported_as_already_sent(pds):
    confirm(pds, upload(pds, {"january.xlsx": BOOK}))
    job = upload(pds, {"copy.xlsx": BOOK})
    assert (job.state, job.summary["already_sent"], len(sent())) == ("done", 3, 3)
    assert "nothing to do" in text_of(pds.get(job.get_absolute_url()))


def test_a_preview_that_a_colleague_has_overtaken_is_shown_again_instead_of_applied(pds, client_of):
    mine = upload(pds, {"january.xlsx": BOOK})
    colleague = client_of("pds-admin")
    confirm(colleague, upload(colleague, {"part.xlsx": invoice_book(invoice_row("F2", 2))}))
    confirm(pds, mine)
    assert (mine.state, mine.preview_was_outdated, sent()) == ("preview", True, ["F2"])
    confirm(pds, mine)
    assert sent() == ["F2", "F1", "F3"]


def test_with_errors_only_an_explicit_choice_sends_the_valid_messages_and_never_half_of_one(pds):
    job = confirm(pds, upload(pds, {"january.xlsx": BOOK_WITH_ERROR}))
    assert (job.state, job.error_count, sent()) == ("preview", 1, [])
    confirm(pds, job, skip_invalid="1")
    assert (job.state, sent()) == ("done", ["F1"])


def test_the_workbook_comes_back_with_the_bad_cell_explained(pds):
    job = upload(pds, {"january.xlsx": BOOK_WITH_ERROR})
    sheet = opened(downloaded(pds.get(f"/uploads/{job.pk}/marked/{job.files.get().pk}/"))).worksheets[0]
    notes = {cell.coordinate: cell.comment.text for row in sheet for cell in row if cell.comment}
    assert list(notes) == ["H4"]
    assert "“dva” is not a number" in notes["H4"]


def test_xml_a_zip_and_a_csv_go_in_one_upload(pds):
    xml = tsvd.write(some_readings())
    in_zip = tsvd.write(an_invoice(access_ref="Z1", reference="R1", point=point(5)))
    csv = "Typ správy;Číslo dokladu;EIC OOM;EIC dodávateľa;Obdobie od;Obdobie do;Kód položky;Množstvo;"
    csv += "Jednotka;Jednotková cena\n" + ";".join(invoice_row("C1", 3))
    confirm(pds, upload(pds, {"a.xml": xml, "b.zip": zipped({"one.xml": in_zip}), "c.csv": csv.encode()}))
    assert sent() == ["O2026-0001", "Z1", "C1"]
    assert [row.body.xml for row in Message.unscoped.filter(channel="xml").order_by("pk")] == [xml, in_zip]


@pytest.mark.parametrize(
    ("name", "data", "file", "code"),
    [
        ("a.xml", b"<INVOIC>", "a.xml", "002"),
        ("a.zip", b"PK\x03\x04 cut", "a.zip", "008"),
        ("a.zip", zipped({"b.xml": b"<OTHER/>"}), "a.zip/b.xml", "003"),
        ("a.xlsx", b"", "a.xlsx", "003"),
    ],
)
def test_a_file_that_cannot_be_read_is_named_with_its_cause(pds, name, data, file, code):
    job = upload(pds, {name: data})
    [row] = table_rows(pds.get(job.get_absolute_url()))
    assert (job.state, row[0], row[1], row[-1]) == ("refused", "Error", file, code)


def test_the_result_leads_to_just_the_messages_of_that_upload(pds):
    confirm(pds, upload(pds, {"a.xlsx": invoice_book(invoice_row("F7", 7))}))
    job = confirm(pds, upload(pds, {"b.xlsx": BOOK}))
    assert [row[1] for row in table_rows(pds.get("/messages/sent/", {"upload": job.pk}))] == [
        "F3",
        "F2",
        "F1",
    ]


def test_a_warning_that_is_new_since_the_preview_asks_again(pds):
    mine = upload(pds, {"a.xlsx": invoice_book(invoice_row(quantity="1"))})
    confirm(pds, upload(pds, {"b.xlsx": invoice_book(invoice_row(quantity="2"))}))
    assert (confirm(pds, mine).state, mine.warning_count, sent()) == ("preview", 2, ["F1"])


@pytest.mark.parametrize(
    ("quantity", "state", "new"), [("3", "refused", 0), ("x", "refused", 0), ("2", "preview", 1)]
)
def test_a_message_split_over_two_workbooks_is_refused_but_a_copy_is_a_repeat(pds, quantity, state, new):
    job = upload(
        pds, {"a.xlsx": invoice_book(invoice_row()), "b.xlsx": invoice_book(invoice_row(quantity=quantity))}
    )
    assert (job.state, job.change_count) == (state, new)
