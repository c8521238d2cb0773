"""Says which invoices an OOM's readings or its cycle call for, and which of its days wait for a reading."""

from collections.abc import Container, Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

import tsvd
from billing.histories import PointHistory, SupplierDays
from billing.runs.billed import Billed
from billing.states.loading import readings_among
from consumers.models import MeteringPoint
from messages_app.cases.documents import Document


class DueInvoice(NamedTuple):
    """An invoice that should be in force. That of an unmetered OOM has no readings."""

    supplier: str
    period: tsvd.Period
    readings: Document | None = None


def invoices_due(
    history: PointHistory,
    documents: Sequence[Document],
    billed: Sequence[Billed],
    month: tsvd.Period,
    *,
    unmetered: Container[Document],
) -> list[DueInvoice]:
    """Return the invoices due for all the OOM's readings in force.

    An unmetered OOM has those of its cycle too, as far as they bear on the month or on what is billed. One
    that has since got a meter keeps the days of its ``unmetered`` invoices that no readings cover.
    """
    by_readings = [DueInvoice(each.recipient_eic, each.period, each) for each in readings_among(documents)]
    read = [each.period for each in by_readings]
    if history.point.is_unmetered:
        return by_readings + _by_cycle(history, billed, month, read=read)
    periods = [each.period for each in billed if each.invoice in unmetered]
    return by_readings + _by_supplier(history, periods, without=read)


def is_supplied(history: PointHistory, supplier: str, period: tsvd.Period) -> bool:
    """Return whether the supplier supplies the OOM on all of these days."""
    return _supply_of(history, supplier, period) is not None


def unread(
    history: PointHistory, month: tsvd.Period, *, read: Sequence[tsvd.Period], planned: Sequence[SupplierDays]
) -> Iterator[SupplierDays]:
    """Yield the days of the month for which a metered OOM still needs a reading.

    ``read`` are the periods of its readings in force, and ``planned`` those that the run has looked at.
    """
    point = history.point
    for supply in history.supplies:
        days = supply.period.shared_with(month)
        gaps = days.without([*read, *(each.period for each in planned)]) if days else []
        if not gaps:
            continue
        is_planned = any(each.supplier == supply.supplier and each.period.overlaps(month) for each in planned)
        # As in the completeness report, a supply that begins in the month of the yearly reading waits a year.
        is_read_now = not _is_yearly(point) or (
            point.reading_month == month.start_date.month and supply.period.start_date < month.start_date
        )
        is_last_due = gaps[-1].end_date == supply.period.end_date or (is_read_now and not is_planned)
        for gap in gaps:
            if _lies_between(gap, read) or (is_last_due and gap == gaps[-1]):
                yield SupplierDays(supply.supplier, gap)


def _lies_between(gap: tsvd.Period, read: Sequence[tsvd.Period]) -> bool:
    """Return whether readings have skipped these days, so that no later one will take them in."""
    return any(each.start_date == gap.end_date for each in read) and any(
        each.end_date <= gap.start_date for each in read
    )


def _by_cycle(
    history: PointHistory, billed: Sequence[Billed], month: tsvd.Period, *, read: list[tsvd.Period]
) -> list[DueInvoice]:
    # An invoice for whole months stays as it is when the cycle changes.
    kept: list[DueInvoice] = []
    for each in billed:
        taken = [*read, *(due.period for due in kept)]
        if _is_for_whole_months(history, each) and not any(map(each.period.overlaps, taken)):
            kept.append(DueInvoice(each.supplier, each.period))
    taken = [*read, *(due.period for due in kept)]
    concerned = [month, *(each.period for each in billed)]
    # Nothing is billed ahead: a year that ends after all of these waits for its own month.
    horizon = tsvd.Period.month_of(max(each.last_date for each in concerned)).end_date
    of_cycles = _by_supplier(history, _cycles(history.point, concerned), without=taken)
    return kept + [each for each in of_cycles if each.period.end_date <= horizon]


def _by_supplier(
    history: PointHistory, periods: Iterable[tsvd.Period], *, without: Sequence[tsvd.Period]
) -> list[DueInvoice]:
    """Return an invoice with no readings for each supplier's days of each period."""
    return [
        DueInvoice(supply.supplier, part)
        for period in periods
        for supply in history.supplies
        if (days := supply.period.shared_with(period))
        for part in days.without(without)
    ]


def _is_for_whole_months(history: PointHistory, billed: Billed) -> bool:
    """Return whether the invoice begins and ends with a month or with its supplier's days."""
    period = billed.period
    supply = _supply_of(history, billed.supplier, period)
    return (
        supply is not None
        and (period.start_date.day == 1 or period.start_date == supply.start_date)
        and (period.end_date.day == 1 or period.end_date == supply.end_date)
    )


def _cycles(point: MeteringPoint, periods: Iterable[tsvd.Period]) -> list[tsvd.Period]:
    """Return the OOM's months, or its years, that have a day of these periods."""
    cycles = set()
    for period in periods:
        day = period.start_date
        while day < period.end_date:
            cycle = _year_of(day, point.reading_month) if _is_yearly(point) else tsvd.Period.month_of(day)
            cycles.add(cycle)
            day = cycle.end_date
    return sorted(cycles)


def _year_of(day: date, reading_month: int) -> tsvd.Period:
    """Return the twelve months that hold the day and end with the month of the yearly reading."""
    first_month = reading_month % 12 + 1
    year = day.year if day.month >= first_month else day.year - 1
    return tsvd.Period(date(year, first_month, 1), date(year + 1, first_month, 1))


def _is_yearly(point: MeteringPoint) -> bool:
    return point.billing_cycle == MeteringPoint.BillingCycle.YEARLY


def _supply_of(history: PointHistory, supplier: str, period: tsvd.Period) -> tsvd.Period | None:
    own = (each.period for each in history.supplies if each.supplier == supplier)
    return next((days for days in own if days.shared_with(period) == period), None)
