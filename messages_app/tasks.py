from celery import shared_task
from django.utils import timezone

from messages_app.services import delivery, handovers


@shared_task
def deliver(recipient_eic: str) -> None:
    delivery.deliver(recipient_eic, clock=timezone.now)


@shared_task
def sweep_deliveries() -> None:
    """Picks up whatever a dead worker or an emptied broker dropped."""
    delivery.deliver_all(clock=timezone.now)
    handovers.wake_all(now=timezone.now())


@shared_task
def hand_over(supplier_eic: str) -> None:
    handovers.hand_over(supplier_eic, clock=timezone.now)
