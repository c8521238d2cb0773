"""Saves what a clerk has typed about an OOM."""

from collections.abc import Sequence
from datetime import datetime

from django.db import transaction

from consumers.services import points
from participants import audit
from participants.actors import Actor
from spreadsheets.columns import Row
from tsvd import has_errors


@transaction.atomic
def save(rows: Sequence[Row], *, actor: Actor, now: datetime) -> points.PointPlan:
    """Load the rows as an upload would. No job keeps a record of a form, so the audit log does."""
    plan = points.load(rows, actor=actor, now=now)
    if not has_errors(plan.findings):
        audit.record(audit.Action.CHANGE, actor, (f"OOM {change}" for change in plan.changes))
    return plan
