"""The days that a list is for. A document of those days that it lacks is extra."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import date, datetime, time
from typing import Self

from django.db.models import QuerySet

import tsvd
from messages_app.models import Message
from summaries.reconciliation.listing import OperatorList
from summaries.reconciliation.received import NamedMessage
from tsvd.periods import ONE_DAY

# A month with fewer listed invoices than this share of the fullest one holds only latecomers.
_LEAST_SHARE = 0.25


@dataclass(frozen=True)
class ListedDays:
    """The bounds of a document's last day and of its day of acceptance. Each is inclusive, or open."""

    first_day: date | None = None
    last_day: date | None = None
    accepted_from: date | None = None
    accepted_to: date | None = None

    def __bool__(self) -> bool:
        return any(asdict(self).values())

    @classmethod
    def from_json(cls, stored: Mapping[str, str]) -> Self:
        return cls(**{name: date.fromisoformat(day) for name, day in stored.items()})

    def to_json(self) -> dict[str, str]:
        return {name: day.isoformat() for name, day in asdict(self).items() if day}

    @property
    def period(self) -> tsvd.Period | None:
        first, last = self.first_day, self.last_day
        return tsvd.Period.inclusive(first, last) if first and last else None

    def filter(self, messages: QuerySet[Message]) -> QuerySet[Message]:
        bounds = {
            "end_date__gt": self.first_day,
            "end_date__lte": self.last_day and self.last_day + ONE_DAY,
            "accepted_at__gte": self.accepted_from and _start_of(self.accepted_from),
            "accepted_at__lt": self.accepted_to and _start_of(self.accepted_to + ONE_DAY),
        }
        return messages.filter(**{lookup: bound for lookup, bound in bounds.items() if bound})


def days_of(listing: OperatorList, named: Sequence[NamedMessage]) -> ListedDays:
    """Return the days that a summary invoice states, or the months in which a table's invoices end."""
    if listing.period:
        return ListedDays(listing.period.start_date, listing.period.last_date, accepted_to=listing.made_on)
    originals = [each for each in named if not tsvd.TRANSACTIONS[each.transaction].amends]
    # A number may have been given before, so only its latest use counts.
    latest = {each.number: each.period for each in sorted(originals or named, key=lambda each: each.period)}
    periods = [row.period for row in listing.rows if row.period] or latest.values()
    counts = Counter(period.last_date.replace(day=1) for period in periods)
    if not counts:
        return ListedDays()
    months = [month for month, count in counts.items() if count >= _LEAST_SHARE * max(counts.values())]
    return ListedDays(min(months), tsvd.Period.month_of(max(months)).last_date)


def _start_of(day: date) -> datetime:
    return datetime.combine(day, time.min, tsvd.MARKET_ZONE)
