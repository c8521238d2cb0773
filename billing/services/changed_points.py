"""Takes note of the changes that ``consumers.changes`` announces."""

from collections.abc import Collection
from typing import Any

from django.db.models import Exists, OuterRef

from billing.models import OutdatedPoint, StateTracker
from consumers.models import MeteringPoint
from core import bulk
from participants.models import Participant
from tariffs.models import Terms


def mark_outdated(point_ids: Collection[int], **_signal: Any) -> None:
    """Mark the OOM's states as outdated, if their operator has terms or stored states."""
    changed = MeteringPoint.unscoped.filter(pk__in=bulk.among(point_ids))
    has_terms = Exists(Terms.unscoped.filter(point__operator=OuterRef("pk")))
    is_tracked = Exists(StateTracker.unscoped.filter(operator=OuterRef("pk")))
    operators = Participant.objects.filter(is_tracked | has_terms, pk__in=changed.values("operator"))
    if ids := list(operators.values_list("pk", flat=True)):
        rows = list(changed.filter(operator__in=ids).values_list("operator", "eic"))
        bulk.insert(OutdatedPoint, ("operator_id", "point_eic"), rows)
