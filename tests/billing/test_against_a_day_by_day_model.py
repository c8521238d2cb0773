"""Two random months are uploaded, billed, changed in hindsight and billed again, all by commands.

The suppliers' check must find nothing in what the run has billed.
"""

import io
from collections import defaultdict
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from random import Random

import pytest
from django.core.management import call_command

import tsvd
from billing.models import BillingSettings
from consumers.changes import announce
from messages_app.models import Message, Validity
from portal.demo.parties import SUPPLIER_A, SUPPLIER_B, actor
from tariffs.models import Terms as StoredTerms
from tariffs.pricing.inputs import DayCount
from tests.billing import day_by_day as model
from tests.billing.day_by_day import DAYS, REGISTERS, Item, Meter, Point, Terms
from tests.market import point
from tests.spreadsheets.books import workbook
from tests.verification.planting import found, run_worker, unsettled
from verification.models import InvoiceFinding

ONE_DAY = timedelta(1)
MONTH_ENDS = {DAYS[30], DAYS[-1]}
ENERGY_ITEMS = (
    [("CC911.0", "energia", "", "MWh")],
    [("CC916.0", "energia", "VT", "kWh"), ("CC917.0", "energia", "NT", "kWh")],
)
OTHER_ITEMS = (
    ("CC912.0", "energia", "", "kWh"),
    ("CC928.0", "mesiac", "", "mesiac"),
    ("CC965.6", "istič", "", "A"),
    ("CC923.0", "kapacita", "", "MW"),
    ("CC924.0", "transformátor", "", "kVA"),
)


class World:
    """An operator's true tariffs and OOM, which change at random."""

    def __init__(self, seed):
        self.random = Random(seed)
        self.tariffs = {name: {DAYS[0]: self._items()} for name in ("A", "B", "C")}
        self.points = [self._point(serial) for serial in range(1, 13)]
        for change in (
            self.new_version,
            self.new_terms,
            self.new_supplier,
            self.exchange,
            self.extra_reading,
        ):
            for _ in range(4):
                change()

    def change_in_hindsight(self):
        changes = (self.new_version, self.other_price, self.new_terms, self.new_supplier, self.other_state)
        for change in (*changes, self.other_multiplier, *self.random.choices(changes, k=3)):
            change()

    def new_version(self):
        self.tariffs[self.random.choice("ABC")][self._day()] = self._items()

    def other_price(self):
        items = self.random.choice(list(self.tariffs[self.random.choice("ABC")].values()))
        items[0] = replace(items[0], price=self._price())

    def new_terms(self):
        self._any_point().terms[self._day()] = self._terms()

    def new_supplier(self):
        chosen, day = self._any_point(), self._day()
        if len(chosen.suppliers) == 1:
            chosen.suppliers[day] = ({SUPPLIER_A, SUPPLIER_B} - {chosen.suppliers[DAYS[0]]}).pop()
            chosen.read_on.add(day - ONE_DAY)

    def exchange(self):
        chosen = self._any_point()
        chosen.meters[self._day()] = self._meter()

    def extra_reading(self):
        self._any_point().read_on.add(self._day())

    def other_state(self):
        """A state of January was misread, so what January gains, February loses."""
        chosen = self.random.choice([each for each in self.points if len(each.meters) == 1])
        moved = chosen.steps[DAYS[31], "VT"]
        chosen.steps[DAYS[30], "VT"] += moved
        chosen.steps[DAYS[31], "VT"] -= moved

    def other_multiplier(self):
        self.random.choice(list(self._any_point().meters.values())).multiplier += 1

    def _any_point(self):
        return self.random.choice(self.points)

    def _day(self):
        return self.random.choice(DAYS[1:])

    def _price(self):
        return Fraction(self.random.randrange(1, 3_000_000), 10 ** self.random.randrange(4, 7))

    def _items(self):
        kinds = [
            *self.random.choice(ENERGY_ITEMS),
            *self.random.sample(OTHER_ITEMS, self.random.randrange(4)),
        ]
        vat_rate = self.random.choice((23, 23, 23, 19))
        return [Item(*kind, self._price(), vat_rate) for kind in kinds]

    def _terms(self):
        pick = self.random.choice
        return Terms(
            pick("ABC"),
            pick((1, 3)),
            pick((16, 25, 63)),
            *self.random.sample(range(5, 900), 2),
            pick((0, 0, 4, 6)),
        )

    def _meter(self):
        # Some dials are about to roll over. None turns by a tenth between two readings.
        openings = {name: self.random.choice((self.random.randrange(90_000), 99_700)) for name in REGISTERS}
        return Meter(
            f"0{self.random.randrange(10**7, 10**8)}", self.random.choice((1, 1, 2, 40)), 5, openings
        )

    def _point(self, serial):
        return Point(
            eic=point(serial),
            suppliers={DAYS[0]: SUPPLIER_A if serial % 2 else SUPPLIER_B},
            terms={DAYS[0]: self._terms()},
            meters={DAYS[0]: self._meter()},
            steps={(day, name): self.random.randrange(1, 90) for day in DAYS for name in REGISTERS},
            read_on=set(MONTH_ENDS),
        )


