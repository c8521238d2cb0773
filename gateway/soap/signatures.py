"""Makes and verifies XML signatures.

xmlsec checks the mathematics; which parts are signed, and how, is checked here.
"""

import hashlib
import re
from base64 import b64encode
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

import xmlsec
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from django.conf import settings
from lxml import etree
from xmlsec import constants

from gateway.keys import Identity
from gateway.soap import faults
from gateway.soap.faults import Fault
from gateway.soap.names import BASE64, ID, PREFIXES, SIGNATURE, UTILITY, X509_TOKEN, qualified
from participants.x509_files import der_of
from tsvd.document.parsing import Element

_MOST_REFERENCES = 20
_CANONICAL = constants.TransformExclC14N
_SHA1 = (constants.TransformRsaSha1, constants.TransformSha1)
_SHA256 = (constants.TransformRsaSha256, constants.TransformSha256)
_ANY_IDS = etree.XPath("//@*[translate(local-name(), 'ID', 'id') = 'id']", smart_strings=False)
_ALGORITHMS = etree.XPath("descendant::*/@Algorithm", smart_strings=False)
_NAME = re.compile(r"[\w.:-]*")
_WITH_IDS = etree.XPath("//*[@u:Id]", namespaces=PREFIXES)

# xmlsec copies the private key for each signature, which takes twice as long as signing. These are
# spelled in canonical form, so that their very text can be signed.
_REFERENCE = (
    f'<d:Reference URI="#{{id}}"><d:Transforms><d:Transform Algorithm="{_CANONICAL.href}">'
    '</d:Transform></d:Transforms><d:DigestMethod Algorithm="{digest}"></d:DigestMethod>'
    "<d:DigestValue>{value}</d:DigestValue></d:Reference>"
)
_SIGNED_INFO = (
    f'<d:SignedInfo xmlns:d="{SIGNATURE}"><d:CanonicalizationMethod Algorithm="{_CANONICAL.href}">'
    '</d:CanonicalizationMethod><d:SignatureMethod Algorithm="{method}"></d:SignatureMethod>'
    "{references}</d:SignedInfo>"
)
_TOKEN_AND_SIGNATURE = (
    f'<o:BinarySecurityToken u:Id="certificate" EncodingType="{BASE64}" ValueType="{X509_TOKEN}">'
    "{}</o:BinarySecurityToken><d:Signature>{}<d:SignatureValue>{}</d:SignatureValue><d:KeyInfo>"
    f'<o:SecurityTokenReference><o:Reference URI="#certificate" ValueType="{X509_TOKEN}"/>'
    "</o:SecurityTokenReference></d:KeyInfo></d:Signature>"
)


def part_id(number: int) -> str:
    return f"part-{number}"


def sign(parts: Sequence[bytes], identity: Identity, *, with_sha1: bool = False) -> str:
    """Return the certificate and a signature over ``parts``, as XML for the ``Security`` header.

    ``parts`` are in canonical form, and have the ``part_id`` of their position, from 1.
    """
    (method, digest), hashing = (_SHA1, hashes.SHA1()) if with_sha1 else (_SHA256, hashes.SHA256())  # noqa: S303
    references = []
    for number, part in enumerate(parts, 1):
        value = b64encode(hashlib.new(hashing.name, part).digest()).decode()
        references.append(_REFERENCE.format(id=part_id(number), digest=digest.href, value=value))
    signed_info = _SIGNED_INFO.format(method=method.href, references="".join(references))
    signature = b64encode(identity.key.sign(signed_info.encode(), padding.PKCS1v15(), hashing)).decode()
    return _TOKEN_AND_SIGNATURE.format(_encoded(identity), signed_info, signature)


def uses_sha1(signature: Element) -> bool:
    """Return whether the signature uses RSA-SHA1. It must have passed ``check_coverage``."""
    methods = signature[0].iterchildren(qualified("d:SignatureMethod"))
    return any(each.get("Algorithm") == _SHA1[0].href for each in methods)


def check_coverage(signature: Element, parts: Iterable[Element]) -> None:
    """Raise a ``Fault`` unless the signature covers all of ``parts``.

    Each part must be the very element that a reference names, and no transform may leave any of it out.
    """
    _check_form(signature)
    counts: Counter[str | None] = Counter(_ANY_IDS(signature))
    by_uri = {f"#{each.get(ID)}": each for each in _WITH_IDS(signature) if counts[each.get(ID)] == 1}
    covered = []
    for reference in _references(signature):
        uri = reference.get("URI", "")
        # xmlsec would evaluate anything but a plain name as an XPointer.
        if uri not in by_uri or not _NAME.fullmatch(uri, 1):
            raise Fault(faults.BAD_REFERENCE.error(uri=uri), "o:InvalidSecurity")
        covered.append(by_uri[uri])
    for part in parts:
        if part not in covered:
            raise Fault(faults.UNSIGNED.error(name=etree.QName(part).localname), "o:InvalidSecurity")


def is_signed_by(signature: Element, certificate: bytes) -> bool:
    """Verify the signature with the certificate's key, ignoring whatever key the message names.

    The signature must have passed ``check_coverage``.
    """
    context = xmlsec.SignatureContext()
    try:
        uris = {each.get("URI") for each in _references(signature)}
        for element in _WITH_IDS(signature):
            if f"#{element.get(ID)}" in uris:
                context.register_id(element, "Id", UTILITY)
        context.key = _public_key(certificate)
        context.verify(signature)
    except xmlsec.Error:
        return False
    return True


def _check_form(signature: Element) -> None:
    expected = [qualified(f"d:{name}") for name in ("SignedInfo", "SignatureValue", "KeyInfo")]
    if [child.tag for child in signature] not in (expected, expected[:2]) or len(
        signature[0]
    ) > _MOST_REFERENCES:
        raise Fault(faults.BAD_SIGNATURE.error(), "o:InvalidSecurity")
    allowed = {each.href for each in (_CANONICAL, *_SHA256, *(_SHA1 if settings.ISFU_ALLOW_SHA1 else ()))}
    for algorithm in _ALGORITHMS(signature[0]):
        if algorithm not in allowed:
            raise Fault(faults.ALGORITHM.error(name=algorithm), "o:UnsupportedAlgorithm")


def _references(signature: Element) -> Iterator[Element]:
    return signature[0].iterchildren(qualified("d:Reference"))


@lru_cache(maxsize=4)
def _encoded(identity: Identity) -> str:
    return b64encode(der_of(identity.certificate)).decode()


@lru_cache(maxsize=1024)
def _public_key(certificate: bytes) -> xmlsec.Key:
    """Return the certificate's key alone, since xmlsec would copy the certificate for each signature."""
    key = x509.load_der_x509_certificate(certificate).public_key()
    der = key.public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)
    return xmlsec.Key.from_memory(der, constants.KeyDataFormatDer)
