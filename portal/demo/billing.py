"""The demo's local system: its terms and meters, and the month before last, billed by the real run."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from django.utils import timezone

from billing import months
from billing.runs.services import create_run
from consumers.layouts import POINTS
from consumers.models import MeteringPoint
from consumers.services import points
from messages_app.services import delivery
from participants.actors import Actor
from portal.demo import parties, price_lists
from portal.demo.sample_sheet import sheet_of
from portal.demo.tenants import HIGH_VOLTAGE, Tenant, tenants
from spreadsheets import runner
from tariffs.models import MeterRegister, Terms
from tsvd import Place
from tsvd.periods import ONE_DAY

_BREAKERS = (16, 25, 32, 40, 63)


def create(*, now: datetime) -> None:
    clerk = parties.actor("mds")
    month = months.before(months.last_ended(timezone.localdate(now)))
    price_lists.create(since=month.start_date.replace(month=1))
    everyone = tenants(month)
    stored = MeteringPoint.visible_to(clerk).in_bulk(field_name="eic")
    Terms.visible_to(clerk).bulk_create(_terms(each, stored[each.point.eic]) for each in everyone)
    MeterRegister.visible_to(clerk).bulk_create(
        register for each in everyone for register in _registers(each, stored[each.point.eic])
    )
    _change_supplier(next(each for each in everyone if each.switch_date), actor=clerk, now=now)
    job = create_run(actor=clerk, month=month, uploads=[sheet_of(month, first_month=month)], now=now)
    runner.run(job.pk, now=now, skips_preview=True)
    delivery.deliver_all(clock=timezone.now)


def _terms(tenant: Tenant, point: MeteringPoint) -> Terms:
    terms = Terms(point=point, start_date=tenant.first_month.start_date, tariff=tenant.tariff)
    if tenant.tariff == HIGH_VOLTAGE:
        terms.capacity_kw, terms.losses_percent = Decimal(150 + tenant.point.serial), Decimal(4)
    else:
        terms.breaker_phases = 3
        terms.breaker_amperes = Decimal(_BREAKERS[tenant.point.serial % len(_BREAKERS)])
    return terms


def _registers(tenant: Tenant, point: MeteringPoint) -> Iterator[MeterRegister]:
    for meter in tenant.meters:
        for register in tenant.registers:
            yield MeterRegister(
                point=point,
                meter=meter.number,
                register=register,
                unit="KWH",
                start_date=meter.start_date,
                end_date=meter.end_date,
                opening=tenant.opening(meter, register),
                closing=tenant.state(meter, register, meter.end_date - ONE_DAY) if meter.end_date else None,
                multiplier=Decimal(tenant.multiplier),
                digits=6,
            )


def _change_supplier(tenant: Tenant, *, actor: Actor, now: datetime) -> None:
    cells = {
        "point": tenant.point.eic,
        "supplier": parties.SUPPLIER_B,
        "balance_group": parties.BALANCE_RESPONSIBLE,
        "start_date": tenant.switch_date,
    }
    points.load([POINTS.parse_row(cells, place=lambda name: Place())], actor=actor, now=now)
