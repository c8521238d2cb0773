from celery import shared_task
from django.utils import timezone

from participants.actors import find_actor
from participants.models import Participant, User
from participants.roles import Right
from reports import gap_counts


@shared_task
def count_gaps(user_id: int, participant_id: int, role: str) -> None:
    user, participant = User.objects.get(pk=user_id), Participant.objects.get(pk=participant_id)
    if actor := find_actor(user, participant=participant, role=role, right=Right.READ_REPORTS):
        gap_counts.remember(actor, now=timezone.now())
