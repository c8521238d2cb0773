"""The lock under which an operator's prices change and are billed."""

from django.core.exceptions import PermissionDenied

from pages.stale import lock_row
from participants.actors import Actor
from participants.models import Participant
from participants.roles import Right


def lock_operator(actor: Actor) -> None:
    """Wait for the operator's other changes and billing runs, and hold them off until the commit."""
    if not actor.can(Right.SEND_BILLING_DATA):
        raise PermissionDenied
    lock_row(Participant, pk=actor.participant.pk)
