from copy import deepcopy
from datetime import timedelta

import pytest
import time_machine
import xmlsec
from django.test import Client
from django.utils import timezone
from lxml import etree
from signing import ID, NAMES
from xmlsec import constants

from gateway.models import Receipt
from gateway.services import receiving
from participants.models import AuditEntry, Authority, Membership, Participant, ServiceAccount, User
from tests import pki
from tests.gateway.systems import SOAP, address, cause_of, invoice, parcel, post

PARTS = ("Body", "UsernameToken", "Timestamp", "Action", "ReplyTo", "MessageID", "To")


def upload(system):
    return system.envelope("UploadMessage", "UploadData", **parcel(invoice()))


def part(envelope, name):
    return envelope.find(f".//{{*}}{name}")


def signed_again(envelope, system, *, parts=PARTS, sha1=False, xpath=None):
    method, digest = (constants.TransformRsaSha256, constants.TransformSha256)
    if sha1:
        method, digest = constants.TransformRsaSha1, constants.TransformSha1
    signature = xmlsec.template.create(envelope, constants.TransformExclC14N, method)
    part(envelope, "Security").replace(part(envelope, "Signature"), signature)
    envelope = etree.fromstring(etree.tostring(envelope))
    signature, context = part(envelope, "Signature"), xmlsec.SignatureContext()
    for element in (part(envelope, name) for name in parts):
        context.register_id(element, "Id", NAMES["u"])
        reference = xmlsec.template.add_reference(signature, digest, uri=f"#{element.get(ID)}")
        if xpath:
            transform = xmlsec.template.add_transform(reference, constants.TransformXPath)
            etree.SubElement(transform, f"{{{constants.DSigNs}}}XPath").text = xpath
        xmlsec.template.add_transform(reference, constants.TransformExclC14N)
    context.key = system.signing.key
    context.sign(signature)
    return envelope


def refused(envelope, **options):
    cause = cause_of(post(envelope, **options))
    assert not Receipt.unscoped.exists()
    return cause


def test_a_sound_request_is_stored_and_the_reply_is_signed_and_related_to_it(operator):
    request = signed_again(upload(operator), operator)
    response = post(request)
    reply = etree.fromstring(response.content)
    operator.signing.ingress(reply, None, None)
    assert (response.status_code, Receipt.unscoped.get().state) == (200, "waiting")
    assert part(reply, "RelatesTo").text == part(request, "MessageID").text


@pytest.mark.parametrize("name", ["RECEIVER", "CONTENT", "Action", "Address", "MessageID", "To", "Nonce"])
def test_an_altered_part_is_refused(operator, name):
    envelope = upload(operator)
    if name == "Nonce":
        etree.SubElement(part(envelope, "UsernameToken"), "Nonce")
    else:
        part(envelope, name).text = "AAAA" + part(envelope, name).text
    assert refused(envelope) == "signature-invalid"


@pytest.mark.parametrize("name", PARTS)
def test_an_unsigned_part_is_refused(operator, name):
    envelope = signed_again(upload(operator), operator, parts=set(PARTS) - {name})
    assert refused(envelope) == "part-unsigned"


@pytest.mark.parametrize("name", [*PARTS, "Signature", "Security"])
@pytest.mark.parametrize("trick", ["missing", "doubled", "moved", "moved and replaced"])
def test_a_missing_moved_or_doubled_element_is_refused(operator, name, trick):
    envelope = upload(operator)
    original = part(envelope, name)
    if trick in ("doubled", "moved and replaced"):
        forged = deepcopy(original)
        forged.attrib.pop(ID, None)
        original.addprevious(forged)
    if trick.startswith("moved"):
        etree.SubElement(part(envelope, "Header"), "Wrapper").append(original)
    elif trick == "missing":
        original.getparent().remove(original)
    assert refused(envelope) == "element-not-once"


@pytest.mark.parametrize("attribute", [ID, "Id", "{http://www.w3.org/XML/1998/namespace}id"])
def test_a_second_element_with_a_signed_id_is_refused(operator, attribute):
    envelope = upload(operator)
    etree.SubElement(part(envelope, "Header"), "Decoy", {attribute: part(envelope, "Body").get(ID)})
    assert refused(envelope) == "signature-reference"


def test_a_transform_that_leaves_part_of_the_body_unsigned_is_refused(operator):
    envelope = signed_again(upload(operator), operator, xpath="not(ancestor-or-self::CONTENT)")
    assert refused(envelope) == "signature-algorithm"


def test_a_comment_cannot_cut_a_signed_value_short(operator):
    data = etree.tostring(upload(operator)).replace(b"<ACCESSREF>F1", b"<ACCESSREF>F<!-- -->1")
    assert (cause_of(post(data)), Receipt.unscoped.get().metadata["ACCESSREF"]) == (None, "F1")


@pytest.mark.parametrize(
    ("minutes", "expected"), [(4, None), (6, "timestamp-expired"), (-4, None), (-6, "timestamp-expired")]
)
def test_a_timestamp_holds_from_just_before_its_creation_until_it_expires(operator, minutes, expected):
    envelope = upload(operator)
    with time_machine.travel(timezone.now() + timedelta(minutes=minutes)):
        assert cause_of(post(envelope)) == expected


