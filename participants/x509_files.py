"""Reads and inspects X.509 certificates and revocation lists, in PEM or DER form."""

import codecs

from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import Encoding
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

_SHORTEST_RSA_KEY = 2048
_PEM = b"-----BEGIN"
_UNREADABLE = (ValueError, TypeError, UnsupportedAlgorithm, x509.InvalidVersion, x509.DuplicateExtension)


def read_certificate(data: bytes) -> x509.Certificate:
    """Return the certificate in an uploaded file, or raise ``ValidationError``.

    From a file with a whole chain, it takes the certificate that issued none of the others.
    """
    data = _as_ascii(data)
    if b"PRIVATE KEY-----" in data:
        raise ValidationError(
            _("The file holds a private key. Keep that secret; upload the certificate alone.")
        )
    try:
        chain = (
            x509.load_pem_x509_certificates(data) if _PEM in data else [x509.load_der_x509_certificate(data)]
        )
        ends = {one for one in chain if not any(one != other and issued(one, other) for other in chain)}
        for each in ends:
            # These are parsed on first use, which should not be in the middle of a login.
            _parsed = (each.public_key(), each.extensions, each.subject, each.issuer)
    except _UNREADABLE:
        raise ValidationError(
            _("This is not a certificate. Export it as .pem, .crt or .cer, without its private key.")
        ) from None
    if len(ends) != 1:
        raise ValidationError(_("The file holds several certificates. Upload one at a time."))
    [certificate] = ends
    key = certificate.public_key()
    if not isinstance(key, ec.EllipticCurvePublicKey) and not (
        isinstance(key, rsa.RSAPublicKey) and key.key_size >= _SHORTEST_RSA_KEY
    ):
        raise ValidationError(_("The certificate's key must be RSA of at least 2048 bits, or ECDSA."))
    return certificate


def read_revocation_list(data: bytes) -> x509.CertificateRevocationList:
    data = _as_ascii(data)
    try:
        revocations = x509.load_pem_x509_crl(data) if _PEM in data else x509.load_der_x509_crl(data)
        # These are parsed on first use.
        _parsed = (revocations.issuer, revocations.extensions)
        for entry in revocations:
            _extensions = entry.extensions
    except (*_UNREADABLE, x509.UnsupportedGeneralNameType):
        raise ValidationError(_("This is not a revocation list in PEM or DER form (.crl).")) from None
    return revocations


def _as_ascii(data: bytes) -> bytes:
    """Return the data without a byte order mark, and as UTF-8 if it was UTF-16.

    Windows' editors and PowerShell save pasted text as UTF-16.
    """
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return data.decode("utf-16", "replace").encode() if is_wide else data.removeprefix(codecs.BOM_UTF8)


def issued(authority: x509.Certificate, certificate: x509.Certificate) -> bool:
    try:
        certificate.verify_directly_issued_by(authority)
    except (InvalidSignature, *_UNREADABLE):
        return False
    return True


def is_authority(certificate: x509.Certificate) -> bool:
    try:
        return certificate.extensions.get_extension_for_class(x509.BasicConstraints).value.ca
    except x509.ExtensionNotFound:
        return False


def der_of(certificate: x509.Certificate) -> bytes:
    return certificate.public_bytes(Encoding.DER)


def fingerprint_of(certificate: x509.Certificate) -> str:
    return certificate.fingerprint(hashes.SHA256()).hex()


def serial_text(serial: int) -> str:
    return f"{serial:X}"[:64]


def name_of(name: x509.Name) -> str:
    return name.rfc4514_string()
