"""The metrics, as the official parser reads them."""

import re
from datetime import timedelta
from pathlib import Path
from uuid import uuid4

import pytest
import time_machine
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from prometheus_client.parser import text_string_to_metric_families

from complaints.models import Notice
from complaints.services import mailing
from gateway.models import Endpoint, Receipt
from gateway.services import aperaks, imap, receiving
from messages_app.models import Delivery, Lane, Way
from messages_app.services import handovers
from participants.models import Participant
from portal import tasks
from portal.demo import parties
from portal.health import record_heartbeat
from portal.metrics import jobs, receipts, tallies
from spreadsheets import importers
from spreadsheets.models import Export, Job
from spreadsheets.tasks import run_export, run_job
from tests.complaints import desk
from tests.gateway.systems import invoice, parcel, switch, work
from tests.market import NOW, at_once, invoice_book, invoice_row, send, submit

PROJECT = Path(__file__).resolve().parents[2]
TOKEN = {"Authorization": "Bearer the-token"}


@pytest.fixture(autouse=True)
def _token(settings):
    settings.ISFU_METRICS_TOKEN = "the-token"


def samples(*, after=0):
    with time_machine.travel(NOW + timedelta(seconds=after), tick=False):
        response = Client().get("/metrics/", headers=TOKEN)
    assert response["Content-Type"].startswith("text/plain; version=0.0.4")
    families = text_string_to_metric_families(response.content.decode())
    return [sample for family in families for sample in family.samples]


def scrape(name, **options):
    """The metric's values other than zero, by their labels in the order of the labels' names."""
    return {
        " ".join(value for _label, value in sorted(sample.labels.items())): sample.value
        for sample in samples(**options)
        if sample.name == name and sample.value
    }


def receive(number, *, now=NOW, **changes):
    fields = parcel(invoice(number), **changes)
    content, name = fields.pop("CONTENT"), fields.pop("FILENAME")
    receiving.store_request(
        content, file_name=name, metadata=fields, message_id=uuid4().urn, actor=parties.actor("pds"), now=now
    )


def participant(eic):
    return Participant.objects.get(eic=eic)


def post_upload(client, *rows):
    client.post("/uploads/messages/", {"uploads": [SimpleUploadedFile("a.xlsx", invoice_book(*rows))]})
    return Job.unscoped.latest("pk")


@pytest.mark.parametrize("header", ["", "Bearer ", "Bearer the-token2", "the-token", "Bearer ž"])
def test_a_wrong_token_gets_nothing(db, header):
    response = Client().get("/metrics/", headers={"Authorization": header})

    assert (response.status_code, response.content) == (401, b"")


def test_there_is_no_such_page_until_a_token_is_set(db, settings):
    settings.ISFU_METRICS_TOKEN = ""

    assert Client().get("/metrics/", headers={"Authorization": "Bearer "}).status_code == 404


def test_a_scrape_needs_no_https_and_writes_nothing(db, settings, django_assert_max_num_queries):
    settings.SECURE_SSL_REDIRECT = True

    with django_assert_max_num_queries(25) as seen:
        assert scrape("isfu_queue_depth") == {}

    assert {query["sql"].split()[0] for query in seen} == {"SELECT"}


def test_a_database_that_fails_is_a_failed_scrape(db):
    with connection.cursor() as cursor:
        cursor.execute("DROP TABLE portal_tally")

    assert Client().get("/metrics/", headers=TOKEN).status_code == 503


def test_the_heartbeat_is_infinitely_old_until_the_first(db):
    assert scrape("isfu_heartbeat_age_seconds") == {"": float("inf")}
    record_heartbeat(now=NOW)
    assert scrape("isfu_heartbeat_age_seconds", after=40) == {"": 40}


def test_messages_are_counted_where_they_wait(market):
    switch(Way.PULL)
    parked, *_others = send(invoice(1), invoice(2), invoice(3))
    handovers.park(participant(parties.SUPPLIER_A), parked.pk, actor=parties.actor("okte"), now=NOW)
    [held] = submit(invoice(4), now=NOW - timedelta(seconds=500))
    Delivery.unscoped.filter(pk=held.stored_pk).update(state=Delivery.State.HELD)
    submit(invoice(5), now=NOW + timedelta(seconds=10))
    submit(invoice(6), invoice(7), now=NOW + timedelta(seconds=20))
    receive(8, now=NOW + timedelta(seconds=70))

    assert scrape("isfu_queue_depth") == {"receipts": 1, "deliveries": 3, "held": 1, "pull": 2, "parked": 1}
    assert scrape("isfu_queue_oldest_seconds", after=100) == {
        "receipts": 30,
        "deliveries": 90,
        "held": 600,
        "pull": 100,
        "parked": 100,
    }


def test_aperaks_wait_only_for_an_operator_that_has_an_endpoint(market):
    receive(1)
    work(clock=lambda: NOW)
    assert scrape("isfu_queue_depth") == {}

    Endpoint.unscoped.create(participant=participant(parties.PDS), purpose=Endpoint.Purpose.STATUS)

    assert scrape("isfu_queue_oldest_seconds", after=5) == {"aperaks": 5}


def test_unsent_notices_are_a_queue(market):
    desk.missing()
    Notice.unscoped.filter(pk=Notice.unscoped.latest("pk").pk).update(mail=Notice.Mail.WAITING)

    assert scrape("isfu_queue_oldest_seconds", after=5) == {"notices": 5}


