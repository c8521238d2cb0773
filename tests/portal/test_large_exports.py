"""Every export is the same file at once and as a job, and goes through the one shared function."""

import ast
import io
import zipfile
from datetime import timedelta

import pytest
import time_machine
from django.conf import settings
from django.urls import reverse
from django.utils import timezone

from code_lists.models import CodeList
from complaints.exporters import ComplaintList
from messages_app.exporters import MessageArchive
from messages_app.models import Delivery
from participants.models import AuditEntry, Membership
from participants.roles import Right
from portal.demo.parties import actor
from renewables.models import Statement
from reports import urls as report_urls
from spreadsheets.exports import records, services
from spreadsheets.exports.exporters import Exporter, exporter_for
from spreadsheets.models import Export
from spreadsheets.tasks import run_export
from tests.complaints import desk
from tests.consumers.registry import assign, assignment, register
from tests.market import NOW, downloaded, html, invoice_book, invoice_row, send, table_rows, text_of, upload
from tests.releases.surface import ROOT, source_files
from tests.renewables import settlement
from tests.summaries.issuing import issue
from tests.summaries.reconciliation.lists import address_of, reconciled, table
from tests.tariffs import price_lists
from tests.tsvd.builders import an_invoice, some_intervals
from tests.verification import stored

NEW = "/messages/received/xml.zip?state=delivered"
# The first two are always jobs.
TESTED_ELSEWHERE = {"consumers", "category-check", "admin-table"}
REPORTS = [each.name for each in report_urls.urlpatterns if each.name != "workbook"]


@pytest.fixture(autouse=True)
def clock():
    """Stands still, as a workbook, a ZIP and a page of statements each hold the time of their making."""
    with time_machine.travel(NOW, tick=False):
        yield


def make_everything_large(patch):
    for kind in settings.ISFU_EXPORTERS:
        patch.setattr(type(exporter_for(kind)), "most_at_once", 0)
    count = records.count
    patch.setattr(records, "count", lambda found, most: max(count(found, most=most), 1))
    patch.setattr(records, "BATCH_SIZE", 2)


@pytest.fixture
def large(monkeypatch):
    make_everything_large(monkeypatch)


def started(response):
    assert response.url == "/exports/"
    return Export.unscoped.latest("pk")


def made(export):
    run_export(export.pk)
    export.refresh_from_db()
    return export


def fetch(client, export):
    return client.get(f"/exports/{export.pk}/")


def invoices(*numbers):
    return send(*(an_invoice(access_ref=f"F{number}") for number in numbers))


def packed(response):
    with zipfile.ZipFile(io.BytesIO(downloaded(response))) as archive:
        return [archive.read(name) for name in archive.namelist()]


def xml_of(*messages):
    return [message.body.xml for message in messages]


def states():
    return list(Delivery.unscoped.order_by("pk").values_list("state", flat=True))


def audited_messages():
    entries = AuditEntry.objects.filter(action="download", subject__regex=r"^/messages/[0-9]+/(,|$)")
    return list(entries.values_list("subject", "address"))


