"""The XML namespaces and constants of SOAP, WS-Addressing and WS-Security."""

from functools import cache

from lxml.builder import ElementMaker

_OASIS = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-"

SOAP = "http://www.w3.org/2003/05/soap-envelope"
ADDRESSING = "http://schemas.xmlsoap.org/ws/2004/08/addressing"
SECURITY = f"{_OASIS}wssecurity-secext-1.0.xsd"
UTILITY = f"{_OASIS}wssecurity-utility-1.0.xsd"
SIGNATURE = "http://www.w3.org/2000/09/xmldsig#"
PREFIXES = {"s": SOAP, "a": ADDRESSING, "o": SECURITY, "u": UTILITY, "d": SIGNATURE}

ANONYMOUS = f"{ADDRESSING}/role/anonymous"
FAULT_ACTION = f"{ADDRESSING}/fault"
PASSWORD_TEXT = f"{_OASIS}username-token-profile-1.0#PasswordText"
X509_TOKEN = f"{_OASIS}x509-token-profile-1.0#X509v3"
BASE64 = f"{_OASIS}soap-message-security-1.0#Base64Binary"
CONTENT_TYPE = "application/soap+xml"

S = ElementMaker(namespace=SOAP, nsmap=PREFIXES)


@cache
def qualified(name: str) -> str:
    """Return a prefixed name, such as ``a:To``, in lxml's ``{namespace}To`` form."""
    prefix, _colon, local = name.partition(":")
    return f"{{{PREFIXES[prefix]}}}{local}"


ID = qualified("u:Id")
