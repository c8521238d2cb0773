from billing.models.settings import BillingSettings, NumberSequence

__all__ = ["BillingSettings", "NumberSequence"]
