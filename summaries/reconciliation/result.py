"""``Reconciliation``: a finished reconciliation, as its job keeps it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Any, Self

from django.utils.translation import gettext as _

from pages import formats
from spreadsheets.models import Job
from summaries.reconciliation.days import ListedDays
from summaries.reconciliation.entries import Discrepancies, Group


@dataclass(frozen=True, kw_only=True)
class Reconciliation:
    compared_at: datetime
    operator_eic: str
    operator_name: str
    days: ListedDays
    # The key and the number of the portal's own summary invoice, if the file is that.
    summary: tuple[int, str] | None
    includes_vat: bool
    is_by_item: bool
    names_documents: bool
    listed: Decimal
    held: Decimal
    agreeing: int
    # What ``entries.sum_up`` and ``entries.pack`` give for each group that has entries. The latter can be
    # megabytes, and is kept in the job's details.
    sums: Mapping[str, Mapping[str, Any]]
    packed: dict[str, list[str]] = field(default_factory=dict)

    @classmethod
    def of_job(cls, job: Job) -> Self:
        return cls.from_json({**job.summary["result"], "packed": job.details or {}})

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        parsed = {
            "compared_at": datetime.fromisoformat(stored["compared_at"]),
            "days": ListedDays.from_json(stored["days"]),
            "listed": Decimal(stored["listed"]),
            "held": Decimal(stored["held"]),
        }
        return cls(**{**stored, **parsed})

    def to_json(self) -> dict[str, Any]:
        """Return all but the packed entries."""
        return {name: value for name, value in vars(self).items() if name != "packed"} | {
            "compared_at": self.compared_at.isoformat(),
            "days": self.days.to_json(),
            "listed": str(self.listed),
            "held": str(self.held),
        }

    @property
    def remainder(self) -> Decimal:
        return self.listed - self.held

    @property
    def groups(self) -> list[Discrepancies]:
        return [
            Discrepancies(each, self.sums[each], self.packed.get(each, ()))
            for each in Group
            if each in self.sums
        ]

    @property
    def is_in_order(self) -> bool:
        """Whether nothing differs. Differences that cancel out leave a remainder of zero too."""
        return self.sums.keys() <= {Group.OTHER_DAYS}

    def count(self, *groups: Group) -> int:
        return sum(len(each) for each in self.groups if each.group in groups)

    @property
    def amounts_text(self) -> str:
        return _("In € with VAT") if self.includes_vat else _("In € without VAT")

    @property
    def scope_text(self) -> str:
        """Which of the operator's documents the list should have."""
        if self.summary:
            return _("Documents of the summary invoice %(number)s") % {"number": self.summary[1]}
        bounds = (
            (_("period ending from %(day)s"), self.days.first_day),
            (_("period ending up to %(day)s"), self.days.last_day),
            (_("accepted from %(day)s"), self.days.accepted_from),
            (_("accepted up to %(day)s"), self.days.accepted_to),
        )
        texts = [text % {"day": formats.day(day)} for text, day in bounds if day]
        if self.days.period:
            texts[:2] = [_("period ending within %(days)s") % {"days": formats.period(self.days.period)}]
        return _("Documents: %(days)s") % {"days": ", ".join(texts)}

    @property
    def method_text(self) -> str:
        """What could not be compared, if anything."""
        if not self.is_by_item:
            return ""
        if not self.names_documents:
            return _("The invoice names no documents, so only its items and its total were compared.")
        return _(
            "The invoice gives amounts only by item, so its documents were compared by number, and its "
            "amounts by item and in total. What a missing document bills shows among the items."
        )
