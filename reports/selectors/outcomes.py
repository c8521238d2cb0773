"""How complaints end, and how long that takes."""

from datetime import date
from typing import Any

from django.db.models import Avg, Count, DurationField, ExpressionWrapper, F, Max, Q

from complaints.models import Complaint, State
from complaints.models.complaints import DECIDED
from complaints.selectors import DECIDED_LATE
from participants.actors import Actor
from reports.months import within
from tsvd import Period

# Maps each outcome's name in the complaints' filter to its stored value.
OUTCOMES = {"open": "", **{state.value: state.value for state in (*DECIDED, State.WITHDRAWN)}}


def by_kind(actor: Actor, span: Period, *, today: date) -> list[dict[str, Any]]:
    """Return counts and times to a decision, by kind, for the complaints filed within the span.

    A withdrawal is no decision, so it has no part in the times.
    """
    decided = Q(outcome__in=DECIDED)
    took = ExpressionWrapper(F("resolved_at") - F("filed_at"), DurationField())
    groups = (
        Complaint.visible_to(actor)
        .filter(**within("filed_at", span))
        .values("kind")
        .annotate(
            filed=Count("pk"),
            overdue=Count("pk", filter=Q(outcome="", due_date__lt=today)),
            late=Count("pk", filter=DECIDED_LATE),
            mean=Avg(took, filter=decided),
            longest=Max(took, filter=decided),
            **{name: Count("pk", filter=Q(outcome=stored)) for name, stored in OUTCOMES.items()},
        )
    )
    return [dict(group) for group in groups.order_by("-filed", "kind")]
