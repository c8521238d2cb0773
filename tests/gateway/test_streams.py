"""What changes when a system sends message after message."""

import logging
import re
from types import SimpleNamespace

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

import tsvd
from core import pacing
from gateway import auth_cache
from gateway.models import Receipt
from gateway.services import aperaks, processing
from messages_app.services import lanes
from participants.models import Authority, Membership, User
from portal.demo import parties
from tests.gateway.partner import Handler
from tests.gateway.systems import cause_of, invoice, later, parcel, post
from tests.market import submit


def uploading(operator, number):
    return operator.envelope("UploadMessage", "UploadData", **parcel(invoice(number)))


@pytest.fixture
def clock(monkeypatch):
    """Both seconds are back on, and pass only when the test moves `now`. No timer starts by itself."""
    fake = SimpleNamespace(now=1000.0, timers=[])
    for module in (auth_cache, pacing):
        monkeypatch.setattr(module, "SECONDS", 1.0)
        monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: fake.now))
    monkeypatch.setattr(pacing, "_due_at", {})
    monkeypatch.setattr(
        pacing, "Timer", lambda *call: SimpleNamespace(start=lambda: fake.timers.append(call))
    )
    auth_cache._answers_of.cache_clear()
    return fake


@pytest.mark.parametrize(
    ("withdraw", "cause"),
    [
        (lambda: User.objects.update(is_active=False), "wrong-password"),
        (lambda: Authority.objects.update(is_trusted=False), "signing-certificate"),
        (lambda: Membership.objects.all().delete(), "no-right"),
    ],
)
def test_an_account_is_looked_up_once_a_second(operator, clock, withdraw, cause):
    first, second, third = (uploading(operator, number) for number in (1, 2, 3))
    assert cause_of(post(first)) is None
    with CaptureQueriesContext(connection) as queries:
        assert cause_of(post(second)) is None
    assert [query["sql"] for query in queries if not query["sql"].startswith("INSERT")] == []
    withdraw()
    clock.now += 1
    assert cause_of(post(third)) == cause


def test_within_that_second_each_request_still_needs_its_password_address_and_signature(operator, clock):
    assert cause_of(post(uploading(operator, 1))) is None
    assert cause_of(post(uploading(operator, 2), REMOTE_ADDR="192.0.2.1")) == "address-not-allowed"
    changed = uploading(operator, 3)
    changed.find(".//ACCESSREF").text = "other"
    assert cause_of(post(changed)) == "signature-invalid"
    operator.signing.password = "wrong"
    assert cause_of(post(uploading(operator, 4))) == "wrong-password"
    assert Receipt.unscoped.count() == 1


def test_a_stream_acts_at_once_and_then_when_the_second_is_over(clock):
    acts = []
    for clock.now in (1000.0, 1000.25, 1000.5, 1000.75):
        pacing.paced("a", lambda: acts.append("a"))
    pacing.paced("b", lambda: acts.append("b"))
    [(delay, function, arguments)] = clock.timers
    assert (acts, delay) == (["a", "b"], 0.75)
    function(*arguments)
    clock.now = 1002.0
    pacing.paced("a", lambda: acts.append("late"))
    assert (acts, len(clock.timers)) == (["a", "b", "a", "late"], 1)


def test_what_comes_while_the_worker_has_the_queue_wakes_it_again(operator, monkeypatch):
    post(uploading(operator, 1))
    late, woken, process = [uploading(operator, 2)], [], processing._process

    def process_and_receive(*arguments, **options):
        done = process(*arguments, **options)
        while late:
            post(late.pop())
        woken.clear()
        return done

    monkeypatch.setattr(processing, "_process", process_and_receive)
    monkeypatch.setattr(lanes.Queue, "wake_soon", lambda queue: woken.append(queue.key))
    processing.process(parties.PDS, clock=timezone.now)
    assert woken == [parties.PDS]
    processing.process(parties.PDS, clock=timezone.now)
    assert (woken, processing.waiting().count()) == ([], 0)


