"""The table of transaction codes (``BGM/NAME``). A new code is a row here, not a new class."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from types import MappingProxyType

from tsvd.findings import Text


class Content(StrEnum):
    """What a message carries, and so which typed message reads it."""

    INVOICE = "invoice"
    READINGS = "readings"


class Side(StrEnum):
    """The two ends of a relayed message."""

    OPERATOR = "operator"
    SUPPLIER = "supplier"


@dataclass(frozen=True, slots=True)
class Transaction:
    code: str
    format: str
    content: Content
    name: Text
    # None for a code that is read and validated but that the hub does not relay.
    sent_by: Side | None = Side.OPERATOR


_ROWS = (
    Transaction("810", "MSCONS", Content.READINGS, Text(en="Meter readings", sk="Odpočty")),
    Transaction("910", "INVOIC", Content.INVOICE, Text(en="Billing data", sk="Fakturačné údaje")),
)

TRANSACTIONS: Mapping[str, Transaction] = MappingProxyType({row.code: row for row in _ROWS})


def relayed_codes(*, content: Content | None = None, sent_by: Side | None = None) -> tuple[str, ...]:
    """The codes that the hub relays, narrowed to one content or one sending side if given."""
    return tuple(
        row.code
        for row in _ROWS
        if row.sent_by is not None and content in (None, row.content) and sent_by in (None, row.sent_by)
    )
