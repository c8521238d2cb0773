"""The demo's metering points."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from consumers.models import BalanceGroup, MeteringPoint, Supply
from participants.models import Participant
from portal.demo.parties import BALANCE_RESPONSIBLE, MDS, PDS, SEPS, SUPPLIER_A, SUPPLIER_B
from tsvd.eic import check_character

SUPPLIED_SINCE = date(2024, 1, 1)

# The regional operator's first points have no history, so that a newcomer can try anything on them.
UNTOUCHED_SERIALS = 100

# The local system's last serial. A few are left out for their check character.
LOCAL_COUNT = 154

# The regional operator's last points give the reports something to show.
_UNBILLED, _FORGOTTEN, _UNMETERED, _YEARLY = (
    range(921, 926),
    range(926, 931),
    range(931, 941),
    range(941, 1001),
)

_Cycle = MeteringPoint.BillingCycle
_KINDS = (
    "Pekáreň",
    "Dielňa",
    "Sklad",
    "Škola",
    "Predajňa",
    "Bytový dom",
    "Penzión",
    "Farma",
    "Čerpacia stanica",
)
_SYSTEMS = {PDS: "Demo regionálna sústava", MDS: "Demo miestna sústava", SEPS: "Prenosová sústava"}
_PLACES = ("Vzorová", "Ukážková", "Skúšobná", "Príkladná", "Modelová")
# The local system is an industrial park, whose first points are named like those of the others.
_COMMON_NAMES = 12
_TRADES = (
    *("Kovoobrábanie", "Autoservis", "Stolárska dielňa", "Tlačiareň", "Sklad stavebnín", "Lakovňa"),
    *("Kancelárie", "Závodná jedáleň", "Pneuservis", "Zváračská dielňa", "Chladiareň", "Práčovňa"),
    *("Lisovňa plastov", "Baliareň", "Elektrodielňa", "Čalúnnictvo", "Kamenárstvo"),
)
_PARK_STREETS = ("Priemyselná", "Továrenská", "Skladová", "Pri vlečke")


@dataclass(frozen=True)
class DemoPoint:
    serial: int
    eic: str
    operator: str
    supplier: str

    @property
    def name(self) -> str:
        if self.operator == MDS and self.serial > _COMMON_NAMES:
            street = _PARK_STREETS[self.serial % len(_PARK_STREETS)]
            return f"{_TRADES[self.serial % len(_TRADES)]}, {street} {self.serial // len(_PARK_STREETS)}"
        return f"{_KINDS[self.serial % len(_KINDS)]}, {_PLACES[self.serial % len(_PLACES)]} {self.serial}"

    @property
    def has_history(self) -> bool:
        return self.operator != PDS or self.serial > UNTOUCHED_SERIALS

    @property
    def is_yearly(self) -> bool:
        return self.serial in _YEARLY

    @property
    def is_unmetered(self) -> bool:
        return self.serial in _UNMETERED

    @property
    def gets_readings(self) -> bool:
        return not self.is_unmetered and self.serial not in _FORGOTTEN

    @property
    def gets_invoices(self) -> bool:
        return self.serial not in _UNBILLED and self.serial not in _FORGOTTEN


def _system(prefix: str, *, count: int, operator: str, odd: str, even: str) -> Iterator[DemoPoint]:
    for serial in range(1, count + 1):
        stem = f"{prefix}{serial:010}"
        if (check := check_character(stem)) != "-":
            yield DemoPoint(serial, stem + check, operator, odd if serial % 2 else even)


def local_points(count: int) -> Iterator[DemoPoint]:
    return _system("24ZMD", count=count, operator=MDS, odd=MDS, even=SUPPLIER_A)


def points(*, regional_count: int = 1_000, local_count: int = 12) -> list[DemoPoint]:
    return [
        *_system("24ZDM", count=regional_count, operator=PDS, odd=SUPPLIER_A, even=SUPPLIER_B),
        *local_points(local_count),
        *_system("24ZPS", count=4, operator=SEPS, odd=MDS, even=SUPPLIER_A),
    ]


def create(demo_points: list[DemoPoint]) -> None:
    participants = Participant.objects.in_bulk(field_name="eic")
    rows = MeteringPoint.unscoped.bulk_create(
        MeteringPoint(
            eic=point.eic,
            name=point.name,
            operator=participants[point.operator],
            system=_SYSTEMS[point.operator],
            meaning="Odberné miesto" if point.serial % 25 else "Odovzdávacie miesto",
            kind="Fyzické",
            metering_type="C" if point.is_yearly else "AACCCBC"[point.serial % 7],
            billing_cycle=_Cycle.YEARLY if point.is_yearly else _Cycle.MONTHLY,
            is_unmetered=point.is_unmetered,
        )
        for point in demo_points
    )
    group, _ = BalanceGroup.objects.get_or_create(
        eic=BALANCE_RESPONSIBLE, responsible=participants[BALANCE_RESPONSIBLE]
    )
    Supply.unscoped.bulk_create(
        Supply(
            point=row,
            supplier=participants[point.supplier],
            balance_group=None if point.supplier == MDS else group,
            start_date=SUPPLIED_SINCE,
        )
        for point, row in zip(demo_points, rows, strict=True)
    )
