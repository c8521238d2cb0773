"""Finds a finished reconciliation."""

from django.http import Http404
from django.shortcuts import get_object_or_404

from participants.actors import Actor
from spreadsheets.models import Job
from spreadsheets.selectors import jobs
from summaries.reconciliation.importer import KIND
from summaries.reconciliation.result import Reconciliation


def result_or_404(actor: Actor, pk: int) -> tuple[Job, Reconciliation]:
    """Return the job and its latest result, which stands while the job is being checked again."""
    job = get_object_or_404(jobs(actor).defer(None), pk=pk, kind=KIND)
    if "result" not in job.summary:
        raise Http404
    return job, Reconciliation.of_job(job)
