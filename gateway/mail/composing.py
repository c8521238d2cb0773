"""Composes the hub's S/MIME mail: signed, and then encrypted."""

from collections.abc import Iterable
from datetime import datetime
from email import policy
from email.message import EmailMessage, MIMEPart
from email.utils import format_datetime
from uuid import UUID

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.ciphers import algorithms
from cryptography.hazmat.primitives.serialization import Encoding, pkcs7
from django.conf import settings

from gateway.keys import Identity
from gateway.mail import headers

_AS_IT_IS = [pkcs7.PKCS7Options.Binary]


def encrypted_mail(
    xml: bytes,
    *,
    file_name: str,
    subject: str,
    recipient: str,
    sending_id: UUID,
    identity: Identity,
    certificates: Iterable[x509.Certificate],
    now: datetime,
) -> bytes:
    content = MIMEPart(policy.SMTP)
    content.add_attachment(xml, maintype="application", subtype="xml", filename=headers.printable(file_name))
    signer = pkcs7.PKCS7SignatureBuilder().set_data(content.as_bytes())
    signer = signer.add_signer(identity.certificate, identity.key, hashes.SHA256())
    for intermediate in identity.chain:
        signer = signer.add_certificate(intermediate)
    signed = MIMEPart(policy.SMTP)
    _hold(signed, signer.sign(Encoding.DER, _AS_IT_IS), "signed-data")

    envelope = (
        pkcs7.PKCS7EnvelopeBuilder()
        .set_data(signed.as_bytes())
        .set_content_encryption_algorithm(algorithms.AES256)
    )
    for certificate in certificates:
        envelope = envelope.add_recipient(certificate)
    letter = EmailMessage(policy.SMTP)
    letter["From"] = settings.DEFAULT_FROM_EMAIL
    letter["Date"] = format_datetime(now)
    letter["Message-ID"] = f"<{sending_id}@{settings.DEFAULT_FROM_EMAIL.rpartition('@')[2]}>"
    letter["Auto-Submitted"] = "auto-generated"
    _hold(letter, envelope.encrypt(Encoding.DER, _AS_IT_IS), "enveloped-data")
    # EmailMessage would decode whatever looks like an encoded word in these, even into a line break.
    literal = f"To: {headers.address(recipient)}\r\nSubject: {headers.subject(subject)}\r\n"
    return literal.encode() + letter.as_bytes()


def _hold(part: MIMEPart, data: bytes, kind: str) -> None:
    name = "smime.p7m"
    part.set_content(
        data, "application", "pkcs7-mime", filename=name, params={"smime-type": kind, "name": name}
    )
