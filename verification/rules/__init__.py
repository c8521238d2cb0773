"""The check's rules. They see one operator's messages to one supplier about one OOM, and make no query."""

from verification.rules.faults import Fault
from verification.rules.judging import Contents, judge, prices_of
from verification.rules.subjects import InvoiceInForce, Subject, SupplyAndTerms, subjects_of
from verification.rules.usual_prices import Outlier, Prices, PriceTally

__all__ = [
    "Contents",
    "Fault",
    "InvoiceInForce",
    "Outlier",
    "PriceTally",
    "Prices",
    "Subject",
    "SupplyAndTerms",
    "judge",
    "prices_of",
    "subjects_of",
]
