"""Starts a billing run, and records a clerk's decision to hand a period to it."""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

import tsvd
from billing import months
from billing.histories import POINTS_PER_SLICE, Histories, PointHistory
from billing.models import HandedMessage
from billing.runs import due_invoices, selectors
from billing.runs.billed import billed_among, obstacles
from billing.runs.matching import groups_of
from consumers import changes
from consumers.models import MeteringPoint
from core.batches import batched
from messages_app.cases.documents import Document
from messages_app.services import intake
from participants import audit
from participants.actors import Actor
from spreadsheets import services as jobs
from spreadsheets.importers import Upload
from spreadsheets.models import Job
from tariffs.services.locking import lock_operator

KIND = "billing-run"


def create_run(
    actor: Actor,
    month: tsvd.Period,
    uploads: Sequence[Upload] = (),
    options: Mapping[str, Any] | None = None,
    *,
    now: datetime,
) -> Job:
    """Create the job that bills the month, with the meter states of ``uploads`` if there are any."""
    name = _("Billing, %(month)s") % {"month": months.name(month)}
    options = {**(options or {}), "month": months.key(month)}
    return jobs.start_import(actor=actor, kind=KIND, uploads=uploads, now=now, options=options, name=name)


def start_run(
    actor: Actor,
    month: tsvd.Period,
    uploads: Sequence[Upload] = (),
    options: Mapping[str, Any] | None = None,
    *,
    now: datetime,
) -> Job:
    """Create the job and have a worker make its preview."""
    job = create_run(actor, month, uploads, options, now=now)
    jobs.dispatch(job.pk)
    return job


@transaction.atomic
def hand_over(*, actor: Actor, periods: Iterable[tuple[str, tsvd.Period]], now: datetime) -> int:
    """Let the run correct or cancel what was billed or amended elsewhere for these periods.

    Each comes with its OOM's EIC. Nothing is sent until the next run. Returns how many had such a message.
    """
    lock_operator(actor)
    intake.lock_outbox(actor.participant)
    by_eic = defaultdict(list)
    for eic, period in periods:
        by_eic[eic].append(period)
    handed: list[tuple[MeteringPoint, tsvd.Period]] = []
    for eics in batched(sorted(by_eic), POINTS_PER_SLICE):
        histories = Histories(actor, eics)
        own, found = selectors.own_messages(actor, histories), set()
        unmetered = selectors.unmetered_invoices(histories)
        for history in histories:
            documents = histories.documents(history.point.eic)
            for period in by_eic[history.point.eic]:
                if more := _obstacles_to(period, history, documents, own=own, unmetered=unmetered):
                    found |= more
                    handed.append((history.point, period))
        HandedMessage.visible_to(actor).bulk_create(
            HandedMessage(message_id=each.pk or 0, handed_by=actor.user, handed_at=now) for each in found
        )
    subjects = (f"{point.eic} {period}: handed to the run" for point, period in handed)
    audit.record(audit.Action.CHANGE, actor, subjects)
    changes.announce(point.pk for point, _period in handed)
    return len(handed)


def _obstacles_to(
    period: tsvd.Period,
    history: PointHistory,
    documents: Sequence[Document],
    *,
    own: Container[int | None],
    unmetered: Container[Document],
) -> set[Document]:
    month, billed = tsvd.Period.month_of(period.last_date), billed_among(documents)
    # The period changes only together with the invoices that overlap it, so those go with it.
    due = due_invoices.invoices_due(history, documents, billed, month, unmetered=unmetered)
    groups = groups_of(month, due, billed)
    periods = [period, *(each.period for each in groups if each.period.overlaps(period))]
    return {each for days in periods for each in obstacles(documents, days, own=own)}
