"""The demo's quarter-hours, corrections, cancellations and a request, on a few points."""

from datetime import datetime
from decimal import Decimal

import tsvd
from messages_app import selectors
from messages_app.entry import copying
from messages_app.entry.typed import Typed
from messages_app.models import Channel, Message
from messages_app.services import cancelling, delivery, drafts, intake
from messages_app.submissions import Submission
from participants.actors import Actor
from portal.demo import faults, history, parties
from portal.demo.points import UNTOUCHED_SERIALS, DemoPoint

# A working day's load by the hour, in parts of the whole.
_HOURLY_SHAPE = (3, 3, 3, 3, 4, 6, 11, 16, 19, 20, 20, 18, 15, 18, 19, 17, 13, 9, 7, 6, 5, 4, 3, 3)


def create(points: list[DemoPoint], *, now: datetime) -> None:
    clerk = parties.actor("pds")
    chosen = [point for point in points if point.operator == parties.PDS and point.serial > UNTOUCHED_SERIALS]
    corrected = [point for point in chosen if point.serial in faults.CORRECTED_LATER]
    cancelled = [point for point in chosen if point not in corrected][:2]
    for point in corrected:
        readings = _latest(clerk, point, "810")
        intake.accept([_quarter_hours(readings, now=now)], actor=clerk, now=now)
        _lower_the_fee(_latest(clerk, point, "910"), actor=clerk, now=now)
    for point in cancelled:
        messages = [_latest(clerk, point, code) for code in ("810", "910")]
        numbers = {step.target.pk: step.number for step in cancelling.plan(messages, actor=clerk).steps}
        cancelling.cancel(messages, numbers=numbers, actor=clerk, now=now)
    point = next(each for each in corrected if each.supplier == parties.SUPPLIER_A)
    intake.accept([_capacity_request(point, now=now)], actor=parties.actor("dod"), now=now)
    delivery.deliver_all(clock=lambda: now)


def _latest(actor: Actor, point: DemoPoint, code: str) -> Message:
    return selectors.sent(actor).filter(point_eic=point.eic, transaction=code).latest("start_date")


def _lower_the_fee(invoice: Message, *, actor: Actor, now: datetime) -> None:
    [draft] = drafts.start_corrections([invoice], actor=actor, now=now)
    typed = Typed(**draft.typed)
    typed.rows[-1]["price"] = copying.typed_number(history.MONTHLY_FEE)
    drafts.update(draft, actor=actor, version=draft.version, typed=typed, now=now)
    drafts.send(draft, actor=actor, version=draft.version + 1, remarks="", now=now)


def _quarter_hours(readings: Message, *, now: datetime) -> Submission:
    starts = tsvd.quarter_hours(readings.period)
    local = (start_at.astimezone(tsvd.MARKET_ZONE) for start_at in starts)
    weights = [
        _HOURLY_SHAPE[at.hour] * (10 if at.weekday() < 5 else 4) + index * 37 % 23
        for index, at in enumerate(local)
    ]
    kilowatts = (readings.energy_kwh or Decimal(0)) * 4 / sum(weights)
    values = tuple(round(weight * kilowatts, 3) for weight in weights)
    message = tsvd.Intervals(
        transaction="890",
        reference="OKT",
        access_ref=readings.access_ref.replace("OD", "PR"),
        created_at=now,
        sender=readings.sender.eic,
        recipient=readings.recipient_eic,
        point=readings.point_eic,
        period=readings.period,
        references=(tsvd.Reference("IVO", readings.access_ref),),
        series=(tsvd.Series(register="PS15", unit="KWT", start_at=starts[0], values=values),),
    )
    return Submission(message=message, channel=Channel.WORKBOOK)


def _capacity_request(point: DemoPoint, *, now: datetime) -> Submission:
    next_month = tsvd.Period.month_of(now.date()).end_date
    message = tsvd.MasterData(
        transaction="021",
        reference="OKT",
        access_ref=f"COP.{point.eic}.1",
        created_at=now,
        sender=point.supplier,
        recipient=point.operator,
        point=point.eic,
        period=tsvd.Period.inclusive(next_month, next_month),
        process="S99",
        characteristics=(tsvd.Characteristic(id="221", code="E91", value="63"),),
    )
    return Submission(message=message, channel=Channel.FORM)
