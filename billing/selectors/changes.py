"""Finds what has changed since an operator's stored states were last brought up to date."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from importlib.metadata import version
from typing import NamedTuple

from django.db.models import Case, F, Max, Min, Q, QuerySet, Value, When

import tsvd
from billing import months
from billing.models import BillingSettings, HandedMessage, RunMessage, StateTracker
from consumers.models import MeteringPoint
from messages_app import scoping
from participants.actors import Actor
from tariffs.selectors.prices import price_list

_OPENED_MONTHS_KEPT = 4
_AMENDMENTS = [code for code, kind in tsvd.TRANSACTIONS.items() if kind.amends]


class Outdated(NamedTuple):
    """An OOM, and the days between which the months start whose states may have changed."""

    point_eic: str
    first_date: date
    last_date: date


class Changes:
    """The new messages, prices, settings and months of an operator. ``tracker`` takes account of them all.

    Changes of OOM, supplies, terms and meters are not among them: those are announced as they are written.
    """

    def __init__(self, actor: Actor, *, today: date | None = None, opened: tsvd.Period | None = None) -> None:
        self._actor = actor
        self._before = before = StateTracker.visible_to(actor).first() or StateTracker()
        sent = scoping.sent_by(actor).filter(pk__gt=before.last_message_id)
        last_message_id = sent.aggregate(last=Max("pk"))["last"] or before.last_message_id
        self._messages = sent.filter(pk__lte=last_message_id)
        kept = {*before.kept_months, *_months_of(HandedMessage.visible_to(actor))}
        if today:
            kept.add(months.key(months.last_ended(today)))
        if last_message_id != before.last_message_id:
            kept |= _months_of(RunMessage.visible_to(actor).filter(pk__gt=before.last_message_id))
        is_new = opened and months.key(opened) not in kept | before.months
        opened_months = [*before.opened_months, *([months.key(opened)] if opened and is_new else [])]
        self.tracker = StateTracker(
            operator=actor.participant,
            kept_months=sorted(kept),
            opened_months=[each for each in opened_months if each not in kept][-_OPENED_MONTHS_KEPT:],
            last_message_id=last_message_id,
            price_digests=_price_digests(actor),
        )

    def __bool__(self) -> bool:
        names = ("kept_months", "opened_months", "last_message_id", "price_digests")
        return any(getattr(self.tracker, name) != getattr(self._before, name) for name in names)

    @property
    def dropped_months(self) -> list[date]:
        """The first days of the months whose states are no longer kept."""
        return [months.from_key(each).start_date for each in self._before.months - self.tracker.months]

    def outdated(self, *, limit: int | None = None) -> Iterator[Outdated]:
        """Yield the OOM that the changes bear on. With a ``limit``, no query returns more rows than that."""
        if spans := list(self._spans_of_all_points()):
            points = MeteringPoint.visible_to(self._actor).order_by("eic").values_list("eic", flat=True)
            eics = list(points[:limit])
            yield from (Outdated(eic, *span) for span in spans for eic in eics)
        if self._before.months and self.tracker.last_message_id != self._before.last_message_id:
            # An amendment that shares no day with its original always has a warning.
            is_doubtful = Q(transaction__in=_AMENDMENTS, warning_count__gt=0)
            since = Case(When(is_doubtful, then=Value(date.min)), default=F("start_date"))
            rows = self._messages.order_by().values_list("point_eic").annotate(since=Min(since))
            yield from (Outdated(eic, day.replace(day=1), date.max) for eic, day in rows[:limit])

    def _spans_of_all_points(self) -> Iterator[tuple[date, date]]:
        differing = self.tracker.price_digests.items() ^ self._before.price_digests.items()
        since = min((date.fromisoformat(day).replace(day=1) for day, _digest in differing), default=date.max)
        if differing:
            yield since, date.max
        for added in sorted(self.tracker.months - self._before.months):
            if (day := months.from_key(added).start_date) < since:
                yield day, day


def _months_of(marks: QuerySet[RunMessage] | QuerySet[HandedMessage]) -> set[str]:
    periods = marks.order_by().values_list("message__start_date", "message__end_date").distinct()
    return {months.key(tsvd.Period.month_of(tsvd.Period(*days).last_date)) for days in periods}


def _price_digests(actor: Actor) -> dict[str, str]:
    """Return a digest of the tariffs' versions by their first day. The settings go with the earliest day."""
    starting: defaultdict[date, list[object]] = defaultdict(list)
    starting[date.min] += [BillingSettings.of(actor).day_count, version("isfu-portal")]
    for name, versions in sorted(price_list(actor.participant).items()):
        for each in versions:
            starting[each.start_date].append((name, each.items))
    return {
        day.isoformat(): hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
        for day, parts in starting.items()
    }