def test_each_export_is_the_same_file_at_once_and_as_a_job(client_of, monkeypatch):
    first, *others = invoices(1, 2, 3)
    [curve] = send(some_intervals())
    desk.disputed(first)
    for each in (first, *others):
        stored.finding(each, each.pk)
    assign(assignment("1.1.2026", "Iný", register("00123455")))
    upload(client_of("pds"), {"wrong.xlsx": invoice_book(invoice_row(quantity="many"))})
    price_lists.loaded(client_of("pds"), price_lists.row())
    settlement.create()
    settlement.publish(client_of("okte"), *settlement.JANUARY)
    asked = [
        ("dod", "post", "/messages/received/xml.zip"),
        ("dod", "get", f"/messages/{curve.pk}/values.csv"),
        ("pds", "get", "/messages/sent/export.xlsx"),
        ("dod", "get", "/messages/received/export.csv?type=910"),
        ("dod", "get", "/messages/invoice-lines.xlsx?type=910"),
        ("pds", "get", "/messages/reading-lines.csv"),
        ("dod", "get", "/complaints/export.xlsx"),
        ("dod", "get", "/check/2026-01/export.xlsx"),
        ("dod", "get", f"/code-lists/{CodeList.objects.get(name='SSE').pk}/export.csv?text=tarifa"),
        ("dod", "get", f"/price-lists/{actor('pds').participant.eic}/export.xlsx"),
        ("vykupca", "get", "/statements/export.xml"),
        ("vyrobca", "get", "/statements/export.xlsx"),
        ("okte", "get", f"/statements/{Statement.unscoped.first().pk}/statement.csv"),
        ("okte", "get", "/evaluations/daily/2026-02-02.xlsx"),
        ("pds", "get", "/reports/completeness/workbook/?wanted=readings"),
        ("pds", "get", "/reports/refusals/rows/?format=xlsx"),
        ("pds", "get", "/billing/2026-01/meter-states.xlsx"),
        ("dod", "get", f"/summaries/{issue('S1').pk}/documents.xlsx"),
        ("dod", "get", address_of(reconciled(table(("F1", 1)))) + "/result.xlsx"),
        *(("dod", "get", reverse(f"reports:{name}") + "?format=csv&year=2026") for name in REPORTS),
    ]
    clients = {user: client_of(user, language="sk") for user, _method, _url in asked}

    def file_of(response):
        return response["Content-Disposition"], response["Content-Type"], downloaded(response)

    for user, method, url in asked:
        ask = getattr(clients[user], method)
        at_once = file_of(ask(url))
        with monkeypatch.context() as patch:
            make_everything_large(patch)
            assert file_of(fetch(clients[user], made(started(ask(url))))) == at_once, url
    assert (
        set(Export.unscoped.values_list("kind", flat=True)) == set(settings.ISFU_EXPORTERS) - TESTED_ELSEWHERE
    )


def test_the_limit_is_the_last_count_that_downloads_at_once(pds, monkeypatch):
    monkeypatch.setattr(Exporter, "most_at_once", 2)
    invoices(1, 2)
    assert pds.get("/messages/sent/export.csv").status_code == 200
    invoices(3)
    assert "The file is large" in text_of(pds.get("/messages/sent/export.csv", follow=True))


def test_a_few_big_messages_are_packed_by_a_job_and_too_many_by_nobody(dod, large, monkeypatch):
    invoices(1, 2, 3)
    monkeypatch.setattr(MessageArchive, "most_in_a_file", lambda self, suffix: 2)
    assert "at most 2 records" in text_of(dod.post(NEW, follow=True))
    monkeypatch.setattr(MessageArchive, "most_at_once", 3)
    monkeypatch.setattr(MessageArchive, "most_bytes_at_once", 100)
    assert made(started(dod.post(NEW))).row_count == 3


def test_a_link_followed_twice_starts_one_job_which_names_its_search(pds, large):
    for method in (pds.head, pds.get, pds.get):
        method("/messages/sent/export.csv?document=F1&state=delivered")
    [row] = table_rows(pds.get("/exports/"))
    assert row[:2] == ["Messages", "Sent messages; Document number: F1; State: Delivered"]


def test_the_list_shows_how_far_a_job_is(pds, large, monkeypatch):
    invoices(1, 2, 3, 4, 5)
    export, shown, renew = started(pds.get("/messages/sent/export.csv")), [], services.leases.renew

    def renew_and_look(*arguments, **changes):
        is_held = renew(*arguments, **changes)
        shown.extend(html(pds.get("/exports/")).xpath("//progress/@value"))
        return is_held

    monkeypatch.setattr(services.leases, "renew", renew_and_look)
    assert (made(export).row_count, shown) == (5, ["40", "80"])


def test_a_search_that_is_no_longer_valid_fails_instead_of_giving_an_empty_file(pds, large):
    export = started(pds.get("/messages/sent/export.csv?type=910"))
    Export.unscoped.update(parameters={"box": "sent", "query": "type=123"})
    assert made(export).state == "failed"


def test_whoever_has_lost_the_right_gets_neither_the_job_done_nor_its_file(dod, large, monkeypatch):
    done, waiting = (
        made(started(dod.get("/complaints/export.csv"))),
        started(dod.get("/complaints/export.xlsx")),
    )
    with monkeypatch.context() as patch:
        patch.setattr(ComplaintList, "right", Right.OVERSEE_GATEWAY)
        assert (fetch(dod, done).status_code, made(waiting).state) == (403, "failed")
    assert fetch(dod, done).status_code == 200
    Membership.objects.filter(user=done.user).delete()
    assert fetch(dod, done).status_code == 403


