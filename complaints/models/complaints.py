"""A complaint, and who takes part in it."""

from datetime import date

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

import tsvd
from code_lists.models import CodeList
from core.fields import FixedPointField
from messages_app.models import Message
from participants.actors import Actor
from participants.models import Participant, User
from participants.roles import Right
from participants.scoping import Scoped
from tsvd import eic


class Kind(models.TextChoices):
    INVOICE = "invoice", _("Disputed invoice")
    MISSING = "missing", _("Message not made available")
    INCORRECT = "incorrect", _("Message not correct")
    CODE_LIST = "code_list", _("Change of a code list")


class State(models.TextChoices):
    NEW = "new", pgettext_lazy("complaint", "New")
    IN_PROGRESS = "in_progress", pgettext_lazy("complaint", "In progress")
    WAITING = "waiting", pgettext_lazy("complaint", "Waiting for the complainant")
    UPHELD = "upheld", pgettext_lazy("complaint", "Upheld")
    REJECTED = "rejected", pgettext_lazy("complaint", "Rejected")
    WITHDRAWN = "withdrawn", pgettext_lazy("complaint", "Withdrawn")
    CLOSED = "closed", pgettext_lazy("complaint", "Closed")
    REOPENED = "reopened", pgettext_lazy("complaint", "Reopened")


# The states in which the deadline runs.
UNDECIDED = (State.NEW, State.IN_PROGRESS, State.WAITING, State.REOPENED)
DECIDED = (State.UPHELD, State.REJECTED)
ENDED = (State.WITHDRAWN, State.CLOSED)


class Party(models.TextChoices):
    COMPLAINANT = "complainant", _("Complainant")
    OKTE = "okte", "OKTE"
    OPERATOR = "operator", _("System operator")


class Wanted(models.TextChoices):
    """The kind of data that a supplier is missing."""

    BOTH = "both", _("Readings and invoice")
    READINGS = "readings", _("Readings")
    INVOICE = "invoice", _("Invoice")
    INTERVALS = "intervals", _("Quarter-hour values")

    @property
    def asked_for_by(self) -> tuple["Wanted", ...]:
        return (self, Wanted.BOTH) if self in (Wanted.READINGS, Wanted.INVOICE) else (self,)


class Complaint(Scoped):
    kind = models.CharField(max_length=10, choices=Kind)
    complainant = models.ForeignKey(Participant, models.PROTECT, related_name="+")
    # Whom the subject concerns. For a code list there may be nobody.
    operator = models.ForeignKey(Participant, models.PROTECT, null=True, blank=True, related_name="+")
    contact_name = models.CharField(max_length=200)
    contact_phone = models.CharField(max_length=40, blank=True)
    reply_address = models.CharField(max_length=250)
    description = models.TextField()
    filed_at = models.DateTimeField()

    # Equal for two complaints about the same thing.
    subject_key = models.CharField(max_length=150)
    point_eic = models.CharField(max_length=eic.LENGTH, blank=True)
    # For a code list, ``start_date`` is the day from which the change is wanted.
    start_date = models.DateField()
    end_date = models.DateField(null=True, blank=True)
    message = models.ForeignKey(Message, models.PROTECT, null=True, blank=True, related_name="+")
    variable_symbol = models.CharField(max_length=10, blank=True)
    stored_lines = models.JSONField(default=list, blank=True)
    # By how much the invoice would change, without VAT.
    claimed_amount = FixedPointField(places=2, null=True, blank=True)
    # No correction can put the invoice right: its days, its VAT rate or its totals are wrong.
    asks_for_cancellation = models.BooleanField(default=False, db_default=False)
    wanted = models.CharField(max_length=10, choices=Wanted, blank=True)
    code_list = models.ForeignKey(CodeList, models.PROTECT, null=True, blank=True, related_name="+")
    stored_change = models.JSONField(null=True, blank=True)
    # The code's rows before and after the change was made, so that a rejection can take it back.
    stored_versions = models.JSONField(null=True, blank=True)
    # The point's last message and handover attempt that have been looked at. Later ones are news.
    known_message_id = models.BigIntegerField(default=0)
    known_attempt_id = models.BigIntegerField(default=0)

    state = models.CharField(max_length=12, choices=State, default=State.NEW)
    # Who decides it, and who has to act next, if anyone.
    handler = models.CharField(max_length=12, choices=Party)
    turn = models.CharField(max_length=12, choices=Party, blank=True)
    due_date = models.DateField()
    # Each reopening starts a new round, with a deadline, a reminder and an escalation of its own.
    round = models.PositiveSmallIntegerField(default=1)
    has_remedy = models.BooleanField(default=False)
    # Upheld, rejected or withdrawn. Both stay when it is closed, and go when it is reopened.
    outcome = models.CharField(max_length=12, choices=State, blank=True)
    resolved_at = models.DateTimeField(null=True, blank=True)
    # Rises with each event that all parties see, so that nobody acts on a complaint that has changed unseen.
    version = models.PositiveIntegerField(default=1)
    changed_at = models.DateTimeField()

    class Meta:
        indexes = [
            models.Index(fields=["state", "due_date"], name="complaint_by_deadline"),
            models.Index(fields=["point_eic", "start_date"], name="complaint_of_point"),
        ]
        constraints = [
            models.UniqueConstraint(
                name="one_open_complaint_a_subject",
                fields=["complainant", "kind", "subject_key"],
                condition=~Q(state__in=ENDED),
            ),
            models.CheckConstraint(
                name="complaint_has_an_outcome_once_decided",
                condition=Q(state__in=UNDECIDED, outcome="", resolved_at=None)
                | Q(state__in=(*DECIDED, State.WITHDRAWN), outcome=F("state"), resolved_at__isnull=False)
                | Q(state=State.CLOSED, outcome__in=DECIDED, resolved_at__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("complaints:detail", args=[self.pk])

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        return Q(pk__in=Seat.visible_to(actor).values("complaint"))

    @property
    def number(self) -> str:
        return f"R{timezone.localtime(self.filed_at).year}-{self.pk:06}"

    @property
    def period(self) -> tsvd.Period | None:
        return tsvd.Period(self.start_date, self.end_date) if self.end_date else None

    def is_overdue(self, today: date) -> bool:
        return self.state in UNDECIDED and self.due_date < today


class Seat(Scoped):
    """One party's participation in a complaint, with its assignee.

    A company on both sides of the market may have two.
    """

    complaint = models.ForeignKey(Complaint, models.CASCADE, related_name="seats", db_index=False)
    party = models.CharField(max_length=12, choices=Party)
    # Both are empty for OKTE.
    participant = models.ForeignKey(
        Participant, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    side = models.CharField(max_length=10, blank=True)
    assignee = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        indexes = [models.Index(fields=["participant", "side", "-complaint"], name="seat_of_participant")]
        constraints = [models.UniqueConstraint(fields=["complaint", "party"], name="one_seat_a_party")]

    def __str__(self) -> str:
        return self.participant.name if self.participant else "OKTE"

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        if not actor.can(Right.WORK_ON_COMPLAINTS):
            return None
        return Q(participant=actor.participant, side=actor.side) if actor.side else Q(party=Party.OKTE)
