"""When a month's data are due."""

from dataclasses import dataclass
from datetime import date
from typing import Self

from django.utils.translation import gettext as _

from participants.actors import Actor
from participants.working_days import add_working_days, working_days_until
from tsvd import Period, Side

# Working days after the month: an operator owes the data to OKTE, and OKTE to the suppliers.
_OPERATORS_DAYS, _OKTES_DAYS = 4, 5


@dataclass(frozen=True)
class Deadline:
    due_date: date
    today: date

    @classmethod
    def of(cls, month: Period, *, actor: Actor, today: date) -> Self:
        days = _OPERATORS_DAYS if actor.side is Side.OPERATOR else _OKTES_DAYS
        return cls(add_working_days(month.last_date, days), today)

    @property
    def is_overdue(self) -> bool:
        return self.today > self.due_date

    @property
    def tone(self) -> str:
        return "danger" if self.is_overdue else "warning"

    @property
    def in_words(self) -> str:
        if self.is_overdue:
            return _("past the deadline")
        if days := working_days_until(self.due_date, today=self.today):
            return _("working days left: %(count)s") % {"count": days}
        return _("the deadline is today")
