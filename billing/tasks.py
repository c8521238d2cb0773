from celery import shared_task
from django.utils import timezone

from billing import months
from billing.services import month_states


@shared_task
def refresh_states(operator_id: int, opened: str | None = None) -> None:
    month_states.take_turn(
        operator_id, now=timezone.now(), opened=months.from_key(opened) if opened else None
    )


@shared_task
def sweep_states() -> None:
    month_states.sweep(now=timezone.now())
