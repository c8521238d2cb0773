import threading
from datetime import timedelta
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import quote

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, pkcs12
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.utils import timezone

from participants.models import Authority, Certificate, User
from participants.services import trust
from portal.demo.pki import KeyPair
from tests import pki
from tests.market import PASSWORD, text_of

pytestmark = pytest.mark.usefixtures("trusted")

OWN = pki.pair("pds")


def upload(client, data):
    page = f"/users/{User.objects.get(username='pds').pk}/"
    return text_of(
        client.post(page, {"certificate": "", "file": SimpleUploadedFile("a.crt", data)}, follow=True)
    )


def fault_of(row):
    return Certificate.objects.get(pk=row.pk).fault


@pytest.mark.parametrize(
    "data",
    [
        OWN.certificate.public_bytes(Encoding.DER),
        OWN.certificate_pem.replace(b"\n", b"\r\n"),
        OWN.certificate_pem.decode().encode("utf-16"),
        b"Bag Attributes\n" + pki.authority().certificate_pem + OWN.certificate_pem,
    ],
    ids=["DER", "CRLF", "UTF-16", "chain"],
)
def test_a_certificate_is_read_as_people_have_it(client_of, data):
    assert "is registered" in upload(client_of("pds-admin"), data)
    assert Certificate.objects.get().parsed == OWN.certificate


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b"junk", "not a certificate"),
        (OWN.certificate_pem[:-200], "not a certificate"),
        (
            pkcs12.serialize_key_and_certificates(b"", OWN.key, OWN.certificate, None, NoEncryption()),
            "not a certificate",
        ),
        (OWN.pem, "holds a private key"),
        (OWN.certificate_pem + pki.pair("dod").certificate_pem, "several certificates"),
        (pki.pair("pds", by="Other CA").certificate_pem, "does not list the authority"),
        (pki.authority().certificate_pem, "an authority's certificate"),
        (pki.pair("expired", days_left=-1).certificate_pem, "cannot be used: expired"),
        (pki.pair("dod").certificate_pem, "registered for another user"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unusable_certificate_is_refused_with_the_reason(client_of, data, expected):
    pki.register("dod")
    assert (expected in upload(client_of("pds-admin"), data), Certificate.objects.count()) == (True, 1)


def test_an_authoritys_name_without_its_key_vouches_for_nothing(client_of):
    impostor = KeyPair.issue("Test CA", by=None, starts_at=timezone.now(), is_authority=True)
    forged = KeyPair.issue("pds", by=impostor, starts_at=timezone.now())
    assert "does not list the authority" in upload(client_of("pds-admin"), forged.certificate_pem)


@pytest.mark.parametrize("step", [1, -1], ids=["root first", "intermediate first"])
def test_revoking_an_intermediate_voids_what_it_issued(step):
    root, now = pki.authority("Other CA"), timezone.now()
    intermediate = KeyPair.issue("Intermediate", by=root, starts_at=now, is_authority=True)
    for each in (root, intermediate)[::step]:
        trust.add_authority(trust.new_authority(each.certificate))
    row = pki.register("pds", KeyPair.issue("pds", by=intermediate, starts_at=now))
    assert fault_of(row) is None
    trust.load_revocation_list(
        Authority.objects.get(subject="CN=Other CA"),
        root.revocation_list([intermediate.certificate], now=now),
    )
    assert fault_of(row) == "revoked"


def test_okte_keeps_authorities_lists_and_certificates_in_the_admin(client_of):
    okte, other, now = client_of("okte"), pki.authority("Other CA"), timezone.now()
    held = pki.pair("pds", by="Other CA")

    def save(page, **files):
        uploads = {
            name: SimpleUploadedFile("a", each.public_bytes(Encoding.PEM)) for name, each in files.items()
        }
        values = {"is_trusted": "on", "user": User.objects.get(username="pds").pk}
        return okte.post(f"/admin/participants/{page}/", uploads | values, follow=True).text

    assert "not the certificate of an authority" in save("authority/add", file=held.certificate)
    save("authority/add", file=other.certificate, revocations=other.revocation_list([], now=now))
    save("certificate/add", file=held.certificate)
    row = Certificate.objects.get()
    page = f"authority/{row.authority_id}/change"
    assert "not signed by this" in save(
        page, revocations=pki.authority().revocation_list([held.certificate], now=now)
    )
    assert "older than" in save(
        page, revocations=other.revocation_list([held.certificate], now=now - timedelta(1))
    )
    assert (fault_of(row), okte.get(f"/admin/participants/certificate/{row.pk}/change/").status_code) == (
        None,
        200,
    )
    save(page, revocations=other.revocation_list([held.certificate], now=now))
    assert fault_of(row) == "revoked"


def test_a_renewed_authority_keeps_its_certificates_and_its_list_counts_for_them(client_of):
    old, kept, lost, now = pki.authority(), pki.register("pds"), pki.register("dod"), timezone.now()
    Authority.objects.update(expires_at=now - timedelta(1), list_url="http://127.0.0.1/list.crl")
    assert fault_of(kept) == "untrusted"
    name = old.certificate.subject
    builder = x509.CertificateBuilder(
        name, name, old.key.public_key(), 2, now + timedelta(1), now + timedelta(9000)
    )
    renewed = builder.add_extension(x509.BasicConstraints(True, None), True).sign(old.key, hashes.SHA256())
    files = {"file": renewed, "revocations": old.revocation_list([lost.parsed], now=now)}
    uploads = {
        field: SimpleUploadedFile("a", each.public_bytes(Encoding.DER)) for field, each in files.items()
    }
    client_of("okte").post("/admin/participants/authority/add/", uploads | {"is_trusted": "on"})
    assert (fault_of(kept), fault_of(lost)) == (None, "revoked")
    assert list(Authority.objects.values_list("serial", "list_url")) == [("2", "http://127.0.0.1/list.crl")]


def test_revocation_lists_are_fetched_and_a_bad_one_leaves_the_last_in_use(tmp_path):
    row = pki.register("pds")
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)
    ) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        Authority.objects.update(list_url=f"http://127.0.0.1:{server.server_port}/list.crl")
        for data in (
            pki.authority().revocation_list([OWN.certificate], now=timezone.now()).public_bytes(Encoding.DER),
            b"junk",
        ):
            (tmp_path / "list.crl").write_bytes(data)
            trust.fetch_revocation_lists()
        server.shutdown()
    assert (fault_of(row), "not a revocation list" in Authority.objects.get().list_error) == ("revoked", True)