def sheets_of(world):
    """The rows of each kind of upload, in the order in which a clerk loads them."""
    yield (
        "points",
        [("EIC OOM", "EIC dodávateľa", "Dodávka od")]
        + [
            (each.eic, supplier, day)
            for each in world.points
            for day, supplier in each.suppliers.items()
            if day != DAYS[0]
        ],
    )
    yield (
        "tariffs",
        [
            (
                "Sadzba",
                "Platnosť od",
                "Kód položky",
                "Základ",
                "Register",
                "Jednotka",
                "Jednotková cena",
                "Sadzba DPH",
            )
        ]
        + [
            (
                name,
                day,
                item.code,
                item.basis,
                item.register,
                item.unit,
                Decimal(item.price.numerator) / item.price.denominator,
                item.vat_rate,
            )
            for name, versions in world.tariffs.items()
            for day, items in versions.items()
            for item in items
        ],
    )
    yield (
        "terms",
        [("EIC OOM", "Platnosť od", "Sadzba", "Istič", "Kapacita kW", "Transformátor kVA", "Straty %")]
        + [
            (
                each.eic,
                day,
                terms.tariff,
                f"{terms.phases}x{terms.amperes}",
                terms.capacity_kw,
                terms.transformer_kva,
                terms.losses_percent or None,
            )
            for each in world.points
            for day, terms in each.terms.items()
        ],
    )
    yield (
        "meters",
        [
            (
                "EIC OOM",
                "Číslo elektromera",
                "Register",
                "Jednotka",
                "Platnosť od",
                "Počiatočný stav",
                "Násobiteľ",
                "Počet číslic",
                "Platnosť do",
                "Konečný stav",
            ),
            *(row for each in world.points for row in meter_rows(each)),
        ],
    )
    yield (
        "meter-states",
        [("Číslo elektromera", "Dátum odpočtu", *REGISTERS)]
        + [
            (model.on(day, each.meters).number, day, *(each.state(day, name) for name in REGISTERS))
            for each in world.points
            for day in sorted(each.read_on)
        ],
    )


def meter_rows(of):
    for first, meter in of.meters.items():
        last = min((day - ONE_DAY for day in of.meters if day > first), default=None)
        for name in REGISTERS:
            fitted = (of.eic, meter.number, name, "kWh", first, meter.openings[name])
            yield *fitted, meter.multiplier, meter.digits, last, last and of.state(last, name)


def isfu(*arguments):
    errors = io.StringIO()
    try:
        call_command(*arguments, "--user", "pds", stdout=io.StringIO(), stderr=errors)
    finally:
        print(errors.getvalue())  # noqa: T201 (pytest shows it when the test fails)


def upload_and_bill(world, folder):
    for kind, rows in sheets_of(world):
        (folder / f"{kind}.xlsx").write_bytes(workbook(*rows))
        isfu("upload", kind, str(folder / f"{kind}.xlsx"))
    # The check sees the stale invoices too, so it has findings to settle.
    run_worker()
    for month in ("2026-01", "2026-02"):
        isfu("bill", "--month", month)
    assert found("pds") == []


def billed_in_force():
    """What the suppliers owe by the stored XML, in the model's shape. Lines corrected away are dropped."""
    billed, invoices = defaultdict(dict), []
    for row in Message.unscoped.filter(Validity.IN_FORCE.condition, transaction__in=["910", "915"]):
        invoice = row.body.read()
        key = (invoice.point, invoice.recipient, invoice.period.start_date, invoice.period.last_date)
        invoices += [key] * (invoice.transaction == "910")
        for line in tsvd.billed_lines(invoice.lines):
            period = line.period or invoice.period
            charge = (line.item, period.start_date, period.last_date, line.vat_rate)
            quantity, amount = billed[key].get(charge, (0, 0))
            billed[key][charge] = quantity + Fraction(line.quantity), amount + Fraction(line.amount)
    assert sorted(invoices) == sorted(billed)
    return without_zeros(billed)


def without_zeros(invoices):
    return {
        key: {charge: sums for charge, sums in lines.items() if any(sums)} for key, lines in invoices.items()
    }


@pytest.mark.parametrize("seed", range(6))
def test_what_is_in_force_is_what_the_model_bills_before_and_after_changes(market, tmp_path, seed):
    world, counts_by_year = World(seed), seed % 2 == 1
    if counts_by_year:
        BillingSettings.unscoped.create(operator=actor("pds").participant, day_count=DayCount.OF_YEAR)

    def expected():
        of_points = (
            model.invoices(each, world.tariffs, counts_by_year=counts_by_year) for each in world.points
        )
        return without_zeros({key: lines for invoices in of_points for key, lines in invoices.items()})

    upload_and_bill(world, tmp_path)
    assert billed_in_force() == (first := expected())
    for _ in range(2):
        world.change_in_hindsight()
        upload_and_bill(world, tmp_path)
        assert billed_in_force() == expected() != first

    count = Message.unscoped.count()
    upload_and_bill(world, tmp_path)
    assert Message.unscoped.count() == count
    assert InvoiceFinding.unscoped.exclude(settled_at=None).exists()
    numbers = Message.unscoped.filter(transaction__startswith="9").values_list("access_ref", flat=True)
    assert sorted(numbers) == [f"F2026{serial:06}" for serial in range(1, len(numbers) + 1)]

    # Without the terms, the check has only the losses to wonder at.
    announce(set(StoredTerms.unscoped.values_list("point", flat=True)))
    StoredTerms.unscoped.all().delete()
    with_losses = {each.eic for each in world.points if any(t.losses_percent for t in each.terms.values())}
    assert {each.point_eic for each in unsettled("pds")} <= with_losses
