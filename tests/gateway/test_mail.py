import random
from base64 import b64decode, encodebytes
from datetime import timedelta
from email import message_from_bytes, policy
from functools import partial

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from django.db import OperationalError
from django.utils import timezone

import tsvd
from gateway.models import Endpoint, Receipt
from gateway.services import imap, receiving
from messages_app.models import Attempt, Channel, Message, Way
from messages_app.services import handovers
from participants.models import Participant, ServiceAccount, User
from participants.services import expiry
from portal.demo import parties
from portal.demo.pki import KeyPair
from tests import pki
from tests.gateway.letters import NAME, SENDER, SUBJECT, XML, letter, openssl_cms, received
from tests.gateway.post_office import HUB, PASSWORD, post_office
from tests.gateway.systems import errors_of, invoice, later, switch, work, zipped
from tests.market import eic_of, point, send, table_rows, text_of

INBOX = "billing@dod.example"
A = parties.SUPPLIER_A


@pytest.fixture(scope="module")
def servers():
    with post_office() as office:
        yield office


@pytest.fixture
def office(servers, trusted, settings, tmp_path):
    servers.empty()
    settings.ISFU_IMAP_URL = f"imaps://{HUB.replace('@', '%40')}:{PASSWORD}@127.0.0.1:{servers.imap_port}"
    settings.ISFU_SMTP_URL = f"smtp://hub:{PASSWORD}@127.0.0.1:{servers.smtp_port}"
    settings.ISFU_MAIL_AUTHORITY_FILE = pki.write(tmp_path, pki.authority())[1]
    settings.DEFAULT_FROM_EMAIL = HUB
    return servers


@pytest.fixture
def compose(operator):
    return partial(letter, operator)


@pytest.mark.parametrize("scheme", ["imaps", "imap"])
def test_mail_from_openssl_goes_through_smtp_and_imap_to_the_supplier(office, compose, settings, scheme, pds):
    if scheme == "imap":
        settings.ISFU_IMAP_URL = (
            f"imap://{HUB.replace('@', '%40')}:{PASSWORD}@127.0.0.1:{office.starttls_port}/INBOX"
        )
    office.post(compose())
    office.post(
        compose(
            {"24ZDM0000000001J-R2.ZIP": zipped({"24ZDM0000000001J-R2.xml": tsvd.write(invoice(2))})},
            sign=["-nodetach"],
        )
    )
    office.post(compose(subject="Invoice"))
    imap.fetch(clock=timezone.now)
    work()
    assert [row.body.xml for row in Message.unscoped.order_by("pk")] == [XML, tsvd.write(invoice(2))]
    assert [row[3] for row in table_rows(pds.get("/receipts/"))] == ["Refused", "Accepted", "Accepted"]
    assert "1 Refused at the SOAP and e-mail intake" in text_of(pds.get("/"))
    assert (office.box(HUB), office.box(SENDER), {each.answer for each in Receipt.unscoped.all()}) == (
        [],
        [],
        {""},
    )


@pytest.mark.parametrize("is_stored", [False, True])
def test_a_mail_stays_in_the_box_until_it_is_stored_and_is_stored_once(
    office, compose, monkeypatch, is_stored
):
    store = receiving.store_mail

    def failing(*arguments, **options):
        if is_stored:
            store(*arguments, **options)
        raise OperationalError

    office.post(compose())
    with monkeypatch.context() as patch:
        patch.setattr(receiving, "store_mail", failing)
        imap.fetch(clock=timezone.now)
    assert len(office.box(HUB)) == 1
    imap.fetch(clock=later(minutes=1))
    assert (office.box(HUB), Receipt.unscoped.count()) == ([], 1)


def test_an_oversized_mail_is_refused_and_kept_in_the_box(office, compose, settings):
    settings.ISFU_MAX_UPLOAD_BYTES = 100
    office.post(compose())
    for _ in range(2):
        imap.fetch(clock=timezone.now)
    assert (errors_of(Receipt.unscoped.get()), len(office.box(HUB))) == ([("007", "mail-too-large")], 1)


def test_okte_is_told_when_the_box_cannot_be_opened(office, settings, client_of):
    settings.ISFU_MAIL_AUTHORITY_FILE = ""
    imap.fetch(clock=timezone.now)
    assert "Mail cannot be fetched. The connection failed: [SSL: CERTIFICATE" in text_of(
        client_of("okte").get("/")
    )


def as_outlook_labels_it(data):
    return data.replace(b"application/pkcs7-", b"application/x-pkcs7-")


