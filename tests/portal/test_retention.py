"""What is pruned and when, and above all what is not."""

import io
from datetime import timedelta
from uuid import uuid4

import pytest
import time_machine
from django.apps import apps
from django.contrib.sessions.models import Session
from django.core.cache import cache
from django.core.management import call_command
from django.db import connection
from django.utils import timezone

from gateway.models import Endpoint, Receipt
from gateway.services import receiving
from messages_app.models import Batch, Message, Way
from messages_app.services import delivery, mailbox
from portal import tasks
from portal.demo.parties import actor
from portal.services import retention
from spreadsheets.models import Job, JobFile
from tests.complaints import desk
from tests.consumers.registry import load
from tests.gateway.systems import invoice, parcel, switch, work
from tests.market import confirm, invoice_book, invoice_row, send, upload


def prune(*options, days):
    output = io.StringIO()
    with time_machine.travel(timezone.now() + timedelta(days)):
        call_command("prune", "--language", "en", *options, stdout=output)
    return output.getvalue().splitlines()


def row_counts():
    return {model._meta.label: model._base_manager.count() for model in apps.get_models()}


def changes_since(before):
    return {label: count - before[label] for label, count in row_counts().items() if count != before[label]}


def receive(number, *, days=0, **changes):
    fields = parcel(invoice(number), **changes)
    content, name, now = fields.pop("CONTENT"), fields.pop("FILENAME"), timezone.now() + timedelta(days)
    receiving.store_request(
        content, file_name=name, metadata=fields, message_id=uuid4().urn, actor=actor("pds"), now=now
    )
    return Receipt.unscoped.latest("pk").pk


def pull(request_id):
    return mailbox.pull(
        actor=actor("dod"), request_id=request_id, count=1, awaits_acknowledgement=False, now=timezone.now()
    )


def applied(client, document):
    job = confirm(client, upload(client, {f"{document}.xlsx": invoice_book(invoice_row(document))}))
    delivery.deliver_all(clock=timezone.now)
    return job


def file_names():
    return set(JobFile.unscoped.values_list("name", flat=True))


@pytest.fixture
def history(pds):
    """One session, two receipts, one applied and one unconfirmed upload, and one pull."""
    switch(Way.PULL)
    receive(1), receive(2, FILENAME="wrong.zip")
    work()
    applied(pds, "X1")
    upload(pds, {"left.xlsx": invoice_book(invoice_row("X2", serial=3))})
    pull("first")


def test_by_default_twenty_years_take_only_sessions_pulls_and_abandoned_files(history):
    before = row_counts()

    assert prune(days=7305) == [
        "Expired sessions – removed: 1",
        "Pulled batches – removed: 1",
        "Abandoned uploads – removed: 1",
    ]
    assert changes_since(before) == {
        "sessions.Session": -1,
        "messages_app.Batch": -1,
        "spreadsheets.JobFile": -1,
    }
    assert file_names() == {"X1.xlsx"}


def test_the_shortest_periods_leave_every_message_and_the_audit_log(history, settings):
    settings.ISFU_KEEP_PULLS_DAYS = settings.ISFU_KEEP_OPEN_UPLOADS_DAYS = 7
    settings.ISFU_KEEP_UPLOAD_FILES_DAYS = settings.ISFU_KEEP_RECEIPTS_DAYS = 7
    before = row_counts()
    prune(days=6)
    assert changes_since(before) == {"sessions.Session": -1}

    prune(days=8)

    assert changes_since(before) == {
        "sessions.Session": -1,
        "messages_app.Batch": -1,
        "spreadsheets.JobFile": -2,
        "gateway.Receipt": -2,
    }


def test_a_dry_run_counts_and_changes_nothing(history, settings):
    settings.ISFU_KEEP_PULLS_DAYS, settings.ISFU_KEEP_RECEIPTS_DAYS = None, 30
    before = row_counts()

    assert prune("--dry-run", days=91) == [
        "Expired sessions – to remove: 1",
        "Abandoned uploads – to remove: 1",
        "Receipts of SOAP and e-mail – to remove: 2",
    ]
    assert changes_since(before) == {}


