"""What a company has exported as new lines: the numbered exports, and the messages in each."""

from django.db import models
from django.db.models import Q

from messages_app.models.messages import Message, Validity
from participants.actors import Actor
from participants.models import Participant, User
from participants.roles import Right
from participants.scoping import Scoped


class LineExport(Scoped):
    """One export of new lines. It names its messages for good, so its file can be written again."""

    participant = models.ForeignKey(Participant, models.CASCADE, related_name="+", db_index=False)
    # A participant on both sides of the market exports what it sent apart from what it received.
    side = models.CharField(max_length=8)
    kind = models.CharField(max_length=30)
    number = models.PositiveIntegerField()
    # The search, in words.
    description = models.TextField(blank=True)
    message_count = models.PositiveIntegerField(default=0)
    created_at = models.DateTimeField()
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    # The first download that was not broken off.
    downloaded_at = models.DateTimeField(null=True, blank=True)
    downloaded_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["participant", "side", "kind", "number"], name="line_export_number"
            )
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.number}"

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        return Q(participant=actor.participant, side=actor.side) if actor.can(Right.READ_MESSAGES) else None


class ExportedMessage(Scoped):
    """A message as one export holds it. A later export holds it again if it enters or leaves the balance."""

    export = models.ForeignKey(LineExport, models.CASCADE, related_name="entries")
    message = models.ForeignKey(Message, models.CASCADE, related_name="+")
    # The export's. A message has one company on each side, so this says whose entry it is.
    side = models.CharField(max_length=8)
    validity = models.CharField(max_length=12, choices=Validity)
    # Whether the export takes back the lines that an earlier one gave as in force.
    is_reversal = models.BooleanField()
    is_latest = models.BooleanField(default=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["message", "side"], condition=Q(is_latest=True), name="one_latest_export"
            )
        ]

    def __str__(self) -> str:
        return f"{self.export}: {self.message}"
