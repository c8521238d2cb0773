"""Assigns consumers and categories to metering points."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime, time
from itertools import zip_longest

from django.conf import settings
from django.db import transaction

from consumers.layouts import NO_CATEGORY
from consumers.models import CATEGORY_NAMES, Assignment, Consumer, MeteringPoint, ReplacedAssignment, Supply
from consumers.services.plans import Change, Plan, day_in_words
from participants.actors import Actor
from participants.batches import BATCH_SIZE, batched
from spreadsheets.columns import Row
from tsvd import MARKET_ZONE, Cause, Text, has_errors
from tsvd.periods import ONE_DAY

_DEADLINE = time(9)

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


def earliest_timely_date(now: datetime) -> date:
    """A change is on time until 9:00 on the day before it takes effect."""
    local = now.astimezone(MARKET_ZONE)
    return local.date() + (ONE_DAY if local.time() <= _DEADLINE else 2 * ONE_DAY)


class AssignmentPlan(Plan):
    def __init__(self, rows: Sequence[Row], *, actor: Actor, now: datetime, locks: bool = False) -> None:
        super().__init__()
        self.altered: list[Assignment] = []
        self.added: list[Assignment] = []
        self.replaced: list[ReplacedAssignment] = []
        self._actor, self._now, self._earliest = actor, now, earliest_timely_date(now)
        by_point = defaultdict(list)
        for row in self.distinct(
            rows, lambda row: (row.values["point"], row.values["start_date"]), column="point"
        ):
            by_point[row.values["point"]].append(row)
        self._consumer_ids = {
            eic: pk
            for batch in batched({row.values["consumer"] for row in rows} - {None})
            for eic, pk in Consumer.unscoped.filter(eic__in=batch).values_list("eic", "pk")
        }
        self._consumer_eics = {pk: eic for eic, pk in self._consumer_ids.items()}
        for batch in batched(sorted(by_point)):
            self._plan_points({eic: by_point[eic] for eic in batch}, locks=locks)

    def _plan_points(self, rows: dict[str, list[Row]], *, locks: bool) -> None:
        points = MeteringPoint.unscoped.filter(eic__in=rows).order_by("eic")
        ids = dict((points.select_for_update() if locks else points).values_list("eic", "pk"))
        supplied = defaultdict(list)
        own = Supply.visible_to(self._actor).filter(point__in=ids.values())
        for point_id, start_date, end_date in own.values_list("point", "start_date", "end_date"):
            supplied[point_id].append((start_date, end_date or date.max))
        timelines: defaultdict[int, dict[date, Assignment]] = defaultdict(dict)
        for stored in Assignment.unscoped.filter(point__in=ids.values()).select_related("consumer"):
            timelines[stored.point_id][stored.start_date] = stored
            if stored.consumer:
                self._consumer_eics[stored.consumer.pk] = stored.consumer.eic
        for eic, own_rows in rows.items():
            point_id = ids.get(eic, 0)
            allowed = [row for row in own_rows if self._is_allowed(row, supplied[point_id])]
            self._plan_point(
                point_id, timelines[point_id], sorted(allowed, key=lambda row: row.values["start_date"])
            )

    def _is_allowed(self, row: Row, supplied: Sequence[tuple[date, date]]) -> bool:
        day, consumer, known = row.values["start_date"], row.values["consumer"], len(self.findings)
        if not any(start <= day < end for start, end in supplied):
            self.findings.append(
                NOT_SUPPLIED.error(row.place("point"), point=row.values["point"], day=day_in_words(day))
            )
        if consumer and consumer not in self._consumer_ids:
            self.findings.append(UNKNOWN_CONSUMER.error(row.place("consumer"), eic=consumer))
        return len(self.findings) == known

    def _plan_point(self, point_id: int, timeline: dict[date, Assignment], rows: Sequence[Row]) -> None:
        touched = {day for row in rows if (day := self._plan_row(point_id, timeline, row))}
        if not touched:
            return
        days = sorted(timeline)
        for day, next_day in zip_longest(days, days[1:]):
            assignment = timeline[day]
            if day in touched or assignment.end_date != next_day:
                assignment.end_date = next_day
                (self.altered if assignment.pk else self.added).append(assignment)

    def _plan_row(self, point_id: int, timeline: dict[date, Assignment], row: Row) -> date | None:
        """Puts the row into the timeline, and gives its day unless it changes nothing."""
        day: date = row.values["start_date"]
        category = row.values["category"]
        stated = (
            "" if category in (None, NO_CATEGORY) else category,
            self._consumer_ids.get(row.values["consumer"]),
        )
        previous = timeline.get(max((each for each in timeline if each <= day), default=day))
        before = (previous.category, previous.consumer_id) if previous else ("", None)
        if day in timeline and stated == before:
            self.unchanged += 1
            return None
        is_late = day < self._earliest
        if is_late and settings.ISFU_REFUSE_LATE_ASSIGNMENTS:
            shown = {"day": day_in_words(day), "earliest": day_in_words(self._earliest)}
            self.findings.append(TOO_LATE.error(row.place("start_date"), **shown))
            return None
        self._note(row, before=self._described(*before), after=self._described(*stated), is_late=is_late)
        if day in timeline:
            kept = {name: getattr(timeline[day], name) for name in Assignment.ANNOUNCED}
            self.replaced.append(ReplacedAssignment(assignment=timeline[day], replaced_at=self._now, **kept))
        announced = (*stated, self._actor.participant.pk, self._actor.user.pk, self._now, is_late)
        timeline[day] = Assignment(
            pk=timeline[day].pk if day in timeline else None,
            point_id=point_id,
            start_date=day,
            **dict(zip(Assignment.ANNOUNCED, announced, strict=True)),
        )
        return day

    def _described(self, category: str, consumer_id: int | None) -> dict[str, Text | str]:
        consumer = self._consumer_eics[consumer_id] if consumer_id else ""
        return {"category": CATEGORY_NAMES[category] if category else "", "consumer": consumer}

    def _note(
        self, row: Row, *, before: dict[str, Text | str], after: dict[str, Text | str], is_late: bool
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
            Change(subject=point, day=day, before=shown_before, after=shown_after, is_late=is_late)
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
    ReplacedAssignment.unscoped.bulk_create(plan.replaced, batch_size=BATCH_SIZE)
    return plan
