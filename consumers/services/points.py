"""Loads metering points and their changes of supplier."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.utils import timezone

from consumers.changes import announce
from consumers.layouts import POINTS, YES
from consumers.models import Assignment, BalanceGroup, MeteringPoint, Supply
from consumers.services import assignment_periods, supply_warnings
from consumers.services.plans import CONTRADICTION, RegistryChange, RegistryPlan, day_in_words
from consumers.services.supply_history import State, SupplyHistory
from core.batches import BATCH_SIZE, batched
from core.bulk import among
from participants.actors import Actor
from participants.models import SYSTEM_OPERATORS, Participant
from participants.roles import Right
from spreadsheets.columns import Row
from spreadsheets.columns.layouts import REQUIRED
from tsvd import Cause, Text, has_errors
from tsvd.periods import ONE_DAY

_DETAILS = ("name", "meaning", "kind", "system", "metering_type")
# The billing fields, each with the function that turns its cell into the stored value.
_BILLING: dict[str, Callable[[str], object]] = {
    "billing_cycle": str,
    "reading_month": int,
    "is_unmetered": lambda cell: cell == YES,
    "has_individual_contract": lambda cell: cell == YES,
}
_INDIVIDUAL = Text(en="individual contract", sk="individuálna zmluva")
_UNMETERED = Text(en="unmetered", sk="nemeraný odber")
_YEARLY = Text(en="billed yearly", sk="ročná fakturácia")
_NO_SUPPLY = Text(en="No supplier", sk="Bez dodávateľa")
_ASSIGNMENT_ENDS = Text(en="the assignment of the consumer ends", sk="priradenie odberateľa sa končí")

FOREIGN_POINT = Cause(
    "point-of-another-operator",
    "100",
    en="The OOM {point} is in another operator's system. Check its EIC; only OKTE can move it.",
    sk="OOM {point} patrí do sústavy iného prevádzkovateľa. Skontrolujte EIC; presunúť ho môže len OKTE.",
)
NOT_REGISTERED = Cause(
    "point-party-not-registered",
    "100",
    en="{label}: {eic} is not registered as such. Check it, or ask OKTE to register it.",
    sk="{label}: {eic} nie je v tejto úlohe registrované. Skontrolujte ho alebo sa obráťte na OKTE.",
)
SUPPLY_ENDS = Cause(
    "point-supply-ends",
    "107",
    en="From {day}, the OOM {point} will have no supplier, because this is left empty.",
    sk="OOM {point} bude od {day} bez dodávateľa, pretože tento údaj zostal prázdny.",
)
GROUP_LOST = Cause(
    "point-group-lost",
    "107",
    en="From {day}, the OOM {point} will be in no balance group instead of {group}. "
    "Give the new supplier's group.",
    sk="OOM {point} bude od {day} bez bilančnej skupiny (doteraz {group}). Uveďte skupinu nového dodávateľa.",
)
ASSIGNMENT_WITHDRAWN = Cause(
    "point-assignment-withdrawn",
    "100",
    en="The assignment of a consumer that {supplier} announced for the OOM {point} from {day} will be "
    "withdrawn, because it will not be the supplier on that day.",
    sk="Priradenie odberateľa k OOM {point} od {day}, ktoré oznámil dodávateľ {supplier}, sa odvolá, "
    "pretože v ten deň už nebude dodávať.",
)


class PointPlan(RegistryPlan):
    """The points and supplies that a batch of rows would add or change.

    A row gives details of a point, or its supply from a date, or both. None keeps a detail, and an empty
    text, which only a form gives, clears it.
    """

    def __init__(
        self, rows: Sequence[Row], *, actor: Actor, now: datetime | None = None, locks: bool = False
    ) -> None:
        super().__init__()
        self.points: list[MeteringPoint] = []
        # For each point whose supply changes: all its periods, which replace the stored ones.
        self.supplies: list[tuple[MeteringPoint, list[Supply]]] = []
        self.refit = assignment_periods.Refit()
        self._actor, self._today = actor, timezone.localdate(now)
        # The days that suppliers lose in the current batch of points.
        self._losses: list[supply_warnings.LostDays] = []
        self._participants = Participant.objects.in_bulk()
        self._groups = BalanceGroup.objects.in_bulk()
        self._registered: dict[str, dict[str, Any]] = {
            "operator": Participant.objects.filter(SYSTEM_OPERATORS).in_bulk(field_name="eic"),
            "supplier": Participant.objects.filter(is_supplier=True).in_bulk(field_name="eic"),
            "balance_group": {group.eic: group for group in self._groups.values()},
        }
        by_point = defaultdict(list)
        for row in self.distinct(
            rows, lambda row: (row.values["point"], row.values["start_date"]), column="point"
        ):
            if self._is_complete(row):
                by_point[row.values["point"]].append(row)
        for batch in batched(sorted(by_point)):
            found = MeteringPoint.unscoped.filter(eic__in=among(batch)).order_by("eic")
            stored = {point.eic: point for point in (found.select_for_update() if locks else found)}
            ids = [point.pk for point in stored.values()]
            supplies, assignments = (
                assignment_periods.supplies_of(ids),
                assignment_periods.assignments_of(ids),
            )
            for eic in batch:
                point = stored.get(eic) or MeteringPoint(eic=eic)
                self._plan_point(point, supplies[point.pk], assignments[point.pk], by_point[eic])
            self.findings += supply_warnings.of_invoices(self._losses, actor=actor)
            self._losses.clear()

    def _is_complete(self, row: Row) -> bool:
        values, known = row.values, len(self.findings)
        for name, registered in self._registered.items():
            if values[name] and values[name] not in registered:
                self.findings.append(
                    NOT_REGISTERED.error(row.place(name), label=POINTS.column(name).label, eic=values[name])
                )
        for given, needed in (("supplier", "start_date"), ("balance_group", "supplier")):
            if values[given] and not values[needed]:
                self._require(row, needed)
        return len(self.findings) == known

    def _require(self, row: Row, column: str) -> None:
        self.findings.append(REQUIRED.error(row.place(column), label=POINTS.column(column).label))

    def _plan_point(
        self,
        point: MeteringPoint,
        supplies: Sequence[Supply],
        assignments: Sequence[Assignment],
        rows: Sequence[Row],
    ) -> None:
        stated = self._stated(rows)
        operator = self._operator(point, stated.pop("operator", None), rows[0])
        if operator is None:
            return
        known = len(self.changes)
        before = self._described(point) if point.pk else ()
        point.operator = operator
        for name, value in stated.items():
            setattr(point, name, _BILLING.get(name, str)(value))
        if self._described(point) != before:
            self.points.append(point)
            after = tuple(filter(None, self._described(point)))
            self.changes.append(
                RegistryChange(subject=point.eic, before=tuple(filter(None, before)), after=after)
            )
        dated = {row.values["start_date"]: row for row in rows if row.values["start_date"]}
        self._plan_supplies(point, supplies, assignments, dated)
        if len(self.changes) == known:
            self.unchanged += len(rows)

    def _stated(self, rows: Sequence[Row]) -> dict[str, str]:
        """Return the details that the rows of one point give, and record an error where they disagree."""
        stated: dict[str, str] = {}
        for name in (*_DETAILS, *_BILLING, "operator"):
            giving = [row for row in rows if row.values.get(name) is not None]
            for row in giving:
                if stated.setdefault(name, row.values[name]) != row.values[name]:
                    other = giving[0].place(name).cell
                    self.findings.append(
                        CONTRADICTION.error(row.place(name), subject=row.values["point"], other=other)
                    )
        return stated

    def _operator(self, point: MeteringPoint, eic: str | None, row: Row) -> Participant | None:
        current = self._participants[point.operator_id] if point.pk else None
        operator: Participant | None = self._registered["operator"][eic] if eic else current
        if self._actor.can(Right.OVERSEE_REGISTRY):
            if operator is None:
                self._require(row, "operator")
            return operator
        if {operator, current} - {None, self._actor.participant}:
            self.findings.append(FOREIGN_POINT.error(row.place("point"), point=point.eic))
            return None
        return self._actor.participant

    def _described(self, point: MeteringPoint) -> tuple[Text | str, ...]:
        details = (getattr(point, name) for name in _DETAILS)
        return (*details, *_billing_in_words(point), self._participants[point.operator_id].name)

    def _plan_supplies(
        self,
        point: MeteringPoint,
        supplies: Sequence[Supply],
        assignments: Sequence[Assignment],
        rows: dict[date, Row],
    ) -> None:
        stored = self._history(supplies)

        def state_of_row(day: date, before: State, day_before: State) -> State:
            return self._state(rows[day], before=before, day_before=day_before, stored=stored.on(day))

        history, changes = stored.with_rows(rows, state_of_row)
        if not changes:
            return
        periods = list(history.supplies())
        self.supplies.append((point, periods))
        self._losses += supply_warnings.lost_days(changes, rows, stored=stored)
        ends = self._refit(assignments, periods, rows)
        for change in changes:
            self.findings += supply_warnings.of_change(
                change, rows, history, today=self._today, is_first=not supplies
            )
            end_date = history.next_change(change.day)
            self.changes.append(
                RegistryChange(
                    subject=point.eic,
                    day=change.day,
                    last_day=end_date and end_date - ONE_DAY,
                    before=_in_words(change.before),
                    after=(*_in_words(change.after), *([_ASSIGNMENT_ENDS] if change.day in ends else ())),
                )
            )

    def _history(self, supplies: Sequence[Supply]) -> SupplyHistory:
        states = {}
        for supply in supplies:
            group = self._groups[supply.balance_group_id] if supply.balance_group_id else None
            states[supply.start_date] = State(self._participants[supply.supplier_id], group)
            if supply.end_date:
                states[supply.end_date] = State()
        return SupplyHistory(states)

    def _state(self, row: Row, *, before: State, day_before: State, stored: State) -> State:
        """Return the supplier and balance group that the row sets.

        ``before`` and ``day_before`` take account of the file's earlier rows; ``stored`` does not.
        """
        values = row.values
        shown = {"point": values["point"], "day": day_in_words(values["start_date"])}
        supplier = self._registered["supplier"].get(values["supplier"])
        if supplier is None:
            if before.supplier:
                self.findings.append(SUPPLY_ENDS.warning(row.place("supplier"), **shown))
            return State()
        # A row that undoes a change lets the supplier of the day before go on in its group.
        known = (before, stored) if supplier == before.supplier else (stored, day_before)
        kept = next((each.group for each in known if each.supplier == supplier and each.group), None)
        group = self._registered["balance_group"].get(values["balance_group"], kept)
        if not group and (lost := before.group or stored.group):
            self.findings.append(GROUP_LOST.warning(row.place("balance_group"), group=lost.eic, **shown))
        return State(supplier, group)

    def _refit(
        self, assignments: Sequence[Assignment], supplies: Sequence[Supply], rows: dict[date, Row]
    ) -> set[date | None]:
        """Fit the assignments to the new supplies. Returns the days on which one now ends with its supply."""
        refit = assignment_periods.Refit.of_point(assignments, supplies)
        self.refit.extend(refit)
        for each in refit.withdrawn:
            row = rows[max((day for day in rows if day <= each.start_date), default=min(rows))]
            self.findings.append(
                ASSIGNMENT_WITHDRAWN.warning(
                    row.place("start_date"),
                    point=row.values["point"],
                    day=day_in_words(each.start_date),
                    supplier=self._participants[each.supplier_id].name,
                )
            )
        return {
            each.end_date
            for each in refit.resized
            if each.end_date
            and not assignment_periods.is_supplied(supplies, supplier_id=each.supplier_id, day=each.end_date)
        }


def _billing_in_words(point: MeteringPoint) -> Iterator[Text]:
    """Yield the point's billing settings in words, where they differ from those of a new point."""
    if point.billing_cycle == MeteringPoint.BillingCycle.YEARLY:
        yield _YEARLY
    if (month := point.reading_month) != MeteringPoint.USUAL_READING_MONTH:
        yield Text(en=f"read in month {month}", sk=f"odpočet v {month}. mesiaci")
    if point.is_unmetered:
        yield _UNMETERED
    if point.has_individual_contract:
        yield _INDIVIDUAL


