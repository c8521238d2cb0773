from celery import shared_task
from django.utils import timezone

from spreadsheets import runner


@shared_task
def run_job(job_id: int) -> None:
    runner.run(job_id, now=timezone.now())


@shared_task
def sweep_jobs() -> None:
    runner.sweep(now=timezone.now())
