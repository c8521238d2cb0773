"""The tenants of the demo's local system, with their meters and what those show on any day."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from billing import months
from portal.demo.points import LOCAL_COUNT, DemoPoint, local_points
from tsvd import Period
from tsvd.periods import ONE_DAY

# In the second month this tenant takes six times as much, this one gets a new meter, and this one moves
# to another supplier.
OUTLIER, EXCHANGE, SWITCH = 23, 41, 58
_OUTLIER_FACTOR = 6
_EXCHANGE_DAY, _SWITCH_DAY = 20, 16

SINGLE_RATE, TWO_RATES, HIGH_VOLTAGE = "NN1", "NN2", "VN"


class Meter(NamedTuple):
    number: str
    start_date: date
    end_date: date | None = None


@dataclass(frozen=True)
class Tenant:
    point: DemoPoint
    # The month that the demo has billed. The one after it is left to the clerk.
    first_month: Period

    @property
    def tariff(self) -> str:
        serial = self.point.serial
        return HIGH_VOLTAGE if serial % 30 == 0 else TWO_RATES if serial % 3 else SINGLE_RATE

    @property
    def multiplier(self) -> int:
        return 40 if self.tariff == HIGH_VOLTAGE else 1

    @property
    def registers(self) -> tuple[str, ...]:
        return ("VT",) if self.tariff == SINGLE_RATE else ("VT", "NT")

    @property
    def switch_date(self) -> date | None:
        """The first day of its new supplier, if it gets one."""
        return self.first_month.end_date.replace(day=_SWITCH_DAY) if self.point.serial == SWITCH else None

    @property
    def meters(self) -> list[Meter]:
        number, start_date = f"{5_100_000 + self.point.serial * 137}", self.first_month.start_date
        if self.point.serial != EXCHANGE:
            return [Meter(number, start_date)]
        fitted_date = self.first_month.end_date.replace(day=_EXCHANGE_DAY)
        return [Meter(number, start_date, fitted_date), Meter(f"6{number[1:]}", fitted_date)]

    def meter_on(self, day: date) -> Meter:
        return next(each for each in reversed(self.meters) if each.start_date <= day)

    def opening(self, meter: Meter, register: str) -> Decimal:
        is_new = meter.start_date != self.first_month.start_date
        return Decimal(0 if is_new else self.point.serial * (7_919 if register == "VT" else 2_711) % 60_000)

    def state(self, meter: Meter, register: str, day: date) -> Decimal:
        """Return what the register shows at the end of the day."""
        taken = sum(self._taken(each) for each in _days(meter.start_date, day))
        share = 100 if self.tariff == SINGLE_RATE else 70 if register == "VT" else 30
        return self.opening(meter, register) + taken * share // 100

    def _taken(self, day: date) -> int:
        """Return by how much the meter's registers together advance on the day."""
        serial = self.point.serial
        usual = 8 + serial * 37 % 70 + (serial + day.month) % 4
        is_outlier = serial == OUTLIER and Period.month_of(day) == months.after(self.first_month)
        return usual * (_OUTLIER_FACTOR if is_outlier else 1)


def tenants(first_month: Period) -> list[Tenant]:
    return [Tenant(point, first_month) for point in local_points(LOCAL_COUNT)]


def _days(first_date: date, last_date: date) -> Iterator[date]:
    return (first_date + ONE_DAY * offset for offset in range((last_date - first_date).days + 1))
