from billing.models.month_states import OutdatedPoint, PointMonth, StateTracker
from billing.models.previews import PreviewEntry, RunPreview
from billing.models.runs import HandedMessage, RunMessage
from billing.models.settings import BillingSettings, NumberSequence
from billing.models.sheets import SheetLayout, TypedState

__all__ = [
    "BillingSettings",
    "HandedMessage",
    "NumberSequence",
    "OutdatedPoint",
    "PointMonth",
    "PreviewEntry",
    "RunMessage",
    "RunPreview",
    "SheetLayout",
    "StateTracker",
    "TypedState",
]
