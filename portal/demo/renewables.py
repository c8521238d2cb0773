"""The demo's plants and contracts, and a year of evaluations. All numbers and prices are invented."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import tsvd
from participants.models import Participant
from portal.demo import billing_details, parties
from renewables.layouts import SETTLEMENT
from renewables.models import Contract, Plant
from renewables.services import publishing
from spreadsheets.columns import Row
from tsvd.eic import OKTE, check_character
from tsvd.periods import ONE_DAY

# It has no user, and shows that a buyer has more producers than one.
SMALL_PRODUCER = "24X-DEMO-FARMA-" + check_character("24X-DEMO-FARMA-")

_MONTHS, _DAYS = 12, 31
_SINCE = date(2024, 1, 1)
# The share of the hours of each month in which a plant would run at full power, in percent.
_SUN, _WATER = (3, 6, 11, 16, 18, 19, 19, 17, 13, 8, 4, 2), (35, 40, 62, 70, 58, 45, 33, 28, 30, 34, 41, 38)


@dataclass(frozen=True)
class _DemoPlant:
    serial: int
    name: str
    producer: str
    power_kw: int
    shares: tuple[int, ...]
    limit_price: int

    @property
    def eic(self) -> str:
        stem = f"24WDEMO{self.serial:08}"
        return stem + check_character(stem)


_PLANTS = (
    _DemoPlant(1, "Demo fotovoltická elektráreň", parties.PRODUCER, 990, _SUN, 194),
    _DemoPlant(2, "Demo malá vodná elektráreň", parties.PRODUCER, 450, _WATER, 131),
    _DemoPlant(3, "Demo strecha farmy", SMALL_PRODUCER, 28, _SUN, 259),
)


def create(*, now: datetime) -> None:
    _create_parties()
    today = now.astimezone(tsvd.MARKET_ZONE).date()
    months = [tsvd.Period.month_of(today)]
    for _ in range(_MONTHS):
        months.insert(0, tsvd.Period.month_of(months[0].start_date - ONE_DAY))
    uploads = [(month.end_date + timedelta(11), _rows(month)) for month in months[:-1]]
    uploads.append((months[-1].start_date + timedelta(12), _rows(months[-3], extra_percent=2)))
    # Yesterday is left for OKTE to load.
    days = (today - timedelta(back) for back in range(2, _DAYS + 1))
    uploads += ((day + ONE_DAY, _rows(tsvd.Period.inclusive(day, day))) for day in days)
    for day, rows in sorted(uploads, key=lambda each: each[0]):
        _publish(rows, day=day, now=now)


def _create_parties() -> None:
    Participant.objects.create(eic=SMALL_PRODUCER, name="Demo Farma, s.r.o.", is_producer=True)
    by_eic = Participant.objects.in_bulk(field_name="eic")
    billing_details.create([OKTE, parties.BUYER, parties.PRODUCER])
    billing_details.create([SMALL_PRODUCER], pay_vat=False)
    for plant in _PLANTS:
        Plant.unscoped.create(
            eic=plant.eic, name=plant.name, producer=by_eic[plant.producer], power_kw=plant.power_kw
        )
    for index, (number, producer, buyer, rate) in enumerate(
        (
            ("OKTE-VYK-001", "", parties.BUYER, 23),
            ("VYK-2024-001", parties.PRODUCER, parties.BUYER, 19),
            ("VYK-2024-002", SMALL_PRODUCER, parties.BUYER, None),
            ("DOP-2024-001", parties.PRODUCER, "", 19),
            ("DOP-2024-002", SMALL_PRODUCER, "", None),
        )
    ):
        Contract.unscoped.create(
            number=number,
            producer=by_eic.get(producer),
            buyer=by_eic.get(buyer),
            start_date=_SINCE,
            variable_symbol=str(20240001 + index),
            billing=Contract.Billing.YEARLY if producer == SMALL_PRODUCER else Contract.Billing.MONTHLY,
            is_vat_payer=rate is not None,
            vat_rate=rate,
        )


def _rows(period: tsvd.Period, *, extra_percent: int = 0) -> Iterator[Row]:
    first = period.start_date
    index = Decimal(7000 + first.toordinal() * 613 % 4500) / 100
    for plant in _PLANTS[:1] if extra_percent else _PLANTS:
        share = plant.shares[first.month - 1] * (
            90 + (first.toordinal() * 7 + plant.serial) % 21 + extra_percent
        )
        mwh = round(Decimal(plant.power_kw * 24 * period.days * share) / 10_000_000, 6)
        cells = {
            "plant": plant.eic,
            "first_date": first,
            "last_date": period.last_date,
            "mwh": mwh,
            "index": index,
        }
        if period.days > 1:
            cells |= {
                "limit_price": plant.limit_price,
                "top_up_price": plant.limit_price - index,
                "decision": f"000{plant.serial}/2020/E-OZ",
                "fee": Decimal("1.35"),
            }
        yield SETTLEMENT.parse_row(cells, place=lambda name: tsvd.Place())


def _publish(rows: Iterator[Row], *, day: date, now: datetime) -> None:
    at = min(now, datetime.combine(day, time(9, 40), tsvd.MARKET_ZONE))
    if tsvd.has_errors(
        findings := publishing.publish(list(rows), actor=parties.actor("okte"), now=at).findings
    ):
        raise tsvd.InvalidInputError(*findings)
