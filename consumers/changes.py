"""Tells the apps above that what is known of some points has changed."""

from collections.abc import Iterable

from django.dispatch import Signal

# Its receivers get ``point_ids``, and run in the transaction of the change.
points_changed = Signal()


def announce(point_ids: Iterable[int]) -> None:
    """Announce a change of these points, or of their supplies, terms or meters.

    Call it in the transaction that writes the change.
    """
    if ids := set(point_ids):
        points_changed.send(None, point_ids=ids)
