from celery import shared_task
from django.utils import timezone

from spreadsheets import runner
from spreadsheets.exports import services as exports


@shared_task
def run_job(job_id: int) -> None:
    runner.run(job_id, now=timezone.now())


@shared_task
def run_export(export_id: int) -> None:
    exports.run(export_id, now=timezone.now())


@shared_task
def sweep_jobs() -> None:
    runner.sweep(now=timezone.now())
    exports.sweep(now=timezone.now())
