"""Random months give the same findings however they arrive, and whatever another supplier is sent."""

from contextlib import contextmanager
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from itertools import groupby
from random import Random

import pytest
from django.db import transaction

import tsvd
from messages_app.models import Channel, Delivery
from messages_app.services import delivery
from portal.demo.parties import actor
from tests.billing.runs.billing_month import FEBRUARY, JANUARY, MARCH, A, B, set_tariff, set_terms
from tests.market import NOW, submit
from tests.verification import planting
from tests.verification.planting import (
    add_points,
    bill,
    cancellation,
    correction,
    energy,
    fee,
    invoice,
    measured,
    reread,
    run_worker,
    unsettled,
)
from verification import checking
from verification.models import Check

MONTHS = (JANUARY, FEBRUARY, MARCH)
WITH_TERMS, WITHOUT_TERMS = (1, 3, 5), (7, 9, 11)
FAULTS = ("price", "quantity", "losses", "twice", "chain", "vat", "amount", "stale", "unread", "unbilled")
# Each is uploaded once, at any time among the messages.
CHANGES = (
    partial(planting.upload_prices, "0.11", since=date(2026, 3, 10)),
    partial(planting.upload_terms, 5, losses=4, since=FEBRUARY.start_date),
    partial(planting.upload_supply, 3, B, date(2026, 2, 20)),
)

pytestmark = pytest.mark.usefixtures("market")


class Months:
    """Supplier A's messages in the order of issue: six OOM full of faults, and peers for their prices."""

    def __init__(self, seed):
        self.random = Random(seed)
        set_tariff()
        set_terms(*WITH_TERMS)
        # Whether the peers are enough for a finding turns on single messages.
        peers, self.serials_of_b = add_points(21)
        faults = [*FAULTS, *self.random.choices(FAULTS, k=8)]
        self.random.shuffle(faults)
        messages = [each for serial in WITH_TERMS + WITHOUT_TERMS for each in self._history(serial, faults)]
        messages += self._peers(peers)
        self.messages = stamped(messages, "A")

    def _history(self, serial, planned):
        state = 5000
        for month in MONTHS:
            faults, kwh = {planned.pop(), self.random.choice(FAULTS)}, self.random.randrange(100, 900)
            number, step = f"{serial}-{month.start_date.month}", 30 * ("chain" in faults)
            read = measured(f"R{number}", kwh + step, month, opening=state - step, serial=serial)
            charge = energy(
                round((kwh + step) * (2 if "quantity" in faults else 1.04 if "losses" in faults else 1)),
                "1.00" if "price" in faults else "0.10",
                month,
                vat=20 if "vat" in faults else 23,
                amount="99.00" if "amount" in faults else None,
            )
            billed = invoice(f"F{number}", charge, fee(period=month), serial=serial)
            yield from [read] * ("unread" not in faults) + [billed] * ("unbilled" not in faults)
            if "twice" in faults:
                later = tsvd.Period(month.start_date + timedelta(20), month.end_date + timedelta(5))
                yield invoice(f"T{number}", energy(50, period=later), serial=serial)
            if "stale" in faults or self.random.random() < 0.2:
                yield reread(f"C{number}", read, kwh - 20, opening=state - step)
            if self.random.random() < 0.1:
                yield cancellation(f"X{number}", read)
            yield from self._amendments(number, billed, energy(kwh, period=month, vat=charge.vat_rate))
            state += kwh

    def _amendments(self, number, billed, right):
        fate = self.random.choice(("corrected", "correction cancelled", "sent anew", None, None, None))
        if fate == "sent anew":
            yield from (cancellation(f"S{number}", billed), replace(billed, access_ref=f"N{number}"))
        elif fate and billed.lines[0] != right:
            yield (mended := correction(f"O{number}", billed, billed.lines[0], right))
            if fate == "correction cancelled":
                yield cancellation(f"S{number}", mended)

    def _peers(self, serials):
        odd, mended, cancelled = self.random.sample(serials, 3)
        for serial in serials:
            yield bill(f"J{serial}", serial=serial)
            price = {odd: "0.30", mended: "0.30"}.get(serial, "0.10")
            yield (billed := bill(f"F{serial}", 100, FEBRUARY, price=price, serial=serial))
            if serial == mended:
                yield correction(f"O{serial}", billed, billed.lines[0], energy(period=FEBRUARY))
            if serial == cancelled:
                yield from (cancellation(f"S{serial}", billed), replace(billed, access_ref=f"N{serial}"))

    def for_supplier_b(self):
        """What would change A's findings if it counted: on A's own OOM, and at the price that A's lack."""
        for serial in WITH_TERMS + WITHOUT_TERMS:
            for month in MONTHS:
                number, kwh = f"{serial}-{month.start_date.month}", self.random.randrange(100, 900)
                yield measured(f"BR{number}", kwh, month, serial=serial, to=B)
                yield bill(f"BF{number}", round(kwh * 1.04), month, serial=serial, to=B)
        for serial in self.serials_of_b:
            yield bill(f"BJ{serial}", serial=serial)
            yield bill(f"BF{serial}", 100, FEBRUARY, price="0.30", serial=serial)
        for each in self.messages:
            if each.transaction == "910" and self.random.random() < 0.1:
                yield replace(cancellation(f"BS{each.access_ref}", each), recipient=B)

    def arrive_at_random(self, messages):
        """Shuffles them with the changes. Intake, delivery and the check each run when chance has it."""
        events = self.random.sample([*messages, *CHANGES], len(messages) + len(CHANGES))
        while events:
            size = self.random.choice((1, 1, 2, 5, 20))
            batch, events = events[:size], events[size:]
            accept([each for each in batch if not callable(each)])
            for change in filter(callable, batch):
                change()
            if self.random.random() < 0.8:
                deliver()
            if (lot := self.random.random()) < 0.6:
                run_worker()
            elif lot < 0.8:
                clerk = actor(self.random.choice(("dod", "pds")))
                checking.check_month(clerk, self.random.choice(MONTHS), now=NOW)
        deliver()


