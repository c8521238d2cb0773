"""Sets the invoices that are due against those in force."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import tsvd
from billing.runs.billed import Billed
from billing.runs.due_invoices import DueInvoice


@dataclass(slots=True)
class Match:
    """One supplier's period, with the invoice that is due for it and those that are in force."""

    supplier: str
    period: tsvd.Period
    due: DueInvoice | None = None
    billed: list[Billed] = field(default_factory=list)

    @property
    def kept(self) -> Billed | None:
        """The invoice in force that has the right supplier and period, so that it can be corrected."""
        return (
            self.billed[0] if self.due and len(self.billed) == 1 and _fits(self.billed[0], self.due) else None
        )


@dataclass(slots=True)
class Group:
    """What is due and billed for days that overlap, directly or through others. It changes as a whole."""

    period: tsvd.Period
    due_invoices: list[DueInvoice] = field(default_factory=list)
    billed: list[Billed] = field(default_factory=list)

    def matches(self) -> list[Match]:
        """Return a match for each invoice that is due, and one for each in force that none replaces."""
        matches = [Match(due.supplier, due.period, due) for due in self.due_invoices]
        misfits: list[Billed] = []
        for billed in self.billed:
            fitting = (each for each in matches if each.due and not each.billed and _fits(billed, each.due))
            match = next(fitting, None)
            (match.billed if match else misfits).append(billed)
        replacing = [each for each in matches if not each.billed]
        for billed in misfits:
            own = (each for each in replacing if each.supplier == billed.supplier)
            if match := next((each for each in own if each.period.overlaps(billed.period)), None):
                match.billed.append(billed)
            else:
                matches.append(Match(billed.supplier, billed.period, billed=[billed]))
        return matches


def groups_of(
    month: tsvd.Period, due_invoices: Sequence[DueInvoice], billed: Sequence[Billed]
) -> Iterator[Group]:
    """Yield the groups in which something ends in the month, the earliest first."""
    groups: list[Group] = []
    members: list[DueInvoice | Billed] = [*due_invoices, *billed]
    for member in sorted(members, key=lambda each: each.period):
        period = member.period
        if not groups or groups[-1].period.end_date <= period.start_date:
            groups.append(Group(period))
        group = groups[-1]
        if period.end_date > group.period.end_date:
            group.period = tsvd.Period(group.period.start_date, period.end_date)
        if isinstance(member, DueInvoice):
            group.due_invoices.append(member)
        else:
            group.billed.append(member)
    for group in groups:
        members = [*group.due_invoices, *group.billed]
        if any(each.period.ends_in(month) for each in members):
            yield group


def _fits(billed: Billed, due: DueInvoice) -> bool:
    return billed.is_whole and (billed.supplier, billed.period) == (due.supplier, due.period)
