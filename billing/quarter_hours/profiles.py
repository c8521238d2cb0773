"""Joins the curves of one OOM into one profile for each register."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import chain

from billing.histories import PointHistory
from billing.quarter_hours import causes
from billing.quarter_hours.naming import NamedCurve
from billing.quarter_hours.tables.clocks import starts_of
from messages_app.cases.documents import Document
from tsvd import UNITS, Code, Finding, Period, Place, Series, registers
from tsvd.periods import ONE_DAY

USUAL_REGISTER = "CINNY_ODBER"


@dataclass(kw_only=True)
class Profile:
    """The values that an upload has for one register of one OOM, by day."""

    register: str
    unit: str
    place: Place
    days: dict[date, list[Decimal]]

    @property
    def periods(self) -> list[Period]:
        return runs_of(self.days)

    def series(self, period: Period) -> Series:
        values = tuple(chain.from_iterable(self.days[day] for day in days_of(period)))
        start_at = starts_of(period.start_date)[0]
        return Series(register=self.register, unit=self.unit, start_at=start_at, values=values)


def days_of(period: Period) -> list[date]:
    return [period.start_date + number * ONE_DAY for number in range(period.days)]


def runs_of(days: Iterable[date]) -> list[Period]:
    """Return the days as unbroken periods, the earliest first."""
    runs: list[Period] = []
    for day in sorted(days):
        start = runs.pop().start_date if runs and runs[-1].end_date == day else day
        runs.append(Period(start, day + ONE_DAY))
    return runs


def default_register(history: PointHistory, documents: Sequence[Document]) -> str:
    """Return the one register of consumption in the OOM's last 890 or on its meters, or the usual one."""
    sent = [
        each.register_names for each in documents if each.transaction == Code.INTERVALS and each.is_in_force
    ]
    fitted = {
        each.register for each in history.meters if not each.end_date and UNITS[each.unit].kilowatt_hours
    }
    for names in (*reversed(sent), fitted):
        drawn = [
            name for name in names if not registers.is_feed_in(name) and registers.implied_unit(name) != "K3"
        ]
        if len(drawn) == 1:
            return drawn[0]
    return USUAL_REGISTER


def profiles_of(
    curves: Sequence[NamedCurve], history: PointHistory, *, register: str, findings: list[Finding]
) -> list[Profile]:
    """Return the OOM's profiles, and add the curves' findings for the days on which it has a supplier.

    ``register`` serves the curves that name none.
    """
    eic, supplied = history.point.eic, [supply.period for supply in history.supplies]
    profiles: dict[str, Profile] = {}
    for each in curves:
        curve, name = each.curve, each.register or register
        days = {day for day in (*curve.days, *curve.findings) if day}
        unsupplied = {day for day in days if not any(at.start_date <= day < at.end_date for at in supplied)}
        own = (found for day, listed in curve.findings.items() if day not in unsupplied for found in listed)
        findings += dict.fromkeys([*each.warnings, *own])
        if days and unsupplied == days:
            findings.append(causes.NEVER_SUPPLIED.error(curve.place, point=eic))
        else:
            findings += (
                causes.NO_SUPPLIER.warning(curve.place, point=eic, period=at) for at in runs_of(unsupplied)
            )
        profile = profiles.setdefault(
            name, Profile(register=name, unit=each.unit, place=curve.place, days={})
        )
        if profile.unit != each.unit or not days.isdisjoint(profile.days):
            other = f"{profile.place.file} {profile.place}"
            findings.append(causes.POINT_REPEATED.error(curve.place, register=name, point=eic, other=other))
        profile.days |= {day: values for day, values in curve.days.items() if day not in unsupplied}
    return [profile for profile in profiles.values() if profile.days]