def test_the_pages_of_what_was_pruned_still_open(history, settings, client_of):
    settings.ISFU_KEEP_UPLOAD_FILES_DAYS = settings.ISFU_KEEP_RECEIPTS_DAYS = 7
    prune(days=91)
    pds = client_of("pds")

    for row in (*Job.unscoped.all(), *Message.unscoped.all()):
        assert pds.get(row.get_absolute_url()).status_code == 200


def test_a_live_session_and_a_live_cache_entry_stay(pds):
    cache.set("old", 1, timeout=60)
    cache.set("live", 2, timeout=1800)

    with time_machine.travel(timezone.now() + timedelta(minutes=10)):
        tasks.prune()

    with connection.cursor() as cursor:
        cursor.execute("SELECT cache_key FROM portal_cache")
        assert cursor.fetchall() == [(":1:live",)]
    assert Session.objects.count() == 1


def test_an_upload_is_discarded_after_90_days_unless_a_worker_has_it(pds):
    refused = upload(pds, {"bad.xlsx": invoice_book(invoice_row(quantity="many"))})
    confirmed = upload(pds, {"good.xlsx": invoice_book(invoice_row())})
    pds.post(f"/uploads/{confirmed.pk}/confirm/", {"digest": confirmed.digest})
    prune(days=89)
    assert file_names() == {"bad.xlsx", "good.xlsx"}

    prune(days=91)

    refused.refresh_from_db()
    assert (refused.state, refused.needs_attention, refused.findings.count()) == ("discarded", False, 1)
    assert file_names() == {"good.xlsx"}


def test_a_file_stays_while_a_complaint_or_a_download_needs_it(pds, dod, settings):
    settings.ISFU_KEEP_UPLOAD_FILES_DAYS = 30
    load(dod, "consumers", ("Firma", "00123455", None, "Áno"))
    complaint = desk.incorrect(Message.unscoped.get(job=applied(pds, "X1")))
    desk.missing(), desk.disputed(send(invoice(7))[0])
    applied(pds, "X2")
    prune(days=31)
    assert file_names() == {"consumers.xlsx", "X1.xlsx"}

    desk.move(complaint, "dod:withdraw")
    prune(days=31)

    assert file_names() == {"consumers.xlsx"}


def test_a_receipt_stays_while_it_or_its_aperak_waits(market, settings):
    settings.ISFU_KEEP_RECEIPTS_DAYS = 30
    Endpoint.unscoped.create(participant=actor("pds").participant, purpose=Endpoint.Purpose.STATUS)
    sent, parked, unanswered = receive(1), receive(2), receive(3)
    work()
    unprocessed, recent = receive(4), receive(5, days=2)
    Receipt.unscoped.filter(pk=recent).update(state="refused", processed_at=timezone.now())
    for pk, answer in {sent: Receipt.Answer.SENT, parked: Receipt.Answer.PARKED}.items():
        Receipt.unscoped.filter(pk=pk).update(answer=answer)

    prune(days=31)

    assert set(Receipt.unscoped.values_list("pk", flat=True)) == {parked, unanswered, unprocessed, recent}


def test_the_hourly_run_is_bounded_and_the_command_is_not(market, monkeypatch):
    monkeypatch.setattr(retention, "BATCH_SIZE", 2)
    monkeypatch.setattr(tasks, "_MOST_BATCHES", 2)
    switch(Way.PULL)
    for number in range(11):
        pull(str(number))

    with time_machine.travel(timezone.now() + timedelta(91)):
        tasks.prune()

    assert Batch.unscoped.count() == 7
    assert "Pulled batches – removed: 7" in prune(days=91)


@pytest.mark.parametrize("value", ["0", "6", "-30", "30d", "never", "9999999"])
def test_a_period_that_is_too_short_or_unclear_stops_the_portal(installation, value):
    result = installation.run_python("import portal.settings", ISFU_KEEP_RECEIPTS_DAYS=value)

    assert "ISFU_KEEP_RECEIPTS_DAYS must be 7 to 36500 days, or forever" in result.stderr


def test_periods_come_from_the_environment(installation):
    code = "from portal.settings import *; print(ISFU_KEEP_PULLS_DAYS, ISFU_KEEP_RECEIPTS_DAYS)"

    result = installation.run_python(code, ISFU_KEEP_PULLS_DAYS="forever", ISFU_KEEP_RECEIPTS_DAYS="400")

    assert result.stdout == "None 400\n"
