"""Which supplies should have had readings and an invoice for a month, and which have not."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Case, Count, Exists, OuterRef, Q, QuerySet, Value, When
from django.db.models.functions import Coalesce, Greatest, Least

from complaints.models import Wanted
from consumers.models import MeteringPoint, Supply
from messages_app.models import Delivery, Message, Standing
from participants.actors import Actor
from reports.deadlines import Deadline
from reports.months import month_before
from reports.planner import without_compiling
from reports.services import counted_billing_data, sees_whole_market
from tsvd import Period

# An estimate is no invoice. Corrected readings live on in their 860, while a 910 stays beside its 915.
CODES = {Wanted.READINGS: ("810", "860"), Wanted.INVOICE: ("910",)}
LACKING = {
    Wanted.BOTH: Q(lacks_readings=True) | Q(lacks_invoice=True),
    Wanted.READINGS: Q(lacks_readings=True),
    Wanted.INVOICE: Q(lacks_invoice=True),
}

_YEARLY = Q(point__billing_cycle=MeteringPoint.BillingCycle.YEARLY)
_EXPECTS_NOTHING = Q(point__is_unmetered=True, point__has_individual_contract=True)
_SAME_PARTIES = {name: OuterRef(name) for name in ("point_eic", "sender", "recipient_eic")}
_PARTIES_OF_SUPPLY = {
    "point_eic": OuterRef("point__eic"),
    "sender": OuterRef("point__operator"),
    "recipient_eic": OuterRef("supplier__eic"),
}


@dataclass
class Tally:
    expected: int = 0
    incomplete: int = 0
    without_readings: int = 0
    without_invoice: int = 0


def arrived(actor: Actor) -> QuerySet[Message]:
    """What is in force. An operator has done its part once it is accepted, OKTE once it is delivered."""
    messages = counted_billing_data(actor).filter(standing=Standing.IN_FORCE)
    return messages.filter(delivery__state__in=Delivery.IN_INBOX) if sees_whole_market(actor) else messages


def supplies_due(actor: Actor, month: Period) -> QuerySet[Any]:
    """Each with its days of the month, ``from_date`` to ``until_date``, and with what it lacks."""
    # A change of balance group cuts a supply into rows, but neither begins nor ends it.
    same = Supply.visible_to(actor).filter(point=OuterRef("point"), supplier=OuterRef("supplier"))
    supplies: QuerySet[Any] = Supply.visible_to(actor).filter(
        Q(end_date=None) | Q(end_date__gt=month.start_date), start_date__lt=month.end_date
    )
    supplies = supplies.annotate(
        from_date=Greatest("start_date", Value(month.start_date)),
        until_date=Least(Coalesce("end_date", Value(month.end_date)), Value(month.end_date)),
        is_continuation=Exists(same.filter(end_date=OuterRef("start_date"))),
    )
    goes_on = Exists(same.filter(start_date=OuterRef("end_date")))
    ends = Q(~goes_on, end_date__isnull=False, end_date__lte=month.end_date)
    is_read = Q(point__reading_month=month.start_date.month, until_date=month.end_date) & (
        Q(start_date__lt=month.start_date) | Q(is_continuation=True)
    )
    due: QuerySet[Any] = supplies.filter(~_EXPECTS_NOTHING, ~_YEARLY | ends | is_read).annotate(
        lacks_readings=Case(
            When(point__is_unmetered=True, then=False),
            default=_lacks(actor, Wanted.READINGS, month, ends=ends),
        ),
        lacks_invoice=Case(
            When(point__has_individual_contract=True, then=False),
            default=_lacks(actor, Wanted.INVOICE, month, ends=ends),
        ),
    )
    return due


def doubtful(supplies: QuerySet[Any], *, actor: Actor) -> QuerySet[Any]:
    """Without the usual case, one invoice and its readings for all the days, which one join rules out.

    Only the rest then takes the several look-ups a row that tell what it lacks.
    """
    readings = arrived(actor).filter(
        transaction__in=CODES[Wanted.READINGS],
        start_date__lte=OuterRef("start_date"),
        end_date__gte=OuterRef("end_date"),
        **_SAME_PARTIES,
    )
    invoices = arrived(actor).filter(
        Exists(readings),
        transaction__in=CODES[Wanted.INVOICE],
        start_date__lte=OuterRef("from_date"),
        end_date__gte=OuterRef("until_date"),
        **_PARTIES_OF_SUPPLY,
    )
    return supplies.filter(~Exists(invoices))


def _lacks(actor: Actor, wanted: Wanted, month: Period, *, ends: Q) -> Case:
    of_kind = arrived(actor).filter(transaction__in=CODES[wanted])
    own = of_kind.filter(start_date__lt=OuterRef("until_date"), **_PARTIES_OF_SUPPLY)
    to_the_end = own.filter(end_date__gte=OuterRef("until_date"))
    from_the_start = own.filter(start_date__lte=OuterRef("from_date"), end_date__gt=OuterRef("from_date"))
    following = of_kind.filter(
        start_date__lte=OuterRef("end_date"), end_date__gt=OuterRef("end_date"), **_SAME_PARTIES
    )
    breaking_off = own.filter(
        ~Exists(following), end_date__gt=OuterRef("from_date"), end_date__lt=OuterRef("until_date")
    )
    return Case(
        When(_YEARLY & ends, then=~Exists(to_the_end)),
        When(_YEARLY, then=~Exists(own.filter(end_date__gt=month.start_date))),
        When(Exists(from_the_start), then=Exists(breaking_off)),
        default=True,
    )


def tallies(supplies: QuerySet[Any], *, actor: Actor) -> dict[tuple[int, int], Tally]:
    """By the ids of the operator and the supplier."""
    parties = ("point__operator", "supplier")
    found: dict[tuple[int, int], Tally] = defaultdict(Tally)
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
    """Counted now, however long it takes. Pages ask ``reports.gap_counts``."""
    month = month_before(today)
    with without_compiling():
        count = doubtful(supplies_due(actor, month), actor=actor).filter(LACKING[Wanted.BOTH]).count()
    return count, Deadline.of(month, actor=actor, today=today)
