"""An upload is checked and stored in slices. Here each metering point is a slice of its own."""

from dataclasses import replace

import pytest

import tsvd
from messages_app.models import Message
from messages_app.uploads import contents, totals
from spreadsheets import findings
from tests.market import confirm, invoice_book, invoice_row, point, text_of, upload
from tests.tsvd.builders import an_invoice
from tests.tsvd.documents import zipped


@pytest.fixture(autouse=True)
def _smallest_slices(monkeypatch):
    monkeypatch.setattr(contents, "_WEIGHT_OF_A_SLICE", 1)


def stored(*columns):
    return list(Message.unscoped.order_by("pk").values_list(*columns))


def found(job):
    return [(row.finding.cause, row.finding.place.row) for row in job.findings.all()]


def test_the_messages_of_a_point_are_checked_together_and_keep_their_order(pds):
    book = invoice_book(invoice_row("F1", 1), invoice_row("F2", 2), invoice_row("F3", 1, quantity="3"))
    job = upload(pds, {"january.xlsx": book})
    assert found(job) == [("period-overlaps", 2), ("period-overlaps", 4)]
    confirm(pds, job)
    assert (job.state, found(job)) == ("done", [("period-overlaps", 2), ("period-overlaps", 4)])
    assert stored("access_ref") == [("F1",), ("F3",), ("F2",)]
    assert len(set(stored("document_number"))) == 3


def test_the_totals_are_of_all_the_slices(pds):
    rows = [invoice_row("F1", 1), invoice_row("F2", 2), invoice_row("F3", 3, quantity="5")]
    summary = upload(pds, {"january.xlsx": invoice_book(*rows, invoice_row("F4", 4, quantity="dva"))}).summary
    assert [(each["count"], each["net_amount"]) for each in summary["recipients"]] == [
        (2, "70.00"),
        (1, "20.00"),
    ]
    assert (summary["accepted"], summary["refused"], len(summary["messages"])) == (3, 1, 3)


def test_one_identifier_for_two_points_is_refused_in_the_preview_as_at_the_door(pds):
    first = an_invoice()
    files = {"1.xml": tsvd.write(first), "2.xml": tsvd.write(replace(first, point=point(3)))}
    job = upload(pds, {"january.zip": zipped(files)})
    errors = [row.finding.cause for row in job.findings.all() if row.finding.is_error]
    assert errors == ["document-number-taken"]
    confirm(pds, job, skip_invalid="1")
    assert (job.state, stored("point_eic")) == ("done", [(first.point,)])


def test_so_is_the_identifier_of_a_repeat_that_is_never_stored(pds):
    first = an_invoice()
    repeat = replace(first, reference="AGAIN")
    messages = (first, repeat, replace(repeat, point=point(3)))
    job = upload(pds, {"a.zip": zipped({f"{n}.xml": tsvd.write(each) for n, each in enumerate(messages)})})
    confirm(pds, job, skip_invalid="1")
    outcomes = [job.summary[outcome] for outcome in ("accepted", "already_sent", "refused")]
    assert (job.state, outcomes) == ("done", [1, 1, 1])


def test_a_row_with_an_unreadable_point_holds_back_its_document_in_every_slice(pds):
    rows = [invoice_row("F1", 1), invoice_row("F2", 2), invoice_row("F1", 3)]
    stray = [cell if cell != point(1) else "24ZDM" for cell in rows[0]]
    job = upload(pds, {"january.xlsx": invoice_book(*rows, stray)})
    confirm(pds, job, skip_invalid="1")
    assert (stored("access_ref"), job.summary["refused"]) == ([("F2",)], 2)


def test_a_crash_in_a_later_slice_leaves_nothing_of_the_earlier_ones(pds, monkeypatch):
    job = upload(pds, {"january.xlsx": invoice_book(invoice_row("F1", 1), invoice_row("F2", 2))})

    def crash_at_the_second(_tally, verdicts):
        if verdicts[0].message.access_ref == "F2":
            raise MemoryError

    monkeypatch.setattr(totals.UploadTotals, "add", crash_at_the_second)
    confirm(pds, job)
    assert (job.state, stored("pk")) == ("failed", [])


def test_findings_beyond_the_limit_are_counted_and_still_travel_with_their_messages(pds, monkeypatch):
    monkeypatch.setattr(findings, "MOST_LISTED", 2)
    unknown = [invoice_row(f"F{serial}", serial) for serial in (901, 903, 905)]
    wrong = [invoice_row(f"F{serial}", serial, quantity="dva") for serial in range(1, 6)]
    job = upload(pds, {"january.xlsx": invoice_book(*unknown, *wrong)})
    assert (job.error_count, job.warning_count, job.findings.count()) == (5, 3 + 1, 2 + 2 + 1)
    assert "Only the first 2 errors and 2 warnings are listed." in text_of(pds.get(job.get_absolute_url()))
    confirm(pds, job, skip_invalid="1")
    assert stored("warning_count") == [(1,)] * 3


def test_the_limit_on_rows_is_for_all_the_files_together(pds, monkeypatch):
    monkeypatch.setattr(contents, "MAX_ROWS", 3)
    books = {f"{n}.xlsx": invoice_book(invoice_row(f"F{n}", n), invoice_row(f"G{n}", n + 2)) for n in (1, 2)}
    job = upload(pds, books)
    [error] = [row.finding for row in job.findings.all()]
    assert (error.cause, error.place.file, error.place.row) == ("upload-too-many-rows", "2.xlsx", 3)
    assert (job.summary["accepted"], job.summary["refused"]) == (2, 2)
