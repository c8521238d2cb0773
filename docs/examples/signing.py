"""A zeep plug-in that signs a request as the portal asks, and checks the signature of the reply."""

from base64 import b64encode
from datetime import UTC, datetime, timedelta
from pathlib import Path
from ssl import PEM_cert_to_DER_cert
from typing import Any
from uuid import uuid4

import xmlsec
from lxml.builder import ElementMaker
from xmlsec import constants
from zeep import Plugin
from zeep.wsdl.utils import get_or_create_header

OASIS = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-"
NAMES = {
    "a": "http://schemas.xmlsoap.org/ws/2004/08/addressing",
    "o": f"{OASIS}wssecurity-secext-1.0.xsd",
    "u": f"{OASIS}wssecurity-utility-1.0.xsd",
}
A, WSSE, WSU = (ElementMaker(namespace=each, nsmap=NAMES) for each in NAMES.values())
ID, X509 = f"{{{NAMES['u']}}}Id", f"{OASIS}x509-token-profile-1.0#X509v3"


class Signing(Plugin):
    def __init__(self, name: str, password: str, *, key_file: Path, okte_certificate: Path) -> None:
        """``key_file`` holds the private key and then the certificate, as PEM."""
        self.name, self.password = name, password
        self.key = xmlsec.Key.from_file(str(key_file), constants.KeyDataFormatPem)
        self.okte = xmlsec.Key.from_file(str(okte_certificate), constants.KeyDataFormatCertPem)
        pem = key_file.read_text()
        self.certificate = PEM_cert_to_DER_cert(pem[pem.index("-----BEGIN CERT") :])
        # Set it to repeat a request whose reply was lost.
        self.message_id: str | None = None

    def egress(self, envelope: Any, http_headers: Any, operation: Any, binding_options: Any) -> Any:
        now = datetime.now(UTC)
        addressing = [
            A.Action(operation.soapaction),
            A.ReplyTo(A.Address(f"{NAMES['a']}/role/anonymous")),
            A.MessageID(self.message_id or uuid4().urn),
            A.To(binding_options["address"]),
        ]
        tokens = [
            WSSE.UsernameToken(WSSE.Username(self.name), WSSE.Password(self.password)),
            WSU.Timestamp(
                WSU.Created(now.isoformat()), WSU.Expires((now + timedelta(minutes=5)).isoformat())
            ),
        ]
        certificate = WSSE.BinarySecurityToken(
            b64encode(self.certificate).decode(), {ID: "key"}, ValueType=X509
        )
        signature = xmlsec.template.create(
            envelope, constants.TransformExclC14N, constants.TransformRsaSha256
        )
        get_or_create_header(envelope).extend([*addressing, WSSE.Security(certificate, *tokens, signature)])

        context = xmlsec.SignatureContext()
        context.key = self.key
        for number, part in enumerate([envelope.find("{*}Body"), *addressing, *tokens]):
            part.set(ID, f"id-{number}")
            context.register_id(part, "Id", NAMES["u"])
            reference = xmlsec.template.add_reference(
                signature, constants.TransformSha256, uri=f"#id-{number}"
            )
            xmlsec.template.add_transform(reference, constants.TransformExclC14N)
        context.sign(signature)
        xmlsec.template.ensure_key_info(signature).append(
            WSSE.SecurityTokenReference(WSSE.Reference(URI="#key"))
        )
        return envelope, http_headers

    def ingress(self, envelope: Any, http_headers: Any, operation: Any) -> Any:
        signature, body = envelope.find("{*}Header/{*}Security/{*}Signature"), envelope.find("{*}Body")
        if signature is None and envelope.find("{*}Body/{*}Fault") is not None:
            return envelope, http_headers  # The proxy's own faults are not signed.
        if signature is None:
            raise ValueError("The reply is not a signed SOAP message")
        context = xmlsec.SignatureContext()
        context.key = self.okte
        for part in envelope.iterfind(f".//*[@{ID}]"):
            context.register_id(part, "Id", NAMES["u"])
        context.verify(signature)
        if f"#{body.get(ID)}" not in {
            each.get("URI") for each in signature.iterfind("{*}SignedInfo/{*}Reference")
        }:
            raise ValueError("The reply's body is not signed")
        return envelope, http_headers
