"""Saves and deletes the meters of OOM."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import F

from consumers.models import MeteringPoint
from consumers.services.plans import RegistryChange
from core.batches import BATCH_SIZE
from core.bulk import among
from participants.actors import Actor
from spreadsheets.columns import Row
from tariffs.models import MeterRegister
from tariffs.services import meter_checks
from tariffs.services.locking import lock_operator
from tariffs.services.meter_checks import Fitted
from tariffs.services.point_plans import DELETED, PlanOfPoints, number_in_words
from tsvd import UNITS, Period, Text, has_errors
from tsvd.periods import ONE_DAY

_KEY = ("point", "meter", "register", "start_date")
_VALUES = ("unit", "opening", "multiplier", "digits", "end_date", "closing")


class MeterPlan(PlanOfPoints):
    """The registers that a batch of rows would add or change.

    A row changes the stored register with its OOM, meter, code and first day, and an empty cell keeps what
    that one has, unless it is among ``replacing``.
    """

    def __init__(
        self, rows: Sequence[Row], *, actor: Actor, replacing: Collection[MeterRegister] | None = None
    ) -> None:
        super().__init__(actor, replacing)
        self.saved: list[MeterRegister] = []
        self.deleted: list[MeterRegister] = []
        # The registers that were in place, and that a row now takes out.
        self._taken_out: list[Fitted] = []
        distinct = self.distinct(rows, lambda row: tuple(row.values[name] for name in _KEY), column="meter")
        by_point = self.rows_by_point(distinct)
        own, point_ids = MeterRegister.visible_to(actor), among(point.pk for point in by_point)
        stored = defaultdict(list)
        for register in own.filter(point__in=point_ids).order_by("pk"):
            stored[register.point_id].append(register)
        fitted: list[Fitted] = []
        for point, own_rows in by_point.items():
            fitted += self._plan_point(point, stored[point.pk], own_rows)
        elsewhere = own.filter(meter__in=among({each.meter for each in self.saved})).exclude(
            point__in=point_ids
        )
        fitted += (Fitted(each.eic, each) for each in elsewhere.annotate(eic=F("point__eic")).order_by("pk"))
        self.findings += meter_checks.of_neighbours(fitted)
        self.findings += meter_checks.against_readings(self._taken_out, actor=actor)
        self.warn_of_invoices()

    def _plan_point(
        self, point: MeteringPoint, registers: Sequence[MeterRegister], rows: Sequence[Row]
    ) -> list[Fitted]:
        """Plan one OOM's rows, and return all the registers that it then has."""
        stored = {(each.meter, each.register, each.start_date): each for each in registers}
        fitted = {
            key: Fitted(point.eic, each) for key, each in stored.items() if each.pk not in self.replaced
        }
        for row in rows:
            key = (row.values["meter"], row.values["register"], row.values["start_date"])
            before = stored.get(key)
            register = _register_of(row, point, kept=before if key in fitted else None)
            if before and all(getattr(register, name) == getattr(before, name) for name in _VALUES):
                self.unchanged += 1
                fitted[key] = Fitted(point.eic, before)
                continue
            if before and not self.may_change(before):
                self.findings.append(meter_checks.ALREADY_THERE.error(row.place("register")))
                continue
            findings = list(meter_checks.of_register(register, row, point))
            self.findings += findings
            if not has_errors(findings):
                fitted[key] = Fitted(point.eic, register, row)
                self.saved.append(register)
                self._note(point, register, before=before, after=tuple(_in_words(register)))
                if before and before.end_date is None and register.end_date:
                    self._taken_out.append(fitted[key])
                if before and (days := _changed_days(before, register)):
                    self.restate(point, days, row)
        for key, register in stored.items():
            if key not in fitted:
                self.deleted.append(register)
                self.restate(point, Period(register.start_date, register.end_date or date.max))
                self._note(point, register, before=register, after=(DELETED,))
        return list(fitted.values())

    def _note(
        self,
        point: MeteringPoint,
        register: MeterRegister,
        *,
        before: MeterRegister | None,
        after: tuple[Text | str, ...],
    ) -> None:
        change = RegistryChange(
            subject=point.eic,
            day=register.start_date,
            last_day=register.last_date,
            before=tuple(_in_words(before)) if before else (),
            after=after,
        )
        self.add_change(point, change)


def _register_of(row: Row, point: MeteringPoint, *, kept: MeterRegister | None) -> MeterRegister:
    values = row.values
    last_date: date | None = values["last_date"]
    register = MeterRegister(
        point_id=point.pk,
        meter=values["meter"],
        register=values["register"],
        unit=values["unit"],
        start_date=values["start_date"],
        opening=values["opening"],
        multiplier=values["multiplier"] or (kept.multiplier if kept else Decimal(1)),
        digits=int(values["digits"]) if values["digits"] else (kept.digits if kept else None),
        end_date=last_date and last_date + ONE_DAY,
        closing=values["closing"],
    )
    # Otherwise a file from before an exchange, uploaded again, would put the old meter back.
    if kept and register.end_date is None and register.closing is None:
        register.end_date, register.closing = kept.end_date, kept.closing
    return register


def _changed_days(old: MeterRegister, new: MeterRegister) -> Period | None:
    """Return the days whose consumption may differ between two versions of a register."""
    earlier, later = sorted(each.end_date or date.max for each in (old, new))
    if (old.unit, old.opening, old.multiplier) != (new.unit, new.opening, new.multiplier):
        return Period(new.start_date, later)
    if earlier != later:
        return Period(earlier, later)
    return Period(later - ONE_DAY, later) if old.closing != new.closing else None


def _in_words(register: MeterRegister) -> Iterator[Text | str]:
    unit = UNITS[register.unit].symbol.sk
    yield str(register)
    for value, en, sk in (
        (register.opening, f"opening {{}} {unit}", f"počiatočný stav {{}} {unit}"),
        (register.closing, f"closing {{}} {unit}", f"konečný stav {{}} {unit}"),
        (register.multiplier, "multiplier {}", "násobiteľ {}"),
        (register.digits and Decimal(register.digits), "digits: {}", "počet číslic {}"),
    ):
        if isinstance(value, Decimal):
            yield number_in_words(value, en=en, sk=sk)


@transaction.atomic
def load(
    rows: Sequence[Row], *, actor: Actor, replacing: Collection[MeterRegister] | None = None
) -> MeterPlan:
    """Save the rows in place of ``replacing``, unless the plan has an error, and return the plan."""
    lock_operator(actor)
    plan = MeterPlan(rows, actor=actor, replacing=replacing)
    if plan.changes and not has_errors(plan.findings):
        own = MeterRegister.visible_to(actor)
        own.filter(pk__in=[each.pk for each in plan.deleted]).delete()
        own.bulk_create(
            plan.saved,
            update_conflicts=True,
            unique_fields=_KEY,
            update_fields=_VALUES,
            batch_size=BATCH_SIZE,
        )
        plan.record("meter")
    return plan
