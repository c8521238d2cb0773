from celery import shared_task
from django.utils import timezone

from participants.services import expiry, trust


@shared_task
def fetch_revocation_lists() -> None:
    trust.fetch_revocation_lists()


@shared_task
def warn_of_expiry() -> None:
    expiry.warn_of_expiry(now=timezone.now())
