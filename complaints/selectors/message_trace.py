"""Traces the messages that a supplier is missing, showing each party only what it may learn."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

import tsvd
from complaints.models import Complaint, Party, Wanted
from complaints.selectors.owed_days import Owed, owed
from consumers.models import Supply
from gateway.models import Receipt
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


@dataclass(frozen=True)
class MessageTrace:
    """Where one message is. Without ``message``, it stands for a kind of data that never came."""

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
        """Return the operator's messages of the wanted kinds for the OOM and period, to any recipient."""
        codes = [code for part in parts or self.parts for code in _codes_of(part)]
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
        return self.addressed().filter(Validity.IN_FORCE.condition).exists()

    def is_covered(self) -> bool:
        """Return whether the inbox has each kind of data wanted, in force, for every day that is owed."""
        return not any(each.missing for each in self.owed())

    def is_held_up(self) -> bool:
        """Return whether any wanted message is in the inbox, but fails to reach the supplier's system."""
        waiting = self.delivered().filter(standing=Standing.IN_FORCE, handover__isnull=False)
        tones = (_of_handover(message, self.supplier)[1] for message in waiting)
        return _FAILING in tones

    def owed(self) -> list[Owed]:
        """Return what is still owed of each kind of data wanted."""
        supplies = Supply.unscoped.filter(point__eic=self.point, supplier=self.supplier)
        # The rule also looks at the messages before and after the period.
        inbox = Message.unscoped.filter(
            sender=self.operator,
            point_eic=self.point,
            recipient_eic=self.supplier.eic,
            delivery__state__in=Delivery.IN_INBOX,
        )
        return [
            owed(
                part, self.period, supplies=supplies, delivered=inbox.filter(transaction__in=_codes_of(part))
            )
            for part in self.parts
        ]

    def expects_nothing(self) -> bool:
        return not any(each.is_expected for each in self.owed())

    def whereabouts(self, *, party: str) -> Iterator[MessageTrace]:
        for each in self.owed():
            found = self.addressed(each.part).select_related("delivery", "handover")[:_MOST_MESSAGES]
            yield from (of_message(message, self.supplier, party=party) for message in found)
            if not each.is_expected:
                yield MessageTrace(each.part.label, _("Not expected"), "secondary", each.reason)
            elif not found:
                detail = _("The operator has sent OKTE no such message for this supplier.")
                yield MessageTrace(each.part.label, _("Never received"), "danger", detail)

    def misdirected(self) -> QuerySet[Message]:
        """Return the matching messages that went to other recipients. The supplier must not see them."""
        return self.sent().exclude(recipient_eic=self.supplier.eic)[:_MOST_MESSAGES]

    def refusals(self) -> QuerySet[Receipt]:
        """Return the latest refused files whose names hold the OOM. The supplier must not see them."""
        refused = Receipt.unscoped.filter(participant=self.operator, state=Receipt.State.REFUSED)
        recent = refused.filter(title__contains=self.point, received_at__date__gte=self.period.start_date)
        return recent.defer("payload", "aperak").order_by("-pk")[:_MOST_REFUSALS]


def _codes_of(part: Wanted) -> list[str]:
    return list(tsvd.relayed_codes(content=_CONTENTS[part]))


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
