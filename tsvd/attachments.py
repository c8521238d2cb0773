"""The references (``RFF`` ``DM``) by which a supplier names documents that it sends beside a request."""

import re

from tsvd.findings import Cause, Finding
from tsvd.grammar.dates import read_date
from tsvd.grammar.fields import BadValueError

_FORM = re.compile(r"(?P<point>[0-9A-Z-]{16})-(?P<day>[0-9]{8})-[^/\\]{1,10}\.[0-9A-Za-z]{1,4}")

MALFORMED = Cause(
    "document-reference-malformed",
    "100",
    en="“{value}” is not a document reference. Write it like {point}-20260131-1.pdf: the metering point's "
    "EIC, the day of sending, 1 to 10 characters without slashes, and a file suffix of 1 to 4.",
    sk="„{value}“ nie je referencia dokumentu. Zapíšte ju v tvare {point}-20260131-1.pdf: EIC OOM, deň "
    "odoslania, 1 až 10 znakov bez lomiek a prípona súboru s 1 až 4 znakmi.",
)
OTHER_POINT = Cause(
    "document-reference-point",
    "100",
    en="The document reference “{value}” must start with the EIC of this metering point, {point}.",
    sk="Referencia dokumentu „{value}“ sa musí začínať kódom EIC tohto OOM, {point}.",
)
INVALID_DAY = Cause(
    "document-reference-date",
    "116",
    en="“{day}” in the document reference “{value}” is not a real date. Write the day of sending "
    "like 20260131.",
    sk="„{day}“ v referencii dokumentu „{value}“ nie je platný dátum. Deň odoslania zapíšte "
    "v tvare 20260131.",
)


def document_reference_fault(value: str, *, point: str) -> Finding | None:
    """Return the error in a document reference, or None. With an empty ``point``, any EIC passes."""
    parts = _FORM.fullmatch(value)
    if parts is None or not value.isprintable():
        return MALFORMED.error(value=value, point=point or "EIC")
    if point and parts["point"] != point:
        return OTHER_POINT.error(value=value, point=point)
    try:
        read_date(parts["day"], "102")
    except BadValueError:
        return INVALID_DAY.error(value=value, day=parts["day"])
    return None
