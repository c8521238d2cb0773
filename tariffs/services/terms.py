"""Saves and deletes the terms of OOM."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date

from django.db import transaction

from consumers.models import MeteringPoint
from consumers.services.plans import RegistryChange
from core.batches import BATCH_SIZE
from core.bulk import among
from participants.actors import Actor
from spreadsheets.columns import Row
from tariffs.models import Terms
from tariffs.selectors.prices import price_list
from tariffs.services import terms_checks
from tariffs.services.locking import lock_operator
from tariffs.services.point_plans import DELETED, PlanOfPoints, number_in_words
from tsvd import Period, Text, has_errors

_VALUES = ("tariff", "breaker_phases", "breaker_amperes", "capacity_kw", "transformer_kva", "losses_percent")


class TermsPlan(PlanOfPoints):
    """The terms that a batch of rows would add or change. A row replaces the OOM's terms from its own day."""

    def __init__(
        self, rows: Sequence[Row], *, actor: Actor, replacing: Collection[Terms] | None = None
    ) -> None:
        super().__init__(actor, replacing)
        self.saved: list[Terms] = []
        self.deleted: list[Terms] = []
        self._prices = price_list(actor.participant)
        distinct = self.distinct(
            rows, lambda row: (row.values["point"], row.values["start_date"]), column="point"
        )
        by_point = self.rows_by_point(distinct)
        stored: defaultdict[int, dict[date, Terms]] = defaultdict(dict)
        for terms in Terms.visible_to(actor).filter(point__in=among(point.pk for point in by_point)):
            stored[terms.point_id][terms.start_date] = terms
        for point, own_rows in by_point.items():
            self._plan_point(point, stored[point.pk], {row.values["start_date"]: row for row in own_rows})
        self.warn_of_invoices()

    def _plan_point(
        self, point: MeteringPoint, stored: Mapping[date, Terms], rows: Mapping[date, Row]
    ) -> None:
        kept = {day for day, terms in stored.items() if terms.pk not in self.replaced} | rows.keys()
        for day in sorted(stored.keys() - kept):
            self.deleted.append(stored[day])
            self.restate(point, _until_next(day, kept))
            self.add_change(
                point,
                RegistryChange(
                    subject=point.eic, day=day, before=tuple(_in_words(stored[day])), after=(DELETED,)
                ),
            )
        for day, row in sorted(rows.items()):
            terms = _terms_of(row, point)
            if day in stored and all(getattr(terms, name) == getattr(stored[day], name) for name in _VALUES):
                self.unchanged += 1
                continue
            if day in stored and not self.may_change(stored[day]):
                self.findings.append(terms_checks.DAY_TAKEN.error(row.place("start_date")))
                continue
            period = _until_next(day, kept)
            before = _on(day, stored.values())
            if before:
                self.restate(point, period, row)
            self.saved.append(terms)
            self.findings += terms_checks.against_prices(row, period, self._prices)
            self.add_change(
                point,
                RegistryChange(
                    subject=point.eic,
                    day=day,
                    last_day=None if period.end_date == date.max else period.last_date,
                    before=tuple(_in_words(before)) if before else (),
                    after=tuple(_in_words(terms)),
                ),
            )


def _terms_of(row: Row, point: MeteringPoint) -> Terms:
    values, breaker = row.values, row.values["breaker"]
    return Terms(
        point_id=point.pk,
        start_date=values["start_date"],
        tariff=values["tariff"],
        breaker_phases=breaker.phases if breaker else 1,
        breaker_amperes=breaker and breaker.amperes,
        capacity_kw=values["capacity_kw"],
        transformer_kva=values["transformer_kva"],
        losses_percent=values["losses_percent"],
    )


def _until_next(day: date, first_days: Iterable[date]) -> Period:
    return Period(day, min((each for each in first_days if each > day), default=date.max))


def _on(day: date, history: Iterable[Terms]) -> Terms | None:
    begun = (terms for terms in history if terms.start_date <= day)
    return max(begun, key=lambda terms: terms.start_date, default=None)


def _in_words(terms: Terms) -> Iterator[Text | str]:
    yield terms.tariff
    if terms.breaker_amperes is not None:
        yield number_in_words(terms.breaker_amperes, en=f"{terms.breaker_phases}x{{}} A")
    if terms.capacity_kw is not None:
        yield number_in_words(terms.capacity_kw, en="{} kW")
    if terms.transformer_kva is not None:
        yield number_in_words(terms.transformer_kva, en="{} kVA")
    if terms.losses_percent is not None:
        yield number_in_words(terms.losses_percent, en="losses {} %", sk="straty {} %")


@transaction.atomic
def load(rows: Sequence[Row], *, actor: Actor, replacing: Collection[Terms] | None = None) -> TermsPlan:
    """Save the rows in place of ``replacing``, unless the plan has an error, and return the plan."""
    lock_operator(actor)
    plan = TermsPlan(rows, actor=actor, replacing=replacing)
    if plan.changes and not has_errors(plan.findings):
        own = Terms.visible_to(actor)
        own.filter(pk__in=[each.pk for each in plan.deleted]).delete()
        own.bulk_create(
            plan.saved,
            update_conflicts=True,
            unique_fields=["point", "start_date"],
            update_fields=_VALUES,
            batch_size=BATCH_SIZE,
        )
        plan.record("terms")
    return plan
