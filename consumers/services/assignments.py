"""Assigns consumers and categories to metering points."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from itertools import zip_longest
from operator import itemgetter
from typing import NamedTuple

from django.conf import settings
from django.db import transaction

from consumers.bulk_assign import KEEP
from consumers.layouts import NO_CATEGORY
from consumers.models import CATEGORY_NAMES, Assignment, Consumer, FormerAssignment, MeteringPoint
from consumers.services import assignment_periods
from consumers.services.plans import RegistryChange, RegistryPlan, day_in_words
from core import bulk
from core.batches import BATCH_SIZE, batched
from core.bulk import among
from participants.actors import Actor
from spreadsheets.columns import Row
from tsvd import MARKET_ZONE, Cause, InvalidInputError, Text, has_errors
from tsvd.periods import ONE_DAY

_DEADLINE = time(9)
_A_YEAR = timedelta(days=366)
_STATED = itemgetter("start_date", "category", "consumer")

# A category and a consumer's id.
_State = tuple[str, int | None]
_NOTHING: _State = ("", None)

# The same words whether the point is another supplier's or unknown, so that neither can be probed for.
NOT_SUPPLIED = Cause(
    "assignment-not-the-supplier",
    "100",
    en="By the registry, you do not supply {point} on {day}. Check the EIC and the date.",
    sk="Podľa evidencie nie ste {day} dodávateľom OOM {point}. Skontrolujte EIC a dátum.",
)
UNKNOWN_CONSUMER = Cause(
    "assignment-unknown-consumer",
    "100",
    en="No consumer has the EIC {eic}. Generate the consumer's EIC first.",
    sk="EIC {eic} nepatrí žiadnemu odberateľovi. Najprv odberateľovi vygenerujte EIC.",
)
TOO_LATE = Cause(
    "assignment-too-late",
    "116",
    en="A change from {day} was due by 9:00 on the day before. The earliest date now is {earliest}.",
    sk="Zmenu od {day} bolo treba oznámiť do 9:00 predošlého dňa. Najskorší možný dátum je teraz {earliest}.",
)
CLEARS = Cause(
    "assignment-clears",
    "107",
    en="From {day}, the OOM {point} will no longer have “{value}”, because this is left empty.",
    sk="OOM {point} od {day} už nebude mať „{value}“, pretože tento údaj zostal prázdny.",
)
FAR_AHEAD = Cause(
    "assignment-far-ahead",
    "116",
    en="The date {day} is more than a year ahead. Check the year.",
    sk="Dátum {day} je viac ako rok v budúcnosti. Skontrolujte rok.",
)
CUT_SHORT = Cause(
    "assignment-before-a-later-one",
    "116",
    en="This lasts only until {last_day}, because the OOM {point} already has an assignment from {next_day}.",
    sk="Priradenie bude platiť len do {last_day}, pretože OOM {point} už má ďalšie od {next_day}.",
)
IN_EFFECT = Cause(
    "assignment-in-effect",
    "116",
    en="The assignment took effect on {day}, so it cannot be withdrawn. Replace it with one of that date.",
    sk="Priradenie platí od {day}, preto ho nemožno odvolať. Nahraďte ho iným s rovnakým dátumom.",
)


def earliest_timely_date(now: datetime) -> date:
    """Return the earliest date from which a change announced ``now`` is on time.

    The deadline is 9:00 on the day before the change takes effect.
    """
    local = now.astimezone(MARKET_ZONE)
    return local.date() + (ONE_DAY if local.time() <= _DEADLINE else 2 * ONE_DAY)


class NewAssignment(NamedTuple):
    """The columns of an ``Assignment``, which is too heavy to make for each row of a large file."""

    point_id: int
    start_date: date
    end_date: date | None
    category: str
    consumer_id: int | None
    supplier_id: int
    announced_by_id: int
    announced_at: datetime
    is_late: bool


class AssignmentPlan(RegistryPlan):
    def __init__(self, rows: Sequence[Row], *, actor: Actor, now: datetime, locks: bool = False) -> None:
        super().__init__()
        self.altered: list[Assignment] = []
        self.added: list[NewAssignment] = []
        self.replaced: list[FormerAssignment] = []
        self._supplier_id, self._user_id = actor.participant.pk, actor.user.pk
        self._now, self._earliest = now, earliest_timely_date(now)
        self._far_ahead = now.astimezone(MARKET_ZONE).date() + _A_YEAR
        by_point = defaultdict(list)
        for row in self.distinct(
            rows, lambda row: (row.values["point"], row.values["start_date"]), column="point"
        ):
            by_point[row.values["point"]].append(row)
        named = among({row.values["consumer"] for row in rows} - {None, KEEP})
        self._consumer_ids = dict(Consumer.unscoped.filter(eic__in=named).values_list("eic", "pk"))
        self._consumer_eics = {pk: eic for eic, pk in self._consumer_ids.items()}
        for batch in batched(sorted(by_point)):
            self._plan_points({eic: by_point[eic] for eic in batch}, locks=locks)

    def _plan_points(self, rows: dict[str, list[Row]], *, locks: bool) -> None:
        points = MeteringPoint.unscoped.filter(eic__in=among(rows)).order_by("eic")
        ids = dict((points.select_for_update() if locks else points).values_list("eic", "pk"))
        supplies, stored = (
            assignment_periods.terms_of(ids.values()),
            assignment_periods.assignments_of(ids.values()),
        )
        for eic, own_rows in rows.items():
            point_id, timeline, allowed = ids.get(eic, 0), {}, {}
            for each in stored.get(point_id, ()):
                timeline[each.start_date] = each
                if each.consumer:
                    self._consumer_eics[each.consumer.pk] = each.consumer.eic
            for row in own_rows:
                if self._is_allowed(row, supplies[point_id]):
                    allowed[row.values["start_date"]] = row
            self._plan_point(point_id, timeline, allowed, supplies[point_id])

    def _is_allowed(self, row: Row, supplies: Sequence[assignment_periods.Term]) -> bool:
        day, consumer, known = row.values["start_date"], row.values["consumer"], len(self.findings)
        if not assignment_periods.is_supplied(supplies, supplier_id=self._supplier_id, day=day):
            self.findings.append(
                NOT_SUPPLIED.error(row.place("point"), point=row.values["point"], day=day_in_words(day))
            )
        if consumer not in self._consumer_ids and consumer not in (None, KEEP):
            self.findings.append(UNKNOWN_CONSUMER.error(row.place("consumer"), eic=consumer))
        return len(self.findings) == known

    def _plan_point(
        self,
        point_id: int,
        timeline: dict[date, Assignment],
        rows: dict[date, Row],
        supplies: Sequence[assignment_periods.Term],
    ) -> None:
        days = sorted({*timeline, *rows})
        # The assignment that still holds on ``day``. None outlasts the end of a supply.
        current: Assignment | NewAssignment | None = None
        for day, next_day in zip_longest(days, days[1:]):
            stored, row = timeline.get(day), rows.get(day)
            supplier_id = stored.supplier_id if stored else self._supplier_id
            end_date = supply_end = assignment_periods.end_of(
                supplies, supplier_id=supplier_id, day=day, next_day=None
            )
            if next_day:
                end_date = min(supply_end or next_day, next_day)
            current = stored or current
            if row and (new := self._plan_row(row, point_id, current, replaced=stored, end_date=end_date)):
                if stored:
                    self.altered.append(Assignment(pk=stored.pk, **new._asdict()))
                else:
                    self.added.append(new)
                if end_date and end_date != supply_end and end_date not in rows:
                    self._warn_of_later_one(row, end_date)
                current = new
            elif stored and stored.end_date != end_date:
                stored.end_date = end_date
                self.altered.append(stored)
            if end_date == supply_end:
                current = None

    def _warn_of_later_one(self, row: Row, day: date) -> None:
        days = {"last_day": day_in_words(day - ONE_DAY), "next_day": day_in_words(day)}
        self.findings.append(CUT_SHORT.warning(row.place("start_date"), point=row.values["point"], **days))

    def _plan_row(
        self,
        row: Row,
        point_id: int,
        current: Assignment | NewAssignment | None,
        *,
        replaced: Assignment | None,
        end_date: date | None,
    ) -> NewAssignment | None:
        """Return the assignment that the row makes, or None if it changes nothing or is refused.

        ``current`` is what would hold on the row's day without it.
        """
        day, category, consumer = _STATED(row.values)
        before = (current.category, current.consumer_id) if current else _NOTHING
        stated = (
            before[0] if category == KEEP else "" if category == NO_CATEGORY else category or "",
            before[1] if consumer == KEEP else self._consumer_ids.get(consumer),
        )
        if replaced and stated == before:
            self.unchanged += 1
            return None
        is_late = day < self._earliest
        if is_late and settings.ISFU_REFUSE_LATE_ASSIGNMENTS:
            shown = {"day": day_in_words(day), "earliest": day_in_words(self._earliest)}
            self.findings.append(TOO_LATE.error(row.place("start_date"), **shown))
            return None
        if day > self._far_ahead:
            self.findings.append(FAR_AHEAD.warning(row.place("start_date"), day=day_in_words(day)))
        if replaced:
            self.replaced.append(
                FormerAssignment.of(replaced, FormerAssignment.Reason.REPLACED, now=self._now)
            )
        if before != _NOTHING:
            self._warn_of_clearing(row, before, stated)
        self.changes.append(
            RegistryChange(
                subject=row.values["point"],
                day=day,
                last_day=end_date and end_date - ONE_DAY,
                before=self._described(*before),
                after=self._described(*stated),
                is_late=is_late,
            )
        )
        return NewAssignment(
            point_id, day, end_date, *stated, self._supplier_id, self._user_id, self._now, is_late
        )

    def _described(self, category: str, consumer_id: int | None) -> tuple[Text | str, ...]:
        if consumer_id is None:
            return (CATEGORY_NAMES[category],)
        consumer = self._consumer_eics[consumer_id]
        return (CATEGORY_NAMES[category], consumer) if category else (consumer,)

    def _warn_of_clearing(self, row: Row, before: _State, after: _State) -> None:
        shown = {"point": row.values["point"], "day": day_in_words(row.values["start_date"])}
        if before[0] and not after[0]:
            self.findings.append(
                CLEARS.warning(row.place("category"), value=CATEGORY_NAMES[before[0]], **shown)
            )
        if before[1] and not after[1]:
            consumer = self._consumer_eics[before[1]]
            self.findings.append(CLEARS.warning(row.place("consumer"), value=consumer, **shown))


@transaction.atomic
def assign(rows: Sequence[Row], *, actor: Actor, now: datetime) -> AssignmentPlan:
    """Save the rows' assignments and return the plan.

    Writes nothing if the plan has an error. The points stay locked until the transaction ends.
    """
    plan = AssignmentPlan(rows, actor=actor, now=now, locks=True)
    if has_errors(plan.findings):
        return plan
    # Stored periods only ever shrink, so writing them first leaves no moment with an overlap.
    Assignment.unscoped.bulk_create(
        plan.altered,
        update_conflicts=True,
        unique_fields=["id"],
        update_fields=["end_date", *(name.removesuffix("_id") for name in Assignment.ANNOUNCED)],
        batch_size=BATCH_SIZE,
    )
    bulk.insert(Assignment, NewAssignment._fields, plan.added)
    FormerAssignment.unscoped.bulk_create(plan.replaced, batch_size=BATCH_SIZE)
    return plan


def check_withdrawal(assignment: Assignment, *, now: datetime) -> None:
    """Raise ``InvalidInputError`` if it is too late to withdraw the assignment."""
    day, earliest = assignment.start_date, earliest_timely_date(now)
    if day <= now.astimezone(MARKET_ZONE).date():
        raise InvalidInputError(IN_EFFECT.error(day=day_in_words(day)))
    if day < earliest and settings.ISFU_REFUSE_LATE_ASSIGNMENTS:
        raise InvalidInputError(TOO_LATE.error(day=day_in_words(day), earliest=day_in_words(earliest)))


@transaction.atomic
def withdraw(assignment: Assignment, *, actor: Actor, now: datetime) -> None:
    """Moves the actor's own assignment into the history, unless it has gone there meanwhile."""
    check_withdrawal(assignment, now=now)
    MeteringPoint.unscoped.select_for_update().get(pk=assignment.point_id)
    if stored := Assignment.unscoped.filter(pk=assignment.pk, supplier=actor.participant).first():
        FormerAssignment.of(stored, FormerAssignment.Reason.WITHDRAWN, now=now).save()
        stored.delete()
        assignment_periods.refit_points([assignment.point_id], now=now)
