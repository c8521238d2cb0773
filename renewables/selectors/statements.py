"""Reads of statements and plants, limited to what the actor may see."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Q, QuerySet, Sum
from django.db.models.functions import TruncMonth

import tsvd
from participants.actors import Actor
from renewables.models import Line, Plant, Statement, Stream


def statements(actor: Actor) -> QuerySet[Statement]:
    rows = Statement.visible_to(actor).select_related("contract__producer", "contract__buyer", "evaluation")
    return rows.defer("compressed_xml").order_by("-pk")


def corrections_of(actor: Actor, statement: Statement) -> QuerySet[Statement]:
    """Return the later statements that correct this one's month under the same contract.

    For a summary, the buyer's other contracts count too.
    """
    month, kind = tsvd.Period.month_of(statement.start_date), statement.kind
    own = (
        Q(contract__buyer=statement.contract.buyer_id) if kind.is_summary else Q(contract=statement.contract)
    )
    return (
        statements(actor)
        .filter(
            own,
            transaction=kind.code if kind.corrects else kind.corrected_by or "",
            meaning=statement.meaning,
            start_date__range=(month.start_date, month.last_date),
            pk__gt=statement.pk,
        )
        .reverse()
    )


@dataclass
class Month:
    """A plant's energy and amounts in force for one month.

    Until the month's purchase is evaluated, the sum of its daily purchases stands in.
    """

    first_date: date
    mwh: Decimal | None = None
    purchase: Decimal | None = None
    top_up: Decimal | None = None
    is_preliminary: bool = False


def months_of(actor: Actor, plant: Plant) -> list[Month]:
    """Return the plant's months, the oldest first, including empty ones in between."""
    lines = (
        Line.visible_to(actor).filter(plant=plant, retired_by=None).annotate(month=TruncMonth("start_date"))
    )
    sums: defaultdict[date, dict[str, tuple[Decimal, Decimal]]] = defaultdict(dict)
    for month, stream, mwh, amount in lines.values_list("month", "stream").annotate(
        Sum("mwh"), Sum("amount")
    ):
        sums[month][stream] = (mwh, amount)
    months, day = [], min(sums, default=date.max)
    while sums and day <= max(sums):
        month, own = Month(day), sums.get(day, {})
        purchase, top_up = own.get(Stream.PURCHASE) or own.get(Stream.DAILY), own.get(Stream.TOP_UP)
        if top_up:
            month.mwh, month.top_up = top_up
        if purchase:
            month.mwh, month.purchase = purchase
            month.is_preliminary = Stream.PURCHASE not in own
        months.append(month)
        day = tsvd.Period.month_of(day).end_date
    return months