class UnevenYear(Months):
    """A year in periods of ten days to a quarter, so that the previous invoice may lie far back."""

    def __init__(self, seed):
        super().__init__(seed)
        self.messages = stamped([each for serial in (1, 5, 7, 9, 11) for each in self._year(serial)], "A")

    def _year(self, serial):
        first, state, lot = date(2025, 4, 1), 5000, self.random.random
        while first < MARCH.end_date:
            period = tsvd.Period(first, first + timedelta(self.random.choice((10, 30, 31, 45, 92))))
            number, step = f"{serial}-{first}", 25 * (lot() < 0.3)
            read = measured(f"R{number}", 1000 + step, period, opening=state - step, serial=serial)
            charge = energy((1000 + step) * 104 // 100, period=period)
            billed = invoice(f"F{number}", charge, serial=serial)
            yield from [read] * (lot() < 0.9) + [billed] * (lot() < 0.7)
            if lot() < 0.1:
                quarter = tsvd.Period(first, first + timedelta(92))
                yield invoice(f"T{number}", energy(period=quarter), serial=serial)
            if lot() < 0.1:
                yield cancellation(f"S{number}", self.random.choice((read, billed)))
            first, state = period.end_date, state + 1000


def stamped(messages, prefix, since=NOW):
    """Gives each its own time and reference number, which it keeps as XML."""
    return [
        replace(each, reference=f"{prefix}{index}", created_at=since + timedelta(minutes=index))
        for index, each in enumerate(messages)
    ]


def first_month(message):
    return message.period.start_date.replace(day=1)


def accept(messages):
    assert {verdict.outcome for verdict in submit(*messages, channel=Channel.XML)} <= {"accepted"}


def deliver():
    delivery.deliver_all(clock=lambda: NOW)


def findings():
    """All that supplier A is shown of each."""
    return {
        (each.message.access_ref, each.kind): (
            *(each.amount, each.month, each.invoice and each.invoice.access_ref),
            *(each.stored_proof, each.stored_lines),
        )
        for each in unsettled("dod")
    }


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def all_at_once(months, *, least_kinds=5):
    with undone():
        for change in CHANGES:
            change()
        accept(months.messages)
        deliver()
        expected = findings()
    assert len({kind for _number, kind in expected}) >= least_kinds
    return expected


@pytest.mark.parametrize("seed", range(4))
def test_order_batches_and_the_workers_timing_make_no_difference(seed):
    months = Months(seed)
    expected = all_at_once(months)
    assert any(kind == Check.PRICE and "-" not in number for number, kind in expected), "none by the peers"
    months.arrive_at_random(months.messages)
    assert findings() == expected


@pytest.mark.parametrize("seed", range(3))
def test_nor_do_they_over_a_year_of_uneven_periods(seed):
    year = UnevenYear(300 + seed)
    expected = all_at_once(year, least_kinds=2)
    with undone():
        # In the order of their days, no late arrival has the check look at the whole history again.
        for change in CHANGES:
            change()
        for _month, own in groupby(sorted(year.messages, key=first_month), first_month):
            accept(list(own))
            deliver()
            run_worker()
        assert findings() == expected
    year.arrive_at_random(year.messages)
    assert findings() == expected


@pytest.mark.parametrize("seed", range(2))
def test_another_suppliers_messages_change_nothing(seed):
    months = Months(100 + seed)
    expected = all_at_once(months)
    # They are the earlier ones, so A's invoices would be those billed twice.
    others = stamped(months.for_supplier_b(), "B", since=NOW - timedelta(days=1))
    months.arrive_at_random([*months.messages, *others])
    assert findings() == expected
    assert unsettled("dod-b")


@pytest.mark.parametrize("seed", range(2))
def test_messages_from_before_the_check_existed_give_the_same_a_month_at_a_time(seed):
    months = Months(200 + seed)
    expected = all_at_once(months)
    shuffled = months.random.sample(months.messages, len(months.messages))
    accept(shuffled[:60])
    deliver()
    Delivery.unscoped.filter(recipient_eic=A).update(batch_number=0)
    months.arrive_at_random(shuffled[60:])
    for month in months.random.sample((*MONTHS, tsvd.Period.month_of(MARCH.end_date)), 4):
        checking.check_month(actor("dod"), month, now=NOW)
    assert findings() == expected
