"""The registry's tables."""

from consumers.models.assignments import CATEGORY_NAMES, Assignment, FormerAssignment
from consumers.models.consumers import Consumer, ConsumerRecord
from consumers.models.points import BalanceGroup, MeteringPoint, PointPeriod, Supply

__all__ = [
    "CATEGORY_NAMES",
    "Assignment",
    "BalanceGroup",
    "Consumer",
    "ConsumerRecord",
    "FormerAssignment",
    "MeteringPoint",
    "PointPeriod",
    "Supply",
]
