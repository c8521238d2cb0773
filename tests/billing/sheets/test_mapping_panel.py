"""Changing the guess in the preview or on the command line, and checking again."""

import io
from datetime import timedelta

import openpyxl
import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from messages_app.models import Message
from portal.demo.parties import actor
from spreadsheets import services
from tests.market import confirm, downloaded, html, text_of, upload, work
from tests.spreadsheets.books import workbook

pytestmark = pytest.mark.usefixtures("meters")

# Nothing says that the last column is the state, and the sheet has no date.
OBSCURE = workbook(("Čo", "Koľko"), ("E-77", 6100))
PLAIN = workbook(("Elektromer", "Dátum", "Stav"), ("E-77", "31.1.2026", 610))


def panel(client, job):
    return html(client.get(job.get_absolute_url())).xpath("//form[@data-options]")[0]


def check_again(client, job, *, columns=(), form=None, **values):
    form = panel(client, job) if form is None else form
    chosen = dict(zip(form.xpath(".//select/@name"), columns, strict=False))
    return client.post(form.action, dict(form.form_values()) | chosen | values, follow=True)


def sent():
    return [
        (str(message.body.read().period.last_date), reading.closing)
        for message in Message.unscoped.all()
        for reading in message.body.read().readings
    ]


def test_the_clerk_maps_a_sheet_that_could_not_be_guessed_and_need_not_do_so_again(pds):
    job = upload(pds, {"a.xlsx": OBSCURE}, "meter-states")
    assert (job.state, [each.value for each in panel(pds, job).xpath(".//select")]) == (
        "refused",
        ["meter", ""],
    )
    check_again(pds, job, columns=["meter", "value"])
    assert [row.finding.cause for row in work(job).findings.all()] == ["sheet-no-day"]
    assert "Enter a valid date" in text_of(check_again(pds, job, date="31.2.2026"))
    check_again(pds, job, date="31.1.2026")
    assert (confirm(pds, work(job)).state, sent()) == ("done", [("2026-01-31", 6100)])
    again = upload(pds, {"b.xlsx": workbook(("Čo", "Koľko"), ("E-77", 90000))}, "meter-states")
    assert [each.value for each in panel(pds, again).xpath(".//select")] == ["meter", "value"]
    assert "read as last time" in text_of(pds.get(again.get_absolute_url()))


def test_a_confirmed_job_is_not_checked_again(pds):
    job = upload(pds, {"a.xlsx": PLAIN}, "meter-states")
    form = panel(pds, job)
    pds.post(f"/uploads/{job.pk}/confirm/", {"digest": job.digest})
    assert "choices were not used" in text_of(
        check_again(pds, job, form=form, columns=["meter", "", "value"])
    )
    assert (work(job).state, sent()) == ("done", [("2026-01-31", 610)])
    assert not services.check_again(
        job, actor=actor("pds"), options={}, now=timezone.now() + timedelta(days=1)
    )


def test_a_preview_cannot_be_confirmed_once_it_was_checked_with_other_options(pds):
    job = upload(pds, {"a.xlsx": PLAIN}, "meter-states")
    check_again(pds, job, columns=["meter", "", "value"])
    digest = job.digest
    assert confirm(pds, job).state == "refused"
    check_again(pds, job, date="30.1.2026")
    assert (confirm(pds, work(job), digest=digest).state, sent()) == ("preview", [])


def test_an_oom_with_a_row_that_cannot_be_read_gets_no_readings_from_its_other_rows(pds):
    rows = [
        ("E-77", "16.1.2026", "JT", "?"),
        ("E-77", "31.1.2026", "JT", 610),
        ("0450260", "31.1.2026", "VT", 17927),
        ("0450260", "31.1.2026", "NT", 4283),
    ]
    job = upload(
        pds, {"a.xlsx": workbook(("Elektromer", "Dátum", "Register", "Stav"), *rows)}, "meter-states"
    )
    confirm(pds, job, skip_invalid="1")
    assert sorted(sent()) == [("2026-01-31", 4283), ("2026-01-31", 17927)]


def test_the_marked_workbook_points_at_the_clerks_own_cell(pds):
    data = workbook(
        ("Január",), ("Stav", "Dátum", "Elektromer"), (610, "31.1.2026", "E-77"), (5, "31.1.2026", "E-7")
    )
    job = upload(pds, {"a.xlsx": data}, "meter-states")
    marked = downloaded(pds.get(f"/uploads/{job.pk}/marked/{job.files.get().pk}/"))
    sheet = openpyxl.load_workbook(io.BytesIO(marked)).worksheets[0]
    assert [cell.coordinate for row in sheet.rows for cell in row if cell.comment] == ["C4"]


def test_the_command_takes_a_date_and_a_mapping(tmp_path):
    (path := tmp_path / "a.xlsx").write_bytes(OBSCURE)
    arguments = ("--user", "pds", "--date", "2026-01-30", "--map", "Koľko=Konečný stav")
    call_command("upload", "meter-states", path, *arguments, "--dry-run")
    assert sent() == []
    call_command("upload", "meter-states", path, *arguments)
    assert sent() == [("2026-01-30", 6100)]


@pytest.mark.parametrize(
    ("arguments", "fault"),
    [
        (["meters", "--date", "2026-01-30"], "go with meter-states"),
        (["meter-states", "--date", "30.2.2026"], "is not a date"),
        (["meter-states", "--map", "Koľko"], "HEADER=COLUMN"),
        (["billing-run"], "invalid choice"),
    ],
)
def test_the_command_refuses_options_that_it_cannot_use(arguments, fault):
    with pytest.raises(CommandError, match=fault):
        call_command("upload", arguments[0], __file__, "--user", "pds", *arguments[1:])
