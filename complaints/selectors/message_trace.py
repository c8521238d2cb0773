"""What the hub knows of the messages that a supplier misses, as far as each party may learn it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

import tsvd
from complaints.models import Complaint, Party, Wanted
from consumers.models import Supply
from gateway.models import Receipt
from messages_app import completeness
from messages_app.models import Attempt, Delivery, Message, Standing, Validity, Way
from messages_app.services import handovers
from pages import formats
from participants.models import Participant
from tsvd import Content

_MOST_MESSAGES, _MOST_REFUSALS = 100, 5
_FAILING = "danger"
_CONTENTS = {
    Wanted.READINGS: Content.READINGS,
    Wanted.INVOICE: Content.INVOICE,
    Wanted.INTERVALS: Content.INTERVALS,
}
# What the completeness report counts, and its name for the lack of it.
_REPORTED = {
    Wanted.READINGS: (completeness.READING_CODES, "lacks_readings"),
    Wanted.INVOICE: (completeness.INVOICE_CODES, "lacks_invoice"),
}


@dataclass(frozen=True)
class MessageTrace:
    """Of one message or, without one, of a kind of data that never came."""

    title: StrOrPromise
    verdict: str
    tone: str
    detail: str = ""
    message: Message | None = None
    is_in_inbox: bool = False


@dataclass(frozen=True, kw_only=True)
class MessageSearch:
    supplier: Participant
    operator: Participant | None
    point: str
    period: tsvd.Period
    wanted: str

    @classmethod
    def of(cls, complaint: Complaint) -> "MessageSearch":
        return cls(
            supplier=complaint.complainant,
            operator=complaint.operator,
            point=complaint.point_eic,
            period=tsvd.Period(complaint.start_date, complaint.end_date or complaint.start_date),
            wanted=complaint.wanted,
        )

    @property
    def parts(self) -> list[Wanted]:
        return [Wanted.READINGS, Wanted.INVOICE] if self.wanted == Wanted.BOTH else [Wanted(self.wanted)]

    def sent(self, *parts: Wanted) -> QuerySet[Message]:
        """To anyone."""
        codes = [code for part in parts or self.parts for code in tsvd.relayed_codes(content=_CONTENTS[part])]
        return Message.unscoped.filter(
            sender=self.operator,
            point_eic=self.point,
            transaction__in=codes,
            start_date__lt=self.period.end_date,
            end_date__gt=self.period.start_date,
        ).order_by("pk")

    def addressed(self, *parts: Wanted) -> QuerySet[Message]:
        return self.sent(*parts).filter(recipient_eic=self.supplier.eic)

    def delivered(self, *parts: Wanted) -> QuerySet[Message]:
        return self.addressed(*parts).filter(delivery__state__in=Delivery.IN_INBOX)

    def has_anything_in_force(self) -> bool:
        return bool(_periods_in_force(self.addressed()))

    def is_covered(self) -> bool:
        """Whether the inbox has each kind of data wanted, in force, for every day on which it is owed."""
        return all(map(self._has_all_of, self.parts))

    def is_held_up(self) -> bool:
        """Whether any of it is in the inbox, but fails to reach the supplier's system."""
        waiting = self.delivered().filter(standing=Standing.IN_FORCE, handover__isnull=False)
        tones = (_of_handover(message, self.supplier)[1] for message in waiting)
        return _FAILING in tones

    def _has_all_of(self, part: Wanted) -> bool:
        """The completeness report's rule excuses days. Where it has nothing due, every day is owed."""
        if part not in _REPORTED:
            return not self.period.without(_periods_in_force(self.delivered(part)))
        codes, lacks = _REPORTED[part]
        absent = self.period.without(_periods_in_force(self.delivered(part).filter(transaction__in=codes)))
        if not absent:
            return True
        if any(self._due_in(month).filter(**{lacks: True}).exists() for month in _months_of(absent)):
            return False
        return any(self._due_in(month).exists() for month in _months_of([self.period]))

    def _due_in(self, month: tsvd.Period) -> QuerySet[Any]:
        supplies = Supply.unscoped.filter(point__eic=self.point, supplier=self.supplier)
        arrived = Message.unscoped.filter(standing=Standing.IN_FORCE, delivery__state__in=Delivery.IN_INBOX)
        return completeness.due_in(month, supplies=supplies, arrived=arrived)

    def whereabouts(self, *, party: str) -> Iterator[MessageTrace]:
        for part in self.parts:
            found = self.addressed(part).select_related("delivery", "handover")[:_MOST_MESSAGES]
            yield from (of_message(message, self.supplier, party=party) for message in found)
            if not found:
                detail = _("The operator has sent OKTE no such message for this supplier.")
                yield MessageTrace(part.label, _("Never received"), "danger", detail)

    def misdirected(self) -> QuerySet[Message]:
        """Not for the supplier's eyes."""
        return self.sent().exclude(recipient_eic=self.supplier.eic)[:_MOST_MESSAGES]

    def refusals(self) -> QuerySet[Receipt]:
        """The latest refused files whose names hold the OOM. Not for the supplier's eyes."""
        refused = Receipt.unscoped.filter(participant=self.operator, state=Receipt.State.REFUSED)
        recent = refused.filter(title__contains=self.point, received_at__date__gte=self.period.start_date)
        return recent.defer("payload", "aperak").order_by("-pk")[:_MOST_REFUSALS]


