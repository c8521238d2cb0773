"""Runs files through the portal's import job."""

from collections.abc import Sequence
from pathlib import Path

from django.utils import timezone

from benchmarks.measuring import expect
from participants.actors import Actor
from portal.demo import parties
from spreadsheets import runner, services
from spreadsheets.importers import Upload
from spreadsheets.models import Job


def commit(kind: str, paths: Sequence[Path], *, username: str) -> None:
    """As ``isfu upload`` does, and as a worker does once the clerk has confirmed."""
    actor = parties.actor(username)
    for path in paths:
        runner.run_to_end(job := _started(kind, path, actor), actor=actor)
        expect_clean(job, Job.State.DONE)


def preview(kind: str, paths: Sequence[Path], *, username: str) -> None:
    """What a worker does before the clerk is asked."""
    actor = parties.actor(username)
    for path in paths:
        runner.run((job := _started(kind, path, actor)).pk, now=timezone.now())
        expect_clean(job, Job.State.PREVIEW)


def _started(kind: str, path: Path, actor: Actor) -> Job:
    uploads = [Upload(path.name, path.read_bytes())]
    return services.start_import(actor=actor, kind=kind, uploads=uploads, now=timezone.now())


def expect_clean(job: Job, state: str) -> None:
    job.refresh_from_db()
    expect("The job's first finding", job.findings.first(), None)
    expect("The job's state", job.state, state)
