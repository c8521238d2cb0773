"""Spells a message as an operator's own system might, so that no figure rests on the portal's spelling."""

import re
from dataclasses import replace

import tsvd

_DECLARATION = '<?xml version="1.0" encoding="utf-8" standalone="yes"?>'
_SCHEMA_HINTS = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
_ADDRESS = "<PARTNERNAME1>Ukážka, a. s.</PARTNERNAME1><STREET1>Hlavná 1</STREET1><CITY>Žilina</CITY>"


def write(message: tsvd.Message) -> bytes:
    """Write it on one line, with the parties' addresses and, in an invoice, a due date."""
    if isinstance(message, tsvd.Invoice):
        message = replace(message, payment_terms=(tsvd.PaymentTerm("DS", message.period.end_date),))
    _declaration, root, *lines = map(str.strip, tsvd.write(message).decode().splitlines())
    content = re.sub("</NAD>", f"{_ADDRESS}</NAD>", "".join(lines), count=2)
    return f"{_DECLARATION}{root.removesuffix('>')} {_SCHEMA_HINTS}>{content}".encode()
