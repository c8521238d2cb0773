"""Works out exactly which days incomplete supplies lack, for one page or batch at a time."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

from complaints.models import Complaint, Kind, Wanted
from complaints.models.complaints import ENDED
from consumers.models import MeteringPoint, Supply
from messages_app.models import Message
from participants.actors import Actor
from reports.months import MONTHS_IN_YEAR, month_before
from reports.selectors.completeness import CODES, LACKING, arrived, doubtful
from tsvd import Period

# Far enough to find a yearly point's previous reading.
_MONTHS_BACK = 14


@dataclass(frozen=True)
class Gap:
    supply: Supply
    period: Period
    wanted: Wanted
    # Each register of the latest readings, with its meter.
    registers: Sequence[Sequence[str]]


def incomplete(supplies: QuerySet[Any], wanted: Wanted, *, actor: Actor) -> QuerySet[Any]:
    return (
        doubtful(supplies, actor=actor)
        .filter(LACKING[wanted])
        .select_related("point__operator", "supplier")
        .order_by("point__eic", "start_date")
    )


def gaps_of(supplies: Sequence[Any], *, actor: Actor, month: Period) -> Iterator[Gap]:
    """Yield each period for which a supply lacks data. ``supplies`` come from ``incomplete``."""
    messages = arrived(actor).filter(
        point_eic__in={supply.point.eic for supply in supplies},
        transaction__in=[code for codes in CODES.values() for code in codes],
        start_date__lt=month.end_date,
        end_date__gt=month_before(month.start_date, _MONTHS_BACK).start_date,
    )
    by_parties = defaultdict(list)
    for message in messages.order_by("start_date"):
        by_parties[message.point_eic, message.sender_id, message.recipient_eic].append(message)
    for supply in supplies:
        own = by_parties[supply.point.eic, supply.point.operator_id, supply.supplier.eic]
        readings, invoices = ([each for each in own if each.transaction in CODES[kind]] for kind in CODES)
        unread = _missing_days(supply, readings) if supply.lacks_readings else []
        unbilled = _missing_days(supply, invoices) if supply.lacks_invoice else []
        for period in sorted({*unread, *unbilled}):
            wanted = Wanted.READINGS if period in unread else Wanted.INVOICE
            is_both = period in unread and period in unbilled
            yield Gap(
                supply, period, Wanted.BOTH if is_both else wanted, readings[-1].registers if readings else []
            )


def _missing_days(supply: Any, messages: Sequence[Message]) -> list[Period]:
    start_date = supply.from_date
    if supply.point.billing_cycle == MeteringPoint.BillingCycle.YEARLY:
        year_ago = month_before(supply.from_date, MONTHS_IN_YEAR - 1).start_date
        start_date = max(
            (each.end_date for each in messages if each.start_date < supply.until_date), default=year_ago
        )
        if not supply.is_continuation:
            start_date = max(start_date, supply.start_date)
    missing = []
    for message in messages:
        if start_date < message.start_date < supply.until_date:
            missing.append(Period(start_date, message.start_date))
        if message.start_date < supply.until_date:
            start_date = max(start_date, message.end_date)
    return [*missing, Period(start_date, supply.until_date)] if start_date < supply.until_date else missing


def with_complaints(gaps: Sequence[Gap], *, actor: Actor) -> Iterable[tuple[Gap, Complaint | None]]:
    """Yield each gap with the supplier's open complaint about those data and days, or with None."""
    going_on = Complaint.visible_to(actor).filter(
        kind=Kind.MISSING, point_eic__in={gap.supply.point.eic for gap in gaps}
    )
    by_point = defaultdict(list)
    for complaint in going_on.exclude(state__in=ENDED).order_by("-pk"):
        by_point[complaint.point_eic, complaint.complainant_id].append(complaint)
    for gap in gaps:
        own = by_point[gap.supply.point.eic, gap.supply.supplier_id]
        filed = (each for each in own if each.wanted in gap.wanted.asked_for_by)
        yield gap, next((each for each in filed if each.period and each.period.overlaps(gap.period)), None)
