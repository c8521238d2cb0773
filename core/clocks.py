"""Recognises a stored time that was written before the clock was set back."""

from datetime import datetime, timedelta

# By how much the clocks of two machines, or two readings of one clock, may differ without meaning anything.
SKEW = timedelta(seconds=30)


def horizon(now: datetime, wait: timedelta = timedelta(0)) -> datetime:
    """Return the latest time at which a ``wait`` that has begun can end, unless the clock was set back."""
    return now + wait + SKEW
