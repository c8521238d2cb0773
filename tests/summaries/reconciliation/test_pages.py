"""The clerk's way: uploading, changing the guess, paging, complaining and downloading."""

import io

import openpyxl
import pytest
from django.core.management import call_command

from summaries.reconciliation import entries
from tests.market import downloaded, html, point, table_rows, text_of, upload, work
from tests.summaries.issuing import document, relay
from tests.summaries.reconciliation.lists import address_of, csv, outcome, reconciled, table

LIST = f"Doklad;OOM;Základ;Iná suma\nF1;{point(1)};101;100\n=F9;{point(5)};30;0\n"


@pytest.fixture(autouse=True)
def invoices(market):
    return relay(document("910", "F1", 100), document("910", "F2", 50, point=point(3)))


def check_again(client, job, **changes):
    [form] = html(client.get(job.get_absolute_url())).xpath("//form[@data-options]")
    return client.post(form.action, dict(form.form_values()) | changes)


def test_the_result_leads_to_the_messages_and_to_the_complaint(dod, invoices):
    job = upload(dod, {"list.csv": LIST.encode()}, kind="reconciliation")

    page = html(response := dod.get(job.get_absolute_url()))

    assert "The list's total131.00 The portal holds150.00 Remainder-19.00" in text_of(response)
    assert page.xpath("//*[@id='different']//tbody//a/@href") == [invoices[0].get_absolute_url()]
    assert page.xpath("//*[@id='extra']//tbody//a/@href") == [invoices[1].get_absolute_url()]
    complaint = dod.get(*page.xpath("//*[@id='missing']//tbody//a/@href"))
    search = complaint.context["search"]
    assert (search.point, search.period, search.wanted) == (point(5), invoices[0].period, "invoice")


def test_checking_again_heeds_the_columns_and_takes_in_new_messages(dod):
    job = reconciled(csv(LIST))
    relay(document("970", "S2", -50, of="F2", point=point(3), minute=1))

    twice = check_again(dod, job, **{"column-D": "gross"})
    check_again(dod, job, **{"column-C": "", "column-D": "net"})

    assert "Another column is read for this already." in text_of(twice)
    assert outcome(work(job)) == (0, [("missing", "=F9", 0, None)])
    assert job.options.keys() == {"columns"}


def test_a_list_of_unknown_numbers_is_compared_once_the_operator_and_the_days_are_given(dod):
    job = reconciled(table(("X1", 150)))
    given = {"operator": "24X-DEMO-PDS---2", "first_day": "1.1.2026"}

    backward = check_again(dod, job, **given, last_day="31.12.2025")
    check_again(dod, job, **given, last_day="31.1.2026")

    assert "The period must end after it starts." in text_of(backward)
    assert [entry[:2] for entry in outcome(work(job))[1]] == [
        ("missing", "X1"),
        ("extra", "F1"),
        ("extra", "F2"),
    ]


def test_the_result_outlives_its_file(dod):
    job = reconciled(csv(LIST))
    job.files.all().delete()

    dod.post(f"/uploads/{job.pk}/check/")

    assert outcome(work(job))[0] == -19


def test_a_group_is_paged_with_the_largest_differences_first(dod, monkeypatch):
    monkeypatch.setattr(entries, "_ENTRIES_PER_PART", 7)
    job = reconciled(table(("F1", 100), *((f"X{each}", each) for each in range(1, 61))))

    pages = [table_rows(dod.get(f"{address_of(job)}/missing/?page={number}")) for number in (1, 2)]

    assert [len(rows) for rows in pages] == [50, 10]
    assert [row[0] for rows in pages for row in rows] == [f"X{each}" for each in range(60, 0, -1)]
    assert dod.get(f"{address_of(job)}/different/").status_code == 404


def test_the_workbook_has_the_totals_and_every_difference(dod):
    job = reconciled(csv(LIST))

    data = downloaded(dod.get(f"{address_of(job)}/result.xlsx"))

    totals, differences = openpyxl.load_workbook(io.BytesIO(data)).worksheets
    assert [row[2] for row in totals.values][1:7] == [131, 150, -19, 30, -50, 1]
    assert [(row[1], *row[5:10]) for row in differences.values][1:] == [
        ("=F9", 30, None, 30, 3, None),
        ("F2", None, 50, -50, None, "910 F2"),
        ("F1", 101, 100, 1, 2, "910 F1"),
    ]
    assert differences["B2"].data_type == "s"


def test_the_command_prints_the_remainder(tmp_path, capsys):
    (path := tmp_path / "list.csv").write_text(LIST)

    call_command("upload", "reconciliation", str(path), "--user", "dod")

    assert "rozdiel -19,00 €; chýba 1, navyše 1, líši sa 1" in capsys.readouterr().out