def test_sha1_is_taken_and_answered_in_kind_until_the_setting_turns_it_off(operator, settings):
    envelope = signed_again(upload(operator), operator, sha1=True)
    assert (
        part(etree.fromstring(post(envelope).content), "SignatureMethod")
        .get("Algorithm")
        .endswith("#rsa-sha1")
    )
    settings.ISFU_ALLOW_SHA1 = False
    assert (cause_of(post(envelope)), cause_of(post(upload(operator)))) == ("signature-algorithm", None)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda system: setattr(system.signing, "password", "wrong"), "wrong-password"),
        (lambda system: User.objects.update(is_active=False), "wrong-password"),
        (lambda system: ServiceAccount.objects.update(networks="192.0.2.0/24 ::1"), "address-not-allowed"),
        (lambda system: ServiceAccount.objects.update(networks=""), "address-not-allowed"),
        (lambda system: system.sign_with(pki.pair("unregistered")), "signing-certificate"),
        (lambda system: (pki.register("pds"), system.sign_with(pki.pair("pds"))), "signing-certificate"),
        (lambda system: pki.revoke(system.pair), "signing-certificate"),
        (lambda system: Authority.objects.update(is_trusted=False), "signing-certificate"),
        (lambda system: Membership.objects.all().delete(), "no-right"),
        (lambda system: Participant.objects.update(is_active=False), "no-right"),
    ],
)
def test_each_credential_must_be_right_and_a_refusal_is_audited(operator, change, expected):
    change(operator)
    assert refused(upload(operator)) == expected
    assert (
        AuditEntry.objects.filter(action="refusal", username=operator.name, address="127.0.0.1").count() == 1
    )


def test_an_expired_certificate_is_refused(operator):
    expired = pki.pair("expired", days_left=-1)
    pki.register(operator.name, expired)
    operator.sign_with(expired)
    assert b"certificate is expired" in post(upload(operator)).content


def test_the_right_certificate_with_another_key_is_refused(operator):
    certificate = operator.signing.certificate
    operator.sign_with(pki.pair("unregistered"))
    operator.signing.certificate = certificate
    assert refused(upload(operator)) == "signature-invalid"


@pytest.mark.parametrize("name", ["nobody", "pds"])
def test_an_unknown_name_or_a_persons_looks_like_a_wrong_password(operator, name):
    operator.signing.name = name
    assert refused(upload(operator)) == "wrong-password"


def test_a_forwarded_address_counts_only_from_the_proxy(operator, settings):
    settings.ISFU_PROXY_SECRET = "secret"
    ServiceAccount.objects.update(networks="192.0.2.7")
    claim = {"X-Forwarded-For": "192.0.2.7"}
    assert refused(upload(operator), headers=claim) == "address-not-allowed"
    assert cause_of(post(upload(operator), headers=claim | {"X-Proxy-Secret": "secret"})) is None


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("To", address("Consumers"), "wrong-to"),
        ("To", "https://test.example.org/interfaces/UploadMessage/service.svc", "wrong-to"),
        ("Action", "urn:other", "wrong-action"),
        ("MessageID", "", "header-value"),
        ("Created", "yesterday", "header-value"),
        ("CONTENT", "not base64 !", "wsdl"),
        ("FILENAME", "x" * 256, "wsdl"),
    ],
)
def test_a_signed_but_wrong_value_is_refused(operator, name, text, expected):
    envelope = upload(operator)
    part(envelope, name).text = text
    assert refused(signed_again(envelope, operator)) == expected


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b"", "not-soap"),
        (b"<html><body>Hello</body></html>", "not-soap"),
        (
            b'<!DOCTYPE a [<!ENTITY b "c">]><Envelope xmlns="http://www.w3.org/2003/05/soap-envelope"/>',
            "not-soap",
        ),
        (b'<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body/></Envelope>', "soap-version"),
    ],
)
def test_what_is_not_soap_gets_a_fault(operator, data, expected):
    assert refused(data) == expected


def test_a_header_that_must_be_understood_is_not_passed_over(operator):
    envelope = upload(operator)
    etree.SubElement(
        part(envelope, "Header"), "{urn:x}Rule", {f"{{{etree.QName(envelope).namespace}}}mustUnderstand": "1"}
    )
    assert refused(envelope) == "header-not-understood"


def test_djangos_own_errors_are_faults_too(operator, settings, monkeypatch):
    assert cause_of(post(b"", "NoSuchService")) == cause_of(post(b"", "StatusResponse")) == "http-error"
    assert cause_of(Client().put(address("UploadMessage"), b"", SOAP)) == "http-error"
    assert cause_of(post(b"", headers={"Host": "wrong.example"})) == "http-error"
    envelope = upload(operator)
    monkeypatch.setattr(receiving, "store_request", None)
    assert refused(envelope) == "internal-error"
    settings.ISFU_MAX_UPLOAD_BYTES = 0
    assert refused(b" " * 2_000_000) == "request-too-large"


def test_without_a_key_of_its_own_the_hub_takes_nothing_and_says_why(operator, settings, tmp_path):
    settings.ISFU_KEY_FILES = [tmp_path / "missing.pem"]
    assert refused(upload(operator)) == "hub-key-unusable"
