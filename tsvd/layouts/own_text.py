"""Picks values out of XML that the portal wrote itself. It checks nothing: its callers do."""

import re
from datetime import datetime
from functools import lru_cache
from typing import Any

from tsvd.grammar.dates import read_date
from tsvd.messages.base import Reference
from tsvd.periods import Period

DATE = re.compile(r"<DATUM>([^<]*)")
_PARTNER = re.compile(r"<PARTNER>([^<]*)")
_REFERENCE = re.compile(r"<REFERENCEQUALIFIER>([^<]*)</REFERENCEQUALIFIER>\s*<REFERENCENUMBER>([^<]*)")


def envelope_in(head: str) -> dict[str, Any]:
    """Return the fields that every message has, but for its point."""
    created, first, last = DATE.findall(head)
    created_at = read_date(created, "203")
    assert isinstance(created_at, datetime)  # noqa: S101 - that format has a time
    sender, recipient, *_others = _PARTNER.findall(head)
    return {
        "transaction": field_in(head, "NAME"),
        "reference": field_in(head, "REFERENCENUMBER"),
        "access_ref": field_in(head, "ACCESSREF"),
        "created_at": created_at,
        "sender": sender,
        "recipient": recipient,
        "period": period_of(first, last),
        "references": tuple(Reference(*each) for each in _REFERENCE.findall(head)),
    }


def field_in(text: str, name: str) -> str:
    """Return the text of the first field of that name, or an empty one."""
    return text.partition(f"<{name}>")[2].partition("<")[0]


@lru_cache(maxsize=1024)
def period_of(first: str = "", last: str = "") -> Period:
    return Period.inclusive(read_date(first, "102"), read_date(last, "102"))
