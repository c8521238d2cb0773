"""Messages with round numbers into which faults are planted, and what the check then finds.

A kWh costs 0.10 and a month 3.10, so a day of January costs 0.10 too.
"""

from dataclasses import replace
from decimal import Decimal

import tsvd
from portal.demo import points
from portal.demo.parties import actor
from tests.billing.clerk import Clerk
from tests.billing.runs.billing_month import ENERGY, FEE, JANUARY, LONG_AGO, A, B, readings
from tests.market import NOW, point
from tests.tsvd.builders import a_line, an_invoice
from verification import checking
from verification.models import InvoiceFinding

LOSSES = "CC912.0"


def line(item, quantity, unit, price, period=JANUARY, *, vat=23, amount=None):
    stated = {} if amount is None else {"amount": Decimal(amount)}
    rate = None if vat is None else Decimal(vat)
    return a_line(item, str(quantity), unit, price, period=period, vat_rate=rate, **stated)


def energy(kwh=100, price="0.10", period=JANUARY, *, item=ENERGY, **options):
    return line(item, kwh, "KWH", price, period, **options)


def fee(months=1, price="3.10", period=JANUARY, **options):
    return line(FEE, months, "MON", price, period, **options)


def invoice(number, *lines, serial=1, to=None, **changes):
    """A 910 for the days of its lines. Supplier A has the odd serials and B the even ones."""
    first, end = min(each.period.start_date for each in lines), max(each.period.end_date for each in lines)
    head = {"period": tsvd.Period(first, end), "recipient": to or (A if serial % 2 else B)}
    return an_invoice(access_ref=number, point=point(serial), lines=lines, **head | changes)


def bill(number, kwh=100, period=JANUARY, *, price="0.10", vat=23, **options):
    """A whole month's energy and fee."""
    return invoice(number, energy(kwh, price, period, vat=vat), fee(period=period, vat=vat), **options)


def measured(number, kwh=100, period=JANUARY, *, serial=1, **options):
    return readings(serial, kwh, period, number=number, **options)


def correction(number, original, old, new):
    """The 915 that turns one of the original's lines into another."""
    change = {"quantity": new.quantity - old.quantity, "amount": new.amount - old.amount}
    lines = (
        replace(_negated(old), kind=tsvd.LineKind.ORIGINAL),
        new,
        replace(new, kind=tsvd.LineKind.DIFFERENCE, **change),
    )
    return amendment("915", number, original, lines=lines, totals=tsvd.totals_of(lines))


def reread(number, original, kwh, *, opening=0):
    [old] = original.readings
    states = {"opening": Decimal(opening), "closing": Decimal(opening + kwh), "consumption": Decimal(kwh)}
    return amendment("860", number, original, readings=(replace(old, **states),))


def cancellation(number, original):
    code = {"810": "870", "910": "970", "915": "975"}[original.transaction]
    if code == "870":
        return amendment(code, number, original)
    lines = tuple(map(_negated, original.lines))
    return amendment(code, number, original, lines=lines, totals=tsvd.totals_of(lines))


def amendment(code, number, original, **content):
    references = (tsvd.Reference("IVO", original.access_ref),)
    return replace(original, transaction=code, access_ref=number, references=references, **content)


def _negated(charge):
    return replace(charge, quantity=-charge.quantity, amount=-charge.amount)


def add_points(count):
    """Gives the serials of that many more OOM of supplier A, and of as many of supplier B."""
    new = [each for each in points.points(regional_count=20 + 3 * count) if each.serial > 12]
    of_a, of_b = ([each for each in new if each.supplier == supplier][:count] for supplier in (A, B))
    points.create([*of_a, *of_b])
    return [each.serial for each in of_a], [each.serial for each in of_b]


def upload_prices(kwh="0.10", since=LONG_AGO):
    Clerk("pds").load(
        "tariffs",
        ("Sadzba", "Platnosť od", "Kód položky", "Základ", "Jednotka", "Jednotková cena", "Sadzba DPH"),
        ("C2", since, ENERGY, "energia", "kWh", kwh.replace(".", ","), 23),
        ("C2", since, FEE, "mesiac", "mesiac", "3,10", 23),
    )


def upload_terms(*serials, tariff="C2", losses="", since=LONG_AGO):
    rows = ((point(serial), since, tariff, losses) for serial in serials)
    Clerk("pds").load("terms", ("EIC OOM", "Platnosť od", "Sadzba", "Straty %"), *rows)


def upload_supply(serial, supplier, since):
    Clerk("pds").load("points", ("EIC OOM", "EIC dodávateľa", "Dodávka od"), (point(serial), supplier, since))


def run_worker():
    for username in ("dod", "dod-b"):
        checking.catch_up(actor(username).participant, now=NOW)


def unsettled(username="dod"):
    """Lets the worker catch up first."""
    run_worker()
    findings = InvoiceFinding.visible_to(actor(username)).filter(settled_at=None)
    rows = findings.select_related("message", "invoice")
    return sorted(rows, key=lambda each: (each.message.access_ref, each.kind))


def found(username="dod"):
    """Each unsettled finding as `F1 price 90.00`."""
    return [f"{each.message.access_ref} {each.kind} {each.amount:.2f}" for each in unsettled(username)]
