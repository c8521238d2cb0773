"""Files complaints of the four kinds."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date, datetime
from decimal import Decimal

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Max, Q, QuerySet
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

import tsvd
from code_lists.changes import CodeChange
from code_lists.models import CodeList
from complaints.lines import DisputedLine
from complaints.models import Complaint, Kind, Party, Seat, Wanted
from complaints.models.complaints import ENDED
from complaints.services import opening, thread
from complaints.workflow import RefusalError
from consumers.selectors import supplies_within
from core.bulk import among
from messages_app import selectors as messages
from messages_app.models import Attempt, Message
from participants.actors import Actor
from participants.models import Participant
from participants.roles import Right
from spreadsheets.importers import Upload

# Sent with ``complaints`` and ``actor``, within the transaction that files them.
invoices_disputed = Signal()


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
    # What is said of this invoice alone. It stands before the statement's description.
    description: str = ""
    # The part of the claim that is in no line, as that of a wrong total.
    outside_lines: Decimal = Decimal(0)
    asks_for_cancellation: bool = False

    @property
    def claimed_amount(self) -> Decimal | None:
        """By how much the invoice would change, without VAT. None if it is just disputed as a whole."""
        if not (self.lines or self.outside_lines):
            return None
        return sum((line.difference for line in self.lines), self.outside_lines)


@transaction.atomic
def dispute_invoices(
    disputes: Sequence[Dispute], statement: FilingDetails, *, actor: Actor, now: datetime
) -> list[Complaint]:
    """File a complaint for each disputed invoice, all or none."""
    if any(
        each.invoice.kind.content is not tsvd.Content.INVOICE or each.invoice.kind.cancels
        for each in disputes
    ):
        raise RefusalError(_("Only an invoice can be disputed, not readings or a cancellation."))
    complaints = _about([each.invoice for each in disputes], Kind.INVOICE, actor=actor)
    for complaint, dispute in zip(complaints, disputes, strict=True):
        complaint.known_message_id = dispute.known_message_id
        complaint.variable_symbol, complaint.description = dispute.variable_symbol, dispute.description
        complaint.stored_lines = [line.to_json() for line in dispute.lines]
        complaint.claimed_amount = dispute.claimed_amount
        complaint.asks_for_cancellation = dispute.asks_for_cancellation
        if not Message.can_hold(net_amount=complaint.claimed_amount):
            raise RefusalError(_("The expected amount is too large to be real. Check the expected values."))
    _file(complaints, statement, actor=actor, now=now)
    invoices_disputed.send(Complaint, complaints=complaints, actor=actor)
    return complaints


@transaction.atomic
def report_incorrect(message: Message, statement: FilingDetails, *, actor: Actor, now: datetime) -> Complaint:
    [complaint] = _about([message], Kind.INCORRECT, actor=actor)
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


def refuse_if_open(complaint: Complaint, *of_same_kind: Complaint) -> None:
    """Raise ``AlreadyOpenError`` if the complainant has another open complaint about any of these subjects.

    For missing data, a wider complaint that already asks for them counts too.
    """
    about_it = Q(subject_key__in=among(each.subject_key for each in (complaint, *of_same_kind)))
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


def _about(subjects: Sequence[Message], kind: Kind, *, actor: Actor) -> list[Complaint]:
    _require(actor, Right.COMPLAIN_OF_MESSAGES)
    ids = {message.pk for message in subjects}
    if messages.received(actor).filter(pk__in=among(ids)).count() != len(ids):
        raise PermissionDenied
    return [
        Complaint(
            kind=kind,
            operator=message.sender,
            subject_key=str(message.pk),
            point_eic=message.point_eic,
            start_date=message.start_date,
            end_date=message.end_date,
            message=message,
        )
        for message in subjects
    ]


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
    """File complaints of one kind together."""
    if not complaints:
        return []
    lock_complainant(actor.participant)
    for complaint in complaints:
        complaint.complainant, complaint.reply_address = actor.participant, statement.reply_address
        complaint.contact_name, complaint.contact_phone = statement.contact_name, statement.contact_phone
        complaint.description = "\n\n".join(filter(None, (complaint.description, statement.description)))
    refuse_if_open(*complaints)
    opening.open_all(complaints, thread.store(statement.uploads), actor=actor, now=now)
    return complaints


def seat_operator(complaint: Complaint) -> None:
    """Make the operator a party to the complaint, so that it sees it from now on."""
    place = {"participant": complaint.operator, "side": tsvd.Side.OPERATOR}
    Seat.unscoped.get_or_create(complaint=complaint, party=Party.OPERATOR, defaults=place)
