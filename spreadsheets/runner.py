"""What a worker does with an import job. Running it twice, or again after a crash, does no harm."""

import logging
from datetime import datetime, timedelta
from typing import Any
from uuid import uuid4

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from participants.actors import Actor, actors_of
from spreadsheets.importers import Importer, Review, Upload, importer_for
from spreadsheets.models import Job, JobFinding
from spreadsheets.services import QUEUE_PATIENCE, confirm, dispatch
from tsvd import Cause, has_errors

logger = logging.getLogger(__name__)

LEASE = timedelta(minutes=5)
MOST_ATTEMPTS = 3

# Reading the files is shown as this much of the bar; checking and writing are the rest.
_READING_PERCENT = 80

_CRASHED = Cause(
    "job-crashed",
    "999",
    en="The portal could not process the upload, and nothing of it was saved. Upload it again or tell OKTE.",
    sk="Portál nedokázal súbory spracovať a nič neuložil. Nahrajte ich znova alebo sa obráťte na OKTE.",
)
_RIGHT_LOST = Cause(
    "job-right-lost",
    "999",
    en="The user no longer has the role needed for this upload, so nothing of it was saved.",
    sk="Používateľ už nemá rolu potrebnú na toto nahratie, preto sa nič neuložilo.",
)


def run(job_id: int, *, now: datetime) -> None:
    token = uuid4()
    free = Job.unscoped.filter(
        Q(lease_token=None) | Q(lease_ends_at__lt=now), pk=job_id, state__in=Job.WORKING
    )
    free.update(lease_token=token, lease_ends_at=now + LEASE, attempts=F("attempts") + 1)
    held = Job.unscoped.filter(pk=job_id, lease_token=token)
    job = held.select_related("user", "participant").first()
    if job is None:
        return
    importer = importer_for(job.kind)
    actor = _actor_of(job, importer)
    if actor is None or job.attempts > MOST_ATTEMPTS:
        _fail(held, _CRASHED if actor else _RIGHT_LOST)
        return
    try:
        _work(job, held, importer=importer, actor=actor, now=now)
    except (OperationalError, InterfaceError):
        raise  # The database is away: the lease runs out and the sweep tries again.
    except Exception:
        logger.exception("Import job %s failed", job_id)
        _fail(held, _CRASHED)


def run_to_end(job: Job, *, actor: Actor) -> None:
    """Checks the job in this process and, if it has no errors, confirms and applies it."""
    while True:
        run(job.pk, now=timezone.now())
        job.refresh_from_db()
        if not confirm(job, actor=actor, digest=job.digest, skip_invalid=False, now=timezone.now()):
            return


def sweep(*, now: datetime) -> None:
    """Sends again every job that a dead worker or an emptied broker dropped."""
    dropped = Job.unscoped.filter(state__in=Job.WORKING, lease_ends_at__lt=now)
    with transaction.atomic():
        # A job that is being written keeps its row locked, however long that takes.
        job_ids = list(dropped.select_for_update(skip_locked=True).values_list("pk", flat=True))
        Job.unscoped.filter(pk__in=job_ids).update(lease_token=None, lease_ends_at=now + QUEUE_PATIENCE)
        for job_id in sorted(job_ids):
            dispatch(job_id)


def _actor_of(job: Job, importer: Importer[Any]) -> Actor | None:
    for actor in actors_of(job.user):
        if (actor.participant, actor.role) == (job.participant, job.role) and actor.can(importer.right):
            return actor
    return None


def _work(job: Job, held: QuerySet[Job], *, importer: Importer[Any], actor: Actor, now: datetime) -> None:
    def progress(share: float) -> None:
        percent = int(share * _READING_PERCENT)
        if percent != job.percent_done:
            job.percent_done = percent
            held.update(percent_done=percent, lease_ends_at=timezone.now() + LEASE)

    uploads = [Upload(file.name, bytes(file.content)) for file in job.files.all()]
    content = importer.read(uploads, actor=actor, now=now, progress=progress)
    progress(1)
    if job.state == Job.State.CHECKING:
        review = importer.review(content, actor=actor)
        _record(held, review, state=_state_after_check(review, importer))
        return
    with transaction.atomic():
        if held.select_for_update().first() is None:
            return
        with transaction.atomic():
            review = importer.apply(content, actor=actor, job=job, now=timezone.now())
            as_previewed = review.digest == job.digest and (
                job.skips_invalid or not has_errors(review.findings)
            )
            transaction.set_rollback(not as_previewed)
        if as_previewed:
            _record(held, review, state=Job.State.DONE, preview_was_outdated=False)
        else:
            review = importer.review(content, actor=actor)
            _record(held, review, state=_state_after_check(review, importer), preview_was_outdated=True)


def _state_after_check(review: Review, importer: Importer[Any]) -> Job.State:
    if has_errors(review.findings):
        can_go_on = review.changes and importer.confirm_valid_label
        return Job.State.PREVIEW if can_go_on else Job.State.REFUSED
    return Job.State.PREVIEW if review.changes else Job.State.DONE


def _fail(held: QuerySet[Job], cause: Cause) -> None:
    _record(held, Review(findings=[cause.error()], changes=0, digest="", summary={}), state=Job.State.FAILED)


@transaction.atomic
def _record(held: QuerySet[Job], review: Review, *, state: Job.State, **fields: Any) -> None:
    job = held.select_for_update().first()
    if job is None:
        return  # Discarded meanwhile, or another worker has taken over.
    errors_first = sorted(review.findings, key=lambda finding: not finding.is_error)
    errors = sum(finding.is_error for finding in errors_first)
    job.findings.all().delete()
    JobFinding.unscoped.bulk_create(
        (JobFinding(job=job, stored=finding.to_json()) for finding in errors_first), batch_size=1_000
    )
    if state == Job.State.DONE and not errors:
        earlier = Job.unscoped.filter(
            participant=job.participant_id, kind=job.kind, name=job.name, pk__lt=job.pk
        )
        earlier.update(needs_attention=False)
    held.update(
        state=state,
        percent_done=100,
        summary=review.summary,
        digest=review.digest,
        change_count=review.changes,
        error_count=errors,
        needs_attention=bool(errors),
        warning_count=len(errors_first) - errors,
        lease_token=None,
        finished_at=None if state == Job.State.PREVIEW else timezone.now(),
        **fields,
    )
