"""Keeps the stored states of an operator's OOM in line with what the run would do now."""

from collections.abc import Iterator
from datetime import date, datetime
from itertools import chain, islice
from typing import Any

from django.core.cache import cache
from django.db import transaction
from django.utils import timezone

from billing import months
from billing.histories import POINTS_PER_SLICE, Histories
from billing.models import OutdatedPoint, PointMonth, StateTracker
from billing.numbering import Numbers
from billing.previews import omissions
from billing.runs.plans import Plan, Reason
from billing.runs.rules import Rules
from billing.runs.slices import plan_slice
from billing.selectors.changes import Changes, Outdated
from billing.selectors.months import uses_the_run
from core import bulk
from core.dispatch import send_on_commit
from messages_app.models import Message
from participants.actors import Actor, actors_of
from participants.models import User
from participants.roles import Right
from tsvd import Period

State = PointMonth.State

# Work is counted in months of one OOM. A request does this much, and so does one transaction of a worker.
MOST_AT_ONCE = 1_000
# A worker then lets the clerks' jobs have their turn.
_STEPS_PER_TURN = 5
# A task that was lost is sent again after this time.
_PATIENCE_SECONDS = 120


def refresh_or_ask(actor: Actor, *, now: datetime, opened: Period | None = None) -> bool:
    """Bring the states up to date if that is little work, or else ask a worker. Return whether they are.

    ``opened`` is a month that a clerk looks at, whose states are wanted too.
    """
    if not uses_the_run(actor):
        return True
    changes = Changes(actor, today=timezone.localdate(now), opened=opened)
    waiting = OutdatedPoint.visible_to(actor).values_list(*Outdated._fields)[: MOST_AT_ONCE + 1]
    outdated = chain(map(Outdated._make, waiting), changes.outdated(limit=MOST_AT_ONCE + 1))
    work = sum(
        len(_months_between(changes.tracker, each.first_date, each.last_date)) or 1
        for each in islice(outdated, MOST_AT_ONCE + 1)
    )
    if work > MOST_AT_ONCE:
        _ask_a_worker(actor.participant.pk, opened)
        return False
    if work or changes:
        refresh(actor, now=now, opened=opened)
    return True


def refresh(actor: Actor, *, now: datetime, opened: Period | None = None) -> None:
    """Bring the states up to date, however long that takes."""
    if uses_the_run(actor):
        _note_changes(actor, now=now, opened=opened)
        while _refresh_slice(actor, now=now):
            pass


def take_turn(operator_id: int, *, now: datetime, opened: Period | None = None) -> None:
    """Do a worker's share of a refresh, and ask for another turn if more is left."""
    is_more_left = False
    if actor := _any_clerk(operator_id):
        _note_changes(actor, now=now, opened=opened)
        is_more_left = all(_refresh_slice(actor, now=now) for _ in range(_STEPS_PER_TURN))
    cache.delete(_asked_key(operator_id))
    if is_more_left:
        _ask_a_worker(operator_id)


def sweep(*, now: datetime) -> None:
    """Ask a worker for each operator whose stored states are outdated."""
    for operator_id in StateTracker.unscoped.values_list("pk", flat=True):
        actor = _any_clerk(operator_id)
        if actor and (
            OutdatedPoint.visible_to(actor).exists() or Changes(actor, today=timezone.localdate(now))
        ):
            _ask_a_worker(operator_id)


def _ask_a_worker(operator_id: int, opened: Period | None = None) -> None:
    if cache.add(_asked_key(operator_id), True, _PATIENCE_SECONDS):
        send_on_commit("billing.tasks.refresh_states", operator_id, opened and months.key(opened))


def _asked_key(operator_id: int) -> str:
    return f"month-states-asked:{operator_id}"


def _any_clerk(operator_id: int) -> Actor | None:
    """Return an actor who may bill for the operator. All of them see the same states."""
    users = User.objects.filter(memberships__participant=operator_id).distinct().order_by("pk")
    own = (actor for user in users for actor in actors_of(user) if actor.participant.pk == operator_id)
    return next((actor for actor in own if actor.can(Right.SEND_BILLING_DATA)), None)