def test_the_home_page_warns_holder_and_administrator_until_there_is_a_successor(client_of):
    def warned():
        return [
            name
            for name in ("pds", "pds-admin", "dod-admin")
            if "valid only until" in text_of(client_of(name).get("/"))
        ]

    pki.register("pds-admin", pki.pair("far", days_left=31))
    assert warned() == []
    pki.register("pds", pki.pair("near", days_left=29))
    assert warned() == ["pds", "pds-admin"]
    pki.register("pds")
    assert warned() == []


def test_okte_is_warned_of_its_own_certificate_and_of_a_stale_list(client_of, settings, tmp_path):
    settings.ISFU_KEY_FILES = [pki.write(tmp_path, pki.pair("near", days_left=29))[0]]
    Authority.objects.update(list_due_at=timezone.now())
    text = text_of(client_of("okte").get("/"))
    assert ("own certificate is valid only until" in text, "no current revocation list" in text) == (
        True,
        True,
    )


@pytest.mark.parametrize(
    ("address", "secret", "is_admitted"),
    [("127.0.0.1", "secret", True), ("192.0.2.1", "secret", False), ("127.0.0.1", "", False)],
)
def test_the_header_is_believed_from_the_proxys_address_with_its_secret(
    client, settings, address, secret, is_admitted
):
    settings.ISFU_CLIENT_CERTIFICATES, settings.ISFU_PROXY_SECRET = True, secret
    pki.register("pds")
    client.defaults = {
        "REMOTE_ADDR": address,
        "HTTP_X_PROXY_SECRET": secret,
        "HTTP_X_CLIENT_CERTIFICATE": quote(OWN.certificate_pem),
    }
    assert client.post("/accounts/login/", {"login": "pds", "password": "wrong"}).status_code == 200
    client.post("/accounts/login/", {"login": "pds", "password": PASSWORD})
    assert (client.get("/").status_code == 200) == is_admitted


def test_the_command_lets_the_first_user_in(tmp_path):
    root, own = (
        pki.write(tmp_path, each)[1] for each in (pki.authority("Other CA"), pki.pair("okte", by="Other CA"))
    )
    with pytest.raises(CommandError, match="does not list the authority"):
        call_command("certificate", own, "--user=okte", language="en")
    call_command("certificate", root, "--authority")
    call_command("certificate", own, "--user=okte")
    assert (Certificate.objects.get().user.username, Certificate.objects.get().fault) == ("okte", None)
