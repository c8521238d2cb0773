from celery import shared_task
from django.utils import timezone

from verification.checking import worker


@shared_task
def check_invoices(supplier_eic: str) -> None:
    worker.take_turn(supplier_eic, clock=timezone.now)


@shared_task
def sweep_checks() -> None:
    worker.sweep(now=timezone.now())
