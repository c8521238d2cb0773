"""Runs an import job in a worker. Running it twice, or again after a crash, does no harm."""

import logging
from datetime import datetime
from functools import partial
from typing import Any

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import QuerySet
from django.utils import timezone

from core import bulk, leases
from core.garbage_collection import collecting_seldom
from core.leases import MOST_ATTEMPTS
from core.logs import log_on_commit
from participants.actors import Actor, find_actor
from spreadsheets.importers import Importer, Review, importer_for, uploads_of
from spreadsheets.models import Job, JobFinding
from spreadsheets.replacing import replace_earlier
from spreadsheets.services import confirm, dispatch
from tsvd import Cause, has_errors

logger = logging.getLogger(__name__)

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


def run(job_id: int, *, now: datetime, skips_preview: bool = False) -> None:
    """Check or apply the job, as its state requires.

    With ``skips_preview``, a job that has no errors is applied at once.
    """
    held = leases.take(Job.unscoped.filter(pk=job_id), now=now)
    job = held.select_related("user", "participant").first()
    if job is None:
        return
    importer = importer_for(job.kind).with_options(job.options).with_ticks(job.ticked)
    actor = find_actor(job.user, participant=job.participant, role=job.role, right=importer.right)
    if actor is None or job.attempts > MOST_ATTEMPTS:
        _fail(held, _CRASHED if actor else _RIGHT_LOST)
        return
    try:
        with collecting_seldom():
            _work(job, held, importer=importer, actor=actor, now=now, skips_preview=skips_preview)
    except (OperationalError, InterfaceError):
        raise  # The database is down: the lease runs out and the sweep tries again.
    except Exception:
        logger.exception("Import job %s failed", job_id)
        _fail(held, _CRASHED)


def run_to_end(job: Job, *, actor: Actor) -> None:
    """Checks the job here and now and, if it has no errors, applies it. Another party's job is left alone."""
    if Job.visible_to(actor).filter(pk=job.pk).exists():
        confirm(job, actor=actor, digest=job.digest, skip_invalid=False, now=timezone.now())
        run(job.pk, now=timezone.now(), skips_preview=True)
    job.refresh_from_db()


def sweep(*, now: datetime) -> None:
    """Sends again every job that a dead worker or an emptied broker dropped."""
    leases.send_again(Job.unscoped.all(), now=now, dispatch=dispatch)


def _work(
    job: Job,
    held: QuerySet[Job],
    *,
    importer: Importer[Any],
    actor: Actor,
    now: datetime,
    skips_preview: bool,
) -> None:
    def progress(first: int, last: int, share: float) -> None:
        percent = first + int(share * (last - first))
        if percent != job.percent_done:
            job.percent_done = percent
            leases.renew(held, now=timezone.now(), percent_done=percent)

    reading, checking = partial(progress, 0, Job.READING_PERCENT), partial(progress, Job.READING_PERCENT, 99)
    content = importer.read(uploads_of(job), actor=actor, now=now, progress=reading)
    reading(1)
    if job.state == Job.State.CHECKING and not skips_preview:
        review = importer.review_with_progress(content, actor=actor, progress=checking)
        _record(held, review, state=_state_after_check(review, importer))
        return
    with transaction.atomic():
        if held.select_for_update().first() is None:
            return
        with transaction.atomic():
            review = importer.apply(content, actor=actor, job=job, now=timezone.now())
            as_previewed = (skips_preview or review.digest == job.digest) and (
                job.skips_invalid or not has_errors(review.findings)
            )
            transaction.set_rollback(not as_previewed)
        if as_previewed:
            _record(held, review, state=Job.State.DONE, preview_was_outdated=False)
        else:
            # The new preview starts with its boxes empty.
            ticked: list[str] | None = None if job.ticked is None else []
            review = importer.with_ticks(ticked).review(content, actor=actor)
            state = _state_after_check(review, importer)
            _record(held, review, state=state, preview_was_outdated=not skips_preview, ticked=ticked)


def _state_after_check(review: Review, importer: Importer[Any]) -> Job.State:
    is_anything_valid = review.changes or review.left_out
    if has_errors(review.findings):
        can_go_on = is_anything_valid and importer.confirm_valid_label
        return Job.State.PREVIEW if can_go_on else Job.State.REFUSED
    return Job.State.PREVIEW if is_anything_valid else Job.State.DONE


def _fail(held: QuerySet[Job], cause: Cause) -> None:
    _record(held, Review(findings=[cause.error()], changes=0, digest="", summary={}), state=Job.State.FAILED)


@transaction.atomic
def _record(held: QuerySet[Job], review: Review, *, state: Job.State, **fields: Any) -> None:
    job = held.select_for_update().first()
    if job is None:
        return  # Discarded meanwhile, or another worker has taken over.
    errors_first = sorted(review.findings, key=lambda finding: not finding.is_error)
    listed_errors = sum(finding.is_error for finding in errors_first)
    errors = listed_errors + review.unlisted_errors
    job.findings.all().delete()
    bulk.insert(JobFinding, ("job_id", "stored"), ((job.pk, finding.to_json()) for finding in errors_first))
    leases.release(
        held,
        state=state,
        percent_done=100,
        summary=review.summary,
        details=review.details,
        digest=review.digest,
        change_count=review.changes,
        error_count=errors,
        needs_attention=bool(errors or (review.left_out and state == Job.State.DONE)),
        warning_count=len(errors_first) - listed_errors + review.unlisted_warnings,
        finished_at=None if state == Job.State.PREVIEW else timezone.now(),
        **fields,
    )
    if state == Job.State.DONE:
        job.refresh_from_db()
        replace_earlier(job, now=timezone.now())
    details = {"job": job.pk, "kind": job.kind, "state": state, "changes": review.changes, "errors": errors}
    log_on_commit(logger, "Job finished", [details])
