"""The figures of an upload's preview follow its ticks, and equal what is then sent."""

import pytest

from messages_app.uploads import totals
from tests.market import confirm, html, invoice_book, invoice_row, misaddressed, upload, words
from tests.messages_app.test_another_supplier import boxes

# 2 MWh at 10 each, but F4 is 3 MWh at 0.10.
BOOK = invoice_book(
    invoice_row("F1"),
    misaddressed("F2", 2),
    (*misaddressed("F4", 4)[:4], *invoice_row("F4", 4, quantity="3", price="0.10")[4:]),
)


def figures(page):
    """The count of the first tile, and the count and amount of each recipient."""
    rows = page.xpath("//section[.//h2='Totals by recipient']//tbody/tr")
    return words(page.find_class("count")[0]), [[words(cell) for cell in row[3:]] for row in rows]


def with_ticks(client, job, *ticked):
    return client.post(f"/uploads/{job.pk}/summary/", {"digest": job.digest, "ticked": ticked})


@pytest.mark.parametrize(
    ("most_listed", "ticks", "count", "amount"),
    [
        (100, [], "1", "20.00"),
        (100, [1], "2", "20.30"),
        (100, [0, 1, 1], "3", "40.30"),
        (1, [1], "2", "20.30"),
    ],
    ids=["none", "one", "all", "the further ones"],
)
def test_the_preview_shows_the_figures_that_are_then_sent(
    pds, monkeypatch, most_listed, ticks, count, amount
):
    monkeypatch.setattr(totals, "_LISTED_MESSAGES", most_listed)
    job = upload(pds, {"january.xlsx": BOOK})
    ticked = [boxes(pds, job)[index] for index in ticks]
    previewed = figures(html(with_ticks(pds, job, *ticked)))
    confirm(pds, job, ticked=ticked)
    assert previewed == figures(html(pds.get(job.get_absolute_url()))) == (count, [[count, f"{amount} €"]])


def test_a_ticked_row_is_no_longer_left_out_and_a_foreign_tick_counts_for_nothing(pds):
    job = upload(pds, {"january.xlsx": BOOK})
    page = html(with_ticks(pds, job, boxes(pds, job)[1], "", "unknown"))
    assert [words(each) for each in page.find_class("state")] == ["Not sent yet", "Left out", "Not sent yet"]
    assert [words(each) for each in page.find_class("count")] == ["2", "0", "1", "0"]


def test_a_preview_that_a_colleague_has_confirmed_is_loaded_again(pds):
    job = upload(pds, {"january.xlsx": BOOK})
    confirm(pds, job)
    assert with_ticks(pds, job).headers["HX-Refresh"] == "true"
