"""Starts, checks again, confirms and discards import jobs for a clerk."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import PurePath
from typing import Any

from django.db import transaction
from django.db.models import F

from core.dispatch import send_on_commit
from core.leases import QUEUE_PATIENCE
from participants.actors import Actor
from spreadsheets.importers import Upload, importer_for
from spreadsheets.models import Job, JobFile
from spreadsheets.origins import origin_of
from spreadsheets.reader import is_spreadsheet

_LONGEST_NAME = 200


def start_import(
    *,
    actor: Actor,
    kind: str,
    uploads: Sequence[Upload],
    now: datetime,
    offers_ticks: bool = False,
    options: Mapping[str, Any] | None = None,
    name: str = "",
) -> Job:
    """Create an import job and store its files. ``dispatch`` or ``runner.run`` does the work.

    With ``offers_ticks``, what the importer doubts is left out unless the confirmation ticks it.
    A job without files needs a ``name``.
    """
    uploads = _distinctly_named(uploads)
    with transaction.atomic():
        job = Job.unscoped.create(
            kind=kind,
            options=dict(options or {}),
            name=name or uploads[0].name + (f" (+{len(uploads) - 1})" if len(uploads) > 1 else ""),
            participant=actor.participant,
            user=actor.user,
            role=actor.role,
            ticked=[] if offers_ticks else None,
            created_at=now,
            lease_ends_at=now + QUEUE_PATIENCE,
        )
        for name, data in uploads:
            job.files.create(
                name=name,
                content=data,
                is_spreadsheet=is_spreadsheet(name, data),
                origin=origin_of(name, data),
            )
    return job


def confirm(
    job: Job,
    *,
    actor: Actor,
    digest: str,
    skip_invalid: bool,
    now: datetime,
    ticked: Sequence[str] | None = None,
) -> bool:
    """Confirms the preview with this ``digest``. Of any number of calls, one at most returns True."""
    skip_invalid = skip_invalid and importer_for(job.kind).confirm_valid_label is not None
    confirmable = Job.visible_to(actor).filter(pk=job.pk, state=Job.State.PREVIEW, digest=digest)
    if not skip_invalid:
        confirmable = confirmable.filter(error_count=0)
    return bool(
        confirmable.update(
            state=Job.State.APPLYING,
            user=actor.user,
            role=actor.role,
            skips_invalid=skip_invalid,
            ticked=F("ticked") if ticked is None else list(ticked),
            percent_done=0,
            attempts=0,
            lease_token=None,
            lease_ends_at=now + QUEUE_PATIENCE,
        )
    )


def check_again(job: Job, *, actor: Actor, options: Mapping[str, Any], now: datetime) -> bool:
    """Set these options, keep the job's others, and put it back to be checked. ``dispatch`` does the work.

    Returns False if the job was confirmed, discarded or taken by a worker meanwhile.
    """
    with transaction.atomic():
        current = Job.visible_to(actor).filter(pk=job.pk)
        locked = current.select_for_update().first()
        if locked is None or not locked.can_be_checked_again:
            return False
        current.update(
            state=Job.State.CHECKING,
            options={**locked.options, **options},
            user=actor.user,
            role=actor.role,
            ticked=None if locked.ticked is None else [],
            skips_invalid=False,
            preview_was_outdated=False,
            percent_done=0,
            attempts=0,
            lease_token=None,
            lease_ends_at=now + QUEUE_PATIENCE,
            finished_at=None,
        )
    return True


def discard(job: Job, *, actor: Actor, now: datetime) -> bool:
    """Discard a job and its files, and return whether anything changed.

    A job that has been applied is kept, and only stops asking for attention to its errors.
    """
    discardable = (
        Job.visible_to(actor).filter(pk=job.pk).exclude(state__in=[Job.State.APPLYING, Job.State.DONE])
    )
    with transaction.atomic():
        discarded = discardable.update(state=Job.State.DISCARDED, lease_token=None, finished_at=now)
        if discarded:
            JobFile.unscoped.filter(job=job).delete()
        flagged = (
            Job.visible_to(actor).filter(pk=job.pk, needs_attention=True).exclude(state=Job.State.APPLYING)
        )
        return bool(flagged.update(needs_attention=False) or discarded)


def dispatch(job_id: int) -> None:
    send_on_commit("spreadsheets.tasks.run_job", job_id)


def _distinctly_named(uploads: Sequence[Upload]) -> list[Upload]:
    """Return the uploads under clean and distinct names, since findings point at files by name."""
    named: dict[str, bytes] = {}
    for given, data in uploads:
        path = PurePath("".join(char for char in given if char.isprintable())[-_LONGEST_NAME:] or "file")
        name, copy = path.name, 1
        while name in named:
            copy += 1
            name = f"{path.stem} ({copy}){path.suffix}"
        named[name] = data
    return [Upload(name, data) for name, data in named.items()]
