"""Decrypts and verifies CMS (PKCS #7). ``cryptography`` alone cannot verify, nor decrypt every cipher."""

from collections.abc import Callable, Iterable
from typing import Any

from asn1crypto import cms
from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.exceptions import InvalidSignature, InvalidTag
from cryptography.hazmat.decrepit.ciphers.algorithms import TripleDES
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.padding import PKCS7
from django.conf import settings

from gateway.keys import Identity
from participants.x509_files import der_of
from tsvd import Cause, InvalidInputError

# asn1crypto parses lazily, so damage shows as any of these at any access.
DAMAGE = (
    ValueError,
    TypeError,
    KeyError,
    IndexError,
    AttributeError,
    OverflowError,
    RecursionError,
    InvalidTag,
)

_HASHES: dict[str, Callable[[], hashes.HashAlgorithm]] = {
    "sha1": hashes.SHA1,
    "sha256": hashes.SHA256,
    "sha384": hashes.SHA384,
    "sha512": hashes.SHA512,
}
_SET_TAG = b"\x31"

OTHER_RECIPIENT = Cause(
    "mail-other-recipient",
    "003",
    en="The mail is not encrypted for OKTE's certificate. Download the current one from the portal.",
    sk="E-mail nie je zašifrovaný pre certifikát OKTE. Aktuálny si stiahnite z portálu.",
)
ALGORITHM = Cause(
    "mail-algorithm",
    "003",
    en="The algorithm {name} is not accepted. Use AES and SHA-256.",
    sk="Algoritmus {name} nie je povolený. Použite AES a SHA-256.",
)


def load(data: bytes) -> tuple[str, Any]:
    """Parse CMS data, and return its kind, such as ``signed_data``, and its structure."""
    info = cms.ContentInfo.load(data)
    return info["content_type"].native, info["content"]


def decrypt(kind: str, envelope: Any, identities: Iterable[Identity]) -> bytes:
    key = _content_key(envelope, identities)
    if kind == "authenticated_enveloped_data":
        return _decrypt_gcm(envelope, key)
    content = envelope["encrypted_content_info"]
    algorithm = content["content_encryption_algorithm"]
    name = algorithm["algorithm"].native
    if name not in ("aes128_cbc", "aes192_cbc", "aes256_cbc", "tripledes_3key"):
        raise InvalidInputError(ALGORITHM.error(name=name))
    cipher = TripleDES(key) if name == "tripledes_3key" else algorithms.AES(key)
    decryptor = Cipher(cipher, modes.CBC(algorithm.encryption_iv)).decryptor()
    unpadder = PKCS7(cipher.block_size).unpadder()
    padded = decryptor.update(content["encrypted_content"].native) + decryptor.finalize()
    return unpadder.update(padded) + unpadder.finalize()


def _decrypt_gcm(envelope: Any, key: bytes) -> bytes:
    content = envelope["auth_encrypted_content_info"]
    algorithm = content["content_encryption_algorithm"]
    if not (name := algorithm["algorithm"].native).endswith("_gcm"):
        raise InvalidInputError(ALGORITHM.error(name=name))
    nonce = algorithm["parameters"].native["0"]
    decryptor = Cipher(algorithms.AES(key), modes.GCM(nonce, envelope["mac"].native, 12)).decryptor()
    if envelope["auth_attrs"]:
        decryptor.authenticate_additional_data(_SET_TAG + envelope["auth_attrs"].dump()[1:])
    return decryptor.update(content["encrypted_content"].native) + decryptor.finalize()


def _content_key(envelope: Any, identities: Iterable[Identity]) -> bytes:
    recipients = [each.chosen for each in envelope["recipient_infos"] if each.name == "ktri"]
    for identity in identities:
        for recipient in recipients:
            if _names(recipient["rid"], identity.certificate):
                scheme = _key_padding(recipient["key_encryption_algorithm"])
                return identity.key.decrypt(recipient["encrypted_key"].native, scheme)
    raise InvalidInputError(OTHER_RECIPIENT.error())


def _key_padding(algorithm: Any) -> padding.AsymmetricPadding:
    if algorithm["algorithm"].native != "rsaes_oaep":
        return padding.PKCS1v15()
    parameters = algorithm["parameters"].native
    mask = padding.MGF1(_HASHES[parameters["mask_gen_algorithm"]["parameters"]["algorithm"]]())
    return padding.OAEP(mask, _HASHES[parameters["hash_algorithm"]["algorithm"]](), None)


def _names(identifier: Any, certificate: x509.Certificate) -> bool:
    parsed = asn1_x509.Certificate.load(der_of(certificate))
    if identifier.name == "subject_key_identifier":
        return bool(identifier.native == parsed.key_identifier)
    named = identifier.chosen
    return bool(named["serial_number"].native == parsed.serial_number and named["issuer"] == parsed.issuer)


def names_signer(signed: Any, certificate: x509.Certificate) -> bool:
    return any(_names(signer["sid"], certificate) for signer in signed["signer_infos"])


def is_signed_by(signed: Any, content: bytes, certificate: x509.Certificate) -> bool:
    signers = (signer for signer in signed["signer_infos"] if _names(signer["sid"], certificate))
    return any(_verifies(signer, content, certificate.public_key()) for signer in signers)


def _verifies(signer: Any, content: bytes, key: object) -> bool:
    name = signer["digest_algorithm"]["algorithm"].native
    if name not in _HASHES or (name == "sha1" and not settings.ISFU_ALLOW_SHA1):
        raise InvalidInputError(ALGORITHM.error(name=name))
    algorithm = _HASHES[name]()
    if attributes := signer["signed_attrs"]:
        # The signature is over the attributes as they came, but tagged as a set.
        content, document = _SET_TAG + attributes.dump()[1:], content
        digest = hashes.Hash(algorithm)
        digest.update(document)
        stated = [each["values"].native for each in attributes if each["type"].native == "message_digest"]
        if stated != [[digest.finalize()]]:
            return False
    signature = signer["signature"].native
    try:
        if isinstance(key, ec.EllipticCurvePublicKey):
            key.verify(signature, content, ec.ECDSA(algorithm))
        elif isinstance(key, rsa.RSAPublicKey):
            is_pss = signer["signature_algorithm"]["algorithm"].native == "rsassa_pss"
            scheme = padding.PSS(padding.MGF1(algorithm), padding.PSS.AUTO) if is_pss else padding.PKCS1v15()
            key.verify(signature, content, scheme, algorithm)
        else:
            return False
    except InvalidSignature:
        return False
    return True