def _in_words(state: State) -> tuple[Text | str, ...]:
    supplier, group = state
    return (supplier.name, *([group.eic] if group else ())) if supplier else (_NO_SUPPLY,)


@transaction.atomic
def load(rows: Sequence[Row], *, actor: Actor, now: datetime) -> PointPlan:
    """Save the rows' points and supplies, unless the plan has an error, and return the plan."""
    # New points have no row to lock, so two uploads of one participant are serialised here.
    Participant.objects.select_for_update(no_key=True).get(pk=actor.participant.pk)
    plan = PointPlan(rows, actor=actor, now=now, locks=True)
    if has_errors(plan.findings):
        return plan
    stored, new = [each for each in plan.points if each.pk], [each for each in plan.points if not each.pk]
    MeteringPoint.unscoped.bulk_create(
        stored,
        update_conflicts=True,
        unique_fields=["id"],
        update_fields=[*_DETAILS, *_BILLING, "search_name", "operator"],
        batch_size=BATCH_SIZE,
    )
    MeteringPoint.unscoped.bulk_create(new, batch_size=BATCH_SIZE)
    for batch in batched(plan.supplies):
        Supply.unscoped.filter(point__in=[point.pk for point, _ in batch]).delete()
        for point, supplies in batch:
            for supply in supplies:
                supply.point_id = point.pk
        Supply.unscoped.bulk_create(supply for _, supplies in batch for supply in supplies)
    plan.refit.write(now=now)
    announce(point.pk for point in (*plan.points, *(point for point, _ in plan.supplies)))
    return plan
