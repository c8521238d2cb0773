"""Entry forms that have not been sent."""

from django.db import models
from django.db.models import Q
from django.urls import reverse

from messages_app.models.messages import Message
from participants.actors import Actor
from participants.models import Participant, User
from participants.roles import Right
from participants.scoping import Scoped


class Draft(Scoped):
    """An entry form as it was typed, valid or not. Colleagues share their drafts."""

    participant = models.ForeignKey(Participant, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=20)
    typed = models.JSONField()
    # Counts the saves, so that nobody sends or overwrites a version that they have not seen.
    version = models.PositiveIntegerField(default=1)
    saved_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    saved_at = models.DateTimeField()
    # Set on sending, so that a second click finds the first one's message.
    message = models.ForeignKey(Message, models.CASCADE, null=True, blank=True, related_name="+")
    # For a correction: the original, and the draft that follows when several are corrected in a row.
    corrects = models.ForeignKey(Message, models.CASCADE, null=True, blank=True, related_name="+")
    following = models.ForeignKey("self", models.SET_NULL, null=True, blank=True, related_name="+")
    # The page that started it, where the clerk lands once it is sent.
    return_path = models.CharField(max_length=200, blank=True)

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("messages:draft", args=[self.pk])

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        return Q(participant=actor.participant) if actor.can(Right.SEND_BILLING_DATA) else None