@transaction.atomic
def _note_changes(actor: Actor, *, now: datetime, opened: Period | None) -> None:
    StateTracker.visible_to(actor).select_for_update().get_or_create(operator=actor.participant)
    changes = Changes(actor, today=timezone.localdate(now), opened=opened)
    if changes:
        rows = [(actor.participant.pk, *each) for each in changes.outdated()]
        bulk.insert(OutdatedPoint, ("operator_id", *Outdated._fields), rows)
        PointMonth.visible_to(actor).filter(month__in=changes.dropped_months).delete()
        changes.tracker.save()


@transaction.atomic
def _refresh_slice(actor: Actor, *, now: datetime) -> bool:
    """Work out the states of some outdated OOM. Return False if there were none."""
    tracker = StateTracker.visible_to(actor).select_for_update().get()
    waiting = OutdatedPoint.visible_to(actor).order_by("pk")
    if (oldest := waiting.first()) is None:
        return False
    wanted = _months_between(tracker, oldest.first_date, oldest.last_date)
    size = min(POINTS_PER_SLICE, MOST_AT_ONCE // (len(wanted) or 1) or 1)
    alike = waiting.filter(first_date=oldest.first_date, last_date=oldest.last_date)
    eics = dict(alike.values_list("pk", "point_eic")[:size])
    # The marks are read before the data, so that a later change keeps its own.
    rows = [_row(each) for each in _plans(actor, set(eics.values()), wanted, now=now)]
    PointMonth.visible_to(actor).filter(
        point__eic__in=bulk.among(eics.values()), month__in=[month.start_date for month in wanted]
    ).delete()
    if rows:
        bulk.insert(PointMonth, list(rows[0]), [list(row.values()) for row in rows])
    waiting.filter(pk__in=bulk.among(eics)).delete()
    return True


def _plans(actor: Actor, eics: set[str], wanted: list[Period], *, now: datetime) -> Iterator[Plan]:
    """Yield what a run without a sheet would do in each of the months."""
    histories, rules, numbers = None, Rules.of(actor), Numbers(actor)
    for month in wanted:
        histories = histories or Histories(actor, eics)
        planned = plan_slice(histories, month, rules, numbers, now=now)
        yield from (each for each in planned.plans if each.month == month)
        if planned.readings:
            # They now count as sent in ``histories``, but the next month's run would not send them.
            histories = None


def _months_between(tracker: StateTracker, first_date: date, last_date: date) -> list[Period]:
    tracked = map(months.from_key, sorted(tracker.months))
    return [month for month in tracked if first_date <= month.start_date <= last_date]


def state_of(planned: Plan) -> PointMonth.State:
    if planned.is_stale:
        return State.TO_CORRECT
    if planned.sends:
        return State.READ
    if planned.reason is None:
        return State.BILLED
    if planned.reason is Reason.NO_READING:
        return State.NO_READING
    return State.NOT_DUE if planned.reason.is_as_expected else State.LEFT_OUT


def _row(planned: Plan) -> dict[str, Any]:
    billed = (document for each in planned.billed for document in each.documents)
    documents = filter(None, (planned.readings, *billed))
    is_known = planned.sends and Message.can_hold(net_amount=planned.difference)
    return {
        "operator_id": planned.point.operator_id,
        "month": planned.month.start_date,
        "point_id": planned.point.pk,
        "supplier_eic": planned.supplier,
        "start_date": planned.period.start_date,
        "end_date": planned.period.end_date,
        "state": state_of(planned).value,
        "action": planned.action.value,
        "reason": planned.reason.value if planned.reason else "",
        "omission": omissions.key_of(planned),
        "detail": {"en": planned.detail.en, "sk": planned.detail.sk} if planned.detail else {},
        "energy_kwh": planned.readings and planned.readings.energy_kwh,
        "billed_net": planned.billed_net if planned.billed else None,
        "difference": planned.difference if is_known else None,
        # Readings that only the run would send have no id.
        "documents": [(each.pk, each.transaction, each.access_ref) for each in documents if each.pk],
    }
