"""Assigns consumers and categories to metering points."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from itertools import zip_longest

from django.conf import settings
from django.db import transaction

from consumers.layouts import NO_CATEGORY
from consumers.models import CATEGORY_NAMES, Assignment, Consumer, FormerAssignment, MeteringPoint, Supply
from consumers.operation import KEEP
from consumers.services import spans
from consumers.services.plans import Change, Plan, day_in_words
from participants.actors import Actor
from participants.batches import BATCH_SIZE, batched
from spreadsheets.columns import Row
from tsvd import MARKET_ZONE, Cause, InvalidInputError, Text, has_errors
from tsvd.periods import ONE_DAY

_DEADLINE = time(9)
_A_YEAR = timedelta(days=366)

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
    """A change is on time until 9:00 on the day before it takes effect."""
    local = now.astimezone(MARKET_ZONE)
    return local.date() + (ONE_DAY if local.time() <= _DEADLINE else 2 * ONE_DAY)


class AssignmentPlan(Plan):
    def __init__(self, rows: Sequence[Row], *, actor: Actor, now: datetime, locks: bool = False) -> None:
        super().__init__()
        self.altered: list[Assignment] = []
        self.added: list[Assignment] = []
        self.replaced: list[FormerAssignment] = []
        self._actor, self._now, self._earliest = actor, now, earliest_timely_date(now)
        self._far_ahead = now.astimezone(MARKET_ZONE).date() + _A_YEAR
        by_point = defaultdict(list)
        for row in self.distinct(
            rows, lambda row: (row.values["point"], row.values["start_date"]), column="point"
        ):
            by_point[row.values["point"]].append(row)
        self._consumer_ids = {
            eic: pk
            for batch in batched({row.values["consumer"] for row in rows} - {None, KEEP})
            for eic, pk in Consumer.unscoped.filter(eic__in=batch).values_list("eic", "pk")
        }
        self._consumer_eics = {pk: eic for eic, pk in self._consumer_ids.items()}
        for batch in batched(sorted(by_point)):
            self._plan_points({eic: by_point[eic] for eic in batch}, locks=locks)

    def _plan_points(self, rows: dict[str, list[Row]], *, locks: bool) -> None:
        points = MeteringPoint.unscoped.filter(eic__in=rows).order_by("eic")
        ids = dict((points.select_for_update() if locks else points).values_list("eic", "pk"))
        supplies, stored = spans.supplies_of(ids.values()), spans.assignments_of(ids.values())
        for eic, own_rows in rows.items():
            point_id = ids.get(eic, 0)
            self._consumer_eics |= {
                each.consumer.pk: each.consumer.eic for each in stored[point_id] if each.consumer
            }
            allowed = {
                row.values["start_date"]: row for row in own_rows if self._is_allowed(row, supplies[point_id])
            }
            timeline = {each.start_date: each for each in stored[point_id]}
            self._plan_point(point_id, timeline, allowed, supplies[point_id])

    def _is_allowed(self, row: Row, supplies: Sequence[Supply]) -> bool:
        day, consumer, known = row.values["start_date"], row.values["consumer"], len(self.findings)
        if not spans.is_supplied(supplies, supplier_id=self._actor.participant.pk, day=day):
            self.findings.append(
                NOT_SUPPLIED.error(row.place("point"), point=row.values["point"], day=day_in_words(day))
            )
        if consumer not in (None, KEEP) and consumer not in self._consumer_ids:
            self.findings.append(UNKNOWN_CONSUMER.error(row.place("consumer"), eic=consumer))
        return len(self.findings) == known

    def _plan_point(
        self,
        point_id: int,
        timeline: dict[date, Assignment],
        rows: dict[date, Row],
        supplies: Sequence[Supply],
    ) -> None:
        days = sorted({*timeline, *rows})
        # What runs on into the day in hand; nothing does across the end of a supply.
        current: Assignment | None = None
        for day, next_day in zip_longest(days, days[1:]):
            stored, row = timeline.get(day), rows.get(day)
            supplier_id = stored.supplier_id if stored else self._actor.participant.pk
            supply_end = spans.end_of(supplies, supplier_id=supplier_id, day=day, next_day=None)
            end_date = spans.end_of(supplies, supplier_id=supplier_id, day=day, next_day=next_day)
            if row and (new := self._plan_row(row, point_id, stored or current, end_date=end_date)):
                (self.altered if new.pk else self.added).append(new)
                if end_date and end_date != supply_end and end_date not in rows:
                    self._warn_of_later_one(row, end_date)
                stored = new
            elif stored and stored.end_date != end_date:
                stored.end_date = end_date
                self.altered.append(stored)
            current = (stored or current) if end_date != supply_end else None

    def _warn_of_later_one(self, row: Row, day: date) -> None:
        days = {"last_day": day_in_words(day - ONE_DAY), "next_day": day_in_words(day)}
        self.findings.append(CUT_SHORT.warning(row.place("start_date"), point=row.values["point"], **days))

    def _plan_row(
        self, row: Row, point_id: int, current: Assignment | None, *, end_date: date | None
    ) -> Assignment | None:
        """What the row makes, unless it changes nothing. ``current`` holds on its day so far."""
        day, category, consumer = (row.values[name] for name in ("start_date", "category", "consumer"))
        before = (current.category, current.consumer_id) if current else ("", None)
        stated = (
            {KEEP: before[0], NO_CATEGORY: ""}.get(category, category or ""),
            before[1] if consumer == KEEP else self._consumer_ids.get(consumer),
        )
        replaced = current if current and current.start_date == day else None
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
        announced = (*stated, self._actor.participant.pk, self._actor.user.pk, self._now, is_late)
        assignment = Assignment(
            pk=replaced.pk if replaced else None,
            point_id=point_id,
            start_date=day,
            end_date=end_date,
            **dict(zip(Assignment.ANNOUNCED, announced, strict=True)),
        )
        self._note(row, assignment, before=self._described(*before), after=self._described(*stated))
        return assignment

    def _described(self, category: str, consumer_id: int | None) -> dict[str, Text | str]:
        consumer = self._consumer_eics[consumer_id] if consumer_id else ""
        return {"category": CATEGORY_NAMES[category] if category else "", "consumer": consumer}

    def _note(
        self, row: Row, new: Assignment, *, before: dict[str, Text | str], after: dict[str, Text | str]
    ) -> None:
        point, day = row.values["point"], row.values["start_date"]
        for column, value in before.items():
            if value and not after[column]:
                self.findings.append(
                    CLEARS.warning(row.place(column), point=point, day=day_in_words(day), value=value)
                )
        nothing = (CATEGORY_NAMES[""],)
        shown_before, shown_after = (
            tuple(filter(None, state.values())) or nothing for state in (before, after)
        )
        self.changes.append(
            Change(
                subject=point,
                day=day,
                last_day=new.last_date,
                before=shown_before,
                after=shown_after,
                is_late=new.is_late,
            )
        )


@transaction.atomic
def assign(rows: Sequence[Row], *, actor: Actor, now: datetime) -> AssignmentPlan:
    """Writes nothing if the plan has an error. The points stay locked until the transaction ends."""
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
    Assignment.unscoped.bulk_create(plan.added, batch_size=BATCH_SIZE)
    FormerAssignment.unscoped.bulk_create(plan.replaced, batch_size=BATCH_SIZE)
    return plan


def check_withdrawal(assignment: Assignment, *, now: datetime) -> None:
    """Raises ``InvalidInputError`` if it is too late."""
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
        spans.refit_points([assignment.point_id], now=now)
