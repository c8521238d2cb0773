"""A sender's or user's text stays text in the headers of the portal's mail."""

import re
from email import message_from_bytes
from email.header import decode_header, make_header
from uuid import UUID

import pytest
from django.core.mail import send_mail
from django.utils import timezone

from gateway import keys
from gateway.mail import composing, smtp
from tests import pki
from tests.gateway.letters import openssl_cms
from tsvd.messages.base import file_name

pytestmark = pytest.mark.usefixtures("trusted")

POINT = "24ZDM0000000001J"
HEADERS = "auto-submitted content-disposition content-transfer-encoding content-type date from message-id"


@pytest.fixture(autouse=True)
def hub_address(settings):
    settings.DEFAULT_FROM_EMAIL = "hub@isfu.example"


def compose(reference="R1", recipient="billing@dod.example"):
    return composing.encrypted_mail(
        b"<INVOIC/>",
        file_name=file_name(point=POINT, reference=reference),
        subject=f"910-{POINT}-{reference}",
        recipient=recipient,
        sending_id=UUID(int=1),
        identity=keys.hub(),
        certificates=[pki.pair("hub").certificate],
        now=timezone.now(),
    )


def headers_of(letter):
    """Split by the grammar of RFC 5322, since the library that writes the mail forgives too much."""
    lines = re.sub(rb"\r\n(?=[ \t])", b"", letter.partition(b"\r\n\r\n")[0]).split(b"\r\n")
    assert all(re.fullmatch(rb"[A-Za-z-]+: [ -~]+", line) for line in lines), lines
    assert max(map(len, letter.split(b"\r\n"))) <= 998
    pairs = [line.decode().split(": ", 1) for line in lines]
    assert sorted(name.lower() for name, _ in pairs) == [*HEADERS.split(), "mime-version", "subject", "to"]
    return dict(pairs)


@pytest.mark.parametrize(
    ("reference", "in_subject", "in_name"),
    [
        ("=?x?q?=0A?=", "=?x?q?=0A?=", "=_x_q_=0A_="),
        ("=?x?q?=0A=0A?=", "=?x?q?=0A=0A?=", "=_x_q_=0A=0A_="),
        ("ž =?utf-8?q?A?=", "ž =?utf-8?q?A?=", "ž =_utf-8_q_A_="),
        ("1\r\nBcc: a", "1__Bcc: a", "1__Bcc_ a"),
        ("1\u20282\x853\t4", "1_2_3_4", "1_2_3_4"),
        ("a;b='%41' (c)", "a;b='%41' (c)", "a;b='%41' (c)"),
        ("č" * 70, "č" * 70, "č" * 70),
    ],
)
def test_a_reference_stays_text_in_the_subject_and_the_file_name(reference, in_subject, in_name, settings):
    letter, key_file = compose(reference), settings.ISFU_KEY_FILES[0]
    assert str(make_header(decode_header(headers_of(letter)["Subject"]))) == f"910-{POINT}-{in_subject}"
    signed = openssl_cms(letter, "-decrypt", "-inkey", key_file, "-recip", key_file)
    [attachment] = message_from_bytes(openssl_cms(signed, "-verify", "-noverify")).get_payload()
    assert attachment.get_filename() == f"{POINT}-{in_name}.xml"
    assert attachment.get_payload(decode=True) == b"<INVOIC/>"


def test_an_ordinary_subject_is_not_encoded():
    assert headers_of(compose("2026/001"))["Subject"] == f"910-{POINT}-2026/001"


ADDRESSES = [
    ("=?x?q?=0A?=@dod.example", "=?x?q?=0A?=@dod.example"),
    ("=?utf-8?q?boss?=@bücher.example", "=?utf-8?q?boss?=@xn--bcher-kva.example"),
    ("billing@bücher.example", "billing@xn--bcher-kva.example"),
]


@pytest.mark.parametrize(("address", "written"), ADDRESSES)
def test_a_suppliers_address_is_written_as_it_is(address, written):
    assert headers_of(compose(recipient=address))["To"] == written


@pytest.mark.parametrize(("address", "written"), ADDRESSES)
def test_a_notice_goes_to_the_users_address_as_it_is(address, written, settings, monkeypatch):
    settings.EMAIL_BACKEND, settings.ISFU_SMTP_URL = "gateway.mail.smtp.NoticeBackend", "smtp://127.0.0.1"
    sent = []
    monkeypatch.setattr(smtp, "send", lambda _server, *mail: sent.append(mail))
    send_mail("Certifikát =?x?q?=0A?=", "Text", None, [address])
    [(letter, recipients)] = sent
    parsed = message_from_bytes(letter)
    assert (parsed["To"], recipients) == (written, [written])
    assert str(make_header(decode_header(parsed["Subject"]))) == "Certifikát =?x?q?=0A?="
