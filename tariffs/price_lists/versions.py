"""Finds a version among a tariff's, which stand the oldest first, and tells versions apart."""

import hashlib
from collections.abc import Sequence
from datetime import date

from tariffs.price_lists.rows import cells_of
from tariffs.pricing.inputs import Version


def version_on(versions: Sequence[Version], day: date) -> Version | None:
    """Return the version in force on the day."""
    return next((each for each in reversed(versions) if each.start_date <= day), None)


def version_from(versions: Sequence[Version], day: date) -> Version | None:
    """Return the version that begins on the day."""
    return next((each for each in versions if each.start_date == day), None)


def digest_of(version: Version | None) -> str:
    """Return a short text that differs whenever the version's day or items do."""
    content = version and (version.start_date, [cells_of(item) for item in version.items])
    return hashlib.sha256(repr(content).encode()).hexdigest()[:16]


def next_new_year(day: date) -> date:
    return date(day.year + 1, 1, 1)
