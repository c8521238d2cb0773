from celery import shared_task
from django.utils import timezone

from complaints.services import arrivals, mailing, regeneration, tracking


@shared_task
def track_complaints() -> None:
    """Keeps the deadlines, and picks up whatever a dead worker or an emptied broker dropped."""
    now = timezone.now()
    arrivals.note_all(now=now)
    tracking.track(now=now)
    regeneration.wake_all(now=now)
    if mailing.waiting().exists():
        mailing.QUEUE.wake(now=now)


@shared_task
def note_arrivals(supplier_eic: str) -> None:
    arrivals.note_all(supplier_eic=supplier_eic, now=timezone.now())


@shared_task
def send_notices(queue_key: str) -> None:
    mailing.send(clock=timezone.now)


@shared_task
def transform_again(complaint_id: int) -> None:
    regeneration.transform(complaint_id, now=timezone.now())
