from celery import shared_task
from django.utils import timezone

from gateway.services import aperaks, imap, processing
from messages_app.services import mailbox


@shared_task
def process_receipts(sender_eic: str) -> None:
    processing.process(sender_eic, clock=timezone.now)


@shared_task
def send_answers(operator_eic: str) -> None:
    aperaks.send(operator_eic, clock=timezone.now)


@shared_task
def fetch_mail(_key: str = "") -> None:
    imap.fetch(clock=timezone.now)


@shared_task
def sweep_gateway() -> None:
    """Looks for mail, and picks up what is due for a retry or was dropped by a worker or the broker."""
    for service in (processing, aperaks, imap):
        service.wake_all(now=timezone.now())


@shared_task
def forget_empty_pulls() -> None:
    mailbox.forget_empty_pulls(now=timezone.now())
