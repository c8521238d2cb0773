"""An upload stops waiting, and stops counting as faulty, once its mended file has gone through."""

import re

import pytest

from tests.market import confirm, downloaded, html, invoice_book, invoice_row, text_of, upload, words
from tests.spreadsheets.books import opened, saved

FAULTY = invoice_book(invoice_row("F1"), invoice_row("F3", 3, quantity="dva"))
MENDED = invoice_book(invoice_row("F1"), invoice_row("F3", 3))


def waiting_and_faulty(client):
    tiles = {words(tile[1]): words(tile[0]) for tile in html(client.get("/")).find_class("figure-tile")}
    return int(tiles["Uploads waiting for confirmation"]), int(tiles["Uploads with errors"])


def mended(client, job, quantity=2):
    """The name and the content of the marked workbook, with the bad quantity retyped."""
    response = client.get(f"/uploads/{job.pk}/marked/{job.files.first().pk}/")
    book = opened(downloaded(response))
    book.worksheets[0]["H3"] = quantity
    return re.search('filename="(.+)"', response["Content-Disposition"])[1], saved(book)


@pytest.mark.parametrize("saved_as", [None, "final version.xlsx"])
def test_the_marked_workbook_replaces_its_upload_under_any_name(pds, saved_as):
    first = upload(pds, {"january.xlsx": FAULTY})
    name, data = mended(pds, first)
    second = upload(pds, {saved_as or name: data})
    assert waiting_and_faulty(pds) == (2, 1)
    confirm(pds, second)
    assert waiting_and_faulty(pds) == (0, 0)
    assert f"replaced by a later one: {second.name}" in text_of(pds.get(first.get_absolute_url()))


@pytest.mark.parametrize("name", ["january.xlsx", "january-oznacene (1).xlsx", "january-marked-marked.xlsx"])
def test_so_does_a_file_that_has_only_the_name_in_common(pds, name):
    upload(pds, {"january.xlsx": FAULTY})
    confirm(pds, upload(pds, {name: MENDED}))
    assert waiting_and_faulty(pds) == (0, 0)


def test_every_earlier_attempt_is_replaced(pds):
    _name, still_faulty = mended(pds, upload(pds, {"january.xlsx": FAULTY}), "tri")
    _name, data = mended(pds, upload(pds, {"second.xlsx": still_faulty}))
    confirm(pds, upload(pds, {"third.xlsx": data}))
    assert waiting_and_faulty(pds) == (0, 0)


def test_an_upload_that_was_sent_in_part_stays_done(pds):
    first = confirm(pds, upload(pds, {"january.xlsx": FAULTY}), skip_invalid="1")
    confirm(pds, upload(pds, dict([mended(pds, first)])))
    first.refresh_from_db()
    assert (first.state, waiting_and_faulty(pds)) == ("done", (0, 0))


def test_an_upload_keeps_waiting_while_it_has_messages_that_the_later_one_lacks(pds):
    upload(pds, {"export.xlsx": FAULTY})
    confirm(pds, upload(pds, {"export.xlsx": invoice_book(invoice_row("F3", 3))}))
    assert waiting_and_faulty(pds) == (1, 0)


def test_an_upload_of_several_files_is_faulty_until_each_is_mended(pds):
    upload(pds, {"a.xlsx": b"", "b.xlsx": b""})
    confirm(pds, upload(pds, {"a.xlsx": MENDED}))
    assert waiting_and_faulty(pds) == (0, 1)
    confirm(pds, upload(pds, {"b.xlsx": invoice_book(invoice_row("F5", 5))}))
    assert waiting_and_faulty(pds) == (0, 0)
