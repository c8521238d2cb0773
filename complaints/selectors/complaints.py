"""Reads of complaints, limited to what the actor may see."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db import models
from django.db.models import Count, F, Prefetch, Q, QuerySet, Subquery, prefetch_related_objects
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

import tsvd
from complaints.models import Attachment, Complaint, Event, Kind, Notice, Party, Seat
from complaints.models.complaints import DECIDED, ENDED, UNDECIDED
from core.bulk import among
from messages_app.cases.history import Chain, histories_of
from messages_app.models import Message
from participants.actors import Actor

DECIDED_LATE = Q(outcome__in=DECIDED, resolved_at__date__gt=F("due_date"))


class Queue(models.TextChoices):
    OPEN = "open", pgettext_lazy("complaints", "Open")
    OURS = "ours", gettext_lazy("Waiting for us")
    MINE = "mine", pgettext_lazy("complaints", "Mine")
    OVERDUE = "overdue", pgettext_lazy("complaints", "Overdue")
    ALL = "all", gettext_lazy("All")


def complaints(actor: Actor) -> QuerySet[Any]:
    """Return the actor's complaints, newest first, each with its own ``party`` and ``assignee``."""
    own = Seat.visible_to(actor).filter(complaint=models.OuterRef("pk"))
    return (
        Complaint.visible_to(actor)
        .select_related("complainant", "operator", "message", "code_list")
        .annotate(party=Subquery(own.values("party")), assignee=Subquery(own.values("assignee__username")))
        .order_by("-pk")
    )


def in_queue(queue: str, *, actor: Actor, today: date) -> Q:
    """Return a filter for the rows of ``complaints`` that are in the queue."""
    is_open = ~Q(state__in=ENDED)
    return {
        Queue.OPEN.value: is_open,
        Queue.OURS.value: Q(turn=F("party")),
        Queue.MINE.value: is_open & Q(assignee=actor.user.username),
        Queue.OVERDUE.value: Q(state__in=UNDECIDED, due_date__lt=today),
    }.get(queue, Q())


def queue_counts(actor: Actor, *, today: date) -> dict[str, int]:
    """Return the number of complaints in each queue, except the last, which is the archive."""
    counts = {
        name: Count("pk", filter=in_queue(name, actor=actor, today=today)) for name in Queue.values[:-1]
    }
    return complaints(actor).exclude(state__in=ENDED).aggregate(**counts)


def about_message(actor: Actor, message_ids: Iterable[int]) -> QuerySet[Complaint]:
    return Complaint.visible_to(actor).filter(message__in=message_ids).order_by("pk")


def events(actor: Actor, complaint: Complaint) -> QuerySet[Event]:
    files = Prefetch("attachments", Attachment.visible_to(actor).defer("content").order_by("pk"))
    rows = Event.visible_to(actor).filter(complaint=complaint).order_by("pk")
    return rows.select_related("seat__participant", "user", "message").prefetch_related(files)


def complainants_files(actor: Actor, complaint: Complaint) -> QuerySet[Attachment]:
    shared = events(actor, complaint).filter(seat__party=Party.COMPLAINANT, is_internal=False)
    return Attachment.visible_to(actor).filter(pk__in=shared.values("attachments")).defer("content")


def notices(actor: Actor) -> QuerySet[Notice]:
    return Notice.visible_to(actor).select_related("event__complaint").order_by("-event__happened_at", "-pk")


def unread_count(actor: Actor) -> int:
    return Notice.visible_to(actor).filter(read_at=None).count()


def last_contact(actor: Actor) -> dict[str, str]:
    """Return the contact details of the user's last complaint, or else those of their account."""
    filed = Event.visible_to(actor).filter(
        type=Event.Type.FILED, user=actor.user, seat__party=Party.COMPLAINANT
    )
    own = Complaint.visible_to(actor).filter(pk__in=filed.values("complaint"), complainant=actor.participant)
    last = own.order_by("-pk").values("contact_name", "contact_phone", "reply_address").first()
    name = actor.user.get_full_name()[:200] or actor.user.username
    return dict(last) if last else {"contact_name": name, "reply_address": actor.user.email}  # type: ignore[arg-type]


@dataclass
class Selection:
    """The invoices that can be disputed among some messages, and why each other message cannot."""

    chains: list[Chain] = field(default_factory=list)
    left_out: list[tuple[Message, str, Complaint | None]] = field(default_factory=list)


def disputable(actor: Actor, messages: Iterable[Message]) -> Selection:
    """Return which of the messages can be disputed, and why the others cannot.

    A correction stands for its invoice, because what is disputed is the values in force.
    """
    found, messages = Selection(), list(messages)
    histories = histories_of(actor, (each.point_eic for each in messages))
    own = Complaint.visible_to(actor).filter(kind=Kind.INVOICE, complainant=actor.participant)
    of_points = own.filter(point_eic__in=among(histories)).exclude(state__in=ENDED)
    still_open = {each.message_id: each for each in of_points}
    chains: dict[int, Chain] = {}
    for message in messages:
        chain = histories[message.point_eic].chain_of(message)
        if message.kind.content is not tsvd.Content.INVOICE or chain is None:
            found.left_out.append((message, _("Only an invoice can be disputed, not readings alone."), None))
        elif not chain.counting:
            found.left_out.append((message, _("The invoice is not in force."), None))
        elif other := still_open.get(chain.root.row.pk):
            found.left_out.append((message, _("The invoice is already disputed."), other))
        else:
            chains[chain.root.row.pk] = chain
    found.chains = list(chains.values())
    prefetch_related_objects([entry.row for chain in found.chains for entry in chain.counting], "body")
    return found
