"""Adds up a ``FixedPointField`` in the database.

SQLite fails on a sum beyond 64 bits, which two absurd invoices can reach. So it is summed in two parts.
"""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.db import models
from django.db.models import Q, Sum
from django.db.models.functions import Cast

_PART = 10**9


def in_parts(field: str, *, where: Q, name: str = "") -> dict[str, Sum]:
    """Return the aggregates that ``total`` reads under ``name``, which by default is the field's."""
    steps = Cast(field, models.BigIntegerField())
    return {
        f"{name or field}_high": Sum(steps / _PART, filter=where, default=0),
        f"{name or field}_low": Sum(steps % _PART, filter=where, default=0),
    }


def total(group: Mapping[str, Any], name: str, *, places: int) -> Decimal:
    return Decimal(group[f"{name}_high"] * _PART + group[f"{name}_low"]).scaleb(-places)
