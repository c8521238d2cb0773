"""A complaint's thread: its events, their attachments, and the notices about them."""

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from complaints.models.complaints import Complaint, Seat
from messages_app.models import Message
from messages_app.models.lanes import Explained
from participants.actors import Actor
from participants.models import User
from participants.roles import Right
from participants.scoping import Scoped


class Attachment(Scoped):
    """A file attached to an event. Complaints that were filed together share their files."""

    name = models.CharField(max_length=150)
    size = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.name

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        return Q(pk__in=Event.visible_to(actor).values("attachments"))


class Event(Scoped):
    """An entry of the thread. It is never changed."""

    class Type(models.TextChoices):
        FILED = "filed", _("Complaint filed")
        TAKEN_UP = "take_up", _("Taken up")
        ASKED = "ask", _("More information requested")
        ANSWERED = "answer", _("Information supplied")
        UPHELD = "uphold", _("Complaint upheld")
        REJECTED = "reject", _("Complaint rejected")
        PASSED = "pass", _("Passed to the system operator")
        RETURNED = "return", _("Returned to OKTE")
        WITHDRAWN = "withdraw", _("Complaint withdrawn")
        CLOSED = "close", _("Complaint closed")
        REOPENED = "reopen", _("Complaint reopened")
        COMMENT = "comment", _("Comment")
        NOTE = "note", _("Internal note")
        ASSIGNED = "assigned", _("Assignee changed")
        ARRIVED = "arrived", _("Message delivered to the inbox")
        HANDED_OVER = "handed_over", _("Message passed to the supplier's system")
        RESENT = "resent", _("Message sent again")
        MENDED = "mended", _("Message transformed again and sent")
        LIST_CHANGED = "list_changed", _("Code list changed")
        LIST_UNDONE = "list_undone", _("Change of the code list taken back")
        PUT_RIGHT = "put_right", _("Complaint put right")
        REMINDER = "reminder", _("The deadline is near")
        ESCALATION = "escalation", _("The deadline has passed")
        STILL_OWED = "still_owed", _("Upheld, but not yet put right")

    complaint = models.ForeignKey(Complaint, models.CASCADE, related_name="events")
    type = models.CharField(max_length=12, choices=Type)
    happened_at = models.DateTimeField()
    # Both are empty for what the portal does by itself.
    seat = models.ForeignKey(Seat, models.CASCADE, null=True, blank=True, related_name="+")
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+", db_index=False)
    # Only ``seat`` sees it.
    is_internal = models.BooleanField(default=False)
    text = models.TextField(blank=True)
    message = models.ForeignKey(Message, models.PROTECT, null=True, blank=True, related_name="+")
    # The deadline meant, or the day from which a code list changes.
    day = models.DateField(null=True, blank=True)
    attachments = models.ManyToManyField(Attachment, related_name="+")
    # An idempotency key, for an event that must happen only once however often it is tried.
    key = models.CharField(max_length=50, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                name="event_happens_once", fields=["complaint", "key"], condition=~Q(key="")
            ),
            models.CheckConstraint(
                name="internal_event_has_a_seat", condition=Q(is_internal=False) | Q(seat__isnull=False)
            ),
        ]

    def __str__(self) -> str:
        return self.get_type_display()

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        seats = Seat.visible_to(actor)
        return Q(is_internal=False, complaint__in=seats.values("complaint")) | Q(seat__in=seats)


class Notice(Scoped):
    """A notice that tells one person of an event, in the portal and by e-mail.

    One that goes to the reply address alone has no ``user``.
    """

    class Mail(models.TextChoices):
        NONE = ""
        WAITING = "waiting"
        SENT = "sent"
        REFUSED = "refused"

    event = models.ForeignKey(Event, models.CASCADE, related_name="+")
    seat = models.ForeignKey(Seat, models.CASCADE, related_name="+")
    user = models.ForeignKey(User, models.CASCADE, null=True, blank=True, related_name="+", db_index=False)
    read_at = models.DateTimeField(null=True, blank=True)
    address = models.EmailField(blank=True)
    mail = models.CharField(max_length=10, choices=Mail, blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["user", "-id"], name="notice_of_user"),
            models.Index(fields=["id"], condition=Q(mail="waiting"), name="notice_queue"),
        ]
        constraints = [models.UniqueConstraint(fields=["event", "seat", "user"], name="one_notice_an_event")]

    def __str__(self) -> str:
        return str(self.event)

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        return Q(user=actor.user, seat__in=Seat.visible_to(actor))


class Redo(Explained):
    """OKTE's attempt to regenerate a message from what the operator's clerk typed or uploaded."""

    complaint = models.OneToOneField(Complaint, models.CASCADE, primary_key=True, related_name="+")
    attempts = models.PositiveSmallIntegerField(default=0)
    lease_token = models.UUIDField(null=True, blank=True)
    lease_ends_at = models.DateTimeField(null=True, blank=True)
    started_at = models.DateTimeField(null=True, blank=True)
    finished_at = models.DateTimeField(null=True, blank=True)
    # Empty if it failed, and then ``reason`` says why.
    xml = models.BinaryField(default=b"")

    def __str__(self) -> str:
        return str(self.complaint)

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        return Q(complaint__in=Complaint.visible_to(actor)) if actor.can(Right.OVERSEE_GATEWAY) else None
