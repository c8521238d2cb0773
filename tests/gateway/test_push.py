import sys
from base64 import b64decode
from datetime import timedelta

import pytest
from django.utils import timezone
from lxml import etree

import tsvd
from core import queues
from gateway import transports
from gateway.models import Endpoint
from messages_app.models import Attempt, Channel, Handover, Lane, Way
from messages_app.services import delivery, handovers
from participants.models import Participant
from portal.demo import parties
from tests import pki
from tests.gateway.partner import DRIP, PartnerServer, fault
from tests.gateway.systems import invoice, later, switch, unzipped
from tests.market import at_once, eic_of, form_values, point, send, table_rows, text_of

A, B = parties.SUPPLIER_A, parties.SUPPLIER_B
PAGE = f"/gateway/partners/{A}/"
WSSE = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd"


@pytest.fixture
def rows(trusted, partner):
    """Three messages wait to be pushed to supplier A."""
    partner.serve_as("push", A)
    switch(Way.PUSH)
    return send(*map(invoice, (1, 2, 3)), channel=Channel.XML, now=timezone.now())


@pytest.fixture
def okte(client_of):
    return client_of("okte")


def push(eic=A, **delay):
    handovers.hand_over(eic, clock=later(**delay))


def outcomes(row):
    return list(row.attempts.order_by("pk").values_list("outcome", flat=True))


def test_messages_are_pushed_in_order_signed_and_in_the_form_of_an_upload(rows, partner, supplier):
    switch(Way.PUSH)
    push()
    assert (partner.texts("ACCESSREF"), partner.callers) == (["F1", "F2", "F3"], {"hub"})
    envelope = etree.fromstring(partner.calls[0])
    supplier.signing.ingress(envelope, None, None)
    assert envelope.find("{*}Body")[0].tag == "{http://okte.sk/isfu/services/types/upload/2023/03}UploadData"
    assert unzipped(b64decode(partner.texts("CONTENT")[0])) == {
        "24ZDM0000000001J-R1.xml": tsvd.write(invoice())
    }
    assert not Handover.unscoped.exists()


@pytest.mark.parametrize(
    "answer",
    [
        (503, b""),
        (500, fault("Receiver")),
        (400, fault("Sender", WSSE)),
        (401, b""),
        (404, b""),
        (400, b"<html/>"),
        (307, b""),
        (200, b"<html>Log in</html>"),
        (200, fault("Receiver")),
        (200, DRIP),
    ],
)
def test_trouble_at_the_partner_keeps_the_order_and_the_message_id(rows, partner, answer, settings):
    settings.ISFU_CALL_SECONDS = 2 if answer[1] == DRIP else 30
    partner.answers = [answer]
    push()
    settings.ISFU_CALL_SECONDS = 30
    push(minutes=1)
    assert (partner.texts("ACCESSREF"), set(partner.paths)) == (["F1", "F1", "F2", "F3"], {"/service"})
    assert (outcomes(rows[0]), len(set(partner.texts("MessageID")))) == (["failed", "handed_over"], 3)


def test_the_pause_doubles_up_to_half_an_hour_and_nothing_is_tried_within_it(rows, partner):
    partner.answers, now, pauses = [(503, b"")] * 99, timezone.now(), []
    for _ in range(9):
        for moment in (now, now + timedelta(seconds=14)):
            handovers.hand_over(A, clock=lambda moment=moment: moment)
        due_at = Lane.unscoped.get().next_attempt_at
        now, pauses = due_at, [*pauses, (due_at - now).seconds]
    assert (pauses, len(partner.calls)) == ([15, 30, 60, 120, 240, 480, 960, 1800, 1800], 9)


@pytest.mark.parametrize(
    "change", [{"authority": ""}, {"authority": pki.authority("Other CA").certificate_pem.decode()}]
)
def test_a_server_that_is_not_trusted_gets_nothing(rows, partner, change):
    Endpoint.unscoped.update(**change)
    push()
    assert (partner.calls, "CERTIFICATE_VERIFY_FAILED" in Attempt.unscoped.get().reason.en) == ([], True)


def test_a_failing_supplier_moves_to_the_queue_for_retries_and_delays_no_other(
    rows, partner, tmp_path, monkeypatch
):
    partner.answers = [(503, b"")]
    push()
    with PartnerServer(tmp_path) as other:
        other.serve_as("push", B)
        switch(Way.PUSH, B)
        send(invoice(4, point=point(2), recipient=B))
        sent = []
        monkeypatch.setattr(
            queues, "send_on_commit", lambda task, eic, **options: sent.append((eic, options.get("queue")))
        )
        handovers.wake_all(now=timezone.now())
        assert sent == [(B, None)]
        push(B)
        handovers.wake_all(now=later(minutes=1)())
    assert (other.texts("ACCESSREF"), sent[1:]) == (["F4"], [(A, "retries")])


@pytest.mark.parametrize("answer", [(400, fault("Sender")), (500, fault("Sender")), (413, b"")])
def test_a_permanent_refusal_is_parked_and_the_queue_moves_on(rows, partner, answer):
    partner.answers = [answer]
    push()
    assert list(map(outcomes, rows)) == [["parked"], ["handed_over"], ["handed_over"]]