def _months_of(periods: list[tsvd.Period]) -> list[tsvd.Period]:
    """Return the months that the periods touch. The latest is first, as a yearly reading is due in it."""
    months = set()
    for period in periods:
        day = period.start_date
        while day < period.end_date:
            months.add(month := tsvd.Period.month_of(day))
            day = month.end_date
    return sorted(months, reverse=True)


def _periods_in_force(messages: QuerySet[Message]) -> list[tsvd.Period]:
    return [each.period for each in messages.filter(Validity.IN_FORCE.condition)]


def of_message(message: Message, supplier: Participant, *, party: str) -> MessageTrace:
    delivery = message.delivery
    if delivery.delivered_at is None:
        since = _("OKTE accepted it on %(time)s.") % {"time": formats.moment(message.accepted_at)}
        return MessageTrace(str(message), _("On its way to the inbox"), "warning", since, message)
    facts = [_("In the portal's inbox since %(time)s.") % {"time": formats.moment(delivery.delivered_at)}]
    if delivery.opened_at:
        facts.append(_("Opened on %(time)s.") % {"time": formats.moment(delivery.opened_at)})
    if last := message.attempts.filter(outcome=Attempt.Outcome.HANDED_OVER).order_by("pk").last():
        values = {"time": formats.moment(last.attempted_at), "way": last.get_way_display()}
        facts.append(_("Passed to the supplier's system on %(time)s: %(way)s.") % values)
    verdict, tone, reason = _of_handover(message, supplier)
    # Why a supplier's system fails is none of the operator's business.
    if reason and party != Party.OPERATOR:
        facts.append(formats.text(reason))
    return MessageTrace(str(message), verdict, tone, " ".join(facts), message, is_in_inbox=True)


def _of_handover(message: Message, supplier: Participant) -> tuple[str, str, tsvd.Text | None]:
    way = handovers.way_of(supplier) if hasattr(message, "handover") else Way.PORTAL
    if way == Way.PORTAL:
        return _("Delivered"), "success", None
    if message.handover.is_parked:
        return _("Delivery is failing"), _FAILING, message.handover.reason
    if way == Way.PULL:
        return _("Waiting in the mailbox"), "warning", None
    if lane := handovers.queue_of(supplier).trouble():
        return _("Delivery is failing"), _FAILING, lane.reason
    return _("Waiting to be sent"), "warning", None
