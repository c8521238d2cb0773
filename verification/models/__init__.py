from verification.models.findings import Check, InvoiceFinding
from verification.models.work import (
    ChangedPoint,
    CheckedMessage,
    Cursor,
    DuePoint,
    PricePattern,
    RequestedMonth,
)

__all__ = [
    "ChangedPoint",
    "Check",
    "CheckedMessage",
    "Cursor",
    "DuePoint",
    "InvoiceFinding",
    "PricePattern",
    "RequestedMonth",
]
