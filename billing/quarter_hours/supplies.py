"""Decides what one supplier gets for one OOM: the quarter-hours that it lacks, and their readings."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

import tsvd
from billing.histories import SupplierDays
from billing.quarter_hours import causes, sums
from billing.quarter_hours.profiles import Profile
from messages_app.cases.documents import Document
from messages_app.workbooks.parts import in_words
from tariffs.pricing.curves import Curves
from tsvd import Finding, Period, Reading, Series, registers

# Meter states are coarser than quarter-hours, and are seldom read at midnight.
_TOLERANCE = Decimal("0.05")


@dataclass(frozen=True, kw_only=True)
class Due:
    """The messages for one supplier, before they have numbers."""

    # The readings in force that are this supplier's, and the new readings of those that must be corrected.
    sent_readings: Sequence[Document]
    corrected: Mapping[Document, tuple[Reading, ...]]
    readings: Mapping[Period, tuple[Reading, ...]]
    series: Mapping[Period, tuple[Series, ...]]
    # How many 890s are not needed, because the supplier has their values.
    unchanged: int


class SupplyComparison:
    """Compares an upload's profiles with what the supplier has. ``sent`` is all in force for those months."""

    def __init__(
        self,
        eic: str,
        supply: SupplierDays,
        profiles: Sequence[Profile],
        sent: Mapping[Document, tsvd.Message],
        findings: list[Finding],
    ) -> None:
        self._eic, self._supply, self._findings = eic, supply, findings
        self._given = [
            (profile, days)
            for profile in profiles
            for run in profile.periods
            if (days := run.shared_with(supply.period))
        ]
        self._names = list(dict.fromkeys(profile.register for profile, _days in self._given))
        self._place = profiles[0].place
        self._readings = {
            each: message for each, message in sent.items() if isinstance(message, tsvd.Readings)
        }
        self._old = [
            series
            for message in sent.values()
            if isinstance(message, tsvd.Intervals) and message.recipient == supply.supplier
            for series in message.series
        ]
        self._curves = Curves([*self._old, *(profile.series(days) for profile, days in self._given)])

    def due(self, *, sends_readings: bool) -> Due:
        own = [each for each in self._readings if each.recipient_eic == self._supply.supplier]
        corrected = dict(self._stale_sums(own))
        readings = dict(self._new_readings()) if sends_readings else {}
        if not sends_readings:
            for document in corrected:
                self._warn(causes.READINGS_LEFT_STALE, document=document.access_ref)
            corrected = {}
        series, unchanged = self._new_series([*readings, *(each.period for each in own)])
        if series:
            self._compare_with_states(own)
            self._compare_registers()
        for period, lines in (
            *readings.items(),
            *((each.period, lines) for each, lines in corrected.items()),
        ):
            if any(line.consumption < 0 for line in lines):
                self._findings.append(causes.NEGATIVE_SUM.error(self._place, point=self._eic, period=period))
        return Due(
            sent_readings=own, corrected=corrected, readings=readings, series=series, unchanged=unchanged
        )

    def _warn(self, cause: tsvd.Cause, **values: object) -> None:
        self._findings.append(cause.warning(self._place, point=self._eic, **values))

    def _is_given(self, period: Period) -> bool:
        return any(days.overlaps(period) for _profile, days in self._given)

    def _is_summed(self, document: Document) -> bool:
        return any(sums.is_a_sum(each, self._names) for each in self._readings[document].readings)

    def _stale_sums(self, own: Sequence[Document]) -> Iterator[tuple[Document, tuple[Reading, ...]]]:
        for document in own:
            lines = self._readings[document].readings
            if (
                self._is_given(document.period)
                and (now := sums.summed_anew(lines, self._curves, self._names)) != lines
            ):
                yield document, now

    def _new_readings(self) -> Iterator[tuple[Period, tuple[Reading, ...]]]:
        """Yield readings for the days of each month that have values and no readings yet."""
        months = {month for _profile, days in self._given for month in days.months()}
        for days in filter(None, (month.shared_with(self._supply.period) for month in sorted(months))):
            if self._is_read_otherwise(days):
                continue
            for unread in days.without(each.period for each in self._readings):
                for period in filter(self._is_given, sums.whole_days(self._curves, self._names, unread)):
                    if period != days:
                        self._warn(causes.PART_OF_A_MONTH, period=period)
                    yield period, tuple(sums.readings_for(self._curves, self._names, period))

    def _is_read_otherwise(self, days: Period) -> bool:
        """Warn and return True if any of the days has readings that a sum beside them could double."""
        for document in self._readings:
            if not document.period.overlaps(days):
                continue
            if document.recipient_eic != self._supply.supplier:
                self._warn(causes.READ_FOR_ANOTHER, document=document.root.access_ref, period=document.period)
                return True
            if not self._is_summed(document):
                self._warn(causes.ALREADY_READ, document=document.access_ref, period=document.period)
                return True
        return False

    def _new_series(self, readings: Sequence[Period]) -> tuple[dict[Period, tuple[Series, ...]], int]:
        """Return the series that differ from those in force, each cut to one month and one 810."""
        old, cuts = Curves(self._old), {day for each in readings for day in (each.start_date, each.end_date)}
        changed: defaultdict[Period, list[Series]] = defaultdict(list)
        periods = set()
        for profile, days in self._given:
            inner = {*cuts, *(month.start_date for month in days.months())}
            bounds = [days.start_date, *sorted(at for at in inner if days.start_date < at < days.end_date)]
            for period in (Period(*pair) for pair in pairwise([*bounds, days.end_date])):
                periods.add(period)
                if old.values([profile.register], period) != self._curves.values([profile.register], period):
                    changed[period].append(profile.series(period))
        return {period: tuple(changed[period]) for period in sorted(changed)}, len(periods) - len(changed)

    def _compare_with_states(self, own: Sequence[Document]) -> None:
        for document in own:
            if self._is_summed(document) or not self._is_given(document.period):
                continue
            total, measured = (
                sums.total(self._curves, self._curves.consumed, document.period),
                document.energy_kwh,
            )
            if (
                total is not None
                and measured is not None
                and abs(total - measured) > 1 + measured * _TOLERANCE
            ):
                shown = {
                    "total": in_words(total),
                    "measured": in_words(Decimal(tsvd.format_number(measured))),
                }
                self._warn(causes.DIFFERS_FROM_READINGS, document=document.access_ref, **shown)

    def _compare_registers(self) -> None:
        drawn = [name for name in self._names if not registers.is_feed_in(name)]
        earlier = Curves([each for each in self._old if self._is_given(each.period)]).consumed
        others = [name for name in earlier if name not in self._names]
        if others and (added := [name for name in drawn if name not in earlier]):
            self._warn(causes.BESIDE_OTHER_REGISTER, register=added[0], other=others[0])
