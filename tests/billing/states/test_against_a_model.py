"""Whatever a clerk does in whatever order, the readings in force agree with dials that turn day by day."""

import random
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise

import pytest

from billing.states.facts import Installation, PointFacts, Sent
from billing.states.given import MeterState
from billing.states.rules import conclude
from tsvd import Period
from tsvd.periods import ONE_DAY

FIRST = date(2026, 1, 1)
DAYS = [FIRST + timedelta(days=number) for number in range(120)]
MONTHS = sorted({Period.month_of(day) for day in DAYS})
DIGITS = 5


class Model:
    """One OOM with two registers, of which the portal is told everything, though not always at once."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.turns = {(day, name): self.random.randint(0, 60) for day in DAYS for name in ("VT", "NT")}
        self.suppliers = dict.fromkeys(DAYS, "A")
        # By its first day, each meter's opening state and multiplier.
        self.meters = {FIRST: (self.random.choice([0, 99_000]), 1)}
        self.read_to = FIRST
        self.sent = []

    def meter_on(self, day):
        return max(first for first in self.meters if first <= day)

    def shown(self, day, name):
        first = self.meter_on(day)
        turned = sum(self.turns[each, name] for each in DAYS if first <= each <= day)
        return Decimal((self.meters[first][0] + turned) % 10**DIGITS)

    def facts(self):
        registered = [
            Installation(
                meter=str(first),
                register=name,
                unit="KWH",
                period=Period(first, end),
                opening=Decimal(self.meters[first][0]),
                closing=None if end == date.max else self.shown(end - ONE_DAY, name),
                multiplier=Decimal(self.meters[first][1]),
                digits=DIGITS,
            )
            for first, end in pairwise([*sorted(self.meters), date.max])
            for name in ("VT", "NT")
        ]
        supplies = [(self.suppliers[a], Period(a, b)) for a, b in pairwise([*self.supply_starts(), date.max])]
        return PointFacts(eic="OOM", supplies=supplies, registered=registered, sent=self.sent)

    def supply_starts(self):
        return [day for day in DAYS if self.suppliers[day] != self.suppliers.get(day - ONE_DAY)]

    def change_something(self):
        day, pick = self.random.choice(DAYS[1:]), self.random.choice
        match pick(["read", "read", "turn", "supplier", "exchange", "multiplier"]):
            case "read":
                self.read_to = min(Period.month_of(self.read_to).end_date, MONTHS[-1].end_date)
            case "turn":
                self.turns[day, "VT"] += 7
            case "supplier":
                self.suppliers |= dict.fromkeys(DAYS[DAYS.index(day) :], pick("ABC"))
            case "exchange":
                self.meters[day] = (pick([0, 99_900]), pick([1, 40]))
            case "multiplier":
                first = self.meter_on(day)
                self.meters[first] = (self.meters[first][0], pick([1, 2, 40]))

    def upload_everything(self):
        """Returns how many messages the states of every month's end and change of supplier took."""
        ends = {month.end_date for month in MONTHS} | set(self.supply_starts()[1:])
        ends |= {each.period.end_date for each in self.sent}
        states = [
            MeterState(register=name, day=end - ONE_DAY, value=self.shown(end - ONE_DAY, name))
            for end in ends
            for name in ("VT", "NT")
            if end <= self.read_to
        ]
        conclusion = conclude(self.facts(), states)
        assert [each.text.en for each in conclusion.findings if each.is_error] == []
        kept = [each for each in self.sent if each not in {draft.amends for draft in conclusion.drafts}]
        new = [
            Sent(name="", supplier=d.supplier, period=d.period, rows=d.rows)
            for d in conclusion.drafts
            if d.rows
        ]
        self.sent = sorted([*kept, *new], key=lambda each: each.period)
        return len(conclusion.drafts)

    def check(self):
        covered = Counter()
        for sent in self.sent:
            days = [day for day in DAYS if sent.period.start_date <= day < sent.period.end_date]
            covered.update(days)
            assert {self.suppliers[day] for day in days} == {sent.supplier}
            for name in ("VT", "NT"):
                consumed = sum(self.turns[day, name] * self.meters[self.meter_on(day)][1] for day in days)
                assert sum(row.consumption for row in sent.rows if row.register == name) == consumed
        assert covered == Counter(day for day in DAYS if day < self.read_to)


@pytest.mark.parametrize("seed", range(15))
def test_the_readings_in_force_give_each_supplier_exactly_its_days_consumption(seed):
    model = Model(seed)
    for _ in range(12):
        model.change_something()
        model.upload_everything()
        model.check()
    assert model.upload_everything() == 0
    assert not any(conclude(model.facts(), [], month=month).drafts for month in MONTHS)