@pytest.mark.parametrize(
    "options",
    [
        {"sign": ["-nodetach", "-md", "sha1"], "encrypt": ["-des3"], "between": as_outlook_labels_it},
        {"sign": ["-nodetach", "-stream"], "encrypt": ["-aes128", "-stream"]},
        {"sign": ["-crlfeol", "-md", "sha512"], "between": as_outlook_labels_it},
        {"sign": ["-keyid", "-nocerts", "-noattr"], "encrypt": ["-aes192", "-keyid"]},
        {
            "sign": ["-keyopt", "rsa_padding_mode:pss"],
            "encrypt": ["-aes256", "-keyopt", "rsa_padding_mode:oaep"],
        },
        {"encrypt": ["-aes-256-gcm", "-keyopt", "rsa_padding_mode:oaep", "-keyopt", "rsa_oaep_md:sha256"]},
        {"between": lambda data: data.replace(b"\r\n", b"\n"), "encrypt": ["-aes256", "-binary"]},
        {"sender": SENDER.upper(), "subject": "910-24ZDM0000000001J-"},
    ],
)
def test_the_usual_ways_to_sign_and_encrypt_are_read(compose, options):
    assert received(compose(**options)).message.body.xml == XML


@pytest.mark.parametrize("form", [[], ["-nodetach"]])
def test_a_second_signature_outside_the_encryption_does_no_harm(compose, operator, form):
    outer = openssl_cms(
        compose(), "-sign", "-signer", operator.key_file, "-from", SENDER, "-subject", SUBJECT[:21], *form
    )
    assert received(outer).state == "accepted"


def test_an_ecdsa_signature_is_read(compose, operator, tmp_path):
    key, template = ec.generate_private_key(ec.SECP256R1()), operator.pair.certificate
    times = template.not_valid_before_utc, template.not_valid_after_utc
    builder = x509.CertificateBuilder(template.issuer, template.subject, key.public_key(), 7, *times)
    pair = KeyPair(key, builder.sign(pki.authority().key, hashes.SHA256()))
    pki.register(operator.name, pair)
    operator.key_file = pki.write(tmp_path, pair)[0]
    assert received(compose()).state == "accepted"


def test_mail_for_the_hubs_former_key_is_still_read(compose, settings, tmp_path):
    settings.ISFU_KEY_FILES = [pki.write(tmp_path, pki.pair("renewed"))[0], *settings.ISFU_KEY_FILES]
    assert received(compose()).state == "accepted"


def test_an_eic_with_hyphens_does_not_confuse_the_subject(compose):
    eic = eic_of("24Z-A--B-------")
    assert (
        received(compose({f"{eic}-R1.xml": tsvd.write(invoice(point=eic))}, subject=f"910-{eic}-a-b")).state
        == "accepted"
    )


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"encrypt": None}, ("003", "mail-not-encrypted")),
        ({"sign": None}, ("003", "mail-not-signed")),
        ({"to": "someone else"}, ("003", "mail-other-recipient")),
        (
            {"between": lambda data: data.replace(b"is ignored", b"was changed")},
            ("003", "mail-signature-invalid"),
        ),
        ({"sender": "other@demo.example"}, ("100", "mail-unknown-sender")),
        ({"subject": f"810-{point(1)}-x"}, ("100", "differs-from-message")),
        ({"subject": f"910-{point(3)}-x"}, ("100", "differs-from-message")),
        ({"subject": f"FW: {SUBJECT}"}, ("100", "differs-from-message")),
        ({"files": {"invoice.xml": XML}}, ("100", "differs-from-message")),
        ({"files": {}}, ("006", "attachment-count")),
        ({"files": {NAME: XML, "invoice.pdf": b"%PDF"}}, ("006", "attachment-count")),
        ({"files": {"winmail.dat": b"x"}}, ("007", "attachment-type")),
        ({"files": {NAME.replace("xml", "zip"): XML}}, ("008", "zip-broken")),
    ],
)
def test_a_faulty_mail_is_refused_with_its_cause(compose, options, expected):
    assert (errors_of(received(compose(**options))), Message.unscoped.count()) == ([expected], 0)


def test_the_signer_must_hold_a_valid_certificate_of_the_senders_account(
    compose, operator, supplier, settings
):
    settings.ISFU_ALLOW_SHA1 = False
    assert errors_of(received(compose(sign=["-md", "sha1"]))) == [("003", "mail-algorithm")]
    pki.revoke(operator.pair)
    assert "revoked" in received(compose()).findings[0].text.en
    operator.sign_with(supplier.pair)
    assert "not registered for this account" in received(compose()).findings[0].text.en


def test_a_blocked_account_sends_nothing_and_only_okte_sees_a_strangers_mail(compose, pds, client_of):
    User.objects.filter(username="pds-system").update(is_active=False)
    assert errors_of(received(compose())) == [("999", "no-right")]
    received(compose(sender="other@demo.example"))
    assert [len(table_rows(client.get("/receipts/"))) for client in (pds, client_of("okte"))] == [1, 2]


def test_a_certificate_that_ends_while_the_mail_waits_still_counts(compose):
    receiving.store_mail(compose(), now=timezone.now())
    work(later(days=2000))
    assert Receipt.unscoped.get().state == "accepted"


