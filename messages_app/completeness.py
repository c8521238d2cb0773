"""The rule for which supplies should have had readings and an invoice in a month, and which lack them.

The completeness report and complaints about missing data share it. Callers pass the supplies that they may
see, and the messages in force that count as having arrived.
"""

from typing import Any

from django.db.models import Case, Exists, OuterRef, Q, QuerySet, Value, When
from django.db.models.functions import Coalesce, Greatest, Least

from consumers.models import MeteringPoint, Supply
from messages_app.models import Message
from tsvd import Content, Period, codes_where

# An estimate is no invoice. Corrected readings live on in their 860, while a 910 stays beside its 915.
READING_CODES = codes_where(lambda kind: kind.content is Content.READINGS and not kind.cancels)
INVOICE_CODES = codes_where(lambda kind: kind.is_regular_invoice)
EXPECTS_NOTHING = Q(point__is_unmetered=True, point__has_individual_contract=True)

_YEARLY = Q(point__billing_cycle=MeteringPoint.BillingCycle.YEARLY)
_SAME_PARTIES = {name: OuterRef(name) for name in ("point_eic", "sender", "recipient_eic")}
_PARTIES_OF_SUPPLY = {
    "point_eic": OuterRef("point__eic"),
    "sender": OuterRef("point__operator"),
    "recipient_eic": OuterRef("supplier__eic"),
}


def due_in(month: Period, *, supplies: QuerySet[Supply], arrived: QuerySet[Message]) -> QuerySet[Any]:
    """Filters for the supplies whose billing cycle falls due in the month.

    Each gets its days of the month, ``from_date`` to ``until_date``, and ``lacks_readings`` and
    ``lacks_invoice``.
    """
    # A change of balance group cuts a supply into rows, but neither begins nor ends it.
    same = supplies.filter(point=OuterRef("point"), supplier=OuterRef("supplier"))
    running: QuerySet[Any] = supplies.filter(
        Q(end_date=None) | Q(end_date__gt=month.start_date), start_date__lt=month.end_date
    )
    running = running.annotate(
        from_date=Greatest("start_date", Value(month.start_date)),
        until_date=Least(Coalesce("end_date", Value(month.end_date)), Value(month.end_date)),
        is_continuation=Exists(same.filter(end_date=OuterRef("start_date"))),
    )
    goes_on = Exists(same.filter(start_date=OuterRef("end_date")))
    ends = Q(~goes_on, end_date__isnull=False, end_date__lte=month.end_date)
    is_read = Q(point__reading_month=month.start_date.month, until_date=month.end_date) & (
        Q(start_date__lt=month.start_date) | Q(is_continuation=True)
    )
    due: QuerySet[Any] = running.filter(~_YEARLY | ends | is_read).annotate(
        lacks_readings=Case(
            When(point__is_unmetered=True, then=False),
            default=_lacks(arrived.filter(transaction__in=READING_CODES), month, ends=ends),
        ),
        lacks_invoice=Case(
            When(point__has_individual_contract=True, then=False),
            default=_lacks(arrived.filter(transaction__in=INVOICE_CODES), month, ends=ends),
        ),
    )
    return due


def doubtful(due: QuerySet[Any], *, arrived: QuerySet[Message]) -> QuerySet[Any]:
    """Narrow ``due`` to the supplies that may lack something.

    One join leaves out the usual case: one invoice and its readings for all the days. Only the rest then take
    the several look-ups a row that tell what is lacking.
    """
    readings = arrived.filter(
        transaction__in=READING_CODES,
        start_date__lte=OuterRef("start_date"),
        end_date__gte=OuterRef("end_date"),
        **_SAME_PARTIES,
    )
    invoices = arrived.filter(
        Exists(readings),
        transaction__in=INVOICE_CODES,
        start_date__lte=OuterRef("from_date"),
        end_date__gte=OuterRef("until_date"),
        **_PARTIES_OF_SUPPLY,
    )
    return due.filter(~Exists(invoices))


def _lacks(of_kind: QuerySet[Message], month: Period, *, ends: Q) -> Case:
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
