"""Prices an OOM's period from its terms, its tariff and its readings. There is no database in it."""

from tariffs.pricing.explanation import Explanation
from tariffs.pricing.inputs import Basis, DayCount, PointTerms, PricedItem, PriceList, Version
from tariffs.pricing.invoice import Priced, Unpriced, intervals_needed, price
from tariffs.pricing.units import UNITS_OF_BASIS

__all__ = [
    "UNITS_OF_BASIS",
    "Basis",
    "DayCount",
    "Explanation",
    "PointTerms",
    "PriceList",
    "Priced",
    "PricedItem",
    "Unpriced",
    "Version",
    "intervals_needed",
    "price",
]
