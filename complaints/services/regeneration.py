"""Regenerates a message that the portal wrote wrongly, from the clerk's input, for OKTE to check and send."""

from contextlib import suppress
from dataclasses import asdict, replace
from datetime import datetime

from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.utils import translation
from django.utils.translation import gettext as _

import tsvd
from complaints.models import Complaint, Event, Kind, Redo
from complaints.services import filing, remedies, thread
from complaints.workflow import RefusalError
from core import leases
from core.dispatch import send_on_commit
from messages_app.entry import reading
from messages_app.entry.kinds import KINDS
from messages_app.entry.typed import Typed
from messages_app.models import Channel, Draft, Message, Standing
from messages_app.services import cancelling, intake
from messages_app.submissions import Outcome, Submission
from messages_app.workbooks import Composer, outline_workbook
from participants.actors import Actor
from participants.models import User
from participants.roles import Role
from spreadsheets.importers import uploads_of
from spreadsheets.models import JobFile
from spreadsheets.reader import is_spreadsheet

NO_MESSAGE = tsvd.Text(
    en="Today's transformation makes no valid message of that input. Pass the complaint to the operator.",
    sk="Dnešná transformácia z tohto vstupu nevytvorí platnú správu. Postúpte reklamáciu prevádzkovateľovi.",
)


def may_regenerate(complaint: Complaint, party: str) -> bool:
    """Return whether the party may regenerate the message complained of.

    The portal must have written it, straight from a form or a workbook that it still has.
    """
    message = complaint.message
    if not (message and complaint.kind == Kind.INCORRECT and remedies.okte_may_act(complaint, party)):
        return False
    if message.channel == Channel.WORKBOOK:
        return JobFile.unscoped.filter(job=message.job_id or 0).exists()
    return _draft_of(message) is not None


@transaction.atomic
def request(complaint: Complaint, *, actor: Actor) -> None:
    complaint = thread.lock(complaint)
    if not may_regenerate(complaint, thread.seat_of(complaint, actor).party):
        raise RefusalError(_("The portal has no input of its own from which to write this message again."))
    Redo.unscoped.filter(complaint=complaint).exclude(finished_at=None).delete()
    Redo.unscoped.get_or_create(complaint=complaint)
    send_on_commit("complaints.tasks.transform_again", complaint.pk)


def wake_all(*, now: datetime) -> None:
    unfinished = Redo.unscoped.filter(finished_at=None)
    leases.shorten(unfinished, now=now)
    for pk in unfinished.filter(leases.free(now)).values_list("pk", flat=True):
        send_on_commit("complaints.tasks.transform_again", pk, expires=60)


def transform(complaint_id: int, *, now: datetime) -> None:
    unfinished = Redo.unscoped.filter(pk=complaint_id, finished_at=None)
    held = leases.acquire(unfinished, now=now, started_at=now, attempts=F("attempts") + 1)
    if (redo := held.first()) is None:
        return
    message, xml = redo.complaint.message, b""
    if message and redo.attempts <= leases.MOST_ATTEMPTS and (content := _from_source(message, now=now)):
        with suppress(tsvd.InvalidInputError):
            xml = tsvd.write(replace(content, reference=message.reference, created_at=message.created_at))
    reason = None if xml else asdict(NO_MESSAGE)
    leases.release(held, finished_at=now, xml=xml, stored_reason=reason)


@transaction.atomic
def send(complaint: Complaint, *, actor: Actor, version: int, now: datetime) -> None:
    """Send the regenerated message in the operator's name.

    Nothing is sent unless the faulty message is void afterwards.
    """
    faulty = complaint.message
    redo = Redo.unscoped.filter(complaint=complaint).first()
    if not (faulty and redo and redo.xml and bytes(redo.xml) != faulty.body.xml):
        raise RefusalError(_("There is no mended message to send."))
    intake.lock_outbox(faulty.sender)
    complaint, seat = thread.lock(complaint, version=version), thread.seat_of(complaint, actor)
    if not may_regenerate(complaint, seat.party):
        raise RefusalError(_("You cannot take this step in the complaint's present state."))
    mended = _replace(faulty, tsvd.read(bytes(redo.xml)), actor=_as_sender(faulty, actor.user), now=now)
    redo.delete()
    filing.seat_operator(complaint)
    thread.record(complaint, Event.Type.MENDED, now=now, seat=seat, user=actor.user, message=mended)


def _replace(faulty: Message, content: tsvd.Message, *, actor: Actor, now: datetime) -> Message:
    """Submit ``content`` in place of the faulty message, and return the stored one.

    An invoice is cancelled first. Readings and quarter-hours are superseded by a repeat, with no
    cancellation.
    """
    in_force = Message.unscoped.filter(pk=faulty.pk, standing=Standing.IN_FORCE)
    was_in_force = in_force.exists()
    if isinstance(content, tsvd.Invoice) and len(steps := cancelling.plan([faulty], actor=actor).steps) == 1:
        cancelling.cancel([faulty], numbers={faulty.pk: steps[0].number}, actor=actor, now=now)
    submission = Submission(message=content, channel=Channel(faulty.channel))
    [verdict] = intake.accept([submission], actor=actor, now=now, job=faulty.job)
    if not was_in_force or in_force.exists() or verdict.outcome is not Outcome.ACCEPTED:
        raise RefusalError(
            _(
                "The mended message cannot take the place of the faulty one, which has been amended or "
                "has no cancellation. Nothing was sent. Pass the complaint to the operator."
            )
        )
    return Message.unscoped.get(pk=verdict.stored_pk or 0)


def _draft_of(message: Message) -> Draft | None:
    if message.channel != Channel.FORM:
        return None
    return Draft.unscoped.filter(message=message, corrects=None).order_by("pk").first()


def _as_sender(message: Message, user: User) -> Actor:
    role = Role.PDS if message.sender.is_distribution_operator else Role.SEPS
    return Actor(user=user, participant=message.sender, role=role)


def _from_source(message: Message, *, now: datetime) -> tsvd.Message | None:
    if draft := _draft_of(message):
        return _from_draft(draft, actor=_as_sender(message, draft.saved_by), now=now)
    key = (message.transaction, message.access_ref, message.point_eic)
    composer = Composer(sender=message.sender.eic, now=now)
    for upload in uploads_of(message.job) if message.job else ():
        if is_spreadsheet(*upload):
            found = outline_workbook(*upload)
            for outline in found.outlines if found.is_complete else ():
                if outline.group.key == key and (composed := composer.compose(outline, [])):
                    return composed.message
    return None


def _from_draft(draft: Draft, *, actor: Actor, now: datetime) -> tsvd.Message | None:
    """Return the message that the draft gives in the first language in which it is valid.

    The clerk's language decided what `1,500` means. In the other one it is an error, never a thousand.
    """
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            entered = reading.read(KINDS[draft.kind], Typed(**draft.typed), actor=actor, now=now)
        if entered.submission:
            return entered.submission.message
    return None
