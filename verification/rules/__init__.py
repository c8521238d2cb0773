"""The check's rules. They see one operator's messages to one supplier about one OOM, and make no query."""

from verification.rules.faults import Fault
from verification.rules.judging import Contents, judge, prices_of
from verification.rules.subjects import Bill, PointFacts, Subject, subjects_of
from verification.rules.usual_prices import Outlier, Prices, PriceTally

__all__ = [
    "Bill",
    "Contents",
    "Fault",
    "Outlier",
    "PointFacts",
    "PriceTally",
    "Prices",
    "Subject",
    "judge",
    "prices_of",
    "subjects_of",
]