def test_every_kind_of_failing_queue_is_counted(market):
    operator, first, second = map(participant, (parties.PDS, parties.SUPPLIER_A, parties.SUPPLIER_B))
    queues = [receiving.queue_of(operator), aperaks.queue_of(operator), imap.QUEUE, mailing.QUEUE]
    for queue in (*queues, handovers.queue_of(first), handovers.queue_of(second)):
        Lane.unscoped.create(name=queue.name, failures=3)
    Lane.unscoped.create(name=handovers.queue_of(operator).name)

    expected = {"receipts": 1, "aperaks": 1, "mailbox": 1, "notices": 1, "handovers": 2}
    assert scrape("isfu_failing_queues") == expected


def test_receipts_count_the_same_before_and_after_the_tally_and_once_they_are_pruned(market):
    receive(1), receive(2), receive(1), receive(3, FILENAME="wrong.zip")
    work()
    expected = {"soap accepted": 2, "soap already_sent": 1, "soap refused": 1}
    assert scrape("isfu_receipts_total") == expected

    tasks.tally_receipts(), tasks.tally_receipts()
    assert scrape("isfu_receipts_total") == expected

    Receipt.unscoped.all().delete()
    assert scrape("isfu_receipts_total") == expected


def test_the_tally_waits_for_a_receipt_without_a_result(market):
    receive(1), receive(2)
    receiving.store_mail(b"Subject: x\r\n\r\n", now=NOW, refusal=imap.TOO_LARGE.error(most=1))
    tasks.tally_receipts()
    assert scrape("isfu_receipts_total") == {"mail refused": 1}

    work()
    tasks.tally_receipts()

    assert scrape("isfu_receipts_total") == {"mail refused": 1, "soap accepted": 2}


def test_a_receipt_that_commits_after_a_later_one_is_still_counted(market):
    receive(1), receive(2)
    work()
    slow = Receipt.unscoped.earliest("pk")
    Receipt.unscoped.filter(pk=slow.pk).delete()
    receipts.add_settled(now=NOW + timedelta(seconds=30))

    slow.save(force_insert=True)

    assert scrape("isfu_receipts_total") == {"soap accepted": 2}


def test_one_count_reads_a_bounded_run_of_receipts_and_steps_over_gaps(market, monkeypatch):
    monkeypatch.setattr(receipts, "MOST_ROWS", 2)
    for number in range(8):
        receive(number)
    work()
    Receipt.unscoped.filter(
        pk__in=list(Receipt.unscoped.order_by("pk").values_list("pk", flat=True))[2:5]
    ).delete()
    seen = []
    for _turn in range(4):
        seen.append(scrape("isfu_receipts_total")["soap accepted"])
        tasks.tally_receipts()

    assert seen == [2, 4, 5, 5]


def test_each_run_of_an_upload_is_timed_once_however_often_its_task_comes(pds):
    job = post_upload(pds, invoice_row())
    assert scrape("isfu_queue_depth") == {"upload_checks": 1}
    run_job.apply([job.pk]), run_job.apply([job.pk])
    job.refresh_from_db()
    pds.post(f"/uploads/{job.pk}/confirm/", {"digest": job.digest})
    assert scrape("isfu_queue_depth") == {"upload_writes": 1}
    run_job.apply([job.pk]), run_job.apply([job.pk])
    run_job.apply([post_upload(pds, invoice_row(quantity="many")).pk])

    assert scrape("isfu_job_duration_seconds_count") == {"messages check": 2, "messages write": 1}
    assert scrape("isfu_job_runs_total") == {
        "messages ok check": 1,
        "messages refused check": 1,
        "messages ok write": 1,
    }


def test_a_crashed_upload_and_an_export_are_counted(pds, dod, monkeypatch):
    job = post_upload(pds, invoice_row())
    monkeypatch.setattr(type(importers.importer_for("messages")), "read", None)
    run_job.apply([job.pk])
    dod.post("/consumers/export/", {"format": "csv"})
    assert scrape("isfu_queue_depth") == {"exports": 1}
    run_export.apply([Export.unscoped.get().pk])

    assert scrape("isfu_job_runs_total") == {"messages failed check": 1, "consumers ok export": 1}


def test_the_histograms_buckets_add_up_and_include_their_bounds(db):
    for seconds in (2, 45, 1000):
        jobs.record(kind="points", step="write", outcome="ok", seconds=seconds)

    buckets = {key.split()[1]: count for key, count in scrape("isfu_job_duration_seconds_bucket").items()}

    assert buckets == {
        "2.0": 1,
        "10.0": 1,
        "30.0": 1,
        "60.0": 2,
        "120.0": 2,
        "300.0": 2,
        "900.0": 2,
        "+Inf": 3,
    }
    assert scrape("isfu_job_duration_seconds_sum") == {"points write": 1047}


@pytest.mark.django_db(transaction=True)
def test_workers_that_finish_at_once_lose_no_run():
    at_once(*[lambda: jobs.record(kind="points", step="check", outcome="ok", seconds=1)] * 6)

    assert tallies.read("jobs")["points check"]["seconds"] == 6


def test_the_alerts_and_the_docs_name_only_what_is_there(market):
    receive(1)
    found = samples()
    names, labels = {each.name for each in found}, {pair for each in found for pair in each.labels.items()}
    alerts = (PROJECT / "deploy/prometheus/alerts.yml").read_text()
    page = (PROJECT / "docs/deployment.md").read_text()
    matchers = re.findall(r'(queue|kind|outcome)=~?"(.+?)"', alerts)

    assert set(re.findall(r"isfu_\w+", alerts)) <= names
    assert {(label, value) for label, values in matchers for value in values.split("|")} <= labels
    assert set(re.findall(r"`(isfu_\w+)`", page)) == {
        re.sub("_(bucket|sum|count)$", "", name) for name in names
    }
    assert [value for label, value in labels if label == "queue" and f"`{value}`" not in page] == []
