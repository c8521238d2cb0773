"""What a handler does about a complaint from its page: correcting and sending again."""

from collections.abc import Collection
from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

import tsvd
from complaints import lines
from complaints.models import Complaint, Event, Party, State
from complaints.models.complaints import UNDECIDED
from complaints.selectors.message_trace import MessageSearch
from complaints.services import thread
from complaints.workflow import RefusalError
from messages_app.cases.history import History
from messages_app.entry import correcting, in_force
from messages_app.entry.kinds import KIND_OF_CONTENT
from messages_app.models import Draft, Message, Way
from messages_app.services import drafts, handovers
from participants.actors import Actor


def may_amend(complaint: Complaint, party: str) -> bool:
    return party == complaint.handler == Party.OPERATOR and complaint.state == State.UPHELD


def okte_may_act(complaint: Complaint, party: str) -> bool:
    return party == complaint.handler == Party.OKTE and complaint.state in (*UNDECIDED, State.UPHELD)


def may_resend(complaint: Complaint, party: str) -> bool:
    """Return whether the party may send the messages to the supplier's system again.

    A supplier that uses only the portal has no system to send to.
    """
    has_system = handovers.way_of(complaint.complainant) != Way.PORTAL
    return okte_may_act(complaint, party) and has_system and _resendable(complaint).exists()


@transaction.atomic
def start_correction(complaint: Complaint, *, actor: Actor, now: datetime) -> Draft:
    """Return a draft correction with the expected values. Colleagues who ask again get the same one."""
    complaint = thread.lock(complaint)
    history = History(actor, complaint.point_eic)
    chain = complaint.message and history.chain_of(complaint.message)
    if not (
        chain and chain.can_be_corrected and may_amend(complaint, thread.seat_of(complaint, actor).party)
    ):
        raise RefusalError(_("A correction needs an upheld complaint about a document that is in force."))
    if complaint.asks_for_cancellation:
        raise RefusalError(
            _("No correction can put this invoice right. Cancel it, and send a new one if one is due.")
        )
    typed, path = correcting.opened(chain, history), complaint.get_absolute_url()
    unsent = Draft.visible_to(actor).filter(return_path=path, message=None)
    for draft in unsent:
        if draft.typed["head"].get(correcting.BASIS) == typed.head[correcting.BASIS]:
            return draft
    if isinstance(chain.values, tsvd.Invoice):
        disputed = map(lines.DisputedLine.from_json, complaint.stored_lines)
        typed.rows = in_force.rows_for(lines.as_expected(chain.values, disputed), chain.values)
    original = chain.root.row
    kind = KIND_OF_CONTENT[original.kind.content]
    return drafts.create(actor=actor, kind=kind, typed=typed, now=now, corrects=original, return_path=path)


@transaction.atomic
def resend(
    complaint: Complaint, message_ids: Collection[int], *, actor: Actor, version: int, now: datetime
) -> None:
    handovers.lock_route(complaint.complainant)
    complaint, seat = thread.lock(complaint, version=version), thread.seat_of(complaint, actor)
    chosen = _resendable(complaint).filter(pk__in=message_ids)
    if not (may_resend(complaint, seat.party) and chosen):
        raise RefusalError(_("There is no such message to send again."))
    handovers.resend(complaint.complainant, chosen, actor=actor, now=now)
    for message in chosen:
        thread.record(complaint, Event.Type.RESENT, now=now, seat=seat, user=actor.user, message=message)


def _resendable(complaint: Complaint) -> QuerySet[Message]:
    if complaint.wanted:
        return MessageSearch.of(complaint).delivered()
    return Message.unscoped.filter(pk=complaint.message_id or 0)
