"""Ways to give the regional operator something to bill, to run a month, and to read what was sent.

A kWh costs 0.10 and a month 3.10, so a day of January costs 0.10 too.
"""

from datetime import date
from decimal import Decimal

from django.utils import timezone

import tsvd
from billing.histories import Histories
from billing.runs.planner import plan
from billing.runs.rules import Rules
from billing.runs.services import create_run
from consumers.models import MeteringPoint, Supply
from messages_app.models import Message
from messages_app.services import cancelling
from participants.models import Participant
from portal.demo.parties import SUPPLIER_A, SUPPLIER_B, actor
from spreadsheets import runner
from tariffs.models import TariffItem, TariffVersion, Terms
from tests.market import point, send
from tests.tsvd.builders import a_reading, some_readings

A, B = SUPPLIER_A, SUPPLIER_B
ENERGY, FEE = "CC911.0", "CC928.0"
JANUARY, FEBRUARY, MARCH = (tsvd.Period.month_of(date(2026, month, 1)) for month in (1, 2, 3))
LONG_AGO = date(2024, 1, 1)


def days(first, last, month=1):
    return tsvd.Period.inclusive(date(2026, month, first), date(2026, month, last))


def oom(serial):
    return MeteringPoint.unscoped.get(eic=point(serial))


def set_point(serial, **fields):
    MeteringPoint.unscoped.filter(eic=point(serial)).update(**fields)


def set_tariff(name="C2", since=LONG_AGO, *, kwh="0.10", month="3.10", vat=23):
    version, _ = TariffVersion.objects.get_or_create(
        operator=actor("pds").participant, name=name, start_date=since
    )
    version.items.all().delete()
    for item, basis, unit, price in ((ENERGY, "energy", "KWH", kwh), (FEE, "month", "MON", month)):
        if price:
            fields = {"item": item, "basis": basis, "unit": unit, "price": Decimal(price)}
            TariffItem.objects.create(version=version, vat_rate=Decimal(vat), **fields)


def set_terms(*serials, tariff="C2", since=LONG_AGO, **fields):
    for serial in serials:
        Terms.unscoped.update_or_create(
            point=oom(serial), start_date=since, defaults={"tariff": tariff, **fields}
        )


def set_unmetered(serial, **fields):
    set_tariff("FLAT", kwh=None)
    set_terms(serial, tariff="FLAT")
    set_point(serial, is_unmetered=True, **fields)


def change_supplier(serial, to, since):
    """With `to=None` the supply just ends."""
    supplies = Supply.unscoped.filter(point=oom(serial))
    supplies.filter(start_date__gte=since).delete()
    supplies.filter(pk=supplies.latest("start_date").pk).update(end_date=since)
    if to:
        Supply.unscoped.create(point=oom(serial), supplier=Participant.objects.get(eic=to), start_date=since)


def readings(serial=1, kwh=100, period=JANUARY, *, opening=0, to=None, number=None, **changes):
    row = a_reading("VT", opening, opening + kwh, 1, meter=f"M{serial}", period=period)
    return some_readings(
        access_ref=number or f"R{serial}-{period.start_date:%m%d}-{kwh}",
        point=point(serial),
        recipient=to or (A if serial % 2 else B),
        period=period,
        **{"readings": (row,), **changes},
    )


def clerk_sends(*messages):
    return send(*messages, now=timezone.now())


def read(*arguments, **options):
    return clerk_sends(readings(*arguments, **options))[0]


def reread(original, kwh, serial=1):
    references = (tsvd.Reference("IVO", original.access_ref),)
    return read(serial, kwh, original.period, transaction="860", references=references)


def clerk_cancels(message):
    steps = cancelling.plan([message], actor=actor("pds")).steps
    numbers = {step.target.pk: step.number for step in steps}
    assert cancelling.cancel([message], numbers=numbers, actor=actor("pds"), now=timezone.now()).is_sent


def plans(serial=1, month=JANUARY):
    return plan(Histories(actor("pds"), [point(serial)]), month, Rules.of(actor("pds")))


def outcome(serial=1, month=JANUARY):
    """Each plan's action or, if it is left out, its reason."""
    return [each.reason or each.action for each in plans(serial, month)]


def run(month=JANUARY, uploads=(), **options):
    job = create_run(actor("pds"), month, uploads, options, now=timezone.now())
    runner.run_to_end(job, actor=actor("pds"))
    return job


def messages_of(job):
    return list(Message.unscoped.filter(job=job).order_by("pk"))


def bill(month=JANUARY, **options):
    """Runs the month, and gives the type, recipient, period and amount of what it sent."""
    job = run(month, **options)
    assert job.state == "done", [row.finding.text.en for row in job.findings.all()]
    return [
        (each.transaction, each.recipient_eic, each.period, each.net_amount and f"{each.net_amount:.2f}")
        for each in messages_of(job)
    ]


def last(code):
    return Message.unscoped.filter(transaction=code).latest("pk")