def test_a_reports_job_needs_that_reports_own_right(market):
    export = services.start(
        actor=actor("sz"),
        kind="report",
        parameters={"path": "/reports/volumes/"},
        description="",
        suffix="csv",
        now=NOW,
    )
    assert made(export).state == "failed"


def test_a_user_without_a_list_of_exports_gets_any_code_list_at_once(client_of, large):
    url = f"/code-lists/{CodeList.objects.get(name='SSE').pk}/export.csv"
    assert b"Item code" in downloaded(client_of("basic").get(url))


def test_a_jobs_zip_opens_and_audits_its_own_messages_only_once_it_is_downloaded(dod, large):
    early = invoices(1, 2, 3)
    export = made(started(dod.post(NEW)))
    late = invoices(4)
    dod.head(f"/exports/{export.pk}/").getvalue()
    assert (states(), audited_messages()) == (["delivered"] * 4, [])
    assert packed(fetch(dod, export)) == xml_of(*early)
    assert states() == ["opened", "opened", "opened", "delivered"]
    assert audited_messages() == [(", ".join(each.get_absolute_url() for each in early), "127.0.0.1")]
    assert packed(fetch(dod, made(started(dod.post(NEW))))) == xml_of(*late)
    assert packed(fetch(dod, export)) == xml_of(*early)


@pytest.mark.parametrize("is_job", [False, True])
def test_a_download_that_breaks_off_leaves_the_messages_new(dod, monkeypatch, is_job):
    invoices(1, 2, 3)
    monkeypatch.setattr("django.http.FileResponse.block_size", 100)
    monkeypatch.setattr(services, "_PART_BYTES", 100)
    if is_job:
        make_everything_large(monkeypatch)
    response = fetch(dod, made(started(dod.post(NEW)))) if is_job else dod.post(NEW)
    assert next(response.streaming_content).startswith(b"PK")
    assert (states(), audited_messages()) == (["delivered"] * 3, [])
    response.getvalue()
    assert states() == ["opened"] * 3


def test_a_waiting_zip_of_new_messages_is_made_again_without_those_that_a_colleague_got(
    dod, client_of, large
):
    early, colleague = invoices(1, 2), client_of("dod-admin")
    theirs = made(started(colleague.post(NEW)))
    late = invoices(3)
    mine = made(started(dod.post(NEW)))
    assert packed(fetch(colleague, theirs)) == xml_of(*early)
    assert "being prepared again" in text_of(dod.get(fetch(dod, mine).url))
    assert states()[-1] == "delivered"
    assert packed(fetch(dod, made(mine))) == xml_of(*late)


def test_a_job_keeps_to_the_day_on_which_it_was_asked_for(pds, large):
    with time_machine.travel(NOW - timedelta(days=3), tick=False):
        export = started(pds.get("/reports/completeness/?format=csv"))
    assert services.request_of(export, actor("pds")).today == timezone.localdate() - timedelta(days=3)
    assert made(export).file_name == "completeness-2026-01-31.csv"


# What a view may hand over by itself is one stored object, or an empty template.
SINGLE_FILES = {
    "complaints/views/detail.py": 2,  # an attachment, a regenerated message
    "consumers/views/assignments.py": 1,  # a UTILMD
    "consumers/views/consumers.py": 1,  # a UTILMD
    "gateway/views/partners.py": 1,  # the hub's certificate
    "gateway/views/receipts.py": 1,  # an APERAK
    "messages_app/views/detail.py": 1,  # a message's XML
    "messages_app/views/reference.py": 2,  # a template, a schema
    "portal/demo/sample_sheet.py": 1,  # the demo's sheet of meter states
    "renewables/views/statements.py": 1,  # a statement's XML
    "spreadsheets/views.py": 2,  # an upload's marked workbook and its result
}
FILE_MAKERS = {
    "attachment",
    "spooled_attachment",
    "FileResponse",
    "StreamingHttpResponse",
    "content_disposition_header",
}


def test_no_view_builds_an_export_outside_the_shared_function():
    found = {}
    for path in source_files():
        name = path.relative_to(ROOT).as_posix()
        if name == "pages/downloads.py" or name.startswith("spreadsheets/exports/"):
            continue
        source = path.read_text()
        calls = (ast.unparse(node.func) for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
        if count := sum(call.rpartition(".")[2] in FILE_MAKERS for call in calls):
            found[name] = count
        assert "views" not in name or "Content-Disposition" not in source, name
    assert found == SINGLE_FILES, "A list's file goes through spreadsheets.exports.responses.export_response."
