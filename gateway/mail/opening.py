"""Decrypts a stored mail, verifies that the sender's account signed it, and extracts its one attachment."""

from typing import Any

from gateway import authentication, keys, packaging
from gateway.mail import cms, mime
from gateway.models import Receipt
from participants.models import User
from tsvd import Cause, InvalidInputError

UNKNOWN_SENDER = Cause(
    "mail-unknown-sender",
    "100",
    en="No service account has the address “{address}”.",
    sk="Adresu „{address}“ nemá žiadny systémový účet.",
)
NOT_ENCRYPTED = Cause(
    "mail-not-encrypted",
    "003",
    en="The mail is not encrypted with S/MIME. Sign it, and encrypt it for OKTE's certificate.",
    sk="E-mail nie je zašifrovaný cez S/MIME. Podpíšte ho a zašifrujte pre certifikát OKTE.",
)
# Damaged and unsigned mail share a cause: told apart, they would let a sender decrypt others' mail by trial.
NOT_SIGNED = Cause(
    "mail-not-signed",
    "003",
    en="The mail is damaged, or what is encrypted in it is not signed. Sign it first, and then encrypt it.",
    sk="E-mail je poškodený alebo jeho zašifrovaný obsah nie je podpísaný. "
    "Najprv ho podpíšte, potom zašifrujte.",
)
BAD_SIGNATURE = Cause(
    "mail-signature-invalid",
    "003",
    en="The signature is not valid: the mail was changed after it was signed.",
    sk="Podpis nie je platný: e-mail sa po podpísaní zmenil.",
)


def attachment_of(receipt: Receipt) -> tuple[str, bytes]:
    """Return the name and content of the mail's one attachment, or raise ``InvalidInputError``."""
    if receipt.user is None:
        raise InvalidInputError(UNKNOWN_SENDER.error(address=receipt.origin))
    if not receipt.role:
        raise InvalidInputError(authentication.NO_RIGHT.error())
    try:
        signed, versions = _signed_parts(_decrypted(bytes(receipt.payload)))
        found = mime.attachments(mime.parse(_verified(signed, versions, receipt.user, receipt)))
    except InvalidInputError:
        raise
    except cms.DAMAGE as error:
        raise InvalidInputError(NOT_SIGNED.error()) from error
    if len(found) != 1:
        raise InvalidInputError(packaging.NOT_ONE_FILE.error())
    return found[0]


def _decrypted(raw: bytes) -> bytes:
    """Return the decrypted content of a mail.

    Some senders sign once more outside the encryption. Only the signature inside counts.
    """
    for _layer in ("an outer signature", "the encryption"):
        if parts := mime.detached_parts(raw):
            raw = parts[0]
            continue
        data = mime.cms_content(mime.parse(raw))
        if data is None:
            break
        kind, structure = cms.load(data)
        if kind != "signed_data":
            return cms.decrypt(kind, structure, keys.all_of_hub())
        raw = structure["encap_content_info"]["content"].native
    raise InvalidInputError(NOT_ENCRYPTED.error())


def _signed_parts(raw: bytes) -> tuple[Any, list[bytes]]:
    """Return the signature, and the versions of the content that it may cover.

    There can be two, as a detached part's line ends can change on the way.
    """
    parts = mime.detached_parts(raw)
    kind, signed = cms.load(parts[1] if parts else mime.cms_content(mime.parse(raw)) or b"")
    if kind != "signed_data":
        raise InvalidInputError(NOT_SIGNED.error())
    return signed, [parts[0], mime.with_crlf(parts[0])] if parts else [
        signed["encap_content_info"]["content"].native
    ]


def _verified(signed: Any, versions: list[bytes], user: User, receipt: Receipt) -> bytes:
    named = [
        each
        for each in user.certificates.select_related("authority")
        if cms.names_signer(signed, each.parsed)
    ]
    valid = [each for each in named if each.fault_at(receipt.received_at) is None]
    if fault := authentication.fault_of_all(named, now=receipt.received_at):
        raise InvalidInputError(authentication.BAD_CERTIFICATE.error(fault=authentication.FAULTS[fault]))
    for content in versions:
        if any(cms.is_signed_by(signed, content, each.parsed) for each in valid):
            return content
    raise InvalidInputError(BAD_SIGNATURE.error())