def test_a_parked_message_is_shown_and_okte_resends_it(rows, partner, okte, dod, pds):
    partner.answers = [(400, fault("Sender"))]
    push()
    assert "No such customer" in text_of(dod.get("/connection/"))
    assert "1 Queues that fail or have parked messages" in text_of(dod.get("/"))
    assert "No such customer" in text_of(dod.get(rows[0].get_absolute_url()))
    seen_by_sender = text_of(pds.get(rows[0].get_absolute_url()))
    assert ("Parked" in seen_by_sender, "No such customer" in seen_by_sender) == (True, False)
    okte.post(f"{PAGE}queues/messages/resend/")
    response = okte.post(
        f"{PAGE}queues/messages/resend/", {"numbers": f"{rows[2].document_number}\r\nX.1"}, follow=True
    )
    push()
    assert "no such messages: X.1" in text_of(response)
    assert (partner.texts("ACCESSREF")[3:], len(set(partner.texts("MessageID")))) == (["F1", "F3"], 5)
    assert outcomes(rows[0]) == ["parked", "resent", "handed_over"]


def test_okte_sees_depth_and_age_and_parks_a_message_that_blocks_the_queue(rows, partner, okte):
    partner.answers = [(500, fault("Receiver"))]
    push()
    Handover.unscoped.update(queued_at=timezone.now() - timedelta(hours=2, seconds=5))
    first = table_rows(okte.get("/gateway/"))[0]
    assert (first[:5], first[5][:7]) == (
        ["Demo Dodávateľ A, a.s.", "Messages: SOAP push", "3", "2 h 0 min", "0"],
        "Failing",
    )
    okte.post(f"{PAGE}queues/messages/park/", {"selected": rows[0].pk})
    push()
    assert partner.texts("ACCESSREF") == ["F1", "F2", "F3"]


@pytest.mark.parametrize("ways", [["pull"], ["portal", "pull"]])
def test_a_switch_of_channel_loses_nothing_and_repeats_nothing(supplier, rows, partner, okte, ways):
    partner.answers = [(200, b""), (400, fault("Sender")), (503, b"")]
    push()
    for way in ways:
        assert okte.post(PAGE, form_values(okte.get(PAGE), "way") | {"way": way}).status_code == 302
    push(hours=1)
    assert ([each.ACCESSREF for each in supplier.pull().MESSAGE], len(partner.calls)) == (["F2", "F3"], 3)


@pytest.mark.parametrize("is_swept_first", [False, True])
def test_messages_for_an_unregistered_supplier_flow_once_it_is_set_up(trusted, partner, okte, is_swept_first):
    eic = eic_of("24X-NEW--------")
    send(invoice(1, recipient=eic), invoice(2, recipient=eic))
    assert table_rows(okte.get("/gateway/"))[-1][:3] == [eic, "Messages", "2"]
    Participant.objects.create(eic=eic, name="New", is_supplier=True)
    if is_swept_first:
        delivery.deliver_all(clock=timezone.now)
    partner.serve_as("push", eic)
    switch(Way.PUSH, eic)
    delivery.deliver_all(clock=timezone.now)
    push(eic)
    assert partner.texts("ACCESSREF") == ["F1", "F2"]


def test_a_queue_whose_worker_died_says_so_and_goes_on_after_two_minutes(rows, partner, okte, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(transports, "push", lambda *arguments, **options: sys.exit())
        with pytest.raises(SystemExit):
            push()
    push(seconds=60)
    assert (partner.calls, "If it was interrupted" in text_of(okte.get(PAGE))) == ([], True)
    push(seconds=121)
    assert partner.texts("ACCESSREF") == ["F1", "F2", "F3"]


@pytest.mark.django_db(transaction=True)
def test_two_workers_never_push_the_same_message(rows, partner):
    at_once(push, push, push)
    push()
    assert partner.texts("ACCESSREF") == ["F1", "F2", "F3"]


def test_okte_sets_an_endpoint_and_tests_it_and_its_password_is_never_shown(trusted, partner, okte):
    page = f"{PAGE}endpoints/push/"
    assert "address first" in text_of(okte.post(PAGE, {"way": "push"}))
    for url in (
        "http://127.0.0.1/",
        "https://name:secret@127.0.0.1/",
        "https://",
        "https://127.0.0.1:x/",
        "https://a..b/",
    ):
        assert "starts with https://" in text_of(okte.post(page, {"url": url}))
    for field in ("username", "password"):
        assert "cannot be sent" in text_of(okte.post(page, {"url": partner.url, field: "ok\x07te"}))
    okte.post(page, {"url": partner.url, "username": "okte", "password": "s3cret-word"})
    assert "CERTIFICATE_VERIFY_FAILED" in text_of(okte.post(f"{page}try/", follow=True))
    okte.post(
        page,
        form_values(okte.get(page), "endpoint") | {"authority": pki.authority().certificate_pem.decode()},
    )
    assert "TLS connection works" in text_of(okte.post(f"{page}try/", follow=True))
    endpoint = Endpoint.unscoped.get()
    assert (endpoint.password, partner.paths, partner.calls) == ("s3cret-word", ["/service?wsdl"], [])
    assert "s3cret" not in endpoint.sealed_password + okte.get(page).text + okte.get("/audit/").text
