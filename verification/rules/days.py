"""Finds the days that an invoice should not bill at all: those without supply, and those billed before."""

from collections.abc import Sequence
from decimal import Decimal

import tsvd
from messages_app.cases.documents import Document
from tsvd import Period, Text
from verification.rules.faults import Euros, Fault
from verification.rules.lines import ONE, JudgedLine, total

_NOT_SUPPLIED = Text(
    en="By the registry, the supplier did not supply the OOM in {days}.",
    sk="Podľa registra dodávateľ do OOM nedodával v období {days}.",
)
_BILLED_BEFORE = Text(
    en="The invoice {number} already bills {items} for {days}.",
    sk="Faktúra {number} už účtuje {items} za obdobie {days}.",
)
_SHARE = Text(
    en="Days concerned: {count} of the invoice's {all}. Of its {net}, {amount} falls on them.",
    sk="Dotknuté dni: {count} z {all}. Zo sumy faktúry {net} na ne pripadá {amount}.",
)


class DisputedDays:
    """The days of one invoice that findings have claimed so far."""

    def __init__(self, period: Period, lines: Sequence[JudgedLine], *, net: Decimal) -> None:
        self._period, self._lines, self._net = period, lines, net
        self._claimed: list[Period] = []
        # The part of the invoice's days that is not claimed.
        self.share = ONE

    def find_not_supplied(self, fault: Fault, supplied: Sequence[Period]) -> None:
        if days := self._period.without(supplied):
            fault.prove(_NOT_SUPPLIED, days=days)
            self._claim(fault, days)

    def find_billed_twice(
        self, fault: Fault, earlier: Sequence[tuple[Document, Sequence[JudgedLine]]]
    ) -> None:
        """Claim the days on which an earlier invoice bills an item that this one bills too."""
        twice: list[Period] = []
        for invoice, theirs in earlier:
            shared = [
                (own.name, days)
                for own in self._lines
                for other in theirs
                if own.code == other.code and own.amount and other.amount
                if (days := own.period.shared_with(other.period))
            ]
            if days_shared := self._within([days for _, days in shared]):
                items = [name for name, _ in shared]
                fault.prove(_BILLED_BEFORE, number=invoice.access_ref, items=items, days=days_shared)
                twice += days_shared
        if twice:
            self._claim(fault, self._within(twice))

    def _within(self, days: Sequence[Period]) -> list[Period]:
        """Return the invoice's days among these, as unbroken runs."""
        return self._period.without(self._period.without(days))

    def _claim(self, fault: Fault, days: Sequence[Period]) -> None:
        self._claimed += days
        beside_lines = self._net - total(each.amount for each in self._lines)
        before, self.share = self.share, self._left_of(self._period)
        fault.euros += beside_lines * (before - self.share)
        for line in self._lines:
            # A line for days outside the invoice's period goes only with the whole invoice.
            left = self._left_of(line.period) if self.share else self.share
            lost, line.share = line.share - left, left
            if lost and line.amount:
                fault.euros += line.amount * lost
                line.dispute(fault, change=-line.quantity * lost)
        count = sum(each.days for each in days)
        fault.prove(
            _SHARE, count=count, all=self._period.days, net=Euros(self._net), amount=Euros(fault.euros)
        )

    def _left_of(self, period: tsvd.Period) -> Decimal:
        return Decimal(sum(each.days for each in period.without(self._claimed))) / period.days
