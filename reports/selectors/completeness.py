"""Finds the supplies that should have had readings and an invoice for a month, and what they lack."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Count, Q, QuerySet

from complaints.models import Wanted
from consumers.models import Supply
from core.queries import without_compiling
from messages_app import completeness
from messages_app.models import Delivery, Message, Standing
from participants.actors import Actor
from reports.deadlines import Deadline
from reports.months import month_before
from reports.selectors.counted import counted_billing_data, sees_whole_market
from tsvd import Period

CODES = {Wanted.READINGS: completeness.READING_CODES, Wanted.INVOICE: completeness.INVOICE_CODES}
LACKING = {
    Wanted.BOTH: Q(lacks_readings=True) | Q(lacks_invoice=True),
    Wanted.READINGS: Q(lacks_readings=True),
    Wanted.INVOICE: Q(lacks_invoice=True),
}


@dataclass
class CompletenessCounts:
    expected: int = 0
    incomplete: int = 0
    without_readings: int = 0
    without_invoice: int = 0


def arrived(actor: Actor) -> QuerySet[Message]:
    """Return the billing messages in force that count as arrived.

    An operator has done its part once a message is accepted, OKTE once it is delivered.
    """
    messages = counted_billing_data(actor).filter(standing=Standing.IN_FORCE)
    return messages.filter(delivery__state__in=Delivery.IN_INBOX) if sees_whole_market(actor) else messages


def supplies_due(actor: Actor, month: Period) -> QuerySet[Any]:
    """Return the supplies for which data are due in the month.

    Each has its days of the month, ``from_date`` to ``until_date``, and what it lacks.
    """
    due = completeness.due_in(month, supplies=Supply.visible_to(actor), arrived=arrived(actor))
    return due.filter(~completeness.EXPECTS_NOTHING)


def doubtful(supplies: QuerySet[Any], *, actor: Actor) -> QuerySet[Any]:
    """Return the supplies that may be incomplete, cheaply leaving out those that are plainly complete."""
    return completeness.doubtful(supplies, arrived=arrived(actor))


def tallies(supplies: QuerySet[Any], *, actor: Actor) -> dict[tuple[int, int], CompletenessCounts]:
    """Return the counts of due and incomplete supplies, by the ids of the operator and the supplier."""
    parties = ("point__operator", "supplier")
    found: dict[tuple[int, int], CompletenessCounts] = defaultdict(CompletenessCounts)
    for operator, supplier, count in supplies.values_list(*parties).annotate(Count("pk")):
        found[operator, supplier].expected = count
    groups = doubtful(supplies, actor=actor).values_list(*parties, "lacks_readings", "lacks_invoice")
    for operator, supplier, lacks_readings, lacks_invoice, count in groups.annotate(Count("pk")):
        tally = found[operator, supplier]
        tally.incomplete += count if lacks_readings or lacks_invoice else 0
        tally.without_readings += count if lacks_readings else 0
        tally.without_invoice += count if lacks_invoice else 0
    return dict(found)


def last_months_gaps(actor: Actor, *, today: date) -> tuple[int, Deadline]:
    """Return the count of last month's incomplete supplies, and the deadline for their data.

    It counts now, however long that takes, so pages use ``reports.gap_counts``.
    """
    month = month_before(today)
    with without_compiling():
        count = doubtful(supplies_due(actor, month), actor=actor).filter(LACKING[Wanted.BOTH]).count()
    return count, Deadline.of(month, actor=actor, today=today)
