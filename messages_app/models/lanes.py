"""The state of a queue that is worked off in order."""

from django.db import models
from django.db.models import Q

import tsvd
from participants.actors import Actor
from participants.roles import Right
from participants.scoping import EVERY_ROW, Scoped


class Explained(Scoped):
    """A row that may say what went wrong, in both languages."""

    stored_reason = models.JSONField(null=True, blank=True)

    class Meta:
        abstract = True

    @property
    def reason(self) -> tsvd.Text | None:
        return tsvd.Text(**self.stored_reason) if self.stored_reason else None


class Lane(Explained):
    """The state of one ordered queue: its lease, its failures and the time of its next attempt.

    One worker at a time holds it. After a failure the queue pauses, so nothing overtakes what failed.
    """

    name = models.CharField(max_length=40, unique=True)
    lease_token = models.UUIDField(null=True, blank=True)
    lease_ends_at = models.DateTimeField(null=True, blank=True)
    failures = models.PositiveIntegerField(default=0)
    next_attempt_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return self.name

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        if actor.can(Right.OVERSEE_GATEWAY):
            return EVERY_ROW
        return Q(name__endswith=f":{actor.participant.eic}") if actor.can(Right.SEE_CONNECTION) else None
