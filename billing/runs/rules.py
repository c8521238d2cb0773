"""What a run prices with, and how it prices the invoices that are due at one OOM."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import tsvd
from billing.histories import PointHistory
from billing.models import BillingSettings
from billing.runs.due_invoices import DueInvoice
from messages_app.cases.documents import Document
from participants.actors import Actor
from tariffs import pricing
from tariffs.selectors.prices import price_list


@dataclass(frozen=True, slots=True)
class Rules:
    """An operator's price list and its way of counting days. Load them once for all the slices of a run."""

    actor: Actor
    prices: pricing.PriceList
    day_count: pricing.DayCount

    @classmethod
    def of(cls, actor: Actor) -> Self:
        day_count = pricing.DayCount(BillingSettings.of(actor).day_count)
        return cls(actor, price_list(actor.participant), day_count)

    def sources(
        self, history: PointHistory, documents: Sequence[Document], due: DueInvoice
    ) -> list[Document]:
        """Return the documents from which the invoice is priced: its readings, then the 890s that matter."""
        readings = [due.readings] if due.readings else []
        intervals = [
            each
            for each in documents
            if each.transaction == tsvd.Code.INTERVALS
            and each.is_in_force
            and each.recipient_eic == due.supplier
        ]
        if not intervals:
            return readings
        needed = pricing.intervals_needed(
            period=due.period, terms=history.terms, price_list=self.prices, supplied=_supplied(history, due)
        )
        return readings + [each for each in intervals if needed and needed.overlaps(each.period)]

    def price(
        self,
        history: PointHistory,
        due: DueInvoice,
        sources: Sequence[Document],
        contents: Mapping[Document, tsvd.Message],
    ) -> pricing.Priced | pricing.Unpriced:
        messages = [contents[each] for each in sources]
        return pricing.price(
            period=due.period,
            terms=history.terms,
            price_list=self.prices,
            readings=[row for each in messages if isinstance(each, tsvd.Readings) for row in each.readings],
            intervals=[row for each in messages if isinstance(each, tsvd.Intervals) for row in each.series],
            day_count=self.day_count,
            supplied=_supplied(history, due),
            is_unmetered=due.readings is None,
        )


def _supplied(history: PointHistory, due: DueInvoice) -> list[tsvd.Period]:
    return [each.period for each in history.supplies if each.supplier == due.supplier]
