"""Files complaints of the four kinds."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date, datetime
from decimal import Decimal

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Max, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

import tsvd
from code_lists.changes import CodeChange
from code_lists.models import CodeList
from complaints import deadlines
from complaints.lines import DisputedLine
from complaints.models import Attachment, Complaint, Event, Kind, Party, Seat, Wanted
from complaints.models.complaints import ENDED
from complaints.services import thread
from complaints.workflow import RefusalError
from consumers.selectors import supplies_within
from messages_app import selectors as messages
from messages_app.models import Attempt, Message
from participants.actors import Actor
from participants.models import Participant
from participants.roles import Right
from spreadsheets.importers import Upload


class AlreadyOpenError(RefusalError):
    def __init__(self, complaint: Complaint) -> None:
        super().__init__(_("The complaint %(number)s about this is still open.") % {"number": complaint})
        self.complaint = complaint


@dataclass(frozen=True, kw_only=True)
class FilingDetails:
    """The contact details, description and attachments with which any complaint is filed."""

    contact_name: str
    contact_phone: str = ""
    reply_address: str
    description: str
    uploads: Sequence[Upload] = ()


@dataclass(frozen=True, kw_only=True)
class Dispute:
    invoice: Message
    # The last message of the invoice's chain that the clerk has seen. A later one answers the complaint.
    known_message_id: int
    lines: Sequence[DisputedLine] = ()
    variable_symbol: str = ""


@transaction.atomic
def dispute_invoices(
    disputes: Sequence[Dispute], statement: FilingDetails, *, actor: Actor, now: datetime
) -> list[Complaint]:
    """File a complaint for each disputed invoice, all or none."""
    complaints = []
    for dispute in disputes:
        if dispute.invoice.kind.content is not tsvd.Content.INVOICE or dispute.invoice.kind.cancels:
            raise RefusalError(_("Only an invoice can be disputed, not readings or a cancellation."))
        complaint = _about(dispute.invoice, Kind.INVOICE, actor=actor)
        complaint.known_message_id = dispute.known_message_id
        complaint.variable_symbol = dispute.variable_symbol
        complaint.stored_lines = [line.to_json() for line in dispute.lines]
        if dispute.lines:
            complaint.claimed_amount = sum((line.difference for line in dispute.lines), Decimal(0))
        if not Message.can_hold(net_amount=complaint.claimed_amount):
            raise RefusalError(_("The expected amount is too large to be real. Check the expected values."))
        complaints.append(complaint)
    return _file(complaints, statement, actor=actor, now=now)


@transaction.atomic
def report_incorrect(message: Message, statement: FilingDetails, *, actor: Actor, now: datetime) -> Complaint:
    complaint = _about(message, Kind.INCORRECT, actor=actor)
    _note_what_is_known(complaint, actor)
    return _file([complaint], statement, actor=actor, now=now)[0]


@transaction.atomic
def report_missing(
    statement: FilingDetails, *, point: str, period: tsvd.Period, wanted: str, actor: Actor, now: datetime
) -> Complaint:
    _require(actor, Right.COMPLAIN_OF_MESSAGES)
    complaint = Complaint(
        kind=Kind.MISSING,
        operator=operator_owing(actor, point=point, period=period, today=timezone.localdate(now)),
        subject_key=f"{point} {period.start_date} {period.end_date} {wanted}",
        point_eic=point,
        start_date=period.start_date,
        end_date=period.end_date,
        wanted=wanted,
    )
    _note_what_is_known(complaint, actor)
    return _file([complaint], statement, actor=actor, now=now)[0]


@transaction.atomic
def request_change(
    statement: FilingDetails,
    *,
    code_list: CodeList,
    change: CodeChange,
    from_date: date,
    actor: Actor,
    now: datetime,
) -> Complaint:
    """File a request to change a code list.

    OKTE decides itself about a list that has no operator, or that is the complainant's own.
    """
    _require(actor, Right.REQUEST_CODES)
    owner = code_list.uses.filter(is_own=True, operator__is_active=True).first()
    is_own = owner and owner.operator == actor.participant and actor.side is tsvd.Side.OPERATOR
    complaint = Complaint(
        kind=Kind.CODE_LIST,
        operator=owner.operator if owner and not is_own else None,
        subject_key=f"{code_list.pk} {change.action} {change.kind} {change.item}/{change.sub_item}",
        start_date=from_date,
        code_list=code_list,
        stored_change=asdict(change),
    )
    return _file([complaint], statement, actor=actor, now=now)[0]


def operator_owing(actor: Actor, *, point: str, period: tsvd.Period, today: date) -> Participant:
    """Return the operator that owes the supplier data for the OOM and period.

    Raises ``RefusalError`` unless the supplier may expect data: by the registry, or because it has had some
    before.
    """
    if period.start_date > today:
        raise RefusalError(_("This period has not begun yet."))
    if supply := supplies_within(actor, point=point, period=period).first():
        return supply.point.operator
    if message := messages.received(actor).filter(point_eic=point).first():
        return message.sender
    raise RefusalError(_("By the registry, you did not supply this OOM in this period."))


def open_ones(complainant: Participant, kind: str) -> QuerySet[Complaint]:
    return Complaint.unscoped.filter(complainant=complainant, kind=kind).exclude(state__in=ENDED)


def lock_complainant(complainant: Participant) -> None:
    """Lock the complainant so that its filings are serialised.

    Otherwise two clerks could both find no open complaint about a subject.
    """
    Participant.objects.select_for_update(no_key=True).get(pk=complainant.pk)


def refuse_if_open(complaint: Complaint) -> None:
    """Raise ``AlreadyOpenError`` if the complainant has another open complaint about the same subject.

    For missing data, a wider complaint that already asks for them counts too.
    """
    about_it = Q(subject_key=complaint.subject_key)
    if complaint.kind == Kind.MISSING:
        about_it |= Q(
            point_eic=complaint.point_eic,
            start_date__lte=complaint.start_date,
            end_date__gte=complaint.end_date,
            wanted__in=Wanted(complaint.wanted).asked_for_by,
        )
    same = open_ones(complaint.complainant, complaint.kind).filter(about_it)
    if other := same.exclude(pk=complaint.pk or 0).first():
        raise AlreadyOpenError(other)


def _require(actor: Actor, right: Right) -> None:
    if not actor.can(right):
        raise PermissionDenied


def _about(message: Message, kind: Kind, *, actor: Actor) -> Complaint:
    _require(actor, Right.COMPLAIN_OF_MESSAGES)
    if not messages.received(actor).filter(pk=message.pk).exists():
        raise PermissionDenied
    return Complaint(
        kind=kind,
        operator=message.sender,
        subject_key=str(message.pk),
        point_eic=message.point_eic,
        start_date=message.start_date,
        end_date=message.end_date,
        message=message,
    )


def _note_what_is_known(complaint: Complaint, actor: Actor) -> None:
    received = (
        messages.received(actor).filter(point_eic=complaint.point_eic, sender=complaint.operator).values("pk")
    )
    complaint.known_message_id = received.aggregate(last=Max("pk", default=0))["last"]
    attempts = Attempt.unscoped.filter(message__in=received)
    complaint.known_attempt_id = attempts.aggregate(last=Max("pk", default=0))["last"]


def _file(
    complaints: list[Complaint], statement: FilingDetails, *, actor: Actor, now: datetime
) -> list[Complaint]:
    lock_complainant(actor.participant)
    attachments = thread.store(statement.uploads)
    for complaint in complaints:
        complaint.complainant = actor.participant
        refuse_if_open(complaint)
        complaint.contact_name, complaint.contact_phone = statement.contact_name, statement.contact_phone
        complaint.reply_address, complaint.description = statement.reply_address, statement.description
        _open(complaint, attachments, actor=actor, now=now)
    return complaints


def _open(complaint: Complaint, attachments: list[Attachment], *, actor: Actor, now: datetime) -> None:
    complaint.handler = Party.OPERATOR if complaint.kind == Kind.INVOICE else Party.OKTE
    complaint.filed_at = complaint.changed_at = now
    complaint.due_date = deadlines.due_date(complaint.kind, opened_on=timezone.localdate(now))
    complaint.save()
    own = complaint.seats.create(
        party=Party.COMPLAINANT, participant=actor.participant, side=actor.side or "", assignee=actor.user
    )
    if complaint.handler == Party.OKTE:
        complaint.seats.create(party=Party.OKTE)
    else:
        seat_operator(complaint)
    details = {"seat": own, "user": actor.user, "day": complaint.due_date}
    thread.record(complaint, Event.Type.FILED, now=now, attachments=attachments, **details)


def seat_operator(complaint: Complaint) -> None:
    """Make the operator a party to the complaint, so that it sees it from now on."""
    place = {"participant": complaint.operator, "side": tsvd.Side.OPERATOR}
    Seat.unscoped.get_or_create(complaint=complaint, party=Party.OPERATOR, defaults=place)