def test_damaged_mail_is_refused_with_a_cause_and_never_misread(compose):
    chance = random.Random(5)
    head, body = compose(sign=["-nodetach"]).split(b"\n\n", 1)
    letters = [
        b"",
        b"\0\xff" * 99,
        b'From: "\nSubject: =?bad?b?\0?=\n\n',
        b"From: (" + b"(" * 5000 + b"\n\n",
        head,
    ]
    for _ in range(60):
        data = bytearray(b64decode(body))
        data[chance.randrange(chance.choice([450, len(data)]))] ^= 1 << chance.randrange(8)
        letters.append(head + b"\n\n" + encodebytes(data))
    assert "processing-failed" not in {cause for each in letters for _, cause in errors_of(received(each))}
    assert {row.body.xml for row in Message.unscoped.all()} <= {XML}


@pytest.fixture
def by_mail(office, supplier):
    account = ServiceAccount.objects.get(user__username=supplier.name)
    Endpoint.unscoped.create(
        participant=Participant.objects.get(eic=A), purpose="mail", mail_address=INBOX, account=account
    )
    switch(Way.MAIL)
    return send(invoice(1), invoice(2), channel=Channel.XML)


def outcomes():
    return list(Attempt.unscoped.order_by("pk").values_list("message__access_ref", "outcome"))


def test_openssl_decrypts_and_verifies_what_the_hub_mails(by_mail, office, supplier, tmp_path):
    renewed = pki.pair("renewed")
    pki.register(supplier.name, renewed)
    handovers.hand_over(A, clock=timezone.now)
    first, second = office.box(INBOX)
    assert [message_from_bytes(each)["Subject"] for each in (first, second)] == [
        f"910-{point(1)}-R1",
        f"910-{point(1)}-R2",
    ]
    for key_file in (supplier.key_file, pki.write(tmp_path, renewed)[0]):
        signed = openssl_cms(first, "-decrypt", "-inkey", key_file, "-recip", key_file)
        content = openssl_cms(
            signed, "-verify", "-CAfile", pki.write(tmp_path, pki.authority())[1], "-signer", tmp_path / "by"
        )
        [attachment] = message_from_bytes(content, policy=policy.default).iter_attachments()
        assert (attachment.get_filename(), attachment.get_payload(decode=True)) == (NAME, XML)
    assert (tmp_path / "by").read_bytes() == pki.pair("hub").certificate_pem


def test_a_suppliers_own_gateway_is_used_with_its_login(by_mail, office, settings, client_of):
    settings.ISFU_SMTP_URL, okte, page = "", client_of("okte"), f"/gateway/partners/{A}/endpoints/mail/"
    values = {
        "mail_address": INBOX,
        "account": Endpoint.unscoped.get().account_id,
        "url": f"smtp://127.0.0.1:{office.smtp_port}",
        "username": "gateway-user",
        "authority": pki.authority().certificate_pem.decode(),
    }
    okte.post(page, values | {"password": "wrong"})
    handovers.hand_over(A, clock=timezone.now)
    assert "answered 535" in text_of(okte.post(f"{page}try/", follow=True))
    okte.post(page, values | {"password": PASSWORD})
    assert "accepts the sender and the recipient" in text_of(okte.post(f"{page}try/", follow=True))
    handovers.hand_over(A, clock=timezone.now)
    assert outcomes() == [("F1", "failed"), ("F1", "handed_over"), ("F2", "handed_over")]
    assert (len(office.box(INBOX)), set(office.logins)) == (2, {"gateway-user"})


def test_a_temporary_answer_is_retried_and_a_permanent_one_parks(by_mail, office):
    office.answers = ["451 Try later", "554 Not wanted"]
    for minute in (0, 1):
        handovers.hand_over(A, clock=later(minutes=minute))
    assert outcomes() == [("F1", "failed"), ("F1", "parked"), ("F2", "handed_over")]


def test_nothing_is_mailed_for_a_revoked_certificate(by_mail, office, supplier):
    pki.revoke(supplier.pair)
    handovers.hand_over(A, clock=timezone.now)
    assert (outcomes(), office.box(INBOX)) == ([("F1", "failed")], [])


def test_holder_and_administrators_are_mailed_once_thirty_days_before_a_certificate_expires(office, settings):
    settings.EMAIL_BACKEND = "gateway.mail.smtp.NoticeBackend"
    for user in User.objects.all():
        User.objects.filter(pk=user.pk).update(email=f"{user.username}@demo.example")
    expires_at = pki.register("pds").expires_at

    def mails_after_run(days_left):
        expiry.warn_of_expiry(now=expires_at - timedelta(days=days_left))
        return [len(office.box(f"{name}@demo.example")) for name in ("pds", "pds-admin", "dod-admin")]

    assert mails_after_run(31) == [0, 0, 0]
    office.answers = ["451 Try later"]
    assert list(map(mails_after_run, (30, 29, 28))) == [[0, 0, 0], [1, 1, 0], [1, 1, 0]]
