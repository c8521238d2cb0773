"""Stores the lines and statements of an upload: all of them or none."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import cache, partial

from django.db import transaction

import tsvd
from core.batches import batched
from participants import audit
from participants.actors import Actor
from participants.models import Participant
from renewables.models import Evaluation, Line, Statement
from renewables.services.planning import PublicationPlan, plans
from renewables.services.reviews import review_of
from spreadsheets.importers import Review
from spreadsheets.models import Job
from spreadsheets.reader.packed import KeptRow

_ROWS_PER_INSERT = 500


@transaction.atomic
def publish(
    rows: Sequence[KeptRow],
    *,
    actor: Actor,
    now: datetime,
    job: Job | None = None,
    of_reading: Iterable[tsvd.Finding] = (),
) -> Review:
    """Publish the rows' statements and return the review. Writes nothing if the review has an error."""
    # One publication at a time, so that serials have no gaps and appear in their order.
    list(Participant.objects.select_for_update(no_key=True).filter(is_market_operator=True).order_by("pk"))
    evaluation = cache(
        partial(Evaluation.unscoped.create, job=job, published_by=actor.user, published_at=now)
    )

    def stored(plan: PublicationPlan) -> PublicationPlan:
        if plan.changes and not tsvd.has_errors(plan.findings):
            _store(plan, evaluation())
            audit.record(audit.Action.SEND, actor, (each.row.access_ref for each in plan.statements))
        return plan

    review = review_of(map(stored, plans(rows, now=now)), of_reading=of_reading)
    transaction.set_rollback(tsvd.has_errors(review.findings))
    return review


def _store(plan: PublicationPlan, evaluation: Evaluation) -> None:
    for ids in batched(change.old.pk for change in plan.changes if change.old):
        Line.unscoped.filter(pk__in=ids).update(retired_by=evaluation)
    lines, statements = (
        [change.new for change in plan.changes if change.new],
        [each.row for each in plan.statements],
    )
    for each in (*lines, *statements):
        each.evaluation = evaluation  # type: ignore[attr-defined]
    Line.unscoped.bulk_create(lines, batch_size=_ROWS_PER_INSERT)
    Statement.unscoped.bulk_create(statements, batch_size=_ROWS_PER_INSERT)
    link = Statement.plants.through
    link.objects.bulk_create(
        (
            link(statement_id=each.row.pk, plant_id=plant.pk)
            for each in plan.statements
            for plant in each.draft.plants
        ),
        batch_size=_ROWS_PER_INSERT,
    )