@pytest.mark.parametrize(("hangs_up", "connections"), [(False, 1), (True, 3)])
def test_answers_share_a_connection_unless_the_server_drops_it_unannounced(
    operator, partner, monkeypatch, hangs_up, connections
):
    ports = set()

    class Lasting(Handler):
        protocol_version = "HTTP/1.1"

        def end_headers(self):
            ports.add(self.client_address)
            self.send_header("Content-Length", "0")
            super().end_headers()
            self.close_connection = hangs_up

    monkeypatch.setattr(aperaks, "_STEP_SECONDS", 3600)
    partner.RequestHandlerClass = Lasting
    partner.serve_as("status", parties.PDS)
    for number in (1, 2, 3):
        operator.upload(invoice(number))
    aperaks.send(parties.PDS, clock=timezone.now)
    assert (partner.texts("ACCESSREF"), len(ports)) == (["F1", "F2", "F3"], connections)
    assert set(Receipt.unscoped.values_list("answer", flat=True)) == {"sent"}


def test_the_log_follows_a_message_by_its_number_and_tells_nothing_that_was_rolled_back(
    operator, supplier, caplog, django_capture_on_commit_callbacks
):
    for package in ("gateway", "messages_app"):
        caplog.set_level(logging.INFO, package)
    with django_capture_on_commit_callbacks(execute=True):
        operator.upload(invoice(1))
        operator.upload(invoice(2), SENDER="other")
        supplier.pull()
        with transaction.atomic():
            submit(invoice(3))
            transaction.set_rollback(True)
    lines = [each for each in caplog.records if each.levelno == logging.INFO]
    assert [(each.message, each.document_number) for each in lines] == [
        ("Message accepted", f"{parties.PDS}.R1"),
        ("Message delivered", f"{parties.PDS}.R1"),
        ("Message refused", f"{parties.PDS}.R2"),
        ("Message handed over", f"{parties.PDS}.R1"),
    ]
    assert lines[2].causes == ["differs-from-message"]


@pytest.mark.parametrize(
    "changed",
    [
        lambda xml: xml.replace(b"<UNH>", b"<!-- <LIN> --><UNH>"),
        lambda xml: re.sub(rb"(?s)(<NAD>.*</NAD>)(.*)(<UNT>)", rb"\2\1\3", xml),
        lambda xml: xml + b"<!-- </end> -->",
    ],
    ids=["a line in a comment", "parties after the lines", "a comment at the end"],
)
def test_the_metadata_are_read_wherever_the_message_has_them(operator, supplier, changed):
    assert operator.upload(invoice(), xml=changed(tsvd.write(invoice()))).state == "accepted"
    [pulled] = supplier.pull().MESSAGE
    assert (pulled.ACCESSREF, pulled.SENDER, pulled.RECEIVER) == ("F1", parties.PDS, parties.SUPPLIER_A)


def test_a_call_to_a_host_that_is_not_allowed_is_refused(operator):
    assert post(uploading(operator, 1), HTTP_HOST="other.example").status_code == 400
    assert not Receipt.unscoped.exists()


def test_the_pauses_do_not_grow_while_answers_get_through(operator, partner):
    partner.serve_as("status", parties.PDS)
    for number in (1, 2, 3, 4):
        operator.upload(invoice(number))
    partner.answers = [(200, b""), (429, b"")] * 3
    for turn in range(4):
        aperaks.send(parties.PDS, clock=later(seconds=16 * turn))
    assert partner.texts("ACCESSREF") == ["F1", "F2", "F2", "F3", "F3", "F4", "F4"]


def test_without_the_hubs_key_the_queue_and_the_answer_both_say_so(operator, partner, settings, tmp_path):
    partner.serve_as("status", parties.PDS)
    receipt = operator.upload(invoice())
    settings.ISFU_KEY_FILES = [tmp_path / "missing.pem"]
    aperaks.send(parties.PDS, clock=timezone.now)
    receipt.refresh_from_db()
    assert "no usable key" in aperaks.queue_of(receipt.participant).trouble().reason.en
    assert (receipt.answer, "no usable key" in receipt.reason.en) == ("waiting", True)
