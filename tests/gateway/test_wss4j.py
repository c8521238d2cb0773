"""Apache WSS4J, a second WS-Security stack, signs for the hub and checks the hub's signatures."""

import subprocess
from pathlib import Path
from uuid import uuid4

import pytest
from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, pkcs12
from django.utils import timezone
from lxml import etree

from gateway import keys
from gateway.soap import writing
from messages_app.models import Way
from messages_app.services import handovers
from portal.demo import parties
from tests import pki
from tests.gateway.systems import cause_of, invoice, parcel, post, switch
from tests.market import send
from tests.requirements import require_program, unavailable

pytestmark = pytest.mark.slow

JARS = [
    Path(f"/usr/share/java/{name}.jar")
    for name in ("wss4j", "xmlsec", "commons-logging", "slf4j-api", "slf4j-nop")
]
SHA1 = ("http://www.w3.org/2000/09/xmldsig#rsa-sha1", "http://www.w3.org/2000/09/xmldsig#sha1")
SHA256 = ("http://www.w3.org/2001/04/xmldsig-more#rsa-sha256", "http://www.w3.org/2001/04/xmlenc#sha256")


@pytest.fixture(scope="module")
def wss4j(tmp_path_factory):
    if not JARS[0].exists():
        unavailable("libwss4j-java")
    folder, own = tmp_path_factory.mktemp("wss4j"), pki.pair("pds-system")
    class_path = ":".join(map(str, [folder, *JARS]))
    subprocess.run(
        [
            require_program("javac"),
            "-cp",
            class_path,
            "-d",
            folder,
            Path(__file__).with_name("Wss4jPeer.java"),
        ],
        check=True,
    )
    trusted = [pkcs12.PKCS12Certificate(pki.authority().certificate, b"authority")]
    (folder / "own.p12").write_bytes(
        pkcs12.serialize_key_and_certificates(
            b"own", own.key, own.certificate, None, BestAvailableEncryption(b"store")
        )
    )
    (folder / "trusted.p12").write_bytes(
        pkcs12.serialize_java_truststore(trusted, BestAvailableEncryption(b"store"))
    )

    def run(data, mode, *arguments):
        store = folder / ("own.p12" if mode == "sign" else "trusted.p12")
        command = [require_program("java"), "-cp", class_path, "Wss4jPeer", store, mode, *arguments]
        result = subprocess.run(command, input=data, capture_output=True, timeout=120)
        if result.returncode:
            raise ValueError(result.stderr.decode())
        return result.stdout

    return run


@pytest.mark.parametrize(
    ("algorithms", "key_reference"),
    [(SHA256, "BST_DIRECT_REFERENCE"), (SHA1, "BST_DIRECT_REFERENCE"), (SHA256, "ISSUER_SERIAL")],
)
def test_the_hub_accepts_its_request_and_it_accepts_the_hubs_reply(
    operator, wss4j, algorithms, key_reference
):
    envelope = operator.envelope("UploadMessage", "UploadData", **parcel(invoice()))
    etree.strip_elements(envelope, "{*}Security")
    etree.strip_attributes(envelope, "{*}Id")
    request = wss4j(
        etree.tostring(envelope, pretty_print=True),
        "sign",
        operator.name,
        operator.password,
        *algorithms,
        key_reference,
    )
    assert cause_of(post(request.replace(b">F1<", b">F2<"))) == "signature-invalid"
    response = post(request)
    assert cause_of(response) is None
    assert (
        wss4j(response.content, "verify", "").split()
        == b"Body Timestamp Action MessageID RelatesTo To".split()
    )


def test_it_accepts_a_fault_and_a_push_but_not_an_altered_one(trusted, wss4j, partner):
    assert b"Body" in wss4j(post(b"junk").content, "verify", "")
    partner.serve_as("push", parties.SUPPLIER_A)
    switch(Way.PUSH)
    send(invoice())
    handovers.hand_over(parties.SUPPLIER_A, clock=timezone.now)
    [call], password = partner.calls, "the partner's password"
    assert (
        wss4j(call, "verify", password).split()
        == b"Body Timestamp UsernameToken Action ReplyTo MessageID To".split()
    )
    with pytest.raises(ValueError, match="signature or decryption was invalid"):
        wss4j(call.replace(b">F1<", b">F2<"), "verify", password)


def test_it_accepts_headers_whose_text_needs_escaping(trusted, wss4j):
    text, now = "a<b>&amp;\"'\r\n\t ž", timezone.now()
    signing = {"action": "urn:a?b&c", "identity": keys.hub(), "now": now}
    reply = writing.reply(etree.Element("Answer"), relates_to=text, **signing)
    assert b"RelatesTo" in wss4j(reply, "verify", "")
    assert etree.fromstring(reply).findtext(".//{*}RelatesTo") == text
    password = "<&>\"' heslo"
    call = writing.request(
        etree.Element("Call"),
        to="https://partner.example/?a=1&b=2",
        message_id=uuid4(),
        username="R&D",
        password=password,
        **signing,
    )
    assert b"UsernameToken" in wss4j(call, "verify", password)
