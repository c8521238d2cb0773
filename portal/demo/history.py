"""The demo's months of readings and invoices, sent through the real intake. The prices are invented."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

import tsvd
from messages_app.models import Channel
from messages_app.services import delivery, intake
from messages_app.submissions import Submission
from participants.roles import Role
from portal.demo import faults, parties
from portal.demo.points import DemoPoint
from tsvd.periods import ONE_DAY

MONTHS = 3
# Later points have the last month only, which keeps the first start short.
_LONG_HISTORY_SERIALS = 200

# The local system bills by the run instead.
_CLERKS = {parties.PDS: "pds", parties.SEPS: "seps"}
_READERS = ("dod", "dod-b", "mds")
_PRICES_PER_MWH = {"CC911.0": "24.87", "CC912.0": "9.1143", "CC914.0": "15.9", "CC915.0": "10.08"}
MONTHLY_FEE = Decimal("4.58")
_VAT_RATE = Decimal(23)


def create(points: list[DemoPoint], *, now: datetime) -> None:
    """Send the readings and invoices, and mark all but the last month's as opened."""
    year = now.astimezone(tsvd.MARKET_ZONE).year
    last_year = tsvd.Period(date(year - 1, 1, 1), date(year, 1, 1))
    _send_period([point for point in points if point.is_yearly], [last_year], is_opened=True, now=now)
    earliest, *months = _last_months(now)
    monthly = [point for point in points if not point.is_yearly]
    _send_period(list(filter(faults.is_peer, monthly)), [earliest], is_opened=True, now=now)
    mistakes = {months[0]: faults.PLANTED, months[-1]: faults.CORRECTED_LATER}
    for index, month in enumerate(months):
        is_last = month == months[-1]
        billed = [point for point in monthly if is_last or point.serial <= _LONG_HISTORY_SERIALS]
        _send_period(
            billed, [earliest, *months[: index + 1]], mistakes.get(month), is_opened=not is_last, now=now
        )


def _send_period(
    points: list[DemoPoint],
    months: list[tsvd.Period],
    mistakes: faults.Mistakes | None = None,
    *,
    is_opened: bool,
    now: datetime,
) -> None:
    month = months[-1]
    sent_at = min(now, datetime.combine(month.end_date + ONE_DAY, time(9, 15), tsvd.MARKET_ZONE))
    sent = []
    for operator, clerk in _CLERKS.items():
        submissions = [
            Submission(message=message, channel=Channel.WORKBOOK)
            for point in points
            if point.operator == operator and point.has_history
            for message in faults.made(mistakes or {}, point, list(_month_of(point, months, now=sent_at)))
        ]
        verdicts = intake.accept(submissions, actor=parties.actor(clerk), now=sent_at)
        sent += [verdict.stored_pk for verdict in verdicts if verdict.stored_pk]
    delivery.deliver_all(clock=lambda: sent_at)
    if is_opened:
        for reader in _READERS:
            delivery.mark_opened(
                sent, actor=parties.actor(reader, Role.DOD), now=sent_at + timedelta(hours=2)
            )


def _last_months(now: datetime) -> list[tsvd.Period]:
    """Return the months of the history, and before them the one that only a few points have."""
    months = [tsvd.Period.month_of(now.astimezone(tsvd.MARKET_ZONE).date())]
    for _ in range(MONTHS + 1):
        months.insert(0, tsvd.Period.month_of(months[0].start_date - ONE_DAY))
    return months[:-1]


def _consumed(point: DemoPoint, month: tsvd.Period, share: int) -> Decimal:
    daily = 12 + point.serial * 37 % 160
    return Decimal((daily * month.days + point.serial * month.start_date.month % 97) * share // 100)


def _month_of(point: DemoPoint, months: list[tsvd.Period], *, now: datetime) -> Iterator[tsvd.Message]:
    """Yield the readings and the invoice for the last of ``months``."""
    *earlier, month = months
    readings = []
    for register, share in (("CINNY_ODBER_VT", 70), ("CINNY_ODBER_NT", 30)):
        opening = point.serial * share + sum((_consumed(point, each, share) for each in earlier), Decimal(0))
        consumed = _consumed(point, month, share)
        readings.append(
            tsvd.Reading(
                meter=f"{point.serial + 450_000:07}",
                register=register,
                unit="KWH",
                period=month,
                opening=opening,
                closing=opening + consumed,
                consumption=consumed,
            )
        )
    megawatt_hours = sum((reading.consumption for reading in readings), Decimal(0)) / 1_000
    lines = (
        *(
            _line(item, megawatt_hours, "MWH", Decimal(price), month)
            for item, price in _PRICES_PER_MWH.items()
        ),
        _line("CC928.0", Decimal(12 if point.is_yearly else 1), "MON", MONTHLY_FEE, month),
    )
    number = f"{month.start_date:%y%m}-{point.serial:04}"
    head: dict[str, Any] = {
        "reference": "OKT",
        "created_at": now,
        "sender": point.operator,
        "recipient": point.supplier,
        "point": point.eic,
        "period": month,
    }
    if point.gets_readings:
        yield tsvd.Readings(transaction="810", access_ref=f"OD{number}", readings=tuple(readings), **head)
    if point.gets_invoices:
        yield tsvd.Invoice(
            transaction="910", access_ref=f"FA{number}", lines=lines, totals=tsvd.totals_of(lines), **head
        )


def _line(item: str, quantity: Decimal, unit: str, price: Decimal, period: tsvd.Period) -> tsvd.InvoiceLine:
    amount = tsvd.line_amount(quantity, price)
    return tsvd.InvoiceLine(
        item=item, quantity=quantity, unit=unit, price=price, amount=amount, vat_rate=_VAT_RATE, period=period
    )
